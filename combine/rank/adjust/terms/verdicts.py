"""Proposes a verdict for each form that the ranker doubted.

Two small forests say whether keeping the form everywhere, or changing it everywhere, does better than judging each
sentence alone. They test counts and scores, never particular words, so one pair serves every model and language.
scripts/models/recipes/terms.py fits them on documents with planted errors.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from blockseg.modelfiles import read_json
from combine.rank.adjust.terms.evidence import UNIT, Doubt, Evidence
from combine.rank.adjust.terms.table import CHANGE, CONTEXT, KEEP, Term
from combine.rank.base import Resources
from combine.rank.learned.forest import Trees

FORESTS = "forests.json.gz"
MOST_TERMS = 200_000
"""A longer table keeps the forms with the most edits."""
FEATURES = {
    "times": "how often the text has the form",
    "doubted_share": "the share of those times at which it was doubted",
    "edited_share": "the share at which it would change",
    "mean_log_odds": "of its best candidate against it, where it was doubted",
    "highest_log_odds": "the highest of those",
    "mean_probability": "of its best candidate, over all its occurrences",
    "agreement": "the share of that probability that its first replacement has",
    "replacement_times": "how often the text has that replacement; of several words, the rarest",
    "replacement_ratio": "the logarithm of that count over the form's",
    "replacement_expected": "the logarithm of how often a text of this length would have the replacement",
    "capital_share": "the share of its occurrences that have a capital inside a sentence",
    "capitals": "how many those are",
    "replacement_capital_share": "the same share for the replacement",
    "in_code": "how often it stands in code",
    "in_headings": "how often it stands in a heading",
    "relatives": "how often the text has it with an s more or less, if that is no standard word",
    "is_standard": "1 if it is a standard word",
    "is_remembered": "1 if the training pairs have the replacement for it",
    "frequency": "how often it is written anywhere, as a logarithm",
    "frequency_gain": "the replacement's frequency minus that",
    "length": "how many characters it has",
    "length_change": "the replacement's length minus its own",
    "words": "how many words the text has",
    "other_edits": "the edits to other forms, for each word of the text",
    "other_forms": "how many other forms would change, over the square root of the number of words",
    "is_old_text": "1 if the model expects unknown words to change",
}
_MOST_REPLACEMENTS = 4
_LEAST_SHARE, _SURE_LOG_ODDS = 0.1, 2.0
"""A candidate is a replacement if it has this share of the form's probability, or such odds in some sentence."""


class Case(NamedTuple):
    """A form before its verdict."""

    term: Term
    features: dict[str, float]


def read_forests(folder: Path) -> dict[str, Trees]:
    """By the verdict that each speaks for."""
    return read_json(folder / FORESTS)


def propose_terms(evidence: Evidence, resources: Resources, forests: Mapping[str, Trees]) -> tuple[Term, ...]:
    """A term for each form that would change somewhere, those with the most edits first.

    Without `forests`, every verdict leaves the choice to the sentence.
    """
    judged = (_judged(case, forests, resources) for case in cases(evidence, resources))
    return tuple(heapq.nsmallest(MOST_TERMS, judged, key=lambda term: (-term.edits, -term.times, term.form)))


def _judged(case: Case, forests: Mapping[str, Trees], resources: Resources) -> Term:
    term = case.term
    # What the user has taught the model is not open to argument.
    if not forests or resources.memory.teaches(term.form):
        return term
    # A standard word such as `doe` can be right, so nothing but its own sentence may change it.
    possible = [KEEP, CHANGE] if term.edits < term.times and not case.features["is_standard"] else [KEEP]
    scores = {verdict: _score(forests[verdict], case.features) for verdict in possible}
    log_odds, verdict = max((score, verdict) for verdict, score in scores.items())
    # An old spelling that is no modern word is right or wrong wherever it stands, so one of the two verdicts holds.
    if resources.policy.unknown_words_change and CHANGE in possible:
        log_odds -= min(scores.values())
    if log_odds <= 0:
        return term
    # Rounded as the table shows it, so that a table gives the very edits that reading the text gives.
    return term._replace(verdict=verdict, confidence=round(1 / (1 + math.exp(-log_odds)), 2))


