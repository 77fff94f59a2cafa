"""The compiled path of the learned ranker, with the built-in `en`."""

import os
import subprocess
import sys
from functools import partial

import pytest

from combine import Normalizer
from combine._native import MISSING, Survey, WordTypes
from combine.context import models
from combine.context.network.model import open_networks
from combine.context.ngrams import WORD_MODELS
from combine.model.opened import Model
from combine.normalizer import pipeline_of
from combine.rank.learned.features import BUILDING, context_schema, word_schema
from combine.rank.learned.filter import SiteFinder
from combine.rank.learned.forest import open_forest
from combine.systems import SYSTEMS
from combine.text.protection.rules import Protection

TEXT = "i cant weight 2 c u tmrw, teh mitochondrial flux in Zurich was realy hi and thisismine @sam"


@pytest.fixture(scope="module")
def survey():
    normalizer = Normalizer.load("en")
    pipeline = pipeline_of(normalizer)
    forest = open_forest("words", Model("en").tables(normalizer.systems) / "learned", word_schema())
    finder = SiteFinder(pipeline.resources, lambda _: forest)
    return lambda text: (finder.survey(list(pipeline.tokenizer.sentences(text))), finder)


def test_every_feature_of_the_schema_is_computed(survey):
    found, finder = survey(f"{TEXT}\nund die Leute, so gud")
    matrix, names = finder.second_stage.features(found, range(len(found))), context_schema().names
    absent = {*SYSTEMS, *WORD_MODELS} - {"mt", "crf", "spell", "text"}
    never = [name for name, column in zip(names, matrix.T, strict=True) if (column == MISSING).all()]
    # English builds no words, so test_building.py checks those features.
    assert [name for name in never if name.partition("_")[0] not in absent] == list(BUILDING)


@pytest.mark.parametrize("model", ["en", "de"])
def test_a_token_has_the_same_protection_in_a_batch_as_when_it_is_explained(model):
    pipeline = pipeline_of(Normalizer.load(model))
    protection = pipeline.resources.protection
    text = "We met Wen Jiabao at gate B4 in der STRASSE wiht iPhoen, NASA, привет and 2 w/o teh #tag"
    [sentence] = pipeline.tokenizer.sentences(text)
    survey = Survey(WordTypes(protection.known_words, None, protection.compiled_policy), [sentence])
    places = range(len(sentence.tokens))
    kept, keys = survey.unprotected(places, protection.compiled, lambda _, at: protection.form(sentence.tokens[at]))
    alone = {place: protection.learned_rule(sentence, place).protection for place in places}
    assert set(alone.values()) == set(Protection)
    assert {place: level for place, (_, level) in zip(kept, keys, strict=True)} == {
        place: level for place, level in alone.items() if level != Protection.FIXED
    }


def test_a_short_text_gets_the_same_confidences_before_and_after_a_long_one():
    normalizer = Normalizer.load("en", threshold=0.0001)
    first = normalizer.normalize(TEXT)
    normalizer.normalize_many([TEXT] * 200)
    assert first.edits
    assert normalizer.normalize(TEXT) == first


def test_the_draft_network_changes_no_edit_and_no_confidence(monkeypatch):
    lines = [
        "After a long day at the office in the middle of the city, she could not weight to see her children again.",
        "The committee said that the new bridge would cost much more then the old one had, and it may be right.",
        "We walked along the river for an hour, and then we sat down under a tree to eat what we had brought.",
        "You will loose the game",
    ]
    drafted = Normalizer.load("en").normalize_many(lines)
    monkeypatch.setattr(models, "open_networks", lambda *model: (open_networks(*model)[0], None))
    full = Normalizer.load("en").normalize_many(lines)
    assert [result.text for result in drafted] == [result.text for result in full] != lines
    confidences = [[edit.confidence for result in results for edit in result.edits] for results in (drafted, full)]
    assert confidences[0] == pytest.approx(confidences[1], abs=0.01)


def test_every_width_of_vectors_gives_the_same_edits():
    command = [sys.executable, "-m", "combine", "--to", "jsonl", "--threshold", "0.0001"]
    run = partial(subprocess.run, command, input=TEXT, capture_output=True, text=True, check=True)
    outputs = {run(env=os.environ | {"BLOCKNORM_VECTORS": limit}).stdout for limit in ("", "avx2", "portable")}
    [output] = outputs
    assert "tomorrow" in output
