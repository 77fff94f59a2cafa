"""Blocks: groups of letters that sound as one, each with its position in the syllable and in the word.

A `Segmenter` cuts a word into pieces, such as `y e s t er d ay`: by its pronunciation in phonetic.py, or by statistics
of letters in induced.py. `segment` then finds the syllables and marks the positions.
"""

from abc import ABC, abstractmethod
from array import array
from functools import cache
from itertools import product
from typing import NamedTuple

from blockseg._native import Strings, positions
from blockseg.numbering import NumberedLists, number_items
from blockseg.numeric import np
from blockseg.spelling import VOWELS, without_accents

_CLUSTER_STARTS, _CLUSTER_ENDS = "bcdfgkpt", ("l", "r")
"""One of the first and then one of the second begin a syllable together: `br`, `pl`."""
_POSITIONS = list(product("BIL", repeat=2))
"""In the syllable and in the word, by the numbers of native/syllables.h."""

Piece = tuple[str, str]
"""A block's letters, and its phones separated by spaces."""


class Block(NamedTuple):
    """Letters that sound as one. Positions are B (begins), I (inside) or L (last)."""

    letters: str
    phones: str
    syllable_position: str
    word_position: str


_SPACE = Block(" ", "", "B", "B")


class Segmenter(ABC):
    @abstractmethod
    def pieces(self, word: str) -> list[Piece]:
        """Their letters spell the word."""

    def all_pieces(self, words: Strings) -> NumberedLists[Piece]:
        return number_items(map(self.pieces, words))


def segment(segmenter: Segmenter, text: str) -> tuple[Block, ...]:
    """The blocks of a folded word. A space between two words is a block of its own."""
    blocks: list[Block] = []
    for word in text.split(" "):
        pieces = segmenter.pieces(word)
        sounds, starts = bytes(map(_sound, pieces)), array("I", [0, len(pieces)])
        blocks += map(_block, pieces, positions(memoryview(sounds), memoryview(starts)))
        blocks.append(_SPACE)
    return tuple(blocks[:-1])


def segment_all(segmenter: Segmenter, words: Strings) -> NumberedLists[Block]:
    """The same for all the words of a lexicon, many times faster."""
    pieces = segmenter.all_pieces(words)
    sounds = np.array(list(map(_sound, pieces.items)), np.uint8)[pieces.numbers]
    codes = pieces.numbers * len(_POSITIONS) + np.frombuffer(positions(sounds, pieces.starts), np.uint8)
    occurs = np.bincount(codes) > 0
    parts = (divmod(code, len(_POSITIONS)) for code in np.flatnonzero(occurs).tolist())
    blocks = [_block(pieces.items[number], position) for number, position in parts]
    return NumberedLists(blocks, np.cumsum(occurs, dtype=np.uint32)[codes] - 1, pieces.starts)


@cache
def _block(piece: Piece, position: int) -> Block:
    return Block(*piece, *_POSITIONS[position])


@cache
def _sound(piece: Piece) -> int:
    """All of a piece that syllables depend on, as the bits of `Sound` in native/syllables.h."""
    letters, phones = piece
    # ARPAbet is upper case and its vowels have two letters; learned blocks use their letters as phones.
    sounds = phones.split() if phones.isupper() else without_accents(phones)
    vowels = [sound[0] in "AEIOU" or sound in VOWELS for sound in sounds]
    bits = (not phones, any(vowels), any(vowels[:1]), letters[0] in _CLUSTER_STARTS, letters in _CLUSTER_ENDS)
    return sum(bit << place for place, bit in enumerate(bits))
