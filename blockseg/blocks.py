"""Blocks, and their places in syllable and word."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple, Protocol

from blockseg.spelling import VOWELS, without_accents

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
        for place, (letters, phones) in enumerate(pieces):
            last = place == len(pieces) - 1
            syllable = "B" if place in starts else "L" if last or place + 1 in starts else "I"
            blocks.append(_block(letters, phones, syllable, "B" if place == 0 else "L" if last else "I"))
        blocks.append(_block(" ", "", "B", "B"))
    return tuple(blocks[:-1])


# A lexicon has a million blocks but few different ones.
_block = cache(Block)


@cache
def _vowels(phones: str) -> tuple[bool, bool]:
    """Whether the phones hold a vowel, and whether they begin with one."""
    # ARPAbet is upper case and its vowels have two letters; learned blocks use their letters as phones.
    sounds = phones.split() if phones.isupper() else without_accents(phones)
    vowels = [sound[0] in "AEIOU" or sound in VOWELS for sound in sounds]
    return any(vowels), any(vowels[:1])


def _syllable_starts(pieces: Sequence[Piece]) -> set[int]:
    """A syllable takes the consonant before its vowel, or two if they are a cluster such as `br` or `pl`."""
    nuclei = [place for place, (_, phones) in enumerate(pieces) if _vowels(phones)[0]]
    starts = {0}
    for previous, start in pairwise(nuclei):
        if _vowels(pieces[start][1])[1] and start - 1 > previous and pieces[start - 1][1]:
            start -= 1
            if start - 1 > previous and pieces[start][0] in ("l", "r") and pieces[start - 1][0][0] in "bcdfgkpt":
                start -= 1
        starts.add(start)
    return starts
