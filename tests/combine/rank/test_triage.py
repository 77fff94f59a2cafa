"""The triage forest: what it learns from a ranker, and that `en` loses nothing plain by it."""

import random

import numpy as np
import pytest

from combine import Normalizer
from combine._native import MISSING
from combine.model.opened import Model
from combine.normalizer import pipeline_of
from combine.rank.base import Interest
from combine.rank.learned.features import context_schema, triage_schema, word_schema
from combine.rank.learned.filter import SiteFinder, sites_of
from combine.rank.learned.fitting.triage import fit_triage
from combine.rank.learned.forest import bind, open_forest, pack
from combine.training.planting.errors import slip


@pytest.fixture(scope="module")
def pipeline():
    return pipeline_of(Normalizer.load("en"))


def forest(stage, schema):
    return open_forest(stage, Model("en").tables(["mt"]) / "learned", schema)


def finder(pipeline, triage_forest=None):
    words = forest("words", word_schema())
    return SiteFinder(pipeline.resources, lambda _: words, triage_forest)


def test_every_feature_is_computed(pipeline):
    untriaged = finder(pipeline)
    text = "the bibliorum von des miso frendship and thisismine, teh\nmy dog is bigger then a butter cup"
    survey = untriaged.survey(list(pipeline.tokenizer.sentences(text)))
    matrix = np.concatenate([untriaged.triage.features(survey, doubts)[1] for doubts in survey.all_doubts])
    assert [name for name, column in zip(triage_schema().names, matrix.T, strict=True) if all(column == MISSING)] == []


def test_a_fitted_forest_stops_what_the_ranker_leaves_and_not_what_it_changes(pipeline):
    rng = random.Random(0)
    words = [word for word in pipeline.resources.lexicon.commonest(4000) if len(word) > 7 and word.isalpha()]

    def sentences(count):
        names = ("".join(rng.choice("kzvt") + rng.choice("aiou") for _ in range(5)) for _ in range(count))
        lines = (f"We read about the {slip(rng.choice(words), rng)} of the {name} there." for name in names)
        return [sentence for line in lines for sentence in pipeline.tokenizer.sentences(line)]

    trees = fit_triage(finder(pipeline), forest("context", context_schema()), sentences(2500))
    unseen, triaged = sentences(100), finder(pipeline, bind(pack(trees), triage_schema()))
    asked = {(site.sentence, site.start) for site in sites_of(triaged.survey(unseen)) if site.end - site.start == 1}
    untriaged = finder(pipeline)
    scored = untriaged.score(untriaged.survey(unseen), forest("context", context_schema()), Interest())
    changed = {(site.sentence, site.start) for site in scored if site.start == 4}
    assert len(changed) > len(unseen) / 2
    assert len(changed - asked) <= 1
    assert sum(start == 7 for _, start in asked) < 25
