"""The system `mt`: phrase translation from a token's letters into blocks (Li and Liu 2012, 3.1).

`ystrdy` is cut into `BOW y | s t | r | d y EOW`, which the phrase table turns into `y e | s t | er | d ay`.

The paper decodes freely and then drops what is not in the dictionary. The built-in engine searches inside the
lexicon, so that no part of the beam is spent on non-words, and adds a few free translations for words it lacks.
"""

from collections.abc import Sequence
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.system import Place, System, Task
from smt.settings import Settings
from smt.translator import (
    Split,
    check,
    derive_translator,
    open_translator,
    prepared,
    saved_settings,
    shortened,
    train_translator,
)
from smt.vocabulary import Vocabulary

__all__ = ["Settings", "check", "derive", "load", "train"]
_ORIGIN = ("mt",)


def train(task: Task, folder: Path) -> None:
    units, trial, split = task.settings.units, task.trial, None
    if trial:
        split = Split(prepared(trial.pairs), prepared(trial.held_back), Vocabulary.of(trial.lexicon, units))
    train_translator(prepared(task.pairs), Vocabulary.of(task.lexicon, units), task.settings, folder, split, task.tuned)


def derive(place: Place) -> None:
    derive_translator(place.folder, _vocabulary(place), place.tables)


def load(place: Place) -> System:
    return Translation(place)


def _vocabulary(place: Place) -> Vocabulary:
    return Vocabulary.of(place.lexicon, saved_settings(place.folder).units)


class Translation(System):
    def __init__(self, place: Place) -> None:
        self._translator = open_translator(place.folder, _vocabulary(place), place.tables, place.engine)

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        lists = self._translator.translate([*map(shortened, tokens)], top)
        return [[Candidate(word, score, _ORIGIN) for word, score in found] for found in lists]
