"""The system `spell`: edit distance and a phonetic key, as the Jazzy spell checker (Li and Liu 2012, 3.4).

`nite` is one edit from `note` and `site`. It has the key NT, as have `note` and `night`, and that is worth one edit.
`goooood` is looked up as `good` and as `god`.

Jazzy ignores frequency and tries its edits one by one. Here both kinds of neighbour come from the lexicon's indexes,
the search reaches two edits, and frequency breaks ties: a word must be 150 times as common to outweigh an edit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.lexicon import Lexicon
from blockseg.spelling import sound_key
from blockseg.system import System, SystemFiles, SystemSettings, TrainingTask
from spell.flooding import unflooded

_REACH = 2
_SOUND_BONUS = 1.0
_PRIOR_WEIGHT = 0.2


@dataclass(frozen=True)
class Settings(SystemSettings):
    """There are none."""


class Jazzy(System):
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        return [self._correct(token, top) for token in tokens]

    def _correct(self, token: str, top: int) -> list[Candidate]:
        lexicon = self._lexicon
        alike = lexicon.sound_index.find(sound_key(token))
        searches = [
            lexicon.edit_index.closest(form, _REACH, alike, _SOUND_BONUS, lexicon.prior, _PRIOR_WEIGHT, top)
            for form in unflooded(token)
        ]
        found = searches[0]
        if len(searches) > 1:
            scores = dict(sorted((hit for search in searches for hit in search), key=lambda hit: hit[1]))
            found = sorted(scores.items(), key=lambda hit: (-hit[1], hit[0]))[:top]
        return [Candidate(word, score) for word, score in found]


def train(task: TrainingTask, folder: Path) -> None:
    """There is nothing to learn: the lexicon is all that this system knows."""


def derive(files: SystemFiles) -> None:
    """The lexicon has the indexes already."""


def load(files: SystemFiles) -> System:
    return Jazzy(files.lexicon)
