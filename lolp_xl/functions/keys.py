"""Cache keys made from the content of the inputs, so that no answer can be stale."""

import hashlib
import pickle
from collections.abc import Hashable
from weakref import WeakKeyDictionary

from lolp_xl.messages import current_language
from lolp_xl.tables.cells import Table

_digests: WeakKeyDictionary[Table, bytes] = WeakKeyDictionary()


def _digest(table: Table) -> bytes:
    if table not in _digests:
        _digests[table] = hashlib.sha256(pickle.dumps(table.rows)).digest()
    return _digests[table]


def _key_part(part: Hashable) -> Hashable:
    if not isinstance(part, Table):
        return part
    # The place is in the key only because messages quote it.
    place = (part.role, part.source, part.origin, part.sheet)
    return _digest(part), part.date1904, place, tuple(map(_key_part, part.other_sheets))


def content_key(*parts: Hashable, with_language: bool = False) -> Hashable:
    return tuple(map(_key_part, parts)), with_language and current_language()
