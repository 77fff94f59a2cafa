"""What a system proposes."""

from typing import NamedTuple


class Candidate(NamedTuple):
    """A standard form for a token. A higher score is better; scores compare within one list only."""

    word: str
    score: float
    systems: tuple[str, ...] = ()
    review: bool = False
    """The system is unsure that `word` is a standard form at all."""
