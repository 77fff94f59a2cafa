"""The CRF's features and labels (Li and Liu 2012, 3.2.2)."""

from collections.abc import Sequence

from blockseg.blocks import Block

LETTERS, PHONES, SYLLABLE, WORD = range(4)
OUTSIDE = "<>"
_SHORT = [(-1,), (0,), (1,), (-2, -1), (-1, 0), (0, 1), (1, 2)]
_TRIGRAMS = [(-3, -2, -1), (-2, -1, 0), (-1, 0, 1), (0, 1, 2), (1, 2, 3)]
TEMPLATES: list[tuple[int, tuple[int, ...]]] = [
    *((LETTERS, offsets) for offsets in _SHORT + _TRIGRAMS),
    *((PHONES, offsets) for offsets in _SHORT),
    (SYLLABLE, (0,)),
    (WORD, (0,)),
]
"""Each reads one field of the blocks at some offsets. Saved weights refer to them by number: only append."""

Attribute = tuple[int, tuple[str, ...]]
"""A template's number and what it read."""


def attributes(blocks: Sequence[Block]) -> list[list[Attribute]]:
    padding = [OUTSIDE] * 3
    columns = [[*padding, *column, *padding] for column in zip(*blocks, strict=True)]
    return [
        [
            (number, tuple(columns[column][place + 3 + offsets[0] : place + 4 + offsets[-1]]))
            for number, (column, offsets) in enumerate(TEMPLATES)
        ]
        for place in range(len(blocks))
    ]


def label_of(block: str, letters: str) -> str:
    """`=` keeps the block, `=e` also adds `e`, `+` doubles its end, `>a` writes `a`, and `>` drops it.

    The paper's labels are the letters themselves. Ours let `t` learn from `d` how often a consonant stays.
    """
    if letters == block + block[-1]:
        return "+"
    return "=" + letters[len(block) :] if letters.startswith(block) else ">" + letters
