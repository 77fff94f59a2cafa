"""Many short lists of few different items, as arrays. A lexicon has a million blocks, but only two thousand differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Generic, TypeVar

from blockseg.numeric import np

Item = TypeVar("Item")


@dataclass(frozen=True)
class NumberedLists(Generic[Item]):
    """List i has the items whose numbers are `numbers[starts[i]:starts[i + 1]]`."""

    items: Sequence[Item]
    numbers: np.ndarray
    starts: np.ndarray


def number_items(lists: Iterable[Sequence[Item]]) -> NumberedLists[Item]:
    lists, known = list(lists), defaultdict[Item, int](count().__next__)
    numbers = np.fromiter(map(known.__getitem__, chain.from_iterable(lists)), np.uint32)
    return NumberedLists(list(known), numbers, np.cumsum([0, *map(len, lists)], dtype=np.uint32))
