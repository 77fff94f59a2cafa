import numpy as np
import pytest

from smt.weights import fit_weights, nbest


def test_fitting_finds_the_weights_that_chose():
    generator, truth = np.random.default_rng(1), np.array([2.0, -1.0, 0.0])
    rows = generator.normal(size=(1500, 6, 3))
    chosen = (rows @ truth + generator.gumbel(size=(1500, 6))).argmax(axis=1)
    lists = [(features, np.arange(6) == choice) for features, choice in zip(rows, chosen, strict=True)]
    assert list(fit_weights(lists, dict.fromkeys("abc", 0.0)).values()) == pytest.approx(truth, abs=0.15)


def test_lists_without_a_right_answer_change_nothing():
    assert fit_weights(nbest([("u", "you"), ("r", "are")], [[("us", [1.0])], []]), {"a": 0.5}) == {"a": 0.5}


def test_the_prior_always_counts():
    lists = [(np.array([[-9.0], [-1.0]]), np.array([True, False]))] * 50
    assert fit_weights(lists, {"prior": 1.0})["prior"] > 0


@pytest.mark.parametrize(("other", "marks"), [(("r", "are"), [True]), (("are", "are"), [False, True])])
def test_the_token_competes_only_if_some_tokens_stay(other, marks):
    [(_, right), _] = nbest([("u", "you"), other], [[("u", [0.0]), ("you", [1.0])], []])
    assert right.tolist() == marks
