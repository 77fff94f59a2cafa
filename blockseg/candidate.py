"""What a system proposes."""

from typing import NamedTuple

from blockseg import _native


class Candidate(NamedTuple):
    """A standard form for a token. A higher score is better; scores compare within one list only."""

    word: str
    score: float
    systems: tuple[str, ...] = ()
    review: bool = False
    """The system is unsure that `word` is a standard form at all."""


def as_candidates(scored: list[tuple[str, float]], systems: tuple[str, ...] = ()) -> list[Candidate]:
    """Several times faster than making them one by one."""
    return _native.as_candidates(Candidate, scored, systems)
