"""The CRF's features and labels (Li and Liu 2012, 3.2.2).

The CRF reads a standard word block by block. A block's attributes are the letters and phones around it, and its
positions in syllable and word. Its label says what a writer made of it: in `goin`, the `ng` of `going` has `>n`.
"""

from collections.abc import Sequence

from blockseg.blocks import Block

LETTERS, PHONES, SYLLABLE, WORD = range(4)
"""Columns: the fields of a `Block`, in order."""
OUTSIDE = "<>"
"""What a template reads beyond either end of the word."""
_MAX_OFFSET = 3
"""How many blocks away a template may read."""
_UNIGRAMS_AND_BIGRAMS = [(-1,), (0,), (1,), (-2, -1), (-1, 0), (0, 1), (1, 2)]
_TRIGRAMS = [(-3, -2, -1), (-2, -1, 0), (-1, 0, 1), (0, 1, 2), (1, 2, 3)]
TEMPLATES: list[tuple[int, tuple[int, ...]]] = [
    *((LETTERS, offsets) for offsets in _UNIGRAMS_AND_BIGRAMS + _TRIGRAMS),
    *((PHONES, offsets) for offsets in _UNIGRAMS_AND_BIGRAMS),
    (SYLLABLE, (0,)),
    (WORD, (0,)),
]
"""Each reads one field of the blocks at some offsets. Saved weights refer to them by number: only append."""

Attribute = tuple[int, tuple[str, ...]]
"""A template's number and what it read."""


def attributes(blocks: Sequence[Block]) -> list[list[Attribute]]:
    padding = [OUTSIDE] * _MAX_OFFSET
    columns = [[*padding, *column, *padding] for column in zip(*blocks, strict=True)]
    return [
        [
            (number, tuple(columns[column][position + offsets[0] : position + offsets[-1] + 1]))
            for number, (column, offsets) in enumerate(TEMPLATES)
        ]
        for position in range(_MAX_OFFSET, _MAX_OFFSET + len(blocks))
    ]


def label_of(block: str, letters: str) -> str:
    """`=` keeps the block, `=e` also adds `e`, `+` doubles its end, `>a` writes `a`, and `>` drops it.

    The paper's labels are the letters themselves. Ours let `t` learn from `d` how often a consonant stays.
    """
    if letters == block + block[-1]:
        return "+"
    return "=" + letters[len(block) :] if letters.startswith(block) else ">" + letters


def letters_of(block: str, label: str) -> str:
    """The reverse of `label_of`."""
    if label == "+":
        return block + block[-1]
    return (block if label.startswith("=") else "") + label[1:]
