"""What each default system adds to `--rank learned`, and what it costs, in a model of a list of pairs."""

import time
from collections.abc import Iterator
from itertools import combinations

from combine import Normalizer
from combine.evaluation.rows import score_normalizer
from combine.formats.lists.pairs import read_corpus
from combine.training.config import DEFAULT_SYSTEMS
from parts.base import Row, Setup, Table
from parts.trained import PENNELL, model_of, train_model


def _rows(setup: Setup) -> Iterator[Row]:
    train_model(PENNELL, setup)
    gold = read_corpus(setup.data / PENNELL.dev)
    for size in range(len(DEFAULT_SYSTEMS), 0, -1):
        for systems in combinations(DEFAULT_SYSTEMS, size):
            normalizer = Normalizer.load(model_of(PENNELL, setup), systems=systems)
            normalizer.suggest("wrm")
            start = time.process_time()
            normalizer.suggest_many([token for token, _ in gold.tokens], top=20)
            speed = len(gold.tokens) / (time.process_time() - start)
            found = score_normalizer("", normalizer, gold).measures
            yield [
                f"`{','.join(systems)}`",
                f"{found['top1']:.1f}",
                f"{found['top20']:.1f}",
                f"{round(speed, -2):,.0f}",
            ]


TABLES = [Table("systems", ["systems"], ["top-1", "top-20", "tokens/s"], {"systems": _rows})]
