"""Fits the two forests that propose a verdict for a form, on documents whose right answers are known."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blockseg.modelfiles import write_json
from blockseg.progress import log
from combine.pipeline import BATCH_SENTENCES, Pipeline, Scores
from combine.rank.adjust.terms.evidence import Evidence
from combine.rank.adjust.terms.table import CHANGE, KEEP
from combine.rank.adjust.terms.verdicts import FEATURES, FORESTS, Case, cases
from combine.rank.decide import Decider
from combine.rank.learned.fitting.boosting import fit_small_classifier
from combine.text.examples import Example
from combine.text.protection.rules import FIXED

HARM, MISS = 1.5, 1.0
"""What it costs to change a right word, and to leave a wrong one wrong."""
RECURRENCE_POWER = 0.7
"""A form weighs what its verdict gains to this power, so that a few frequent ones do not decide everything."""
FOR_CHANGE = ("doubted_share", "edited_share", "mean_log_odds", "highest_log_odds", "mean_probability", "agreement")
ALSO_FOR_CHANGE = ("replacement_ratio", "is_remembered", "other_edits", "other_forms")
AGAINST_CHANGE = ("capital_share", "capitals", "in_code", "in_headings", "relatives")
"""Other things being equal, these can only speak one way."""
REAL_TYPO_LOG_ODDS = 2.0


class Document(NamedTuple):
    pipeline: Pipeline
    examples: Sequence[Example]
    is_planted: bool = True
    """Its text may have errors of its own, which no answer shows."""


class _Row(NamedTuple):
    case: Case
    gains: dict[str, float]
    """What each verdict saves, against judging each sentence alone."""


def write_forests(documents: Iterable[Document], folder: Path) -> None:
    rows = [row for document in documents for row in _rows(document)]
    forests = {}
    for verdict, sign in ((KEEP, -1), (CHANGE, 1)):
        telling = [row for row in rows if row.gains[verdict]]
        matrix = np.array([[row.case.features[name] for name in FEATURES] for row in telling], np.float64)
        gains = np.array([row.gains[verdict] for row in telling])
        log.info("Fitting '%s' on %d forms, of which %d gain by it", verdict, len(gains), np.sum(gains > 0))
        directions = dict.fromkeys((*FOR_CHANGE, *ALSO_FOR_CHANGE), sign) | dict.fromkeys(AGAINST_CHANGE, -sign)
        weights = np.abs(gains) ** RECURRENCE_POWER
        forests[verdict] = fit_small_classifier(matrix, gains > 0, weights, list(FEATURES), directions)
    write_json(folder / FORESTS, forests)


def _rows(document: Document) -> Iterator[_Row]:
    pipeline, examples = document.pipeline, document.examples
    reading = pipeline.read_sentences([example.sentence for example in examples])
    outcomes = _outcomes(document, reading.scores)
    for case in cases(Evidence(reading.counts), pipeline.resources):
        form, replacements = case.term.form, case.term.replacements
        costs: dict[str, float] = defaultdict(float)
        for (answer, written), times in outcomes[form].items():
            forced = written if written in replacements else replacements[0]
            for verdict, word in ((KEEP, form), (CHANGE, forced), ("", written)):
                costs[verdict] += times * (0 if word == answer else HARM if answer == form else MISS)
        is_right = all(answer == form for answer, _ in outcomes[form])
        if not (document.is_planted and is_right and _is_likely_a_real_typo(case)):
            yield _Row(case, {verdict: costs[""] - costs[verdict] for verdict in (KEEP, CHANGE)})


def _outcomes(document: Document, scores: Scores) -> dict[str, Counter[tuple[str, str]]]:
    """For each form, how often it had each right answer together with each word that its sentence chose."""
    decider, first = Decider(document.pipeline.resources, None), 0
    written: dict[tuple[int, int], str] = {}
    for sites in scores:
        written |= {(first + one.sentence, one.start): one.candidates[0].word for one in decider.decide(sites)}
        first += BATCH_SENTENCES
    outcomes: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for number, (sentence, answers, _) in enumerate(document.examples):
        for position, (token, answer) in enumerate(zip(sentence.tokens, answers, strict=True)):
            is_merged = not answer or answers[position + 1 : position + 2] == [""]
            if token.protection != FIXED and not is_merged:
                outcomes[token.folded][answer, written.get((number, position), token.folded)] += 1
    return outcomes


def _is_likely_a_real_typo(case: Case) -> bool:
    """It would teach that such forms must stay."""
    features = case.features
    return features["times"] == 1 and not features["is_standard"] and features["mean_log_odds"] > REAL_TYPO_LOG_ODDS
