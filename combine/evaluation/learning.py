"""A learning curve: the scores of models trained on growing shares of the pairs."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from blockseg.progress import log
from combine.evaluation.measures import SEED
from combine.evaluation.rows import Row, sentences_of
from combine.text.corpus import Corpus

_SHARES = (1 / 8, 1 / 4, 1 / 2, 1)
_FEWEST_UNITS = 3
"""The pairs or sentences in even the smallest share."""


class Step(NamedTuple):
    pairs: int
    """The number of labelled tokens trained on."""
    rows: list[Row]


def learning_curve(
    corpora: Sequence[Corpus], train: Callable[[list[Corpus], Path], None], score: Callable[[Path], list[Row]]
) -> list[Step]:
    """For each share, `train` writes a model to a temporary directory and `score` measures it."""
    steps = []
    with TemporaryDirectory(prefix="blocknorm-curve-", ignore_cleanup_errors=True) as folder:
        for pairs, share in _shares(corpora):
            log.info("learning curve: training on %d pairs", pairs)
            model = Path(folder, str(pairs))
            train(share, model)
            steps.append(Step(pairs, score(model)))
    return steps


def _shares(corpora: Sequence[Corpus]) -> Iterator[tuple[int, list[Corpus]]]:
    """Each share holds the one before. Tiny corpora give fewer steps, since equal shares are trained once."""
    last = 0
    for fraction in _SHARES:
        share = [_sample(corpus, fraction) for corpus in corpora]
        pairs = sum(len(corpus.tokens) for corpus in share)
        if pairs > last:
            yield pairs, share
        last = pairs


def _sample(corpus: Corpus, fraction: float) -> Corpus:
    """A seeded draw, since pair lists are often sorted. The chosen pairs or sentences keep their order."""
    units = [[token] for token in corpus.tokens] if corpus.is_pair_list else sentences_of(corpus)
    order = random.Random(SEED).sample(range(len(units)), len(units))
    size = max(_FEWEST_UNITS, math.ceil(fraction * len(units)))
    drawn = sorted(order[:size])
    rules = corpus.rules and [corpus.rules[i] for i in drawn]
    chosen = replace(corpus, sentences=[units[i] for i in drawn], rules=rules, lines=None)
    return chosen if corpus.has_breaks else replace(chosen, sentences=[chosen.tokens])
