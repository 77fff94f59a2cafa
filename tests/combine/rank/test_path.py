"""The path from scored sites to edits: the seam for adjusters, the decision, and the gates by name."""

from dataclasses import replace
from functools import cache
from operator import attrgetter
from pathlib import Path

import pytest

from blockseg.candidate import Candidate
from blockseg.tables import Tables
from combine import Normalizer, _native
from combine.model.opened import Model
from combine.normalizer import pipeline_of
from combine.pipeline import Options, Pipeline
from combine.rank.base import Interest
from combine.rank.decide import Decider
from combine.rank.gates import GATES
from combine.rank.learned import score
from combine.text.memory import Memory, MemoryEntry
from combine.text.policy import EditPolicy
from combine.text.sites import ScoredSite


@cache
def pipeline(model="en", threshold=None):
    return pipeline_of(Normalizer.load(model, threshold=threshold))


def test_a_site_has_the_probability_of_each_candidate_and_of_the_token():
    english = pipeline()
    sentences = list(english.tokenizer.sentences("A dry wit.\ncome wit me"))
    sites = {site.sentence: site for site in english.ranker.score(sentences, Interest(0, 0)) if site.token == "wit"}
    [edit] = Normalizer.load().normalize("come wit me").edits
    assert (sites[1].start, sites[1].end, sites[1].candidates[0].word) == (1, 2, "with")
    assert round(sites[1].candidates[0].score, 4) == edit.confidence
    assert sites[0].as_written > 0.9 > 0.1 > sites[1].as_written
    for site in sites.values():
        scores = [candidate.score for candidate in site.candidates]
        assert scores == sorted(scores, reverse=True)
        assert 0.9 < site.as_written + sum(scores) <= 1


class Glossary:
    """The toy adjuster of docs/architecture.md: the words of a glossary become a thousand times as likely."""

    gate = "glossary"
    least_probability = 0.001

    def __init__(self, *words):
        self.words = words

    def adjust(self, sentences, sites):
        return [site.weighted(dict.fromkeys(self.words, 1000)) for site in sites]


@pytest.mark.parametrize(
    ("glossary", "text", "before", "after"),
    [
        ("croud", "a croud of people", ["crowd"], []),
        ("wait", "a dry wit", [], ["wait"]),
        ("day", "a dry wit", [], ["day"]),
    ],
)
def test_an_adjuster_can_spare_a_token_choose_another_word_or_make_an_edit(glossary, text, before, after):
    plain = pipeline()
    adjusted = pipeline(threshold=0.3).with_adjusters([Glossary(glossary)])
    assert [[edit.replacement for edit in one.edit_texts([text])[0]] for one in (plain, adjusted)] == [before, after]


def site(token, word, confidence, as_written=0.0, start=0):
    return ScoredSite(0, start, start + len(token.split()), token, as_written, [Candidate(word, confidence)])


@pytest.fixture
def decider(tmp_path):
    memory = Memory.build(
        [MemoryEntry("2", "to", 0, 0, True), MemoryEntry("a lot", "alot", 0, 0, True)], Tables(tmp_path)
    )

    def make(threshold=None, **policy):
        return Decider(replace(pipeline().resources, memory=memory, policy=EditPolicy(**policy)), threshold)

    return make


@pytest.mark.parametrize(
    ("scored", "threshold", "gate"),
    [
        (site("teh", "the", 0.4, 0.3), None, None),
        (site("teh", "the", 0.4, 0.5), None, "as_written"),
        (site("teh", "the", 0.1, None), None, None),
        (site("wit", "with", 0.55, 0.3), None, "least_for_words"),
        (site("4", "for", 0.7, 0.3), None, "least_for_numbers"),
        (site("2", "to", 0.55, 0.3), None, None),
        (site("4", "for", 0.2, 0.8), 0.2, None),
        (site("teh", "the", 0.89996), 0.9, None),
        (site("teh", "the", 0.8999), 0.9, "threshold"),
    ],
)
def test_what_a_change_takes(decider, scored, threshold, gate):
    deciding = decider(threshold, least_for_words=0.6, least_for_numbers=0.75)
    assert (deciding.gate_at(scored), deciding.decide([scored])) == (gate, [] if gate else [scored])


@pytest.mark.parametrize(
    ("merge", "judges_standard_words", "words"),
    [
        (site("a lot", "allot", 0.6), False, ["a", "lots"]),
        (site("a lot", "allot", 0.8), False, ["allot"]),
        (site("a lot", "allot", 0.6), True, ["allot"]),
        (site("a lot", "alot", 0.6), False, ["alot"]),
    ],
)
def test_which_of_overlapping_changes_wins(decider, merge, judges_standard_words, words):
    sites = [site("lot", "lots", 0.7, start=1), merge, site("a", "a", 0.99, None), site("lot", "lot", 0.99, None, 1)]
    chosen = decider(judges_standard_words=judges_standard_words).decide(sites)
    assert [one.candidates[0].word for one in chosen] == words


LONG = "After a long day at the office in the middle of the city, she went home to see her children again."


@pytest.mark.parametrize(
    ("gate", "text", "token", "off"),
    [
        ("protection", "thx @ur_pal", "@ur_pal", None),
        ("screening", "I walked the dog", "dog", {"screening": False}),
        ("draft", LONG, "city", {"draft": None}),
        ("as_written", "a dry wit", "wit", None),
    ],
)
def test_the_gate_that_stops_a_token_is_named_and_obeys_the_models_policy(gate, text, token, off):
    def gate_in(some):
        [sentence] = some.tokenizer.sentences(text)
        return some.explain(sentence, [one.folded for one in sentence.tokens].index(token)).gate

    assert gate_in(pipeline()) == gate
    if off:
        model, resources = Model("en"), pipeline().resources
        opened = replace(resources, policy=replace(resources.policy, filter=replace(resources.policy.filter, **off)))
        ranker = score.load(model.folder, model.tables(list(opened.systems)), opened)
        assert gate_in(Pipeline(opened, ranker, Options(("mt",)))) != gate


def test_a_model_of_format_1_keeps_its_guard_for_first_names():
    saved = pipeline(Path(__file__).parents[1] / "model" / "format-1")
    [sentence] = saved.tokenizer.sentences("We met Comin Zyxwa there")
    assert saved.explain(sentence, 2).gate == "name_parts"


def test_every_gate_has_a_step_and_its_setting_exists():
    assert {gate.name.lower() for gate in _native.Gate} - GATES.keys() == {"none"}
    for gate in GATES.values():
        assert gate.step in ("protect", "filter", "propose", "adjust", "decide")
        if gate.setting:
            attrgetter(gate.setting)(EditPolicy())
