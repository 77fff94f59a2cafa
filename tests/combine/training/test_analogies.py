from blockseg.lexicon import Entry, Lexicon
from blockseg.tables import Tables
from combine.text.corpus import Corpus, Labelled
from combine.text.examples import Examples
from combine.training.analogies import analogies
from combine.training.remembering import memory_entries

STEMS = ["bala", "demi", "kolo", "tuku"]
GENERAL = {word: Entry(word, -8, 0) for word in ("sena", "sena'da", "pre-sena")}


def examples_of(*sentences):
    labelled = [[Labelled(token, [answer]) for token, answer in [*words, ("ya", "ya")]] for words in sentences]
    return Examples.of([Corpus("made up", labelled, has_breaks=True)])


def hints(*sentences):
    return {(token, word) for token, word, _ in analogies(examples_of(*sentences), GENERAL)}


def merge(first, second, joiner):
    return [(first, f"{first}{joiner}{second}"), (second, "")]


def test_only_the_joiner_that_the_labels_put_between_tokens_is_extended():
    assert hints(*(merge(stem, "da", "'") for stem in STEMS)) == {("sena da", "sena'da")}


def test_doubling_is_extended_as_the_labels_write_it():
    assert hints(*([(f"{stem}2", f"{stem}-{stem}")] for stem in STEMS)) == {("sena2", "sena-sena")}
    assert ("sena sena", "sena-sena") in hints(*(merge(stem, stem, "-") for stem in STEMS))


def test_laughter_of_any_length_gets_the_answer_that_the_labels_give_it():
    found = hints(*([(token, "xa")] for token in ("xaxa", "xaxax", "axaxxa", "xaxaxaxa")))
    assert {("xaxxaxaxaxaax", "xa"), ("axaxaxa", "xa")} <= found
    assert not hints(*([("x" + "a" * length, "xa")] for length in range(2, 9)))


def test_one_pair_makes_no_pattern_however_often_it_occurs():
    assert not hints(*[merge("bala", "da", "'"), [("bala2", "bala-bala")]] * 10)


def test_the_memory_counts_where_two_hinted_tokens_stayed_apart(tmp_path):
    examples = examples_of(*(merge(stem, "da", "'") for stem in STEMS), [("sena", "sena"), ("da", "da")])
    examples.hints = analogies(examples, GENERAL)
    entries = memory_entries(examples, Lexicon.build("und", GENERAL.values(), Tables(tmp_path)), lists_teach=True)
    found = {entry.standard: (entry.times, entry.taught) for entry in entries if entry.token == "sena da"}
    assert found == {"sena da": (1, False), "sena'da": (0, False)}
