"""Candidates that are built from a token: compounds that are mended in a part, and respelled letters."""

import random
from dataclasses import replace

import pytest

from blockseg.languages import profile
from blockseg.lexicon import ATTESTED, Entry, Lexicon
from blockseg.system import Pair
from blockseg.tables import Tables
from combine._native import MISSING
from combine.context.models import ContextModels
from combine.rank.base import Resources
from combine.rank.learned import features as names
from combine.rank.learned.candidates import Request, WordStage
from combine.text.memory import Memory, MemoryEntry
from combine.text.policy import Building, EditPolicy
from combine.training.planting.built_words import Coiner, InCompound, Respelled, lines_with
from combine.training.planting.errors import slip

WORDS = """
    garten schlauch halter tür schlösser fluss ufer straße laterne zeitung artikel papier leser wagen maschine kabel
    zeitungsartikel zeitungspapier zeitungsleser schulgarten schulwagen schulpapier gärtner gärtnern gärtners
"""
GERMAN = profile("de")
BUILDING = Building(dict(GERMAN.respellings), linking_letters=list(GERMAN.linking_letters))


@pytest.fixture(scope="module")
def resources(tmp_path_factory):
    tables = Tables(tmp_path_factory.mktemp("building"))
    lexicon = Lexicon.build("und", [Entry(word, -10, ATTESTED) for word in WORDS.split()], tables / "lexicon")
    memory = Memory.build([MemoryEntry("maschiene", "maschine", 0, 0, taught=False)], tables / "memory")
    return Resources(lexicon, memory, {}, EditPolicy(building=BUILDING), ContextModels)


def features(resources, token):
    """Those that apply, for the token and for each of its candidates."""
    stage = WordStage(resources)
    [found] = stage.candidates([Request(token, {"spell": []})])
    return {
        word: {name: value for name, value in zip(stage.schema.names, row, strict=True) if value != MISSING}
        for word, row in zip(found.words, found.rows.tolist(), strict=True)
    }


@pytest.mark.parametrize(
    ("token", "meant", "parts"),
    [
        pytest.param("gartenshlauch", "gartenschlauch", 2, id="the head"),
        pytest.param("gatrenschlauch", "gartenschlauch", 2, id="the modifier"),
        pytest.param("gartenschlauhhalter", "gartenschlauchhalter", 3, id="the middle"),
        pytest.param("zeitnugswagen", "zeitungswagen", 2, id="before linking letters"),
        pytest.param("zeitungwagen", "zeitungswagen", 2, id="lost linking letters"),
        pytest.param("schullatrene", "schullaterne", 2, id="after a stem that is no word"),
        pytest.param("gartenmashiene", "gartenmaschine", 2, id="two edits in a long part"),
    ],
)
def test_a_compound_is_mended_in_its_part(resources, token, meant, parts):
    found = features(resources, token)[meant]
    assert (found["parts"], found["respelled"]) == (parts, 0)
    assert found["parts_gain"] > 0


@pytest.mark.parametrize(
    ("token", "meant"),
    [("tuerschloesser", "türschlösser"), ("flußufer", "flussufer"), ("flußstrasse", "flussstraße"), ("tuer", "tür")],
)
def test_letters_are_respelled_in_every_part(resources, token, meant):
    assert features(resources, token)[meant]["respelled"] == 1


@pytest.mark.parametrize("token", ["gartenschlauch", "zeitungswagen", "schullaterne", "zeitungsartikel", "xylofonqq"])
def test_nothing_is_built_for_a_right_compound_or_a_stranger(resources, token):
    assert list(features(resources, token)) == [token]


def test_the_forests_learn_what_speaks_for_a_token_and_for_a_mending(resources):
    assert features(resources, "zeitungswagen")["zeitungswagen"]["token_parts_compounds"] == 3
    assert features(resources, "gärtnerin")["gärtnerin"]["token_relatives"] == 3
    assert features(resources, "maschienenkabel")["maschinenkabel"]["mended_length"] == len("maschinen")
    assert features(resources, "gartenmaschiene")["gartenmaschine"]["mended_remembered"] == 1


def test_every_feature_of_building_is_computed(resources):
    assert features(resources, "zeitungwagen")["zeitungswagen"].keys() >= names.BUILDING.keys()


def test_the_policy_says_what_is_built(resources):
    def words(building):
        changed = replace(resources, policy=EditPolicy(building=building))
        return [word for token in ("gartenshlauch", "tuer") for word in list(features(changed, token))[1:]]

    assert words(None) == []
    assert words(Building({"ue": "ü"})) == ["tür"]
    assert words(Building(linking_letters=["s"])) == ["gartenschlauch"]


def test_any_token_is_taken(resources):
    rng, pieces = random.Random(0), [*WORDS.split(), "s", "en", "ue", "ß", "ss", "x", "'"]
    for _ in range(300):
        token = "".join(rng.choices(pieces, k=rng.randint(1, 12)))[:64]
        assert len(features(resources, token)) <= 1 + BUILDING.most_mended + BUILDING.most_respelled


def test_errors_are_planted_only_in_compounds_that_are_no_standard_words(resources):
    rng, links = random.Random(0), BUILDING.linking_letters
    misspell = InCompound(resources.lexicon, links, [Pair("waagen", "wagen")], [slip])
    assert {"zeitungwagen", "zeitungswaagen"} < {misspell("zeitungswagen", rng) for _ in range(50)}
    assert [misspell(word, rng) for word in ("zeitungsleser", "xylofon")] == ["zeitungsleser", "xylofon"]
    assert lines_with(misspell.parts, ["Der Zeitungsleser.", "Der Zeitungswagen."], 5) == ["Der Zeitungswagen."]


def test_a_compound_of_three_parts_gets_errors_too(resources):
    misspell = InCompound(resources.lexicon, BUILDING.linking_letters, [], [slip])
    assert misspell.parts("gartenschlauchhalter") == ("gartenschlauch", "", "halter")


def test_compounds_are_coined_on_words_that_end_many(tmp_path):
    starts = ["birne", "kirsche", "pflaume", "mandel", "olive"]
    words = [*starts, "wiese", "garten", *(f"{start}garten" for start in starts)]
    lexicon = Lexicon.build("und", [Entry(word, -10, ATTESTED) for word in words], Tables(tmp_path))
    coin = Coiner(lexicon, [InCompound(lexicon, ["n"], [], [slip]).parts("olivenwiese")])
    assert coin("Die Wiese im Garten.", random.Random(0)) == "Die Wiese im Olivengarten."


def test_letters_are_planted_at_one_place_or_at_all():
    rng, misspell = random.Random(0), Respelled({"ue": "ü", "oe": "ö"})
    assert {misspell("türöffner", rng) for _ in range(50)} == {"tueröffner", "türoeffner", "tueroeffner"}
