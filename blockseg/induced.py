"""Blocks for a language without a pronouncing dictionary, learned from its word list.

Neighbours that occur together far more often than chance are joined, again and again: in German `c h` becomes `ch`,
and then `s ch` becomes `sch`. Vowels join only vowels and consonants only consonants, as the letters of one sound do.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from blockseg.blocks import Piece, Segmenter
from blockseg.spelling import VOWELS, without_accents

_ROUNDS = 3
"""Passes over the words. Each may join the blocks that the one before it found."""
_BLOCKS_PER_ROUND = 8
"""The most new blocks that one pass adds."""
_MAX_BLOCK_LENGTH = 3
"""In letters."""
_MIN_COUNT = 20
"""Occurrences that two neighbours need before they may join."""
_MIN_SHARE = 0.25
"""A block takes at least this share of the occurrences of its rarer part."""
_DOUBLED_LETTER = r"([^\W\d])\1"
"""`ll` or `ee`, which is a block without being learned."""


class InducedSegmenter(Segmenter):
    def __init__(self, blocks: Sequence[str]) -> None:
        longest_first = sorted(blocks, key=lambda block: (-len(block), block))
        self._pattern = re.compile("|".join([*map(re.escape, longest_first), _DOUBLED_LETTER, "."]), re.DOTALL)

    def pieces(self, word: str) -> list[Piece]:
        return [(match[0], match[0]) for match in self._pattern.finditer(word)]


def learn_blocks(words: Sequence[str]) -> list[str]:
    blocks: list[str] = []
    for _ in range(_ROUNDS):
        segmenter = InducedSegmenter(blocks)
        segmented = [[letters for letters, _ in segmenter.pieces(word)] for word in words]
        singles = Counter(unit for units in segmented for unit in units)
        neighbours = Counter(pair for units in segmented for pair in pairwise(units))
        total = singles.total()
        # The count times the pointwise mutual information.
        association = {
            left + right: count * math.log(count * total / (singles[left] * singles[right]))
            for (left, right), count in neighbours.items()
            if count >= max(_MIN_COUNT, _MIN_SHARE * min(singles[left], singles[right])) and _may_join(left + right)
        }
        best = sorted(association, key=lambda block: (-association[block], block))[:_BLOCKS_PER_ROUND]
        blocks += [block for block in best if association[block] > 0 and block not in blocks]
    return blocks


def _may_join(block: str) -> bool:
    kinds = {letter in VOWELS for letter in without_accents(block)}
    return len(block) <= _MAX_BLOCK_LENGTH and block.isalpha() and len(kinds) == 1
