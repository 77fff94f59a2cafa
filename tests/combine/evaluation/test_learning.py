from itertools import pairwise

import pytest

from combine.evaluation.learning import learning_curve
from combine.text.corpus import Corpus, Labelled


def trained_shares(corpus):
    shares, models = [], []

    def train(corpora, out):
        out.mkdir()
        shares.extend(corpora)
        models.append(out)

    steps = learning_curve([corpus], train, lambda model: [model])
    assert steps == [(len(share.tokens), [model]) for share, model in zip(shares, models, strict=True)]
    assert not any(model.exists() for model in models)
    return shares


def pairs(count):
    return [Labelled(f"t{n:03}", (f"w{n}",)) for n in range(count)]


@pytest.mark.parametrize(("count", "sizes"), [(80, [10, 20, 40, 80]), (8, [3, 4, 8]), (2, [2])])
def test_shares_grow_and_nest(count, sizes):
    corpus = Corpus("pairs", [pairs(count)], has_breaks=False)
    shares = trained_shares(corpus)
    assert [len(share.tokens) for share in shares] == sizes
    assert all(set(small.tokens) < set(large.tokens) for small, large in pairwise(shares))
    assert shares[-1] == corpus
    assert shares == trained_shares(corpus)


def test_a_sorted_list_is_sampled_not_cut():
    assert trained_shares(Corpus("pairs", [pairs(80)], has_breaks=False))[0].tokens != pairs(10)


def test_sentences_stay_whole():
    sentences = [pairs(length) for length in range(1, 33)]
    first = trained_shares(Corpus("text", sentences, has_breaks=True))[0]
    assert len(first.sentences) == 4
    assert all(sentence in sentences for sentence in first.sentences)
