"""A bounded cache for results by word type."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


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
