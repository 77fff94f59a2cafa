"""The system `crf`: a block CRF and its reverse look-up table (Li and Liu 2012, 3.2).

The CRF learns what each block of a word becomes: `f or e v er` is labelled `4`, nothing, same, same, `a`. Every word
of the lexicon is labelled in its likeliest ways, and the table files the word under each resulting token. A look-up
ranks the words under a token by P(token | word) P(word).

The paper lists 10,000 labellings for each of 10,105 words. This table covers the whole lexicon and goes deeper for
commoner words, since an unlikely spelling of a rare word would never rank high. A short list is filled up
from the token's likely typing errors: `jugde` is also looked up as `judge`.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from blockseg.candidate import Candidate, as_candidates
from blockseg.modelfiles import read_json, write_json
from blockseg.numeric import np
from blockseg.settings import require
from blockseg.system import Misspeller, System, SystemFiles, SystemSettings, TrainingTask
from crf._native import ReverseTable
from crf.misspelling import CrfMisspeller
from crf.search import Search
from crf.training import Trainer, Weights, label_examples

_WEIGHTS = "weights.json.gz"
_PROPOSED_BY = ("crf",)
_L2_PENALTY = 4.0
"""CRFsuite's `c2`. A larger one keeps the weights nearer to 0."""
_MIN_WEIGHT, _WEIGHT_DECIMALS = 0.01, 3
"""State weights no larger than the first are dropped and the rest are rounded, to keep the saved file small."""

# How deep the table goes. A word keeps the labellings for which, in natural logarithms,
# log P(labelling | word) >= _BASE_THRESHOLD - _PRIOR_SLOPE * log P(word).
_BASE_THRESHOLD = -14.5
_PRIOR_SLOPE = 0.6
_MIN_THRESHOLD, _MAX_THRESHOLD = -12.0, -4.0
"""The right-hand side is clipped to these: for the commonest words, and for the rarest."""


@dataclass(frozen=True)
class Settings(SystemSettings):
    labels: int = 64
    """Only this many of the commonest labels are learned."""
    iterations: int = 40
    """Of L-BFGS."""
    max_pairs: int = 5000
    """More pairs than this are sampled, to bound the training time."""

    def __post_init__(self) -> None:
        require(self, labels=range(2, 501), iterations=range(1, 1001), max_pairs=range(1, 1_000_001))


def train(task: TrainingTask, folder: Path) -> None:
    settings = task.settings
    pairs = [(token, task.lexicon.blocks(word)) for token, word, _ in task.pairs if token != word and " " not in word]
    if len(pairs) > settings.max_pairs:
        pairs = random.Random(0).sample(pairs, settings.max_pairs)
    weights: Weights = {"labels": ["="], "transitions": [], "states": []}
    if examples := label_examples(pairs, settings.labels):
        weights = Trainer(examples, settings.iterations, _L2_PENALTY).weights()
    weights["states"] = [
        (template, symbols, label, round(weight, _WEIGHT_DECIMALS))
        for template, symbols, label, weight in weights["states"]
        if abs(weight) > _MIN_WEIGHT
    ]
    write_json(folder / _WEIGHTS, weights)


def derive(files: SystemFiles) -> None:
    lexicon = files.lexicon
    thresholds = np.exp(
        np.clip(_BASE_THRESHOLD - _PRIOR_SLOPE * np.asarray(lexicon.prior), _MIN_THRESHOLD, _MAX_THRESHOLD)
    )
    search = Search(read_json(files.folder / _WEIGHTS))
    keys, costs = search.reverse_table(lexicon.all_blocks(), thresholds)
    files.tables.save_array("keys", keys)
    files.tables.save_array("costs", costs)


def load(files: SystemFiles) -> System:
    return Lookup(files)


class Lookup(System):
    def __init__(self, files: SystemFiles) -> None:
        self._files = files
        lexicon, tables = files.lexicon, files.tables
        self._table = ReverseTable(tables.mapped("keys"), tables.mapped("costs"), lexicon.words, lexicon.prior)

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        return as_candidates(self._table.look_up(tokens, top), _PROPOSED_BY)

    def misspeller(self) -> Misspeller:
        return CrfMisspeller(read_json(self._files.folder / _WEIGHTS), self._files.lexicon)
