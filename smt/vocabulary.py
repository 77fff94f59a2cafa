"""What both engines share: the `Translator` interface, the `Vocabulary` it translates into, and its file names.

A unit is what a translator writes at a time, and what its language model counts: a block, a letter or a phone.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import itemgetter

from blockseg._native import HashIndex, Strings, Trie
from blockseg.lexicon import Lexicon, commonest
from blockseg.numbering import NumberedLists, number_items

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
    for text, score in sorted(scored, key=itemgetter(1), reverse=True):
        best.setdefault(text, score)
    return list(best.items())


class Translator(ABC):
    @abstractmethod
    def translate(self, sources: Sequence[str], top: int) -> list[Scored]:
        """Translations into the vocabulary, weighed by their priors. The built-in engine adds some that it lacks."""

    @abstractmethod
    def translate_both_ways(self, sources: Sequence[str], top: int, open_top: int) -> list[tuple[Scored, Scored]]:
        """The same, each beside the `open_top` best translations of a search that knows no vocabulary."""


@dataclass(frozen=True)
class Vocabulary:
    """Sorted strings with priors: the words of a lexicon, or their pronunciations at one character a phone."""

    words: Strings
    index: HashIndex
    trie: Trie
    prior: memoryview
    blocks_from: Lexicon | None = None
    """The lexicon whose blocks are the units. Without one, each character is a unit."""

    @classmethod
    def of(cls, lexicon: Lexicon, units: str) -> Vocabulary:
        return cls(lexicon.words, lexicon.index, lexicon.trie, lexicon.prior, lexicon if units == "blocks" else None)

    def units(self, text: str) -> list[str]:
        if self.blocks_from is None:
            return list(text)
        return [block.letters for block in self.blocks_from.blocks(text)]

    def all_units(self) -> NumberedLists[str]:
        """Those of each of `words`."""
        if self.blocks_from is None:
            return number_items(map(self.units, self.words))
        blocks = self.blocks_from.all_blocks()
        return NumberedLists([block.letters for block in blocks.items], blocks.numbers, blocks.starts)

    def log_prior(self, text: str) -> float:
        """Of one word or several. Minus infinity if any is missing or hidden."""
        return sum(self.prior[index] if index >= 0 else -math.inf for index in map(self.index.find, text.split(" ")))

    def holds(self, text: str) -> bool:
        return self.log_prior(text) > -math.inf

    def commonest(self, count: int) -> list[str]:
        return commonest(self.words, self.prior, count)

    def segmented(self, pairs: Pairs) -> Segmented:
        return [(token, self.units(word)) for token, word in pairs]
