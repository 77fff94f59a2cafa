"""The system `spell`: edit distance and a phonetic key, as the Jazzy spell checker (Li and Liu 2012, 3.4).

`nite` is one edit from `note` and `site`. It has the key NT, as have `note` and `night`, and that is worth one edit.
`goooood` is looked up as `good` and as `god`.

Jazzy ignores frequency and tries its edits one by one. Here both kinds of neighbour come from the lexicon's indexes,
the search reaches two edits, and frequency breaks ties: a word must be 150 times as common to outweigh an edit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.lexicon import Lexicon
from blockseg.spelling import sound_key
from blockseg.system import System, SystemFiles, SystemSettings, TrainingTask
from blockseg.tables import MAX_EDITS
from spell.flooding import unflooded

_SOUND_BONUS = 1.0
"""In edits, for a word with the token's phonetic key."""
_PRIOR_WEIGHT = 0.2
"""In edits, for each unit of log prior."""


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
        sound_alikes = lexicon.sound_index.find(sound_key(token))
        searches = [
            lexicon.edit_index.closest(form, MAX_EDITS, sound_alikes, _SOUND_BONUS, lexicon.prior, _PRIOR_WEIGHT, top)
            for form in unflooded(token)
        ]
        found = searches[0]
        if len(searches) > 1:
            scores: dict[str, float] = {}
            for word, score in chain(*searches):
                scores[word] = max(score, scores.get(word, score))
            found = [(word, scores[word]) for word in sorted(scores, key=lambda word: (-scores[word], word))[:top]]
        return [Candidate(word, score) for word, score in found]


def train(task: TrainingTask, folder: Path) -> None:
    """There is nothing to learn: the lexicon is all that this system knows."""


def derive(files: SystemFiles) -> None:
    """The lexicon has the indexes already."""


def load(files: SystemFiles) -> System:
    return Jazzy(files.lexicon)
