"""The rules by which the recipes of `de`, `es` and `nl` plant errors and right forms."""

import random
import sys
from importlib import import_module
from pathlib import Path

import pytest

from blockseg.lexicon import ATTESTED, Entry, Lexicon
from blockseg.system import Pair
from blockseg.tables import Tables


@pytest.fixture(scope="module")
def planting():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parents[2] / "scripts" / "models")
        yield lambda name: import_module(f"planting.{name}")
    for name in [name for name in sys.modules if name.partition(".")[0] == "planting"]:
        del sys.modules[name]


def entries(words):
    return {word: Entry(word, -10, ATTESTED) for word in words}


@pytest.mark.parametrize(
    ("word", "old"),
    [
        ("flussbett", "flußbett"),
        ("passte", "paßte"),
        ("wasser", "wasser"),
        ("stofffarbe", "stoffarbe"),
        ("sauerstoffflasche", "sauerstoffflasche"),
        ("durchnummeriert", "durchnumeriert"),
    ],
)
def test_spellings_from_before_1996(planting, word, old):
    assert planting("german").before_1996(word) == old


def test_old_spellings_leave_the_lexicon_but_long_vowels_and_names_stay(planting):
    counts = {"fluss": 9, "fluß": 2, "masse": 9, "maße": 2, "gauss": 1, "gauß": 5, "stofffarbe": 1, "müssen": 9}
    known = entries([*counts, "stoffarbe", "müßen"])
    assert planting("german").outdated(known, counts) == {"fluß", "stoffarbe", "müßen"}


@pytest.mark.parametrize(
    ("language", "table", "word", "error"),
    [
        ("german", "LEARNERS", "tasche", "tashe"),
        ("german", "LEARNERS", "sonne", "sone"),
        ("dutch", "BY_EAR", "trein", "trijn"),
        ("spanish", "BY_EAR", "exijo", "exigo"),
        ("spanish", "BY_EAR", "honra", "honrra"),
    ],
)
def test_a_table_of_rules_makes_its_errors(planting, language, table, word, error):
    rng, misspell = random.Random(0), getattr(planting(language), table)
    assert error in {misspell(word, rng) for _ in range(200)}


def test_a_line_is_put_into_voseo(planting):
    words = "poder podimos puedes contar contamos cuéntame esperar esperamos espéranos estar estamos estas lugar"
    voseo = planting("spanish").Voseo(entries(words.split()))
    assert voseo("Tú puedes, cuéntame estas cosas. Espéranos.") == "Vos podés, contame estas cosas. Esperanos."
    assert "esperalo" in voseo.forms
    assert "lugame" not in voseo.forms


def test_names_give_way_to_unknown_ones_and_to_lookalikes_of_errors(planting, tmp_path):
    (tmp_path / "text").write_text("In the town Anna met Okonkwo, in the rain.\n", encoding="utf-8")
    lexicon = Lexicon.build("und", entries(["anna", "kommt", "mit"]).values(), Tables(tmp_path / "tables"))
    listed = [Pair("komt", "kommt"), Pair("kommmt", "kommt")]
    names, rng = planting("messages").Names(tmp_path / "text", lexicon, listed), random.Random(0)
    lines = {names.exchanged("Anna kommt mit Anna", rng) for _ in range(50)}
    assert lines == {"Okonkwo kommt mit Okonkwo", "Okonkwo kommt mit Komt"}
