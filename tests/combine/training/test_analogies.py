import pytest

from blockseg.lexicon import Entry, Lexicon
from blockseg.tables import Tables
from combine.text.analogies import by_analogy, is_analogy
from combine.text.corpus import Corpus, Labelled
from combine.text.examples import Examples
from combine.training.analogies import learn_analogies, merging_hints
from combine.training.remembering import memory_entries

STEMS = ["bala", "demi", "kolo", "tuku"]
GENERAL = {word: Entry(word, -8, 0) for word in ("sena", "sena'da", "pre-sena")}


def examples_of(*sentences):
    labelled = [[Labelled(token, [answer]) for token, answer in [*words, ("ya", "ya")]] for words in sentences]
    return Examples.of([Corpus("made up", labelled, has_breaks=True)])


def hints(*sentences):
    return {(token, word) for token, word, _ in merging_hints(examples_of(*sentences), GENERAL)}


def merge(first, second, joiner):
    return [(first, f"{first}{joiner}{second}"), (second, "")]


def test_only_the_joiner_that_the_labels_put_between_tokens_is_extended():
    assert hints(*(merge(stem, "da", "'") for stem in STEMS)) == {("sena da", "sena'da")}
    assert ("sena sena", "sena-sena") in hints(*(merge(stem, stem, "-") for stem in STEMS))


@pytest.mark.parametrize(
    ("pairs", "extended", "untouched"),
    [
        ([(f"{stem}2", f"{stem}-{stem}") for stem in STEMS], {"sena2mu": "sena-senamu"}, ["b2", "sena22", "sena"]),
        ([(laugh, "xa") for laugh in ("xaxa", "xaxax", "axaxxa", "xaxaxa")], {"xexxexe": "xe"}, ["xa", "xaxo", "axxa"]),
        (
            [(f"({stem}", f"( {stem}") for stem in STEMS],
            {"sena👍🏽☺️)": "sena 👍🏽 ☺️ )", "sena#tag": "sena #tag"},
            ["sena'da", "pre-sena", "se\u0301na"],
        ),
    ],
)
def test_a_pattern_of_the_labels_is_extended_to_any_token_of_its_form(pairs, extended, untouched):
    [analogy] = learn_analogies(examples_of(pairs))
    assert {token: by_analogy(token, [analogy]) for token in extended} == {k: [v] for k, v in extended.items()}
    assert not [token for token in untouched if by_analogy(token, [analogy])]


def test_one_pair_makes_no_pattern_however_often_it_occurs():
    sentences = [merge("bala", "da", "'"), [("bala2", "bala-bala")]] * 10
    assert not hints(*sentences)
    assert not learn_analogies(examples_of(*sentences))


@pytest.mark.parametrize("text", ["laugh", "laugh xyz", "laugh ae", "doubled", "marks-apart 3", "other", 3])
def test_what_no_training_gives_is_no_analogy(text):
    assert not is_analogy(text)


def test_the_memory_counts_where_two_hinted_tokens_stayed_apart(tmp_path):
    examples = examples_of(*(merge(stem, "da", "'") for stem in STEMS), [("sena", "sena"), ("da", "da")])
    examples.hints = merging_hints(examples, GENERAL)
    entries = memory_entries(examples, Lexicon.build("und", GENERAL.values(), Tables(tmp_path)), lists_teach=True)
    found = {entry.standard: (entry.times, entry.taught) for entry in entries if entry.token == "sena da"}
    assert found == {"sena da": (1, False), "sena'da": (0, False)}
