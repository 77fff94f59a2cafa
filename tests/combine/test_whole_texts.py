"""What the built-in models make of a whole text, and of right words that look wrong."""

from functools import cache
from pathlib import Path

import pytest

from combine import Normalizer

load = cache(Normalizer.load)
PLAIN = [
    "The first version of the library was written in a few weeks, and has changed little since.",
    "Each request is checked before it is stored, so that a bad one can never reach the database.",
    "If the check fails, the caller gets a message that names the field and says what was expected.",
    "Most of the time is spent on reading the input, and not on the rules themselves.",
    "We measured this on three machines, and the results were much the same on all of them.",
]


def replaced(normalizer, lines):
    return [(edit.original, edit.replacement) for result in normalizer.normalize_many(lines) for edit in result.edits]


def test_a_term_that_looks_like_a_slip_stays_in_its_manual():
    uses = [
        "The Formater reads each file twice.",
        "You can give the Formater a list of rules.",
        "Call `formater.run()` when the Formater is ready.",
        "Settings of the Formater",
        "A file that the Formater has read is never read again.",
    ]
    manual = PLAIN * 40 + uses * 6
    assert replaced(load(), uses)
    assert replaced(load().adapted_to(manual), manual) == []


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("dinasaur", "dinosaur"),
        ("resturant", "restaurant"),
        ("vulcanoe", "volcano"),
    ],
)
def test_an_essay_that_repeats_a_misspelling_has_it_corrected_every_time(wrong, right):
    essay = [
        f"Last summer my family went to see a {wrong}.",
        f"The {wrong} was much bigger than I had expected.",
        "We stayed there for the whole afternoon.",
        f"My sister took a picture of the {wrong} for her friends.",
        f"I had never seen such a {wrong} before.",
        f"Next year I want to visit the {wrong} again.",
    ]
    assert replaced(load().adapted_to(essay), essay) == [(wrong, right)] * 5


def test_an_old_spelling_changes_throughout_but_a_modern_word_by_its_context():
    book = [
        "The Stalke is full of sweete Iuyce, and the Flowres are blewe.",
        "What shall wee doe with the Roote in winter?",
        "They doe boile the Seedes in wine, and giue it to drinke.",
        "A doe ran by, and a bee stung her.",
    ] * 10
    results = load("en-historical").adapted_to(book).normalize_many(book[:4])
    assert [result.text for result in results[1::2]] == ["What shall we do with the Root in winter?", book[3]]


def test_a_model_of_the_first_release_adapts_too():
    saved = load(Path(__file__).parent / "model" / "format-1")
    assert replaced(saved.adapted_to(["We are comin to the universty"] * 3), ["the universty"]) == [
        ("universty", "university")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2 ripe pears",
        "1 small onion, chopped",
        "They asked 4 doctors about it.",
        "If its `size` is zero, nothing is written.",
        "The game freezes on my Moto g4 all the time",
        "It is a sucking insect that lives on roses.",
        "Professor Teh Meng gave the first talk.",
    ],
)
def test_right_text_that_looks_wrong_stays(text):
    assert load().normalize(text).edits == []


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("It was a long-trem plan.", "It was a long-term plan."),
        ("She is a well-knwon writer.", "She is a well-known writer."),
        ("They flew to Sothern California.", "They flew to Southern California."),
        pytest.param(
            "We wrote to Profesor Okafor about it.",
            "We wrote to Professor Okafor about it.",
            marks=pytest.mark.xfail(strict=True, reason="before an unknown name, it is taken for a first name"),
        ),
    ],
)
def test_a_slip_in_a_name_or_in_part_of_a_word_is_corrected(text, right):
    assert load().normalize(text).text == right


def test_a_misspelled_obscenity_is_corrected_but_no_standard_word_becomes_one():
    eager = Normalizer.load(threshold=0.01)
    offered = {
        word
        for edit in eager.normalize("this ducking app is shot").edits
        for word in (edit.replacement, *edit.alternatives)
    }
    assert offered.isdisjoint({"fucking", "shit"})
    assert eager.normalize("this is bullshitt").text == "this is bullshit"
