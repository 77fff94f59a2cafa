import math
import random
from types import SimpleNamespace

import pytest
from sacrebleu import corpus_bleu

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from combine.evaluation.rows import score_normalizer, score_predictions, sentences_of
from combine.result import Edit
from combine.text.corpus import Corpus, Labelled
from combine.text.overlap import nist


def corpus(*sentences, has_breaks=False):
    return Corpus(
        "gold", [[Labelled(token, tuple(answers)) for token, *answers in s] for s in sentences], has_breaks=has_breaks
    )


def score_text(*sentences, has_breaks=True, **options):
    gold = corpus(*([(token, answer) for token, answer, _ in s] for s in sentences), has_breaks=has_breaks)
    return score_predictions("row", [[guess] for s in sentences for *_, guess in s], gold, "text", **options)


def test_pair_list():
    gold = corpus([("u", "You"), ("wat", "what", "wait"), ("b", "be"), ("xq", "because")])
    lists = [["YOU", "us"], ["watt", "", "wait", "what"], [*map(str, range(20)), "be"], []]
    row = score_predictions("row", lists, gold, has_seen={"u"}.__contains__)
    expected = {"tokens": 4, "top1": 25, "top3": 50, "top10": 50, "top20": 50, "coverage": 75, "candidates": 6.5}
    assert row.measures == expected
    assert row.curve == [25] + [50] * 19
    assert (row.seen["tokens"], row.seen["top1"], row.unseen["tokens"], row.unseen["top3"]) == (1, 100, 3, 33.33)
    assert [(m.token, m.guess, m.cause) for m in row.mistakes] == [
        ("xq", "", "not listed"),
        ("b", "0", "rank 21"),
        ("wat", "watt", "rank 2"),
    ]


def test_running_text():
    row = score_text(
        [("C", "see", "See"), ("u", "you", "u"), ("l8r", "later", "liar"), ("ok", "ok", "oak")],
        [("u", "you", "u"), ("gonna", "going to", "going to"), ("Go", "go", "GO")],
        [("to", "today", "today"), ("day", "", "")],
        has_seen={"u", "C"}.__contains__,
    )
    guesses, answers = ["see u liar oak", "u going to go", "today"], ["see you later ok", "you going to go", "today"]
    assert row.measures == {
        **{"tokens": 9, "justified": 4, "wrong": 1, "missed": 2, "needless": 1},
        **{"accuracy": 55.56, "err": 42.86, "precision": 66.67, "recall": 57.14, "f1": 61.54},
        "cased_accuracy": 33.33,
        **{"wer": 44.44, "character_operations": 2 + 3 + 1 + 2},
        "bleu": round(corpus_bleu(guesses, [answers], tokenize="none").score, 2),
        "nist": round(nist(guesses, answers), 2),
    }
    assert (row.seen["recall"], row.unseen["recall"]) == (33.33, 75)
    assert row.mistakes[0] == ("u", ("you",), "u", "missed", 2)


@pytest.mark.parametrize(
    ("triple", "expected"),
    [
        (("a", "a", "a"), {"accuracy": 100, "err": 0, "f1": 0, "wer": 0, "bleu": 100}),
        (("a", "b", ""), {"accuracy": 0, "wer": 100, "bleu": 0, "nist": 0}),
        (("a", "", "b"), {"wrong": 1, "character_operations": 1, "nist": 0}),
    ],
)
def test_a_single_token_divides_nothing_by_zero(triple, expected):
    assert score_text([triple], has_seen=bool).measures.items() >= expected.items()


def test_an_empty_corpus_is_refused():
    with pytest.raises(InputError, match="gold: no tokens"):
        score_predictions("row", [], corpus([]))


def test_interval_is_repeatable_and_as_wide_as_theory_says():
    gold, lists = corpus([("x", "a")] * 2500), [["a"], ["b"]] * 1250
    row = score_predictions("row", lists, gold)
    margin = 100 * 1.96 * math.sqrt(0.25 / 2500)
    assert row.intervals["top1"] == pytest.approx((50 - margin, 50 + margin), abs=0.25)
    assert row == score_predictions("row", lists, gold)


def test_intervals_resample_whole_sentences():
    row = score_text([("x", "a", "a")] * 50, [("x", "a", "x")] * 50)
    assert row.intervals["accuracy"] == row.intervals["bleu"] == (0, 100)


def test_stretches_of_unbroken_text_cut_no_merge():
    gold = corpus([("a", "a")] * 20 + [("b", "")] + [("a", "a")] * 25)
    assert [len(stretch) for stretch in sentences_of(gold)] == [21, 20, 5]


@pytest.mark.parametrize("has_breaks", [False, True])
def test_normalizer_on_running_text(has_breaks):
    def edit_tokens(sentences, listed):
        assert (sentences, listed) == ([["go", "to", "day"]], not has_breaks)
        return [[Edit(1, 3, "to day", "today", 1, (), (), "spacing")]]

    normalizer = SimpleNamespace(edit_tokens=edit_tokens, signature="fake", has_seen={"go"}.__contains__)
    gold = corpus([("go", "go"), ("to", "today"), ("day", "")], has_breaks=has_breaks)
    row = score_normalizer("row", normalizer, gold)
    assert (row.label, row.signature, row.measures["err"], row.unseen["tokens"]) == ("row", "fake", 100, 2)


def test_normalizer_gives_all_its_suggestions_for_coverage():
    def suggest_many(tokens, top):
        return [[Candidate(str(n), -n) for n in range(top or 50)] for _ in tokens]

    normalizer = SimpleNamespace(suggest_many=suggest_many, signature="", has_seen=bool)
    measures = score_normalizer("row", normalizer, corpus([("x", "40")])).measures
    assert (measures["top20"], measures["coverage"], measures["candidates"]) == (0, 100, 50)


def test_bleu_is_sacrebleus_corpus_score():
    rng = random.Random(0)
    for _ in range(30):
        guesses, answers = ([" ".join(rng.choices("aAbc", k=rng.randint(4, 9))) for _ in range(5)] for _ in range(2))
        row = score_text(*([("x", answer, guess)] for guess, answer in zip(guesses, answers, strict=True)))
        assert row.measures["bleu"] == round(corpus_bleu(guesses, [answers], lowercase=True, tokenize="none").score, 2)


def test_nist_of_four_distinct_words_is_two_bits():
    assert nist(["A b c d"], ["a b c d"]) == pytest.approx(2)
