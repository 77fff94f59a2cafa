"""The system `mt`: phrase translation from a token's letters into blocks (Li and Liu 2012, 3.1).

`ystrdy` is cut into `BOW y | s t | r | d y EOW`, which the phrase table turns into `y e | s t | er | d ay`.

The paper decodes freely and then drops what is not in the dictionary. The built-in engine searches inside the
lexicon, so that no part of the beam is spent on non-words, and adds a few free translations for words it lacks.
"""

from collections.abc import Sequence
from pathlib import Path

from blockseg.candidate import Candidate, as_candidates
from blockseg.system import Misspeller, System, SystemFiles, TrainingTask
from smt.misspelling import PhraseMisspeller
from smt.settings import Settings
from smt.translator import (
    Split,
    derive_translator,
    open_translator,
    saved_settings,
    shortened,
    train_translator,
    translation_pairs,
)
from smt.vocabulary import PHRASE_TABLE, Vocabulary

__all__ = ["Settings", "derive", "load", "train"]
_PROPOSED_BY = ("mt",)


def train(task: TrainingTask, folder: Path) -> None:
    units, tuning, split = task.settings.units, task.tuning, None
    if tuning:
        split = Split(
            translation_pairs(tuning.pairs), translation_pairs(tuning.held_back), Vocabulary.of(tuning.lexicon, units)
        )
    pairs, vocabulary = translation_pairs(task.pairs), Vocabulary.of(task.lexicon, units)
    train_translator(pairs, vocabulary, task.settings, folder, split=split, tuned=task.tuned)


def derive(files: SystemFiles) -> None:
    derive_translator(files.folder, _vocabulary(files), files.tables)


def load(files: SystemFiles) -> System:
    return Translation(files)


def _vocabulary(files: SystemFiles) -> Vocabulary:
    return Vocabulary.of(files.lexicon, saved_settings(files.folder).units)


class Translation(System):
    def __init__(self, files: SystemFiles) -> None:
        self._folder = files.folder
        self._translator = open_translator(files.folder, _vocabulary(files), files.tables, files.engine)

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        lists = self._translator.translate([*map(shortened, tokens)], top)
        return as_candidates(lists, _PROPOSED_BY)

    def misspeller(self) -> Misspeller:
        return PhraseMisspeller(self._folder / PHRASE_TABLE)
