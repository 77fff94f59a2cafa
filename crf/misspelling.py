"""The CRF run forwards: a word's blocks are labelled, and the labels spell a token. `because` may give `becos`."""

import random

from blockseg.lexicon import Lexicon
from crf.features import letters_of
from crf.search import Search
from crf.training import Weights

_LABELLINGS = 16
"""A misspelling is drawn from this many of the likeliest."""


class CrfMisspeller:
    def __init__(self, weights: Weights, lexicon: Lexicon) -> None:
        self._search, self._lexicon = Search(weights), lexicon

    def __call__(self, word: str, rng: random.Random) -> str:
        blocks = self._lexicon.blocks(word)
        tokens = {
            "".join(map(letters_of, (block.letters for block in blocks), labels)): probability
            for labels, probability in self._search.n_best(blocks, _LABELLINGS)
        }
        tokens.pop(word, None)
        return rng.choices(list(tokens), list(tokens.values()))[0] if tokens else word
