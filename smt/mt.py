"""The system `mt`: phrase translation from a token's letters into blocks (Li and Liu 2012, 3.1).

`ystrdy` is cut into `BOW y | s t | r | d y EOW`, which the phrase table turns into `y e | s t | er | d ay`.

The paper decodes freely and then drops what is not in the dictionary. The built-in engine searches inside the
lexicon, so that no part of the beam is spent on non-words, and adds a few free translations for words it lacks.
"""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.modelfiles import read_json, write_json
from blockseg.spelling import squeeze
from blockseg.system import Pair, Place, System, Task
from smt.builtin import train_builtin, tune_builtin
from smt.decoder import beams, derive_decoder, open_decoder
from smt.settings import Settings
from smt.vocabulary import SETTINGS, WEIGHTS, Vocabulary
from smt.weights import DEFAULT_WEIGHTS

_FEWEST_TO_TUNE, _MOST_TO_TUNE = 30, 1200
_ORIGIN = ("mt",)


def _prepared(pairs: Sequence[Pair]) -> list[tuple[str, str]]:
    return list(dict.fromkeys((squeeze(token, 3), standard) for token, standard, _ in pairs))


def train(task: Task, folder: Path) -> None:
    settings, trial = task.settings, task.trial
    train_builtin(_prepared(task.pairs), Vocabulary.of(task.lexicon, settings.units), settings, folder)
    write_json(folder / SETTINGS, dataclasses.asdict(settings))
    tuned = {"weights": DEFAULT_WEIGHTS, "open_beam": 4}
    if task.tuned:
        tuned = read_json(task.tuned / WEIGHTS)
    elif settings.tune and trial and len(trial.held_back) >= _FEWEST_TO_TUNE:
        held_back = _prepared(trial.held_back)
        held_back = held_back[:: 1 + len(held_back) // _MOST_TO_TUNE]
        vocabulary = Vocabulary.of(trial.lexicon, settings.units)
        changed = [word for token, word in held_back if token != word]
        unknown = sum(any(part not in trial.lexicon for part in word.split()) for word in changed)
        tuned = {
            "weights": tune_builtin(_prepared(trial.pairs), held_back, vocabulary, settings),
            "open_beam": 12 if unknown > 0.1 * len(changed) else 2,
        }
    write_json(folder / WEIGHTS, tuned)


def derive(place: Place) -> None:
    units = read_json(place.folder / SETTINGS)["units"]
    derive_decoder(place.folder, Vocabulary.of(place.lexicon, units), place.tables)


def load(place: Place) -> System:
    return Translation(place)


class Translation(System):
    def __init__(self, place: Place) -> None:
        settings, tuned = Settings(**read_json(place.folder / SETTINGS)), read_json(place.folder / WEIGHTS)
        vocabulary = Vocabulary.of(place.lexicon, settings.units)
        self._open_beam = tuned["open_beam"]
        self._decoder = open_decoder(
            place.folder, vocabulary, place.tables, tuned["weights"], swaps=settings.reordering == "swap"
        )

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        limits, decode = beams(top, self._open_beam), self._decoder.decode
        return [
            [Candidate(word, score, _ORIGIN) for word, score in decode(squeeze(token, 3), top, limits)]
            for token in tokens
        ]
