import itertools
import math
from collections import Counter

import numpy as np
import pytest

from blockseg.blocks import segment
from blockseg.induced import InducedSegmenter
from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.numbering import number_items
from blockseg.system import Pair, SystemFiles, TrainingTask
from blockseg.tables import Tables
from crf import lookup
from crf._native import ReverseTable
from crf.features import attributes, label_of
from crf.search import Search
from crf.training import Trainer, label_examples

PAIRS = [
    *(("goin", "going"), ("doin", "doing"), ("sayin", "saying"), ("txt", "text"), ("nxt", "next")),
    *(("dat", "that"), ("dis", "this"), ("soo", "so"), ("noo", "no"), ("frm", "from")),
]
WORDS = ["thing", "note", "go", "trying", "x"]


def blocks(word):
    return segment(InducedSegmenter(["th", "ng"]), word)


@pytest.fixture(scope="module")
def trainer():
    return Trainer(label_examples([(token, blocks(word)) for token, word in PAIRS], 20), 50, 0.1)


def brute_force(weights, word):
    states = {(template, tuple(read), label): weight for template, read, label, weight in weights["states"]}
    transitions = {(before, after): weight for before, after, weight in weights["transitions"]}
    labels = range(len(weights["labels"]))
    own = [[sum(states.get((*a, label), 0) for a in row) for label in labels] for row in attributes(word)]
    masses = {
        tuple(weights["labels"][label] for label in path): math.exp(
            sum(row[label] for row, label in zip(own, path, strict=True))
            + sum(transitions.get(step, 0) for step in itertools.pairwise(path))
        )
        for path in itertools.product(labels, repeat=len(word))
    }
    total = sum(masses.values())
    return {path: mass / total for path, mass in masses.items()}


@pytest.mark.parametrize("word", WORDS)
def test_n_best_equals_brute_force(trainer, word):
    expected = brute_force(trainer.weights(), blocks(word))
    found = Search(trainer.weights()).n_best(blocks(word), 30)
    assert [p for _, p in found] == pytest.approx(sorted(expected.values(), reverse=True)[:30], rel=1e-3)
    assert [p for _, p in found] == pytest.approx([expected[tuple(path)] for path, _ in found], rel=1e-3)


@pytest.mark.parametrize("word", WORDS)
def test_the_best_path_and_its_probability_are_crfsuites(trainer, word):
    tagger = trainer.crf.tagger_
    best = tagger.tag(trainer.encode(blocks(word)))
    [(path, probability)] = Search(trainer.weights()).n_best(blocks(word), 1)
    assert path == [trainer.labels[int(label)] for label in best]
    assert probability == pytest.approx(tagger.probability(best), rel=1e-3)


def test_the_table_holds_each_tokens_total_probability(trainer, tmp_path):
    word, totals = blocks("thing"), Counter()
    for path, probability in brute_force(trainer.weights(), word).items():
        kept = [
            {"=": b.letters, "+": b.letters + b.letters[-1], ">": ""}[label[0]]
            for b, label in zip(word, path, strict=True)
        ]
        totals["".join(start + label[1:] for start, label in zip(kept, path, strict=True))] += probability
    tables = Tables(tmp_path)
    tables.save_strings("words", ["thing"])
    keys, costs = Search(trainer.weights()).reverse_table(number_items([word]), np.array([1e-9]))
    table = ReverseTable(keys, costs, tables.strings("words"), np.zeros(1))
    for token, probability in totals.most_common(15):
        assert table.look_up([token], 1)[0] == [("thing", pytest.approx(math.log(probability), abs=0.06))]


@pytest.mark.parametrize(
    ("block", "letters", "label"),
    [("t", "t", "="), ("t", "te", "=e"), ("t", "tt", "+"), ("er", "a", ">a"), ("e", "", ">")],
)
def test_labels(block, letters, label):
    assert label_of(block, letters) == label


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crf")
    priors = {"trying": -8, "bat": -6, "bet": -12, "judge": -9, "go": -5} | {word: -7 for _, word in PAIRS}
    lexicon = Lexicon.build("und", [Entry(word, prior, LISTED) for word, prior in priors.items()], Tables(folder))
    lookup.train(TrainingTask([Pair(*pair) for pair in PAIRS], lexicon, lookup.Settings()), folder)
    files = SystemFiles(lexicon, folder, Tables(folder))
    lookup.derive(files)
    return lookup.load(files)


@pytest.mark.parametrize(("token", "word"), [("tryin", "trying"), ("bt", "bat"), ("gooooo", "go"), ("jugde", "judge")])
def test_the_table_reaches_words_that_were_in_no_pair(system, token, word):
    assert system.propose([token], 5)[0][0].word == word
