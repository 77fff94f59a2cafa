"""Cuts English words into blocks by aligning their letters with their phones (Li and Liu 2012, 3.1.2).

`yesterday` is Y EH S T ER D EY, which data/blocks-en.tsv spells as `y e s t er d ay`. In `very`, V EH R IY, no
phone is left for `er`, so it is `v e r y`. The cheapest alignment wins, and fewer blocks are cheaper.

The paper dropped words whose blocks and phones differ in number. Here a block may have no phone or several, an
unexplained phone only costs more, and a word without a pronunciation is guessed from its spelling.
"""

import re
from collections.abc import Mapping
from pathlib import Path

from blockseg.blocks import Piece
from blockseg.modelfiles import read_rows

_BLOCK, _SILENT, _MISMATCH = 10, 16, 45
# Without phones to check them against, these blocks are trusted only in the surroundings given.
_GUESSED_WHERE = {
    "kn": "^{}",
    "gn": "^{}|{}$",
    "ps": "^{}",
    "wr": "^{}",
    "rh": "^{}",
    "mb": "{}$",
    "mn": "{}$",
    "sc": "{}(?=[eiy])",
    "cc": "{}(?![eiy])",
    "ng": "{}(?![ey])",
    "dg": "{}(?=[eiy])",
}


class PhoneticSegmenter:
    def __init__(self, pronunciations: Mapping[str, tuple[str, ...]]) -> None:
        self._pronunciations = pronunciations
        rows = read_rows(Path(__file__).parent / "data" / "blocks-en.tsv")
        self.table = {block: sounds.split(",") for block, sounds in rows}
        self._readings = {block: [tuple(sound.split()) for sound in sounds] for block, sounds in self.table.items()}
        blocks = sorted((block for block in self.table if len(block) > 1), key=len, reverse=True)
        self._guesser = re.compile("|".join([*map(_guess_pattern, blocks), "."]), re.DOTALL)
        self._matches: dict[tuple[str, tuple[str, ...]], list[tuple[str, int, int]]] = {}

    def pieces(self, word: str) -> list[Piece]:
        phones = self._pronunciations.get(word)
        aligned = phones and (self._align(word, phones, strict=True) or self._align(word, phones, strict=False))
        return aligned or self._guess(word)

    def _steps(self, letters: str, phones: tuple[str, ...]) -> list[tuple[str, int, int]]:
        """(block, phones taken, cost) for each block of the table that begins both arguments."""
        steps = self._matches.get((letters, phones))
        if steps is None:
            steps = self._matches[letters, phones] = [
                # On a tie, `ght` beats `gh` and `tion` beats `t`.
                (letters[:length], len(sound), _BLOCK - (length > 2))
                for length in range(len(letters), 0, -1)
                for sound in self._readings.get(letters[:length], ())
                if phones[: len(sound)] == sound
            ]
        return steps

    def _align(self, word: str, phones: tuple[str, ...], *, strict: bool) -> list[Piece]:
        # paths[i][j]: the cheapest way to spell j phones with i letters, as (cost, blocks and phones taken).
        paths: list[dict[int, tuple[int, tuple[tuple[str, int, int], ...]]]] = [{} for _ in range(len(word) + 1)]
        paths[0][0] = (0, ())
        for place, letter in enumerate(word):
            others = [(letter, 0, _SILENT)]
            if not strict:
                others += [(letter, taken, _MISMATCH * taken) for taken in range(1, 5)]
            for done, (cost, path) in paths[place].items():
                for block, taken, price in self._steps(word[place : place + 5], phones[done : done + 3]) + others:
                    ends = paths[place + len(block)]
                    known = ends.get(done + taken)
                    if done + taken <= len(phones) and (known is None or cost + price < known[0]):
                        ends[done + taken] = (cost + price, (*path, (block, done, done + taken)))
        _, path = paths[-1].get(len(phones), (0, ()))
        return [(block, " ".join(phones[start:end])) for block, start, end in path]

    def _guess(self, word: str) -> list[Piece]:
        pieces = []
        for match in self._guesser.finditer(word):
            block, following = match[0], word[match.end() : match.end() + 1]
            phones = self.table.get(block, [""])[0]
            if block == "e" and not following and len(word) > 3:
                phones = ""
            elif block == "c" and following in ("e", "i", "y"):
                phones = "S"
            elif block == "y" and match.start() == 0:
                phones = "Y"
            pieces.append((block, phones))
        return pieces


def _guess_pattern(block: str) -> str:
    before_no_vowel = "{}(?![aeiouyr])" if block.endswith("r") and block != "rr" else "{}"
    return _GUESSED_WHERE.get(block, before_no_vowel).replace("{}", block)
