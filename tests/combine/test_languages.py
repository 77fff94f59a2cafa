"""What differs by language. `scripts/measure/check_languages.py` runs the check of common words on all of them."""

import runpy
import sys
import unicodedata
from dataclasses import replace
from pathlib import Path

import pytest

from blockseg.languages import profile
from blockseg.lexicon import spelling_frequencies
from combine import Normalizer
from combine.model.opened import Model
from combine.text.tokenizer import Tokenizer
from combine.training import vocabulary
from combine.training.texts import read_texts
from combine.training.vocabulary import likeliest_forms

CHECK = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "measure" / "check_languages.py"))


@pytest.mark.parametrize(
    ("lang", "right", "suggestions"),
    [
        ("el", "χωρίς ΧΩΡΙΣ ΧΩΡΊΣ Χωρίς ΜΑΪΟΥ", {"χωρίίς": "χωρίς"}),
        ("tr", "TAKIMI Işık İSTANBUL I\u0307YI\u0307", {"TAKIMII": "takımı"}),
        ("fa", "می\u200cشود لطفاً", {"می\u200cشوود": "می\u200cشود"}),
        ("sr", "људи ljudi ЊЕГОВ", {"људии": "људи", "ljudii": "ljudi"}),
    ],
)
def test_a_model_of_three_pairs_leaves_common_words_alone(tmp_path, monkeypatch, lang, right, suggestions):
    monkeypatch.setattr(vocabulary, "_FREQUENCY_LIST", 6000)
    assert CHECK["failures"](lang, tmp_path / "model") == []
    normalizer = Normalizer.load(tmp_path / "model")
    assert normalizer.normalize(right).text == right
    assert {token: normalizer.suggest(token, 1)[0].word for token in suggestions} == suggestions


@pytest.mark.parametrize(
    ("lang", "words", "rivals"),
    [
        ("de", "draußen größer straße fußball heißt dass wasser kreisstadt", "draussen grösser strasse"),
        ("fr", "c'est j'ai qu'elle l'homme d'une dune quelle", "cest jai lhomme"),
    ],
)
def test_keys_become_spellings(lang, words, rivals):
    counted = spelling_frequencies(lang)
    folded = {rival: rival.replace("'", "").casefold() for rival in rivals.split()}
    for word in words.split():
        others = [rival for rival, key in folded.items() if key == word.replace("'", "").casefold()]
        assert counted[word] > 10 * max((counted.get(rival, 0) for rival in others), default=0)


@pytest.mark.parametrize(
    ("lang", "written", "reading"),
    [
        ("de", "FUSSGÄNGER", "fußgänger"),
        ("de", "Fussgänger", None),
        ("el", "ΠΟΛΗ", "πόλη"),
        ("fr", "L’hippopotame", "hippopotame"),
        ("fr", "p'tit", None),
        ("it", "quest'isola", "isola"),
        ("he", "שָׁלוֹם", "שלום"),
        ("en", "o'er", None),
    ],
)
def test_other_readings_of_a_token(lang, written, reading):
    readings = list(profile(lang).readings(written))
    assert reading in readings if reading else not readings


@pytest.mark.parametrize(
    ("lang", "word", "upper", "capitalized"),
    [("el", "έχω", "ΕΧΩ", "Έχω"), ("tr", "ılık", "ILIK", "Ilık"), ("tr", "iyi", "İYİ", "İyi")],
)
def test_capitals(lang, word, upper, capitalized):
    language = profile(lang)
    assert (language.upper(word), language.capitalized(word), language.fold(capitalized)) == (upper, capitalized, word)


def test_no_combining_mark_cuts_a_word():
    marks = [chr(code) for code in range(sys.maxunicode) if unicodedata.category(chr(code)) in ("Mn", "Mc")]
    words = [f"ab{mark}cd" for mark in marks if "VARIATION SELECTOR" not in unicodedata.name(mark)]
    assert [token.written for one in Tokenizer().sentences(" ".join(words)) for token in one.tokens] == words


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("hi", ["हिन्दी", "क्\u200dया"]),
        ("fa", ["می\u200cشود", "لطفاً"]),
        ("vi", ["tiếng", "Việt"]),
        ("ca", ["col·lecció", "l'any"]),
        ("he", ["צה״ל", "שָׁלוֹם"]),
    ],
)
def test_standard_text_is_cut_into_the_words_that_the_tokenizer_finds(tmp_path, lang, words):
    line = "({}), {}!".format(*words)
    (tmp_path / "text").write_text(unicodedata.normalize("NFD", line), encoding="utf-8")
    [sentence] = Tokenizer(profile(lang)).sentences(line)
    tokens = ["(", words[0], ")", ",", words[1], "!"]
    assert [token.written for token in sentence.tokens] == tokens
    assert read_texts([tmp_path / "text"], lang, None).sentences == [[unicodedata.normalize("NFC", t) for t in tokens]]


def test_of_too_many_forms_those_with_everyday_endings_are_taken():
    forms = ["dimmele", "fammele", "diremmo", "faremmo", "potremmo", "dammelo"]
    assert set(likeliest_forms(forms, {"dammelo", "diremmo"}, 4)) == {"dammelo", "diremmo", "faremmo", "potremmo"}


def test_a_model_of_format_1_folds_as_it_was_trained():
    manifest = replace(Model(Path(__file__).parent / "model" / "format-1").manifest, lang="tr")
    assert (manifest.language.fold("ILIK"), manifest.language.upper("iyi")) == ("ilik", "İYİ")
