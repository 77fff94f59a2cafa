"""What a translator translates into."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from blockseg._native import HashIndex, Strings, Trie
from blockseg.lexicon import Lexicon

PHRASE_TABLE, LANGUAGE_MODEL, LETTER_EDITS = "phrase-table.gz", "lm.arpa", "letter-edits.json.gz"
WEIGHTS, SETTINGS = "weights.json", "settings.json"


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
