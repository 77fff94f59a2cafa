import pytest

from blockseg.errors import InputError
from combine import Normalizer

CORPUS = """\
Nu moeten we het nog aan jouw moeder vragen.
Ik denk aan jou.
Dat is voor jou.
Ik heb gisteren een kat gezien in de tuin.
De rat is weg.
Wij gaan morgen naar het ziekenhuis in de stad.
Hij leest elke avond een boek in bed.
Zij bakt elke zondag een koek voor ons.
"""


@pytest.fixture(scope="module")
def model(train_on_text):
    return train_on_text({"text.txt": CORPUS})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("aan jou moeder", "aan jouw moeder"),
        ("Moeten we dat nog aan jou moeder vragen?", "Moeten we dat nog aan jouw moeder vragen?"),
        ("Ik denk aan jou.", None),
        ("Ik heb gisteren een rat gezien in de tuin.", None),
        ("Wij gaan naar het zieken huis in de stad.", "Wij gaan naar het ziekenhuis in de stad."),
        ("Hij leest een xoek in bed.", "Hij leest een boek in bed."),
        ("Zij bakt een xoek voor ons.", "Zij bakt een koek voor ons."),
        ("Hij leest een Xoek in bed.", None),
    ],
)
def test_the_corpus_decides(model, text, expected):
    assert Normalizer.load(model, rank="fuzzy").normalize(text).text == (expected or text)


def test_kept_words_are_neither_filled_nor_joined(model):
    text = "aan jou moeder naar het zieken huis in de stad"
    assert Normalizer.load(model, rank="fuzzy", keep=["jou", "huis"]).normalize(text).text == text


def test_a_sentence_of_doubtful_words_is_no_explosion(model):
    [edits] = Normalizer.load(model, rank="fuzzy").edit_tokens([["hij", "leezt", "eem", "xoek", "im", "bedd"] * 30])
    assert [edit.replacement for edit in edits if edit.original == "xoek"] == ["boek"] * 30


def test_without_sentences_it_asks_for_text(train_on_text):
    with pytest.raises(InputError, match="--text"):
        Normalizer.load(train_on_text({}), rank="fuzzy")


def test_tuning_learns_that_the_corpus_outweighs_the_fused_order(train_on_text, ambiguous):
    text, pairs = ambiguous
    tuned = Normalizer.load(train_on_text({"text.txt": text}, pairs), rank="fuzzy")
    assert tuned.normalize("we read the bok, they shut the bok").text == "we read the book, they shut the box"


def test_tuning_learns_to_leave_spellings_that_the_pairs_keep(train_on_text, ambiguous):
    text, _ = ambiguous
    # Each of these spellings occurs once, so no fold's lexicon has those that it holds back.
    kept = [f"{word}{letter}" for word in ("children", "people", "slowly", "today") for letter in "bcdfghjklmnpqrtvwxz"]
    pairs = "".join(f"they\tthey\nread\tread\n{word}\t{word}\n\n" for word in kept)
    pairs += "".join(f"qq{letter}{other}\tcake\n\n" for letter in "bcdfghjklmnpq" for other in "bcdfghjklmnpq")
    untuned, tuned = (
        Normalizer.load(train_on_text({"text.txt": text}, pairs, learn_ranker=tunes), rank="fuzzy")
        for tunes in (False, True)
    )
    assert untuned.normalize("they read peopley").text == "they read people"
    assert tuned.normalize("they read peopley").edits == []
