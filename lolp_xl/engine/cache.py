"""A cache that is bounded by the size of what it holds."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

_MOST_ENTRIES = 256
_caches: list["BoundedCache[Any]"] = []


class BoundedCache(Generic[Value]):
    """Keeps the most recently used values while their sizes add up to no more than `room`."""

    def __init__(self, room: int, size: Callable[[Value], int]) -> None:
        self._room = room
        self._size = size
        self._entries: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()
        _caches.append(self)

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        value = compute()
        size = self._size(value)
        if size <= self._room:
            with self._lock:
                self._entries[key] = value, size
                while len(self._entries) > _MOST_ENTRIES or self.used > self._room:
                    self._entries.popitem(last=False)
        return value

    @property
    def used(self) -> int:
        return sum(size for _, size in self._entries.values())

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()


def clear_caches() -> None:
    for cache in _caches:
        cache.clear()
