"""--only and --spelling."""

import pickle
import subprocess
import sys
from functools import cache

import pytest

from combine import InputError, Normalizer
from combine.normalizer import pipeline_of, with_terms
from combine.rank.adjust.terms.table import KEEP, Term
from combine.text.edits import KINDS

load = cache(Normalizer.load)
MIXED = "pls tell me wich color you dont like, I recieve alot of them"


@pytest.mark.parametrize("kind", KINDS)
def test_only_gives_the_usual_edits_of_its_kinds(kind):
    edits = load(spelling="british").normalize(MIXED).edits
    assert {edit.type for edit in edits} == {"informal", "spelling", "variety", "punctuation", "spacing"}
    assert load(spelling="british", only=kind).normalize(MIXED).edits == [edit for edit in edits if edit.type == kind]


def test_the_users_pairs_apply_whatever_their_kind():
    normalizer = Normalizer.load(only=["spelling"], replace={"govt": "government"})
    assert normalizer.normalize("pls ask the govt").text == "pls ask the government"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": ["typo"]}, "'typo'.*spelling, informal"),
        ({"only": []}, "no kind"),
        ({"only": ["variety"]}, "--spelling"),
        ({"spelling": "welsh"}, "american, british"),
        ({"model": "de", "spelling": "british"}, "no varieties"),
    ],
)
def test_bad_choices_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Normalizer.load(**options)


@pytest.mark.parametrize(
    ("american", "british"),
    [
        ("Colors fade in my neighbor's gray theater.", "Colours fade in my neighbour's grey theatre."),
        ("We analyzed it, and traveled to organize a defense.", "We analysed it, and travelled to organise a defence."),
        ("WHAT IS YOUR FAVORITE COLOR", "WHAT IS YOUR FAVOURITE COLOUR"),
    ],
)
def test_both_varieties_become_one(american, british):
    for spelling, expected in (("american", american), ("british", british)):
        assert [result.text for result in load(spelling=spelling).normalize_many([american, british])] == [expected] * 2


@pytest.mark.parametrize(
    "text",
    [
        "Labor Party members met at Pearl Harbor.",
        "Gray wrote to them. Center for Disease Control staff replied.",
        "Set `color` in theme/color.css or at https://example.org/color now.",
        "Check the program, the meter and the tire before you license the practice.",
        "They prized the dialog.",
    ],
)
def test_names_code_and_words_whose_sense_decides_stay(text):
    assert load(spelling="british").normalize(text).text == text


@pytest.mark.parametrize(("spelling", "word"), [("british", "colour"), ("american", "color")])
def test_a_correction_comes_out_in_the_variety(spelling, word):
    [edit] = load(spelling=spelling).normalize("I like the colur of your coat.").edits
    assert (edit.replacement, edit.type) == (word, "spelling")


def test_the_users_lists_and_kept_terms_stay():
    normalizer = Normalizer.load(spelling="british", keep=["color"], ignore=["hum.r"], replace={"hue": "flavor"})
    normalizer = with_terms(normalizer, [Term("labor", KEEP, (), 1.0)])
    text = normalizer.normalize("the color, humor, hue, labor and honor").text
    assert text == "the color, humor, flavor, labor and honour"


def test_the_choices_pickle_and_are_in_the_signature():
    normalizer = pickle.loads(pickle.dumps(load(spelling="british", only=("variety", "spelling"))))
    assert "|only:spelling,variety|spelling:british|" in normalizer.signature
    assert normalizer.normalize("pls pick a color").text == "pls pick a colour"


def test_explain_names_the_gate():
    pipeline = pipeline_of(load(spelling="british", only="spelling"))
    [sentence] = pipeline.tokenizer.sentences("pls pick a color")
    assert [pipeline.explain(sentence, position).gate for position in (0, 3)] == ["only", "only"]


def test_a_settings_file_holds_both(tmp_path):
    settings = tmp_path / "blocknorm.toml"
    settings.write_text('only = ["variety"]\nspelling = "american"\n')
    command = [sys.executable, "-m", "combine", "--settings", settings]
    done = subprocess.run(command, input="pls pay by cheque\n", capture_output=True, text=True, check=True)
    assert done.stdout == "pls pay by check\n"
