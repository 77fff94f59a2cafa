"""Misspells an English word as someone would who knows only how it sounds."""

import random
from collections import defaultdict

from blockseg.languages import ENGLISH
from blockseg.phonetic import PhoneticSegmenter


class ByEar:
    """Respells one or two blocks with other letters for the same sound."""

    def __init__(self) -> None:
        self._segmenter = PhoneticSegmenter(ENGLISH.pronunciations())
        self._spellings = defaultdict(list, {"": [""]})
        for block, sounds in self._segmenter.table.items():
            # Only a short block's two commonest sounds; a single letter is thrice as likely as two.
            for sound in sounds[:2] if len(block) < 3 else ():
                self._spellings[sound] += [block] * (3 if len(block) == 1 else 1)

    def __call__(self, word: str, rng: random.Random) -> str:
        pieces = self._segmenter.pieces(word)
        blocks = [letters for letters, _ in pieces]
        for _ in range(rng.choice([1, 1, 2])):
            position = rng.randrange(min(len(blocks) - 1, 1), len(blocks))
            letters, phones = pieces[position]
            blocks[position] = rng.choice(self._spellings.get(phones, [letters]))
        return "".join(blocks) or word
