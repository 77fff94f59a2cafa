"""What a system proposes."""

from collections.abc import Iterable
from typing import NamedTuple

from blockseg import _native


class Candidate(NamedTuple):
    """A standard form for a token. A higher score is better; scores compare within one list only."""

    word: str
    score: float
    systems: tuple[str, ...] = ()
    review: bool = False
    """The system is unsure that `word` is a standard form at all."""


def as_candidates(lists: Iterable[list[tuple[str, float]]], systems: tuple[str, ...] = ()) -> list[list[Candidate]]:
    """From lists of words with their scores. Several times faster than making them one by one."""
    return _native.as_candidates(Candidate, lists, systems)
