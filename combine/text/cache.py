"""Bounded caches for results by word type."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")
_ABSENT: Any = object()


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
    """The same for values that are cheaper to compute together, as when Moses starts once for each batch."""

    def __init__(self, compute: Callable[[list[Key]], Iterable[Value]], limit: int) -> None:
        self._compute = compute
        self._limit = limit
        self._values: dict[Key, Value] = {}

    def look_up(self, keys: Iterable[Key]) -> dict[Key, Value]:
        """The caller gets its own dictionary, since another thread may empty the cache at any time."""
        values = self._values
        found = {key: values.get(key, _ABSENT) for key in keys}
        new = [key for key, value in found.items() if value is _ABSENT]
        if len(self._values) + len(new) > self._limit:
            self._values.clear()
        for key, value in zip(new, self._compute(new), strict=True):
            found[key] = self._values[key] = value
        return found

    def look_up_each(self, keys: Sequence[Key]) -> list[Value]:
        return list(map(self.look_up(keys).__getitem__, keys))
