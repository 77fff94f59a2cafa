"""The system `spell`: edit distance and a phonetic key, as the Jazzy spell checker (Li and Liu 2012, 3.4).

`nite` is one edit from `note` and `site`. It has the key NT, as have `note` and `night`, and that is worth one edit.
`goooood` is looked up as `good` and as `god`.

Jazzy ignores frequency and tries its edits one by one. Here both kinds of neighbour come from the lexicon's indexes,
the search reaches two edits, and frequency breaks ties: a word must be 150 times as common to outweigh an edit.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from blockseg.candidate import Candidate, as_candidates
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
        lexicon, sounds = self._lexicon, self._lexicon.sound_index
        forms = list(map(unflooded, tokens))
        queries = [(form, key) for some, key in zip(forms, map(sound_key, tokens), strict=True) for form in some]
        searches = iter(
            lexicon.edit_index.closest_by_sound(
                queries, MAX_EDITS, sounds.keys, sounds.buckets, _SOUND_BONUS, lexicon.prior, _PRIOR_WEIGHT, top
            )
        )
        lists = (next(searches) if len(some) == 1 else _merged(islice(searches, len(some)))[:top] for some in forms)
        return as_candidates(lists)


def _merged(searches: Iterable[list[tuple[str, float]]]) -> list[tuple[str, float]]:
    scores: dict[str, float] = {}
    for word, score in chain(*searches):
        scores[word] = max(score, scores.get(word, score))
    return sorted(scores.items(), key=lambda item: (-item[1], item[0]))


def train(task: TrainingTask, folder: Path) -> None:
    """There is nothing to learn: the lexicon is all that this system knows."""


def derive(files: SystemFiles) -> None:
    """The lexicon has the indexes already."""


def load(files: SystemFiles) -> System:
    return Jazzy(files.lexicon)
