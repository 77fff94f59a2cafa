"""Blocks: groups of letters that sound as one, each with its position in the syllable and in the word.

A `Segmenter` cuts a word into pieces, such as `y e s t er d ay`: by its pronunciation in phonetic.py, or by statistics
of letters in induced.py. `segment` then finds the syllables and marks the positions.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple, Protocol

from blockseg.spelling import VOWELS, without_accents

_CLUSTER_STARTS, _CLUSTER_ENDS = "bcdfgkpt", ("l", "r")
"""One of the first and then one of the second begin a syllable together: `br`, `pl`."""

Piece = tuple[str, str]
"""A block's letters, and its phones separated by spaces."""


class Block(NamedTuple):
    """Letters that sound as one. Positions are B (begins), I (inside) or L (last)."""

    letters: str
    phones: str
    syllable_position: str
    word_position: str


class Segmenter(Protocol):
    def pieces(self, word: str) -> list[Piece]: ...


def segment(segmenter: Segmenter, text: str) -> tuple[Block, ...]:
    """The blocks of a folded word. A space between two words is a block of its own."""
    blocks: list[Block] = []
    for word in text.split(" "):
        pieces = segmenter.pieces(word)
        starts = _syllable_starts(pieces)
        for index, (letters, phones) in enumerate(pieces):
            last = index == len(pieces) - 1
            syllable = "B" if index in starts else "L" if last or index + 1 in starts else "I"
            blocks.append(_block(letters, phones, syllable, "B" if index == 0 else "L" if last else "I"))
        blocks.append(_block(" ", "", "B", "B"))
    return tuple(blocks[:-1])


# A lexicon has a million blocks but few different ones.
_block = cache(Block)


class _Vowels(NamedTuple):
    present: bool
    initial: bool


@cache
def _vowels(phones: str) -> _Vowels:
    """Whether the phones hold a vowel, and whether they begin with one."""
    # ARPAbet is upper case and its vowels have two letters; learned blocks use their letters as phones.
    sounds = phones.split() if phones.isupper() else without_accents(phones)
    vowels = [sound[0] in "AEIOU" or sound in VOWELS for sound in sounds]
    return _Vowels(present=any(vowels), initial=any(vowels[:1]))


def _syllable_starts(pieces: Sequence[Piece]) -> set[int]:
    """A syllable takes the consonant before its vowel, or two if they are a cluster such as `br` or `pl`."""
    nuclei = [index for index, (_, phones) in enumerate(pieces) if _vowels(phones).present]
    starts = {0}
    for previous, start in pairwise(nuclei):
        _, phones = pieces[start]
        onset_letters, onset_phones = pieces[start - 1]
        if _vowels(phones).initial and start - 1 > previous and onset_phones:
            start -= 1
            letters_before, _ = pieces[start - 1]
            if start - 1 > previous and onset_letters in _CLUSTER_ENDS and letters_before[0] in _CLUSTER_STARTS:
                start -= 1
        starts.add(start)
    return starts
