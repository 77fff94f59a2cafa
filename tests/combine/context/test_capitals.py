"""Which words a lexicon writes with a capital: as training decides it, and as an older model is put right."""

import pytest

from blockseg.languages import profile
from blockseg.lexicon import ATTESTED, LISTED, NAME, Entry
from combine import Normalizer
from combine.context.capitals import without_chance_capitals
from combine.context.readings import MODEL_FILES
from combine.context.wordforms import write_word_forms
from combine.text.corpus import Corpus, Labelled, StandardText
from combine.text.examples import Examples
from combine.training.vocabulary import general_entries, with_pairs
from smt.ngram import write_arpa

SPANISH = [
    *["habla el Senado de Lugo"] * 30,
    *["vota la Mesa hoy"] * 20,
    *["pon la mesa ya"] * 3,
    *["¡ Vete de Lugo !", "dijo : Basta"] * 5,
    "vive en lugo",
]
GERMAN = [*["das Essen ist gut"] * 5, *["wir essen gut"] * 3, *["sie sagt „ Nein “"] * 4, "nein danke"]
CASES = [
    ("und", SPANISH, ["Lugo", "Senado", "mesa", "vete", "basta"]),
    ("de", GERMAN, ["Essen", "nein"]),
]


@pytest.mark.parametrize(("lang", "lines", "expected"), CASES)
def test_training_gives_a_capital_only_to_words_that_need_it(lang, lines, expected, tmp_path):
    (words := tmp_path / "words.txt").write_text("gut\n")
    entries = general_entries(lang, [words], StandardText([line.split() for line in lines]), None)
    assert [entries[word.lower()].written for word in expected] == expected


@pytest.mark.parametrize(("lang", "lines", "expected"), CASES)
def test_the_standard_side_of_the_pairs_is_read_alike(lang, lines, expected):
    corpus = Corpus("", [[Labelled(word, (word,)) for word in line.split()] for line in lines], has_breaks=True)
    entries = with_pairs({}, Examples.of([corpus], profile(lang)), profile(lang))
    assert {entry.written for entry in entries} >= set(expected)


def test_the_capitals_in_a_list_of_tokens_teach_nothing():
    tokens = [Labelled(word, (word,)) for word in ["the", "Book", "and", "Book", "of", "Book", "in", "Book"] * 60]
    examples = Examples.of([Corpus("", [tokens], has_breaks=True)], profile("und"))
    examples.sentences = [one._replace(sentence=one.sentence._replace(isolated=True)) for one in examples.sentences]
    assert "book" in {entry.written for entry in with_pairs({}, examples, profile("und"))}


@pytest.mark.parametrize("has_counts", [True, False])
@pytest.mark.parametrize(("lang", "lines", "expected"), CASES)
def test_a_saved_lexicon_loses_its_chance_capitals(lang, lines, expected, has_counts, tmp_path):
    if has_counts:
        write_word_forms(lines, [], [], profile(lang), tmp_path)
    else:
        # N-grams tell only how many different tokens come before a word.
        lines = [*lines, *(f"palabra{number} Lugo" for number in range(200))]
    write_arpa(tmp_path / MODEL_FILES["truecase"], [line.split() for line in lines], 3)
    saved = [Entry(word.title(), -5, ATTESTED | NAME) for word in expected]
    assert [entry.written for entry in without_chance_capitals(saved, tmp_path, profile(lang))] == expected


def test_a_capital_from_a_dictionary_stays(tmp_path):
    write_word_forms(SPANISH, [], [], profile("und"), tmp_path)
    saved = [Entry("Mesa", -5, LISTED | ATTESTED | NAME)]
    assert without_chance_capitals(saved, tmp_path, profile("und")) == saved


@pytest.mark.parametrize(
    ("model", "line", "expected"),
    [
        ("es", "No sé cuál es el codigo de la puerta.", "No sé cuál es el código de la puerta."),
        ("es", "Creo que podrias venir a Mexico.", "Creo que podrías venir a México."),
        ("es", "mi primo vive en mexico", "mi primo vive en México"),
        ("de", "das ist ein problm", "das ist ein Problem"),
        ("en", "im going to londn", "I'm going to London"),
    ],
)
def test_built_in_models(model, line, expected):
    assert Normalizer.load(model).normalize(line).text == expected
