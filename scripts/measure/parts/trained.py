"""Models that are trained on the public sets with the default settings, each beside the most frequent replacement."""

import resource
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from corpora import split_corpus, write_lines

from combine import Normalizer
from combine.evaluation.rows import score_normalizer, score_predictions
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus
from combine.training import train
from parts.base import Row, Setup, Table
from parts.scoring import ACCURACIES, TITLES, accuracies, changed_by

SOCIAL = ("en", "da", "hr", "sr", "iden", "tr", "trde", "nl", "it", "sl", "es", "de")
"""About in the order of the time that they take."""
MIXED_LANGUAGES = {"iden": "id", "trde": "tr"}
HISTORICAL = ("de", "es", "sl", "sv")


class Trial(NamedTuple):
    """Files are named from the folder of the public data."""

    name: str
    lang: str
    pairs: str | None
    dev: str
    measure: str = "err"
    has_text: bool = False
    """The language's corpus is given as `--text`."""
    lexicon: str | None = None


PENNELL = Trial("pennell", "en", "pairs/pennell.train.tsv", "pairs/liu.dev.tsv", "top1")


def _read(setup: Setup, file: str, lang: str) -> Corpus:
    """A file of original lines has its standard lines beside it."""
    standard = setup.data / file.replace(".original.", ".modern.") if ".original." in file else None
    return read_corpus(setup.data / file, standard=standard, lang=lang)


def model_of(trial: Trial, setup: Setup) -> Path:
    return setup.work / "models" / trial.name


def train_model(trial: Trial, setup: Setup) -> None:
    """With a corpus, finished stages are kept, so that the models of one language share its network."""
    model, texts = model_of(trial, setup), []
    model.parent.mkdir(exist_ok=True)
    if trial.has_text:
        texts.append(write_lines(model.with_suffix(".txt"), split_corpus(setup.data, trial.lang).training))
    corpora = [_read(setup, trial.pairs, trial.lang)] if trial.pairs else []
    lexicons = [setup.data / trial.lexicon] if trial.lexicon else []
    cache_folder = setup.work / "stages" if texts else None
    train(corpora, model, lang=trial.lang, lexicons=lexicons, texts=texts, cache_folder=cache_folder)


def most_frequent_replacement(pairs: Corpus, dev: Corpus) -> dict[str, float]:
    """The measures of replacing each token as `pairs` most often do."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for token, answers in pairs.tokens:
        seen[token.lower()][answers[0].lower()] += 1
    guesses = [[word for word, _ in seen[token.lower()].most_common(1)] or [token] for token, _ in dev.tokens]
    return score_predictions("", guesses, dev).measures


def _row(trial: Trial, setup: Setup) -> Iterator[Row]:
    """It runs in a process of its own, whose time and memory are therefore those of the training."""
    train_model(trial, setup)
    cost = f"{time.process_time():.0f} s, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.1f} GB"
    normalizer, dev = Normalizer.load(model_of(trial, setup)), _read(setup, trial.dev, trial.lang)
    found, baseline, changed = score_normalizer("", normalizer, dev).measures, "", ""
    if trial.pairs and not dev.is_pair_list and not dev.lines:
        baseline = f"{most_frequent_replacement(_read(setup, trial.pairs, trial.lang), dev)[trial.measure]:.1f}"
    if trial.has_text:
        changed = f"{changed_by(normalizer, split_corpus(setup.data, trial.lang).test):.2f}%"
    scores = [f"{found[trial.measure]:.1f}", baseline, *accuracies(found, dev)]
    yield [trial.name, f"`{trial.dev}`", TITLES[trial.measure], *scores, changed, cost]


def _means(rows: Sequence[Row]) -> Row:
    scores, baselines = ([float(row[column]) for row in rows] for column in (3, 4))
    return ["mean", "", TITLES["err"], f"{mean(scores):.1f}", f"{mean(baselines):.1f}", "", "", "", ""]


def _table(name: str, trials: Sequence[Trial]) -> Table:
    figures = ["score", "most frequent replacement", *ACCURACIES, "standard words changed", "training"]
    return Table(name, ["model", "scored on", "measure"], figures, {t.name: partial(_row, t) for t in trials})


def _social(name: str) -> Trial:
    files = f"social/{name}.train.norm", f"social/{name}.dev.norm"
    return Trial(f"social-{name}", MIXED_LANGUAGES.get(name, name), *files, has_text=True)


def _historical(lang: str) -> Trial:
    pairs, dev, words = (f"historical/{lang}.{part}" for part in ("train.norm", "dev.norm", "words.txt"))
    return Trial(f"historical-{lang}", lang, pairs, dev, "accuracy", lexicon=words)


_FROM_PAIRS = [
    Trial("pairs-alone-en", "en", "social/en.train.norm", "social/en.dev.norm"),
    *map(_historical, HISTORICAL),
    Trial("historical-fr", "fr", "historical/fr.train.original.txt", "historical/fr.dev.original.txt", "match"),
]
_FROM_TEXT = [
    Trial(f"text-alone-{lang}", lang, None, f"social/{lang}.dev.norm", has_text=True) for lang in ("tr", "es")
]
TABLES = [
    _table("trained-pairs", _FROM_PAIRS),
    _table("trained-social", list(map(_social, SOCIAL)))._replace(summary=_means),
    _table("trained-text", _FROM_TEXT),
]
