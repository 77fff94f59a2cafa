"""Fits the triage forest, which tells the sites that the ranker will leave alone before any system is asked.

It needs no labels. It imitates the finished ranker on some text, and its bar is set so that it stops hardly any of that
ranker's changes. native/rank/triage.h computes its features and applies it.
"""

from collections.abc import Sequence

import numpy as np

from blockseg.progress import log
from combine._native import Forest
from combine.rank.base import Interest
from combine.rank.learned.features import triage_schema
from combine.rank.learned.filter import SiteFinder, sites_of
from combine.rank.learned.fitting.boosting import fit_classifier
from combine.rank.learned.forest import Trees, bind, pack
from combine.text.tokens import Sentence

_KINDS = ("unknown and rare words", "suspected standard words", "merges")
"""By the numbers of the feature `doubt`."""
_NO_BAR = -1000.0
_BATCH_SENTENCES = 500
_TREES = 127
_LEAST_CONFIDENCE = 0.3
"""A change that the ranker drops still counts if it has this confidence, since a user may lower the threshold."""
_CHECKED_EVERY, _STOPPED_SHARE = 4, 0.002
"""One batch in four is held back. The bar is where this share of its changes is stopped."""


def fit_triage(finder: SiteFinder, context_forest: Forest, sentences: Sequence[Sentence]) -> Trees:
    """`finder` must have no triage forest yet. The sentences should be in random order."""
    rows, labels, is_checked = [], [], []
    for batch, first in enumerate(range(0, len(sentences), _BATCH_SENTENCES)):
        survey = finder.survey(sentences[first : first + _BATCH_SENTENCES])
        scored = finder.score(survey, context_forest, Interest(_LEAST_CONFIDENCE))
        changes = {(site.sentence, site.start, site.end) for site in scored}
        sites = sites_of(survey)
        offered = {(site.sentence, site.start, site.end) for site in sites}
        for doubts in survey.all_doubts:
            places, matrix = finder.triage.features(survey, doubts)
            # What is protected or has no candidates never reaches the forests anyway.
            is_site = [place in offered for place in places]
            rows.append(matrix[is_site])
            labels += [place in changes for place in places if place in offered]
        is_checked += [batch % _CHECKED_EVERY == 0] * (len(labels) - len(is_checked))
    matrix, changed, checked = np.concatenate(rows), np.array(labels), np.array(is_checked)

    forest = fit_classifier(matrix[~checked], changed[~checked], triage_schema(), _TREES)
    scores, column = bind(pack(forest), triage_schema()).score(matrix), triage_schema().column["doubt"]
    # Each kind of doubt gets a bar of its own, or the many unknown words would hide a loss of the few real-word errors.
    bars = []
    for kind, name in enumerate(_KINDS):
        of_kind = checked & (matrix[:, column] == kind)
        found = scores[of_kind & changed]
        bar = float(np.quantile(found, _STOPPED_SHARE, method="lower")) if len(found) else _NO_BAR
        log.info("Triage stops %d of %d %s", np.sum(scores[of_kind] <= bar), of_kind.sum(), name)
        bars.append(-round(bar, 5))
    by_kind = [column, 0.5, bars[0], [column, 1.5, bars[1], bars[2]]]
    return {"columns": forest["columns"], "trees": [*forest["trees"], by_kind]}
