"""Cuts English words into blocks by aligning their letters with their phones (Li and Liu 2012, 3.1.2).

`yesterday` is Y EH S T ER D EY, which data/blocks-en.tsv spells as `y e s t er d ay`. In `very`, V EH R IY, no
phone is left for `er`, so it is `v e r y`. The cheapest alignment wins, and fewer blocks are cheaper;
native/phone_aligner.h has the costs.

The paper dropped words whose blocks and phones differ in number. Here a block may have no phone or several, an
unexplained phone only costs more, and a word without a pronunciation is guessed from its spelling, in
native/phone_guesser.h.
"""

from pathlib import Path
from typing import NamedTuple

from blockseg._native import PhoneticCutter, Strings
from blockseg.blocks import Piece, Segmenter
from blockseg.languages.profile import Pronunciations
from blockseg.modelfiles import read_rows
from blockseg.numbering import NumberedLists


class _Where(NamedTuple):
    """Where a block is guessed, without phones to check it against. By default, anywhere."""

    at_start: bool = False
    at_end: bool = False
    before: str = ""
    """One of these letters must follow."""
    not_before: str = ""


_GUESSED_WHERE = {
    **dict.fromkeys(["kn", "ps", "wr", "rh"], _Where(at_start=True)),
    **dict.fromkeys(["mb", "mn"], _Where(at_end=True)),
    **dict.fromkeys(["sc", "dg"], _Where(before="eiy")),
    "gn": _Where(at_start=True, at_end=True),
    "cc": _Where(not_before="eiy"),
    "ng": _Where(not_before="ey"),
    "r": _Where(),
    "rr": _Where(),
}
_ENDING_IN_R = _Where(not_before="aeiouyr")
"""`er` is a block in `fern`, but not in `very` or `berry`."""


class PhoneticSegmenter(Segmenter):
    def __init__(self, pronunciations: Pronunciations) -> None:
        self._pronunciations = pronunciations
        rows = read_rows(Path(__file__).parent / "data" / "blocks-en.tsv")
        self.table = {block: sounds.split(",") for block, sounds in rows}
        places = [_GUESSED_WHERE.get(block, _ENDING_IN_R if block.endswith("r") else _Where()) for block in self.table]
        self._cutter = PhoneticCutter(list(self.table.items()), places)

    def pieces(self, word: str) -> list[Piece]:
        return self._cutter.pieces(word, self._pronunciations.get(word, ""))

    def all_pieces(self, words: Strings) -> NumberedLists[Piece]:
        return NumberedLists(*self._cutter.all_pieces(words, self._pronunciations))
