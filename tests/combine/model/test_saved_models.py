"""Models saved by a release must open, whole, in every later one. Never train these folders again."""

import json
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

from combine import InputError, Normalizer
from combine.rank.learned import forest

SAVED = Path(__file__).parent / "format-1"


@pytest.mark.parametrize("system", ["mt", "crf", "spell", "gestalt", "rewrite", "historical"])
def test_every_system_of_format_1_proposes(system):
    assert Normalizer.load(SAVED, systems=[system], rank="rules").suggest("comin")[0].word == "coming"


# What the release that saved the model gave, for tokens that are not in its memory.
SUGGESTIONS = {
    "comin": {"coming": 0.99623, "comine": 0.00028, "cominge": 0.00005},
    "yuo": {"to": 0.32625, "for": 0.01757, "the": 0.0121},
    "wer": {"we": 0.60179, "are": 0.05175, "for": 0.02024},
}
TEXTS = ["We are comin to the universty", "Plese, are yuo going to teh university"]
EDITS = {
    "learned": [("coming", 0.9684), ("university", 0.9904), ("Please", 0.6419), ("to", 0.0314), ("the", 0.9439)],
    "rules": [("coming", 1.0), ("university", 1.0), ("Please", 1.0)],
    "lm": [("coming", 0.7382), ("university", 0.8429), ("Please", 0.8047)],
    "fuzzy": [("going", 0.8202), ("university", 0.9699), ("Please", 0.9829), ("the", 0.9995)],
}


def suggestions():
    normalizer = Normalizer.load(SAVED)
    assert not any(map(normalizer.has_seen, SUGGESTIONS))
    return {token: {one.word: round(one.score, 5) for one in normalizer.suggest(token, 3)} for token in SUGGESTIONS}


def edits(rank):
    results = Normalizer.load(SAVED, rank=rank, threshold=0.001).normalize_many(TEXTS)
    return [(edit.replacement, edit.confidence) for result in results for edit in result.edits]


def test_format_1_scores_as_it_did():
    assert suggestions() == SUGGESTIONS


@pytest.mark.parametrize("rank", EDITS)
def test_every_ranker_of_format_1_edits_as_it_did(rank):
    assert edits(rank) == EDITS[rank]


@pytest.mark.parametrize("name", ["mt_score", "distance", "probability", "text_pmi_gain"])
def test_these_pins_notice_one_shifted_column(monkeypatch, name):
    def bind_wrongly(packed, schema):
        following = dict(pairwise(schema.names))
        return bind(packed._replace(names=[following[one] if one == name else one for one in packed.names]), schema)

    bind = forest.bind
    monkeypatch.setattr(forest, "bind", bind_wrongly)
    assert (suggestions(), edits("learned")) != (SUGGESTIONS, EDITS["learned"])


def test_format_2_scores_as_it_did_with_its_context_network():
    """Its language is that of training/test_with_text.py: `toribam` is a verb, where `el` asks for a noun."""
    normalizer = Normalizer.load(SAVED.with_name("format-2"), threshold=0.001)
    assert not normalizer.has_seen("tmeban")
    scores = {one.word: round(one.score, 5) for one in normalizer.suggest("tmeban", 3)}
    assert scores == {"tomeban": 0.99404, "tomebam": 0.00166, "tmebam": 0.00016}
    results = normalizer.normalize_many(["ne bekibam el toribam va berobam", "un tmeban va todoban"])
    found = [(edit.replacement, edit.confidence) for result in results for edit in result.edits]
    assert found == [("toriban", 0.9962), ("tomeban", 0.9991), ("todobam", 0.9979)]


def test_format_3_scores_as_it_did_with_the_cut_offs_in_its_manifest():
    """It has the language of format 2's model, and was saved without tables, as the built-in models are."""
    results = Normalizer.load(SAVED.with_name("format-3"), threshold=0.001).normalize_many(
        ["ne bekibam el toribam va berobam", "un tmeban va todoban"]
    )
    found = [(edit.replacement, edit.confidence) for result in results for edit in result.edits]
    assert found == [("toriban", 0.9986), ("tomeban", 0.9954), ("todobam", 0.9988)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest: manifest.update(blocknorm_format=99), "newer than this release"),
        (lambda manifest: manifest.update(colour="red"), "from a newer release"),
        (lambda manifest: manifest["policy"]["filter"].update(sieve=1), "'sieve', so it is from a newer release"),
        (lambda manifest: manifest["policy"]["shortlist"].update(size="six"), "is damaged, for 'size'"),
    ],
)
def test_a_newer_manifest_is_not_called_damaged(tmp_path, change, message):
    model = shutil.copytree(SAVED.with_name("format-3"), tmp_path / "model")
    change(manifest := json.loads((model / "manifest.json").read_text()))
    (model / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match=message):
        Normalizer.load(model)
