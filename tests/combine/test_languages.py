"""What differs by language. `scripts/measure/check_languages.py` runs the check of common words on all of them."""

import runpy
import sys
import unicodedata
from dataclasses import replace
from functools import cache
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


@pytest.fixture(scope="module")
def built_in():
    return cache(Normalizer.load)


@pytest.mark.parametrize(
    ("model", "text", "right"),
    [
        ("de", "Die Muellgebuehrenordnung gilt ab Juli.", "Die Müllgebührenordnung gilt ab Juli."),
        ("de", "Der Fruehstuecksloeffel liegt dort.", "Der Frühstückslöffel liegt dort."),
        ("de", "Wir brauchen neue Tuerschloesser.", "Wir brauchen neue Türschlösser."),
        ("de", "Die Fahrradreperatur war teuer.", "Die Fahrradreparatur war teuer."),
        ("de", "Die Brotbackmaschiene ist kaputt.", "Die Brotbackmaschine ist kaputt."),
        ("de", "Der Vereinsvorsizende hält eine Rede.", "Der Vereinsvorsitzende hält eine Rede."),
        ("de", "Die Lieferaddresse stimmt nicht.", "Die Lieferadresse stimmt nicht."),
        ("de", "Das Urlaubsantragsformullar fehlt noch.", "Das Urlaubsantragsformular fehlt noch."),
        ("de", "Der Tagesrythmus ändert sich.", "Der Tagesrhythmus ändert sich."),
        ("de", "Das Flußufer ist steil.", "Das Flussufer ist steil."),
        ("de", "Der Prozeß dauert lange.", "Der Prozess dauert lange."),
        ("de", "Er gab ihr einen Kuß.", "Er gab ihr einen Kuss."),
        ("de", "Die Meßergebnisse sind gut.", "Die Messergebnisse sind gut."),
        ("de", "Die Schiffahrt ruht im Winter.", "Die Schifffahrt ruht im Winter."),
        ("de", "Der Haselnußstrauch blüht.", "Der Haselnussstrauch blüht."),
        ("nl", "De fietsenstaling is vol.", "De fietsenstalling is vol."),
        ("nl", "Mijn treinabonement is verlopen.", "Mijn treinabonnement is verlopen."),
        ("nl", "De keukenaparatuur is nieuw.", "De keukenapparatuur is nieuw."),
        ("nl", "De buurtvergaderng begint om acht uur.", "De buurtvergadering begint om acht uur."),
        ("nl", "Het zwembadpersonel staakt morgen.", "Het zwembadpersoneel staakt morgen."),
        ("nl", "De dakgootreperatie was duur.", "De dakgootreparatie was duur."),
        ("es", "Yo exigo una respuesta clara.", "Yo exijo una respuesta clara."),
        ("es", "Espero que escoga bien.", "Espero que escoja bien."),
        ("es", "Siempre corrigo los exámenes.", "Siempre corrijo los exámenes."),
        ("es", "Hay que protejer el bosque.", "Hay que proteger el bosque."),
        ("es", "Fue una carrera contrareloj.", "Fue una carrera contrarreloj."),
        ("es", "Es una ley antiracista.", "Es una ley antirracista."),
        ("es", "Miró a su alrrededor.", "Miró a su alrededor."),
        ("es", "Si tú puedes, esperame en la puerta.", "Si tú puedes, espérame en la puerta."),
    ],
)
def test_built_in_models_mend_compounds_and_respelled_letters(built_in, model, text, right):
    assert built_in(model).normalize(text).text == right


@pytest.mark.parametrize(
    ("model", "text"),
    [
        ("de", "Der Wintermantelknopf liegt im Schrank."),
        pytest.param(
            "de",
            "Der Wintermantelknopf liegt im Gartenschlauchhalter.",
            marks=pytest.mark.xfail(strict=True, reason="de takes the double h at the seam of a compound for a slip"),
        ),
        ("de", "Die Balkonblumenkiste steht neben dem Katzenfutternapf."),
        ("de", "Die Dichterin Qiu wohnte bei Herrn Weng in Wuxi."),
        ("de", "Der General Zhen starb in Peking."),
        ("de", "Frau Mueller und Herr Voß kennen Goethe."),
        ("de", "Die Maße des Tisches stimmen."),
        ("de", "Das Feuerwehrauto der Israelis steht aktuell da."),
        ("de", "und der Rest der"),
        ("nl", "De keukentafelpoot staat naast de tuinslanghouder."),
        ("nl", "De schilder Shen woonde in China."),
        ("nl", "De dichter Qiu woonde bij meneer Weng."),
        ("es", "Si vos podés, esperame en la puerta."),
        ("es", "Vos sabés dónde vivo, escribime mañana."),
        ("es", "Contame qué pensás vos."),
        ("es", "El emperador Zhao vivió en Luoyang."),
        ("es", "Los genes homeóticos y los alelos hipomórficos son raros."),
        ("es", "Las células eucarióticas tienen orgánulos citosólicos."),
    ],
)
def test_built_in_models_leave_new_compounds_names_terms_and_voseo(built_in, model, text):
    assert built_in(model).normalize(text).edits == []
