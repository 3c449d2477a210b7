"""The record of what was installed, from which doctor and uninstall work."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from lolp_xl.hosts.excel.profile import Profile


@dataclass(frozen=True)
class Record:
    version: str = ""
    xlwings: str = ""
    language: str = ""
    files: dict[str, str] = field(default_factory=dict)  # path: SHA-256
    folders: list[str] = field(default_factory=list)  # only those that were not there before

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self), indent=2).encode()


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_record(profile: Profile) -> Record | None:
    """None if there is none, or it is damaged. What another release has added to it is ignored."""
    try:
        saved = json.loads(profile.record.read_bytes())
        record = Record(**{item.name: saved[item.name] for item in fields(Record)})
        # A record copied from another user's profile must not lead us to remove that user's files.
        ours = (profile.folder, profile.addin.parent)
        files = {name: value for name, value in record.files.items() if Path(name).parent in ours}
        folders = [name for name in record.folders if any(own.is_relative_to(name) for own in ours)]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
    return Record(record.version, record.xlwings, record.language, files, folders)
