"""The measures that several tables share."""

import difflib
from collections.abc import Mapping, Sequence

from combine import Normalizer
from combine.text.corpus import Corpus

TITLES = {
    "err": "error reduction",
    "recall": "recall",
    "top1": "top-1",
    "top20": "top-20",
    "f1": "F1",
    "accuracy": "accuracy",
    "bleu": "BLEU",
    "match": "match",
}
ACCURACIES = ("accuracy", "case-sensitive")
"""The headings of the cells of `accuracies`."""


def accuracies(measures: Mapping[str, float], gold: Corpus) -> list[str]:
    """Two cells: without regard to letter case, and with it if the gold has capitals. Parallel lines give `match`."""
    name = "match" if "match" in measures else "accuracy"
    if name not in measures:
        return ["", ""]
    has_capitals = any(answers[0] != answers[0].lower() for _, answers in gold.tokens)
    return [f"{measures[name]:.1f}", f"{measures[f'cased_{name}']:.1f}" if has_capitals else ""]


def words_changed(lines: Sequence[str], output: Sequence[str]) -> float:
    """The percentage of the words of `lines` that `output` does not have in their place. Capitals count."""
    sides = [(before.split(), after.split()) for before, after in zip(lines, output, strict=True)]
    kept = sum(
        block.size
        for before, after in sides
        for block in difflib.SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
    )
    return 100 - 100 * kept / sum(len(before) for before, _ in sides)


def changed_by(normalizer: Normalizer, lines: Sequence[str]) -> float:
    """`words_changed`, line by line."""
    return words_changed(lines, [result.text for result in normalizer.normalize_many(lines)])
