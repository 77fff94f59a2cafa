import random

import pytest
from rapidfuzz.distance import OSA

from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.tables import Tables
from combine.text.corpus import Corpus, Labelled
from combine.text.examples import Examples
from combine.text.tokenizer import Tokenizer
from combine.training.planting.errors import Observed, RealWords, drop_marks, flood, slip
from combine.training.planting.sentences import Planter, Source, Style

COMMON = ["the", "my", "self", "week", "end", "is", "over", "you", "went", "don't"]
LINE = "The weekend is over, Zork: you don't see myself at www.example.org 4 times"


@pytest.fixture(scope="module")
def lexicon(tmp_path_factory):
    entries = [Entry(word, -5, LISTED) for word in COMMON] + [Entry(word, -9, LISTED) for word in ("weekend", "myself")]
    return Lexicon.build("und", entries, Tables(tmp_path_factory.mktemp("lexicon")))


def planted(lexicon, style, count=300):
    tokenizer = Tokenizer()
    planter, [sentence] = Planter(tokenizer, lexicon, random.Random(1)), tokenizer.sentences(LINE)
    return [planter.plant(sentence, style) for _ in range(count)]


def errors(examples):
    return [
        (token.folded, answer)
        for sentence, answers, _ in examples
        for token, answer in zip(sentence.tokens, answers, strict=True)
        if token.folded != answer
    ]


def test_the_answers_give_the_sentence_back_and_only_standard_words_go_wrong(lexicon):
    sources = [Source(misspell, 0.2) for misspell in (slip, flood, drop_marks)]
    examples = planted(lexicon, Style(sources, run_together=0.2, split=0.5, upper_cased=0.2))
    [original] = Tokenizer().sentences(LINE)
    for example in examples:
        assert " ".join(example.answers).split() == [token.folded for token in original.tokens]
        assert {"zork", "www.example.org", "4"} <= {token.folded for token in example.sentence.tokens}
    assert {("dont", "don't"), ("isover", "is over"), ("week", "weekend"), ("end", "")} <= set(errors(examples))


def test_capitals_and_marks_are_no_errors(lexicon):
    examples = planted(lexicon, Style(lower_cased=0.3, title_cased=0.3, unpunctuated=0.5))
    assert errors(examples) == []
    assert len({" ".join(token.written for token in example.sentence.tokens) for example in examples}) == 6


def test_more_errors_come_at_a_higher_rate(lexicon):
    few, many = (len(errors(planted(lexicon, Style([Source(slip, rate)])))) for rate in (0.02, 0.2))
    assert 0 < 5 * few < many


def test_a_slip_is_one_edit():
    rng = random.Random(0)
    assert {OSA.distance(word, slip(word, rng)) for word in ("a", "to", "straße", "привет") for _ in range(99)} == {
        0,
        1,
    }


def test_real_words_are_the_confusions_read_backwards():
    misspell = RealWords({"wet": {"went": -1.0}, "want": {"went": -2.0}}, {"wet": -9.0, "want": -7.0})
    rng = random.Random(0)
    assert {misspell("went", rng) for _ in range(50)} == {"wet", "want"}
    assert misspell("wet", rng) == "wet"


def test_observed_errors_come_at_the_rate_of_their_word():
    sentence = [Labelled("u", ("you",)), Labelled("went", ("went",)), Labelled("you", ("you",))]
    observed = Observed(Examples.of([Corpus("", [sentence] * 100, has_breaks=True)]))
    assert (observed.rate("you"), observed.rate("went")) == (pytest.approx(0.5, abs=0.02), 0)
    assert observed("you", random.Random(0)) == "u"
