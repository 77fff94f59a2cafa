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

# The costs of an alignment. Only their ratios matter.
_BLOCK_COST = 10
"""For a block that spells its phones as the table says."""
_SILENT_COST = 16
"""For a letter without a phone."""
_MISMATCH_COST = 45
"""For each phone given to a letter that the table does not read so."""
_LONG_BLOCK_LENGTH = 3
"""A block of this many letters costs 1 less, so that on a tie `ght` beats `gh` and `tion` beats `t`."""

_MAX_BLOCK_LETTERS, _MAX_BLOCK_PHONES = 5, 3
"""The longest in data/blocks-en.tsv. Longer ones would never be aligned."""
_MAX_MISMATCHED_PHONES = 4
"""The most that one letter may take against the table."""
_MIN_LENGTH_FOR_SILENT_E = 4
"""In letters. The final `e` of a shorter word is guessed to sound, as in `the`."""

_NOT_BEFORE_VOWEL_OR_R = "{}(?![aeiouyr])"
"""Where a block that ends in `r` is guessed: `er` is one in `fern`, but not in `very` or `berry`."""
# Without phones to check them against, these blocks are guessed only where the pattern matches. {} is the block.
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
                (letters[:length], len(sound), _BLOCK_COST - (length >= _LONG_BLOCK_LENGTH))
                for length in range(len(letters), 0, -1)
                for sound in self._readings.get(letters[:length], ())
                if phones[: len(sound)] == sound
            ]
        return steps

    def _align(self, word: str, phones: tuple[str, ...], *, strict: bool) -> list[Piece]:
        # paths[i][j]: the cheapest way to spell j phones with i letters, as (cost, blocks and phones taken).
        paths: list[dict[int, tuple[int, tuple[tuple[str, int, int], ...]]]] = [{} for _ in range(len(word) + 1)]
        paths[0][0] = (0, ())
        for position, letter in enumerate(word):
            others = [(letter, 0, _SILENT_COST)]
            if not strict:
                others += [(letter, taken, _MISMATCH_COST * taken) for taken in range(1, _MAX_MISMATCHED_PHONES + 1)]
            letters = word[position : position + _MAX_BLOCK_LETTERS]
            for done, (cost, path) in paths[position].items():
                for block, taken, step_cost in self._steps(letters, phones[done : done + _MAX_BLOCK_PHONES]) + others:
                    ends = paths[position + len(block)]
                    known = ends.get(done + taken)
                    if done + taken <= len(phones) and (known is None or cost + step_cost < known[0]):
                        ends[done + taken] = (cost + step_cost, (*path, (block, done, done + taken)))
        _, path = paths[-1].get(len(phones), (0, ()))
        return [(block, " ".join(phones[start:end])) for block, start, end in path]

    def _guess(self, word: str) -> list[Piece]:
        pieces = []
        for match in self._guesser.finditer(word):
            block, following = match[0], word[match.end() : match.end() + 1]
            phones = self.table.get(block, [""])[0]
            if block == "e" and not following and len(word) >= _MIN_LENGTH_FOR_SILENT_E:
                phones = ""
            elif block == "c" and following in ("e", "i", "y"):
                phones = "S"
            elif block == "y" and match.start() == 0:
                phones = "Y"
            pieces.append((block, phones))
        return pieces


def _guess_pattern(block: str) -> str:
    default = _NOT_BEFORE_VOWEL_OR_R if block.endswith("r") and block != "rr" else "{}"
    return _GUESSED_WHERE.get(block, default).replace("{}", block)
