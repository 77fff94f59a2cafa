"""What a translator does, what it translates into, and the names of its files."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from blockseg._native import HashIndex, Strings, Trie
from blockseg.lexicon import Lexicon, commonest

PHRASE_TABLE, LANGUAGE_MODEL, LETTER_EDITS = "phrase-table.gz", "lm.arpa", "letter-edits.json.gz"
WEIGHTS, SETTINGS = "weights.json", "settings.json"

Pairs = Sequence[tuple[str, str]]
Segmented = Sequence[tuple[str, Sequence[str]]]
"""Tokens, each with the units of its standard form."""
Scored = list[tuple[str, float]]
"""Distinct translations, best first."""


def best_first(scored: Iterable[tuple[str, float]]) -> Scored:
    """Each text once, with its best score."""
    best: dict[str, float] = {}
    for text, score in sorted(scored, key=lambda entry: -entry[1]):
        best.setdefault(text, score)
    return list(best.items())


class Translator(ABC):
    @abstractmethod
    def translate(self, sources: Sequence[str], top: int) -> list[Scored]:
        """Translations into the vocabulary, weighed by their priors. The built-in engine adds some that it lacks."""

    @abstractmethod
    def translate_both_ways(self, sources: Sequence[str], top: int, free: int) -> list[tuple[Scored, Scored]]:
        """The same, each beside the `free` best translations of a search that knows no vocabulary."""


@dataclass(frozen=True)
class Vocabulary:
    """Sorted strings with priors: the words of a lexicon, or their pronunciations at one character a phone."""

    words: Strings
    index: HashIndex
    trie: Trie
    prior: np.ndarray
    units: Callable[[str], list[str]]

    @classmethod
    def of(cls, lexicon: Lexicon, units: str) -> "Vocabulary":
        def blocks(word: str) -> list[str]:
            return [block.letters for block in lexicon.blocks(word)]

        return cls(lexicon.words, lexicon.index, lexicon.trie, lexicon.prior, blocks if units == "blocks" else list)

    def log_prior(self, text: str) -> float:
        """Of one word or several. Minus infinity if any is missing or hidden."""
        return sum(
            self.prior.item(place) if place >= 0 else -math.inf for place in map(self.index.find, text.split(" "))
        )

    def holds(self, text: str) -> bool:
        return self.log_prior(text) > -math.inf

    def commonest(self, count: int) -> list[str]:
        return commonest(self.words, self.prior, count)

    def segmented(self, pairs: Pairs) -> Segmented:
        return [(token, self.units(word)) for token, word in pairs]
