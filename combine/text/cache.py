"""Bounded caches for results by word type."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")
_ABSENT: Any = object()
_DROPPED_PART = 16


class Cache(dict[Key, Value]):
    """Computes missing values, and starts afresh when full. A hit costs no more than a dictionary look-up."""

    def __init__(self, compute: Callable[[Key], Value], limit: int) -> None:
        self._compute = compute
        self._limit = limit

    def __missing__(self, key: Key) -> Value:
        if len(self) >= self._limit:
            self.clear()
        value = self[key] = self._compute(key)
        return value


class BatchCache(Generic[Key, Value]):
    """For values that are dear, and cheaper to compute together, as when Moses starts once for each batch.

    When it is full, the keys that have waited longest since they were last asked for make room.
    """

    def __init__(self, compute: Callable[[list[Key]], Iterable[Value]], limit: int) -> None:
        self._compute = compute
        self._limit = limit
        self._values: dict[Key, Value] = {}  # the most recently asked for come last

    def look_up(self, keys: Iterable[Key]) -> dict[Key, Value]:
        """The caller gets its own dictionary, since another thread may drop any key at any time."""
        values = self._values
        found = {key: values.pop(key, _ABSENT) for key in dict.fromkeys(keys)}
        values.update({key: value for key, value in found.items() if value is not _ABSENT})
        if new := [key for key, value in found.items() if value is _ABSENT]:
            if (excess := len(values) + len(new) - self._limit) > 0:
                # Many go at once, since finding them takes a pass over all.
                for key in list(values)[: excess + self._limit // _DROPPED_PART]:
                    values.pop(key, None)
            for key, value in zip(new, self._compute(new), strict=True):
                found[key] = values[key] = value
        return found

    def look_up_each(self, keys: Sequence[Key]) -> list[Value]:
        return list(map(self.look_up(keys).__getitem__, keys))
