"""Fits the triage forest, which tells the sites that the ranker will leave alone before any system is asked.

It needs no labels. It imitates the finished ranker on some text, and stops a doubt that this ranker is very unlikely to
change. native/rank/triage.h computes its features and applies it.
"""

import math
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

_LEAST_CHANCES = {"unknown and rare words": 0.0075, "suspected standard words": 0.025, "merges": 0.025}
"""The chance of a change that each kind of doubt needs to go on, in the order of the numbers of the feature `doubt`."""
_NO_BAR = -1000.0
_BATCH_SENTENCES = 500
_TREES = 127
_LEAST_CONFIDENCE = 0.3
"""A change that the ranker drops still counts if it has this confidence, since a user may lower the threshold."""


def fit_triage(finder: SiteFinder, context_forest: Forest, sentences: Sequence[Sentence]) -> Trees:
    """`finder` must have no triage forest yet."""
    rows, labels = [], []
    for first in range(0, len(sentences), _BATCH_SENTENCES):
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
    matrix, changed = np.concatenate(rows), np.array(labels)

    forest = fit_classifier(matrix, changed, triage_schema(), _TREES)
    scores, column = bind(pack(forest), triage_schema()).score(matrix), triage_schema().column["doubt"]
    bars = []
    for kind, (name, chance) in enumerate(_LEAST_CHANCES.items()):
        of_kind = matrix[:, column] == kind
        # Without a change of this kind, the forest cannot know what one looks like.
        bar = math.log(chance / (1 - chance)) if any(of_kind & changed) else _NO_BAR
        log.info("Triage stops %d of %d %s", np.sum(scores[of_kind] <= bar), of_kind.sum(), name)
        bars.append(-round(bar, 5))
    by_kind = [column, 0.5, bars[0], [column, 1.5, bars[1], bars[2]]]
    return {"columns": forest["columns"], "trees": [*forest["trees"], by_kind]}
