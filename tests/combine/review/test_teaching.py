"""`combine train D --base M`, with real trainings."""

from pathlib import Path

import pytest

from combine import Normalizer
from combine.model.layout import LEXICON, MEMORY, PAIRS
from combine.text.memory import read_memory


@pytest.fixture
def teach(combine, decide, model):
    def run(text, *decisions, base=model, out="taught"):
        decide({"a.txt": text}, *decisions)
        assert combine(f"train d.json --base {base} --out {out}") == ""
        return lambda text: Normalizer.load(out).normalize(text).text

    return run


def remembered(token, model="taught"):
    return {one.standard: (one.times, one.taught) for one in read_memory(Path(model, MEMORY)) if one.token == token}


def test_rejections_corrections_and_merges_are_learned(teach, model):
    text = "we loue pompie and the sonne to morow with thy selfe and qzx"
    assert Normalizer.load(model).normalize("we loue pompie").text == "we love pompey"
    normalize = teach(
        text,
        "accepted loue>love",
        "rejected pompie>pompey",
        "corrected sonne>sonnet",
        "corrected to morow>tomorrow",
        "corrected thy selfe>thyself",
        "corrected qzx>New York",
    )
    assert normalize(text) == "we love pompie and the sonnet tomorrow with thyself and New York"
    assert normalize("Pompie see her selfe") == "Pompie see her self"


def test_a_word_corrected_wherever_it_occurs_is_corrected_by_the_new_model(teach, combine):
    text = "we see a bee, a bee and a Bee\nthy sun-dy"
    normalize = teach(text, "corrected bee>small insect", "corrected Bee>Small insect", "corrected dy>day")
    assert normalize(text) == "we see a small insect, a small insect and a Small insect\nthy sun-day"
    assert "repeats all 4 decisions" in combine.notes


def test_decisions_that_the_new_model_does_not_repeat_are_listed(teach, combine):
    text = "we loue\n" + "see vs\n" * 3 + "in to mor row\nwe see home\n"
    decisions = "accepted loue>love", "accepted vs>us 1", "rejected vs>us 2", "rejected vs>us 3"
    normalize = teach(text, *decisions, "corrected to mor row>tomorrow", "corrected home>Home")
    listed = [line.strip() for line in combine.notes.splitlines() if line.startswith("  ")]
    on_vs = {
        "see us": "a.txt, line 3 and 1 more: vs should stay, but becomes us",
        "see vs": "a.txt, line 2: vs should become us, but stays",
    }
    assert listed[0] == on_vs[normalize("see vs")]
    assert listed[1].startswith("a.txt, line 5: to mor row should become tomorrow, but ")
    assert listed[2:] == ["a.txt, line 6: home should become Home, but stays"]


def test_unreviewed_edits_leave_no_trace(teach):
    teach("we loue vs and pompie", "accepted loue>love", "unreviewed vs>versus", "unreviewed pompie>pump", out="with")
    teach("we loue", "accepted loue>love", out="without")
    for name in (LEXICON, MEMORY, PAIRS):
        assert Path("with", name).read_bytes() == Path("without", name).read_bytes()


@pytest.mark.parametrize(
    ("text", "decisions", "token", "expected"),
    [
        # A standard word becomes a rule only if nothing speaks against that, and enough for it.
        ("we doe", ["corrected doe>do"], "doe", {"do": (0, True)}),
        ("we doe a doe", ["corrected doe>do 1"], "doe", {"do": (1, False), "doe": (1, False)}),
        ("we doe a doe", ["corrected doe>do 1", "unreviewed doe>do 2"], "doe", {"do": (1, False)}),
        ("we doe", ["accepted doe>do"], "doe", {"do": (1, False)}),
        ("there son", ["corrected there>their"], "there", {"their": (1, False)}),
        ("there son " * 3, ["corrected there>their"], "there", {"their": (0, True)}),
        # An abbreviation is no slip for its phrase, so the context could not choose between them.
        ("we see", ["corrected see>so easy"], "see", {"so easy": (1, False)}),
        ("we see", ["corrected see>so easy everywhere"], "see", {"so easy everywhere": (0, True)}),
        ("a bee", ["corrected bee>small insect"], "bee", {"small insect": (0, True)}),
        ("a bee", ["corrected bee>bees"], "bee", {"bees": (1, False)}),
        ("a bee a bee", ["corrected bee>small insect 1"], "bee", {"small insect": (1, False), "bee": (1, False)}),
        ("we is", ["corrected is>are"], "is", {"are": (1, False)}),
        ("a hart", ["rejected hart>heart"], "hart", {"hart": (0, True)}),
        # Opposite decisions leave it to the context, even where the base had a rule.
        ("vs vs", ["accepted vs>us 1", "rejected vs>us 2"], "vs", {"us": (1, False), "vs": (1, False)}),
        ("loue qzx", ["accepted loue>love", "kept qzx>qzx"], "qzx", {"qzx": (0, True)}),
        ("loue we", ["accepted loue>love", "corrected we>We"], "we", {}),
    ],
)
def test_what_becomes_a_rule(teach, text, decisions, token, expected):
    teach(text, *decisions)
    assert remembered(token) == expected


def test_a_second_review_overrules_the_first(teach, combine, decide, model):
    teach("we loue", "rejected loue>love", out="first")
    assert teach("we loue", "corrected loue>love", base="first")("we loue") == "we love"
    decide({"a.txt": "we loue vs"}, "rejected loue>love", "rejected vs>us", name="early.json")
    decide({"a.txt": "we loue vs"}, "accepted loue>love", "unreviewed vs>us", name="late.json")
    assert combine(f"train early.json more.tsv late.json --base {model} --out all", {"more.tsv": "zzq\tsee\n"}) == ""
    assert Normalizer.load("all").normalize("we loue vs zzq").text == "we love vs see"


def test_a_rejection_overrules_a_system_that_insists(teach, combine):
    files = {"p.tsv": "loue\tlove\n", "names.txt": "Cappadocia\n", "c.toml": '[historical]\nnames = "names.txt"\n'}
    assert combine("train p.tsv --lang und --systems historical --config c.toml --no-ranker --out old", files) == ""
    assert Normalizer.load("old").normalize("love Coppadocia").text == "love Cappadocia"
    normalize = teach("love Coppadocia", "rejected Coppadocia>Cappadocia", base="old")
    assert normalize("love Coppadocia") == "love Coppadocia"


def test_a_model_that_never_merges_says_so(teach, combine):
    assert combine("train p.tsv --lang und --systems spell --no-ranker --out old", {"p.tsv": "loue\tlove\n"}) == ""
    teach("to morow", "corrected to morow>tomorrow", base="old")
    assert "old never joins words" in combine.notes


@pytest.mark.parametrize(
    ("decision", "base", "message"),
    [
        ("unreviewed loue>love", "--base {}", "d.json: no decision on a spelling to learn from"),
        (
            "accepted loue>love",
            "",
            "d.json: decisions add to a model; give the one that was reviewed, as in --base base",
        ),
        ("accepted loue>love", "--base en", "d.json: is about 'und' text, but en is a model of 'en'"),
    ],
)
def test_refusals(combine, decide, model, decision, base, message):
    decide({"a.txt": "loue"}, decision)
    assert combine(f"train d.json {base.format(model)} --out taught").startswith(f"2 combine: {message}")
    assert not Path("taught").exists()