def _score(forest: Trees, features: Mapping[str, float]) -> float:
    """The forests are small and the forms few, so this needs neither tables nor compiled code."""
    row, total = [features[name] for name in forest["columns"]], 0.0
    for node in forest["trees"]:
        while type(node) is list:
            column, threshold, below, above = node
            node = below if row[column] <= threshold else above
        total += node
    return total


def cases(evidence: Evidence, resources: Resources) -> Iterator[Case]:
    """The forms that would change somewhere. The whole text never brings in a change that no sentence asks for."""
    all_edits = edited_forms = 0
    for _, doubts in evidence.doubts():
        edits = sum(doubt.edits for doubt in doubts.values())
        all_edits, edited_forms = all_edits + edits, edited_forms + bool(edits)
    words = max(evidence.words, 1)
    for form, doubts in evidence.doubts():
        if not any(doubt.edits for doubt in doubts.values()):
            continue
        term = _term(form, doubts, evidence)
        features = _features_of_scores(term, doubts) | _features_of_use(term, evidence, resources)
        features["words"] = words
        features["other_edits"] = (all_edits - term.edits) / words
        features["other_forms"] = (edited_forms - 1) / math.sqrt(words)
        yield Case(term, features)


def _term(form: str, doubts: Mapping[str, Doubt], evidence: Evidence) -> Term:
    usage, total = evidence.usage(form), sum(doubt.probability for doubt in doubts.values())
    first, *others = sorted(doubts, key=lambda word: (-doubts[word].probability, word))
    others = [
        word
        for word in others
        if doubts[word].probability >= _LEAST_SHARE * total or doubts[word].highest >= _SURE_LOG_ODDS * UNIT
    ]
    return Term(
        form,
        CONTEXT,
        (first, *others)[:_MOST_REPLACEMENTS],
        times=max(usage.times, sum(doubt.sites for doubt in doubts.values())),
        edits=sum(doubt.edits for doubt in doubts.values()),
        replacement_times=min(evidence.usage(word).times for word in first.split(" ")),
        capitals=usage.capitals,
        in_code=usage.in_code,
        in_headings=usage.in_headings,
        example=doubts[first].example,
    )


def _features_of_scores(term: Term, doubts: Mapping[str, Doubt]) -> dict[str, float]:
    def total(field: str) -> int:
        return sum(getattr(doubt, field) for doubt in doubts.values())

    return {
        "times": term.times,
        "doubted_share": total("sites") / term.times,
        "edited_share": term.edits / term.times,
        "mean_log_odds": total("log_odds") / UNIT / total("sites"),
        "highest_log_odds": max(doubt.highest for doubt in doubts.values()) / UNIT,
        "mean_probability": total("probability") / UNIT / term.times,
        "agreement": doubts[term.replacements[0]].probability / total("probability"),
    }


def _features_of_use(term: Term, evidence: Evidence, resources: Resources) -> dict[str, float]:
    lexicon, form, replacement = resources.lexicon, term.form, term.replacements[0]
    frequency, replacement_frequency = lexicon.log_frequency(form), sum(map(lexicon.log_frequency, replacement.split()))
    of_replacement = evidence.usage(replacement)
    return {
        "replacement_times": term.replacement_times,
        "replacement_ratio": math.log((term.replacement_times + 0.5) / (term.times + 0.5)),
        "replacement_expected": math.log(max(evidence.words, 1)) + replacement_frequency,
        "capital_share": term.capitals / term.times,
        "capitals": term.capitals,
        "replacement_capital_share": of_replacement.capitals / of_replacement.times if of_replacement.times else -1,
        "in_code": term.in_code,
        "in_headings": term.in_headings,
        "relatives": sum(evidence.usage(word).times for word in _relatives(form) if not lexicon.is_standard(word)),
        "is_standard": lexicon.is_standard(form),
        "is_remembered": any(entry.standard == replacement for entry in resources.memory.look_up(form)),
        "frequency": frequency,
        "frequency_gain": replacement_frequency - frequency,
        "length": len(form),
        "length_change": len(replacement) - len(form),
        "is_old_text": resources.policy.unknown_words_change,
    }


def _relatives(form: str) -> Iterable[str]:
    return {f"{form}s", f"{form}'s", form.removesuffix("s").removesuffix("'")} - {form}
