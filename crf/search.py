"""Searches a trained CRF for the likely labellings of words.

This module numbers the letters, phones and positions that the CRF reads, and passes the numbers to the compiled
code: native/lattice.h finds the labellings, and native/reverse_table.h files each word under the tokens they spell.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from blockseg.blocks import Block
from blockseg.numbering import NumberedLists
from blockseg.numeric import np
from crf._native import Chain
from crf.features import OUTSIDE, TEMPLATES
from crf.training import Weights


class Search:
    def __init__(self, weights: Weights) -> None:
        self._labels = weights["labels"]
        self._symbols = defaultdict(count(1).__next__, {OUTSIDE: 0})
        transitions = np.zeros((len(self._labels),) * 2, np.float32)
        for before, after, weight in weights["transitions"]:
            transitions[before, after] = weight
        number = self._symbols.__getitem__
        states = [
            ([template, *map(number, read)], label, weight) for template, read, label, weight in weights["states"]
        ]
        self._chain = Chain(TEMPLATES, transitions, states)

    def n_best(self, blocks: Sequence[Block], count: int) -> list[tuple[list[str], float]]:
        """The likeliest labellings, with their probabilities."""
        paths = self._chain.n_best(self._encode(blocks), count)
        return [([self._labels[label] for label in path], probability) for path, probability in paths]

    def reverse_table(self, words: NumberedLists[Block], thresholds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Keys and costs for the tokens that word i becomes with probability `thresholds[i]` or more."""
        symbols = self._encode(words.items)[words.numbers]
        return self._chain.build_table(self._labels, list(self._symbols), symbols, words.starts, thresholds)

    def _encode(self, blocks: Sequence[Block]) -> np.ndarray:
        return np.array([list(map(self._symbols.__getitem__, block)) for block in blocks], np.uint32)
