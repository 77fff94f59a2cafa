"""Fits the triage forest, which tells the tokens that the ranker will leave alone before any system is asked.

It needs no labels. It imitates the finished ranker on some text, and its bar is set so that it stops hardly any of that
ranker's changes. native/rank/triage.h computes its features and applies it.
"""

from collections.abc import Sequence

import numpy as np

from blockseg.progress import log
from combine._native import Forest
from combine.rank.base import Interest
from combine.rank.learned.features import triage_schema
from combine.rank.learned.filter import SiteFinder
from combine.rank.learned.fitting.boosting import fit_classifier
from combine.rank.learned.forest import Trees, bind, pack
from combine.text.tokens import Sentence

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
        numbers, matrix = finder.triage.features(survey)
        sites = list(map(survey.site, numbers))
        rows.append(matrix)
        labels += [(site.sentence, site.start, site.end) in changes for site in sites]
        is_checked += [batch % _CHECKED_EVERY == 0] * len(sites)
    matrix, changed, checked = np.concatenate(rows), np.array(labels), np.array(is_checked)

    forest = fit_classifier(matrix[~checked], changed[~checked], triage_schema(), _TREES)
    scores = bind(pack(forest), triage_schema()).score(matrix[checked])
    bar = np.quantile(scores[changed[checked]], _STOPPED_SHARE, method="lower")
    log.info("Triage stops %.0f%% of the tokens that it judges", 100 * np.mean(scores <= bar))
    return {"columns": forest["columns"], "trees": [*forest["trees"], -round(float(bar), 5)]}
