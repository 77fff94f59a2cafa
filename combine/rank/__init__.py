"""The rankers, by name. A ranker's module has `load(model, knowledge, threshold) -> Ranker`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from blockseg.candidate import Candidate
from combine.tokens import Sentence

RANKERS = {
    "learned": "combine.rank.learned",
    "rules": "combine.rank.rules",
    "lm": "combine.rank.lm",
    "fuzzy": "combine.rank.fuzzy",
}
USUAL_TOP = 20
SUGGESTION_DEPTH, WHOLE_DEPTH = USUAL_TOP + 1, 200
"""How many candidates each system gives for up to 20 suggestions, which leave out the token itself, and for all."""


class Choice(NamedTuple):
    """The tokens `start:end` of a sentence become `best`. Words are folded."""

    start: int
    end: int
    best: Candidate
    confidence: float
    alternatives: Sequence[str] = ()


class Ranker(ABC):
    @abstractmethod
    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        """For folded tokens taken to be non-standard: other words, best first, from `depth` of each system."""

    @abstractmethod
    def decide(self, sentences: Sequence[Sentence]) -> list[list[Choice]]:
        """The changes to each sentence, in order and without overlap."""
