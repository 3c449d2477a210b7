"""Where LibreOffice and the user's profile are, on Linux, Windows and macOS."""

import contextlib
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

OLDEST_VERSION = (25, 2)  # older ones cannot open a workbook that calls the functions

# Saved .ods files hold this name: it must never change.
SERVICE = "org.lolpxl.Functions"
EXTENSION_FILE = "lolp_xl.oxt"

_SYSTEM_PYTHON = Path("/usr/bin/python3")
_CONFIGURATION_LIST = (
    "registry/com.sun.star.comp.deployment.configuration.PackageRegistryBackend/configmgr.ini"
)


@dataclass(frozen=True)
class Office:
    programs: Path  # the folder of soffice and unopkg

    @property
    def soffice(self) -> Path:
        return self.programs / ("soffice.exe" if sys.platform == "win32" else "soffice")

    @property
    def unopkg(self) -> Path:
        return self.programs / ("unopkg.com" if sys.platform == "win32" else "unopkg")

    @property
    def resources(self) -> Path:
        return self.programs.parent / "Resources" if sys.platform == "darwin" else self.programs

    @property
    def python(self) -> Path:
        """The Python that knows UNO: LibreOffice's own, or the system's where a distribution built it."""
        own = self.resources / ("python.exe" if sys.platform == "win32" else "python")
        return own if own.exists() else _SYSTEM_PYTHON

    @property
    def misleading_python(self) -> Path | None:
        """A Python without UNO that a LibreOffice started with this PATH would take for the system's."""
        first = shutil.which("python3")
        if self.python != _SYSTEM_PYTHON or not first:
            return None
        prefix = Path(first).parent.resolve().parent
        has_library = (prefix / "pyvenv.cfg").exists() or any(prefix.glob("lib/python3*/os.py"))
        return Path(first) if has_library and prefix != _SYSTEM_PYTHON.parents[1] else None

    @property
    def runs_python(self) -> bool:
        return (self.resources / "pythonloader.py").exists()

    @property
    def has_calc(self) -> bool:
        shared = self.resources if sys.platform == "darwin" else self.programs.parent / "share"
        return (shared / "registry" / "calc.xcd").exists()

    @property
    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", self._setting("ProductKey"))))

    @property
    def profile(self) -> Path:
        """The user's settings. LibreOffice itself lets the variable UserInstallation move them."""
        setting = os.environ.get("UserInstallation") or self._setting("UserInstallation")  # noqa: SIM112
        for variable, folder in (("$SYSUSERCONFIG/", _settings_folder()), ("$ORIGIN/", self.resources)):
            if setting.startswith(variable):
                return folder / unquote(setting.removeprefix(variable))
        return Path(re.sub(r"^/(?=[A-Za-z]:)", "", unquote(urlsplit(setting).path)))

    @property
    def is_open(self) -> bool:
        return (self.profile / ".lock").exists()

    def installed_settings(self) -> dict[str, Any] | None:
        """The settings of our extension, if it is installed and switched on."""
        active = self.profile / "user/uno_packages/cache" / _CONFIGURATION_LIST
        listed = active.read_text(encoding="utf-8", errors="replace") if active.exists() else ""
        for folder in self.installed_copies():
            if f"{folder.parent.name}/" in listed or "/lolp_xl.xcu" in listed:
                settings: dict[str, Any] = json.loads((folder / "settings.json").read_text(encoding="utf-8"))
                return settings
        return None

    def installed_copies(self) -> list[Path]:
        """LibreOffice clears a removed copy away only at its next start, and marks it until then."""
        copies = (self.profile / "user/uno_packages/cache/uno_packages").glob(f"*_/{EXTENSION_FILE}")
        return [copy for copy in copies if not Path(str(copy.parent)[:-1] + "removed").exists()]

    def _setting(self, name: str) -> str:
        file = self.resources / ("bootstrap.ini" if sys.platform == "win32" else "bootstraprc")
        lines = file.read_text(encoding="utf-8", errors="replace") if file.exists() else ""
        match = re.search(rf"^{name}=(.*)$", lines, re.MULTILINE)
        return match[1].strip() if match else ""


def _settings_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")


def _usual_folders() -> Iterator[Path]:
    if sys.platform == "win32":
        with contextlib.suppress(ImportError, OSError):
            import winreg

            yield Path(winreg.QueryValue(winreg.HKEY_LOCAL_MACHINE, r"SOFTWARE\LibreOffice\UNO\InstallPath"))
        for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
            if variable in os.environ:
                yield Path(os.environ[variable], "LibreOffice", "program")
    elif sys.platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app/Contents/MacOS"
    else:
        yield from map(Path, ("/usr/lib/libreoffice/program", "/usr/lib64/libreoffice/program"))
        yield from sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)


def find_office() -> Office | None:
    """The LibreOffice with Calc on the PATH, or else in a usual place; one that is new enough first."""
    on_path = [
        Path(found).resolve().parent for found in map(shutil.which, ("soffice", "libreoffice")) if found
    ]
    offices = [Office(folder) for folder in (*on_path, *_usual_folders())]
    usable = [office for office in offices if office.soffice.exists() and office.has_calc]
    return min(usable, key=lambda office: office.version < OLDEST_VERSION, default=None)
