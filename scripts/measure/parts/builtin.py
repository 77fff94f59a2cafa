"""Each built-in model on the dev files. tests/test_results.py reads the first two tables."""

from collections.abc import Iterator
from functools import partial

from corpora import split_corpus

from blockseg.textfile import read_lines
from combine import Normalizer
from combine.evaluation.rows import score_normalizer
from combine.formats.lists.pairs import read_corpus
from parts.base import Row, Setup, Table
from parts.scoring import ACCURACIES, TITLES, accuracies, changed_by

LABELLED = {
    "en": {
        "social/en.dev.norm": "err",
        "social/reddit.dev.norm": "err",
        "student/holbrook.dev.norm": "err",
        "student/jfleg.dev.norm": "err",
        "prose/typos.dev.norm": "err",
        "prose/real-word.dev.norm": "recall",
    },
    "en-historical": {
        "historical/folio.dev.norm": "err",
        "historical/kjv.dev.norm": "err",
        "historical/en.dev.tsv": "top1",
    },
    "de": {"social/de.dev.norm": "err", "student/de.dev.norm": "err"},
    "es": {"social/es.dev.norm": "err"},
    "nl": {"social/nl.dev.norm": "err"},
}
"""For each model, its files with the measure of each."""
CLEAN = {
    "en": ["clean/edited.dev.txt", "clean/web.dev.txt", "clean/ewt.dev.txt", "clean/foreign.dev.txt"],
    "en-historical": ["clean/edited.dev.txt"],
    "de": ["clean/de.dev.txt"],
    "es": ["clean/es.dev.txt"],
    "nl": ["corpora/nl.txt.xz"],
}
PUBLISHED_METHODS = [
    ("en", "gestalt", "rules", "student/toefl.dev.tsv", "top1"),
    ("en-historical", "historical", "rules", "historical/en.dev.tsv", "top1"),
    ("nl", "rewrite", "fuzzy", "social/nl.dev.norm", "err"),
    ("es", None, "lm", "social/es.dev.norm", "err"),
]
_SURE = 0.9


def standard_lines(setup: Setup, file: str) -> list[str]:
    """Of a corpus, only the lines on which nothing is trained."""
    folder, _, name = file.partition("/")
    if folder == "corpora":
        return split_corpus(setup.data, name.partition(".")[0]).test
    return list(read_lines(setup.data / file))


def _scores(model: str, setup: Setup) -> Iterator[Row]:
    usual, sure = Normalizer.load(model), Normalizer.load(model, threshold=_SURE)
    for file, measure in LABELLED[model].items():
        gold = read_corpus(setup.data / file)
        found = score_normalizer("", usual, gold).measures
        # The other measures are for a list of pairs, and for text in which only some errors are labelled.
        rest = ["", "", ""]
        if measure == "err":
            rest = [*accuracies(found, gold), f"{score_normalizer('', sure, gold).measures['precision']:.1f}"]
        yield [f"`{model}`", f"`{file}`", TITLES[measure], f"{found[measure]:.1f}", *rest]


def _damage(model: str, setup: Setup) -> Iterator[Row]:
    normalizer = Normalizer.load(model)
    for file in CLEAN[model]:
        lines = standard_lines(setup, file)
        words = sum(len(line.split()) for line in lines)
        yield [f"`{model}`", f"`{file}`", f"{words:,}", f"{changed_by(normalizer, lines):.3f}%"]


def _methods(setup: Setup) -> Iterator[Row]:
    for model, system, rank, file, measure in PUBLISHED_METHODS:
        normalizer = Normalizer.load(model, systems=system, rank=rank)
        found = score_normalizer("", normalizer, read_corpus(setup.data / file)).measures
        options = f"--systems {system} --rank {rank}" if system else f"--rank {rank}"
        yield [f"`{model}`", f"`{options}`", f"`{file}`", TITLES[measure], f"{found[measure]:.1f}"]


TABLES = [
    Table(
        "builtin",
        ["model", "file", "measure"],
        ["score", *ACCURACIES, f"precision at {_SURE}"],
        {f"builtin-{model}": partial(_scores, model) for model in LABELLED},
    ),
    Table(
        "builtin-clean",
        ["model", "file"],
        ["words", "changed"],
        {f"clean-{model}": partial(_damage, model) for model in CLEAN},
    ),
    Table("methods", ["model", "options", "file", "measure"], ["score"], {"methods": _methods}),
]
