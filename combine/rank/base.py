"""The contract of a ranker, and what it may consult."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from blockseg.candidate import Candidate
from blockseg.lexicon import Lexicon
from blockseg.system import System
from blockseg.tables import Tables
from combine.context.models import ContextModels
from combine.text.memory import Memory
from combine.text.policy import EditPolicy
from combine.text.protection.rules import Rule
from combine.text.protection.words import WordProtection
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

if TYPE_CHECKING:
    from combine.text.examples import Examples

USUAL_TOP = 20
SUGGESTION_DEPTH, WHOLE_DEPTH = USUAL_TOP + 1, 200
"""How many candidates each system gives for up to 20 suggestions, which leave out the token itself, and for all."""

Proposals = Mapping[str, Sequence[Candidate]]
"""Each system's candidates for one token."""


@dataclass(frozen=True)
class Resources:
    """What a ranker consults. During training, each fold has its own."""

    lexicon: Lexicon
    memory: Memory
    systems: Mapping[str, System]
    policy: EditPolicy
    context: Callable[[], ContextModels]
    """Called only when there is text to edit, since `suggest` does without."""

    @cached_property
    def protection(self) -> WordProtection:
        return WordProtection(self.lexicon, self.memory, self.policy, self.systems.values())

    def propose(self, tokens: Sequence[str], depth: int) -> list[Proposals]:
        lists = [system.propose(tokens, depth) for system in self.systems.values()] if tokens else []
        return [dict(zip(self.systems, found, strict=True)) for found in zip(*lists, strict=True)]


class Fold(NamedTuple):
    """Examples to fit a ranker on, with resources that were trained without them."""

    resources: Resources
    held_back: "Examples"
    remembers_lists: bool = True
    """Whether the memory holds the listed pairs of `held_back`."""
    is_planted: bool = False
    """Its errors were made up, and there is much more of it than of labelled text."""
    weight: float = 1.0
    """Of its labelled running text, in the second forest."""
    faultless_weight: float = 1.0
    """A further factor for the planted sentences that have no error."""


class Interest(NamedTuple):
    """What the later steps can use, so that a ranker may spare itself the rest."""

    faintest: float = math.inf
    """They want each change that is at least this likely, besides those that are likelier than their token."""
    least_reported: float = math.inf
    """They also want to see the sites with a change this likely, but no gate need let more through for that."""


class Verdict(NamedTuple):
    """How a ranker saw one token."""

    rule: Rule
    gate: str | None = None
    """The one of `combine.rank.gates` that stopped it."""
    confidences: Sequence[tuple[str, float]] = ()
    """The words that it weighed, best first."""
    evidence: Mapping[str, Mapping[str, float]] = {}
    """For some features, each word's value."""


class Ranker(ABC):
    @abstractmethod
    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        """For folded tokens taken to be non-standard: other words, best first, from `depth` of each system."""

    @abstractmethod
    def score(self, sentences: Sequence[Sentence], interest: Interest) -> list[ScoredSite]:
        """The places that could change, in any order. Those of a sentence must not depend on the other sentences."""

    @abstractmethod
    def explain(self, sentence: Sentence, position: int, interest: Interest) -> Verdict:
        """What `score` makes of one token."""


class RankerModule(Protocol):
    def load(self, folder: Path, tables: Tables, resources: Resources) -> Ranker:
        """Open the ranker of the model in `folder`. Raise `InputError` if the model was trained without its files."""
