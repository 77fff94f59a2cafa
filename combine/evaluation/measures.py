"""The measures, each a ratio of counts that add up over tokens or sentences, and their bootstrap intervals."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

CUTS = (1, 3, 10, 20)
CHANGES = ("justified", "wrong", "missed", "needless")
RESAMPLES = 1000
SEED = 12345

Counts = Mapping[str, NDArray]
"""Each array has one entry for each token, sentence or resample."""
Formula = Callable[[Counts], dict[str, NDArray]]


class Measure(NamedTuple):
    title: str
    digits: int = 2


MEASURES = {
    "tokens": Measure("tokens", 0),
    **{f"top{n}": Measure(f"top-{n}") for n in CUTS},
    "coverage": Measure("coverage"),
    "candidates": Measure("candidates", 1),
    "accuracy": Measure("accuracy"),
    "cased_accuracy": Measure("case-sensitive accuracy"),
    "err": Measure("error reduction"),
    "precision": Measure("precision"),
    "recall": Measure("recall"),
    "f1": Measure("F1"),
    "match": Measure("match"),
    "cased_match": Measure("case-sensitive match"),
    "wer": Measure("word error rate"),
    "character_operations": Measure("character operations", 0),
    "bleu": Measure("BLEU"),
    "nist": Measure("NIST"),
    **{change: Measure(change, 0) for change in CHANGES},
}


def list_counts(ranks: Sequence[int], lengths: Sequence[int]) -> Counts:
    """`ranks` has the place of the first right answer in each list, from 1, or 0 if there is none."""
    rank = np.array(ranks)
    return {
        "tokens": np.ones_like(rank),
        **{f"top{n}": (rank > 0) & (rank <= n) for n in CUTS},
        "coverage": rank > 0,
        "candidates": np.array(lengths),
    }


def list_measures(counts: Counts) -> dict[str, NDArray]:
    tokens = counts["tokens"]
    hits = [*(f"top{n}" for n in CUTS), "coverage"]
    return {
        "tokens": tokens,
        **{name: _ratio(100 * counts[name], tokens) for name in hits},
        "candidates": _ratio(counts["candidates"], tokens),
    }


def outcome(token: str, answer: str, guess: str) -> str:
    """One of `CHANGES`, or `kept` for a token that was rightly left alone."""
    if token == answer:
        return "kept" if guess == token else "needless"
    return "justified" if guess == answer else "missed" if guess == token else "wrong"


def change_counts(outcomes: Sequence[str], is_exact: Sequence[bool]) -> Counts:
    """For each token: its `outcome`, and whether its capitals are right as well."""
    names = np.array(outcomes)
    return {
        "tokens": np.ones(len(names), int),
        "exact": np.array(is_exact),
        **{change: names == change for change in CHANGES},
    }


def change_measures(counts: Counts) -> dict[str, NDArray]:
    tokens = counts["tokens"]
    justified, wrong, missed, needless = (counts[change] for change in CHANGES)
    needed, changed = justified + wrong + missed, justified + wrong + needless
    return {
        "tokens": tokens,
        "accuracy": _ratio(100 * (tokens - wrong - missed - needless), tokens),
        "cased_accuracy": _ratio(100 * counts["exact"], tokens),
        "err": _ratio(100 * (justified - needless), needed),
        "precision": _ratio(100 * justified, changed),
        "recall": _ratio(100 * justified, needed),
        "f1": _ratio(200 * justified, changed + needed),
        **{change: counts[change] for change in CHANGES},
    }


def match_counts(guesses: Sequence[list[str]], answers: Sequence[list[str]], fold: Callable[[str], str]) -> Counts:
    """For the words and marks of each line: how many both sides have together, and how many of those match in order."""
    from rapidfuzz.distance import Indel

    pairs = list(zip(guesses, answers, strict=True))
    return {
        "both": np.array([len(guess) + len(answer) for guess, answer in pairs]),
        "match": np.array([Indel.similarity(*(list(map(fold, side)) for side in pair)) for pair in pairs]),
        "cased_match": np.array([Indel.similarity(*pair) for pair in pairs]),
    }


def match_measures(counts: Counts) -> dict[str, NDArray]:
    return {name: _ratio(100 * counts[name], counts["both"]) for name in ("match", "cased_match")}


def sentence_counts(guesses: Sequence[str], answers: Sequence[str]) -> Counts:
    from rapidfuzz.distance import Levenshtein

    from combine.text.overlap import bleu_counts

    pairs = list(zip(guesses, answers, strict=True))
    return {
        "words": np.array([len(answer.split()) for answer in answers]),
        "word_operations": np.array([Levenshtein.distance(guess.split(), answer.split()) for guess, answer in pairs]),
        "character_operations": np.array([Levenshtein.distance(*pair) for pair in pairs]),
        "bleu": np.array([bleu_counts(*pair) for pair in pairs]),
    }


def sentence_measures(counts: Counts) -> dict[str, NDArray]:
    from combine.text.overlap import bleu_from_counts

    return {
        "wer": _ratio(100 * counts["word_operations"], counts["words"]),
        "character_operations": counts["character_operations"],
        "bleu": np.array([bleu_from_counts(row) for row in counts["bleu"].tolist()]),
    }


def measure(formula: Formula, counts: Counts) -> dict[str, float]:
    totals = {name: column.sum(axis=0, keepdims=True) for name, column in counts.items()}
    return {name: rounded(name, values[0]) for name, values in formula(totals).items()}


def bootstrap(formula: Formula, counts: Counts) -> dict[str, tuple[float, float]]:
    """95% percentile intervals of the measures that are not plain counts. Every call draws the same resamples."""
    size = len(next(iter(counts.values())))
    columns = {name: column.astype(float) for name, column in counts.items()}
    generator = np.random.default_rng(SEED)
    batch = max(1, 1_000_000 // size)  # bounds the memory
    batches = []
    for done in range(0, RESAMPLES, batch):
        rows = min(batch, RESAMPLES - done)
        draws = generator.integers(size, size=(rows, size)) + size * np.arange(rows)[:, None]
        times_drawn = np.bincount(draws.ravel(), minlength=rows * size).reshape(rows, size).astype(float)
        batches.append({name: times_drawn @ column for name, column in columns.items()})
    resampled = formula({name: np.concatenate([totals[name] for totals in batches]) for name in counts})
    bounds = {name: np.percentile(values, [2.5, 97.5]) for name, values in resampled.items() if MEASURES[name].digits}
    return {name: (rounded(name, low), rounded(name, high)) for name, (low, high) in bounds.items()}


def rounded(name: str, value: float) -> float:
    # Python's round, not numpy's: they differ on some halves.
    return round(float(value), MEASURES[name].digits or None)


def _ratio(part: NDArray, whole: NDArray) -> NDArray:
    return np.divide(part, whole, out=np.zeros(len(part)), where=whole != 0)
