import numpy as np
import pytest

from blockseg.errors import InputError
from combine._native import softmax
from combine.rank.learned.features import Schema, word_schema
from combine.rank.learned.fitting.boosting import PARTS, Bonus, Groups, Method, fit_forests
from combine.rank.learned.forest import bind, pack

SCHEMA = word_schema()


def walk(tree, row):
    while isinstance(tree, list):
        tree = tree[3] if row[tree[0]] > np.float32(tree[1]) else tree[2]
    return tree


BONUSES = [Bonus(SCHEMA.names[0], 0, 2.0), Bonus("remembered", 0, 4.0)]


@pytest.mark.parametrize("method", [Method(), Method(bonuses=BONUSES, whole_forests=2)])
def test_fitted_forests_are_calibrated_and_compile_exactly(method):
    rng, groups = np.random.default_rng(0), Groups()
    rows = np.zeros((3000, 2, len(SCHEMA.names)), np.float32)
    rows[:, :, :3] = rng.integers(0, 2, (3000, 2, 3))
    truth = softmax(3.0 * rows[:, :, 0].ravel() - rows[:, :, 1].ravel(), np.full(3000, 2)).reshape(-1, 2)
    for number, (group, (first, second)) in enumerate(zip(rows, truth, strict=True)):
        draw = rng.random()
        groups.add(group, [draw < first, first <= draw < first + second], 1.0, number % PARTS)
    trees, _ = fit_forests(groups, SCHEMA, method)
    flat = rows.reshape(-1, len(SCHEMA.names))
    scores = bind(pack(trees), SCHEMA).score(flat)
    assert np.abs(softmax(scores, np.full(3000, 2)) - truth.ravel()).mean() < 0.03
    assert scores[:50] == pytest.approx(
        [sum(walk(tree, row) for tree in trees["trees"]) for row in flat[:50]], abs=1e-4
    )


def test_a_bonus_stays_where_the_examples_are_too_few_to_teach_it():
    rng, groups, remembered = np.random.default_rng(0), Groups(), SCHEMA.column["remembered"]
    rows = np.zeros((600, 2, len(SCHEMA.names)), np.float32)
    rows[:, :, 0] = rng.integers(0, 2, (600, 2))
    rows[:3, 1, remembered] = 1
    for number, group in enumerate(rows):
        second = number < 3 or rng.random() < 0.5
        groups.add(group, [not second, second], 1.0, number % PARTS)
    average, parts = fit_forests(groups, SCHEMA, Method(bonuses=BONUSES[1:]))
    for trees in (average, *parts):
        other, known = bind(pack(trees), SCHEMA).score(rows[0])
        assert known - other > 3


TREES = {"columns": ["unused", "length", "prior"], "trees": [[1, 3.5, 1.0, [2, -10.0, 2.0, 4.0]]]}


@pytest.mark.parametrize("names", [["is_token", "length", "prior"], ["prior", "new", "is_token", "length"]])
def test_a_forest_finds_its_features_by_name(names):
    rows = [{"length": 2, "prior": -5}, {"length": 5, "prior": -12}, {"length": 5, "prior": -5}]
    matrix = np.array([[row.get(name, 99) for name in names] for row in rows], np.float32)
    assert bind(pack(TREES), Schema(dict.fromkeys(names, ""))).score(matrix).tolist() == [1, 2, 4]


def test_a_forest_that_tests_an_unknown_feature_is_refused():
    with pytest.raises(InputError, match="needs the feature 'prior'"):
        bind(pack(TREES), Schema({"is_token": "", "length": ""}))


def test_a_feature_may_have_more_thresholds_than_a_byte_can_count():
    trees = [[0, float(threshold), 0.0, 1.0] for threshold in range(700)]
    rows = np.array([[0, value] for value in np.arange(-1, 701, 0.5)], np.float32)
    forest = bind(pack({"columns": ["length"], "trees": trees}), Schema({"is_token": "", "length": ""}))
    assert forest.score(rows).tolist() == np.clip(np.ceil(rows[:, 1]), 0, 700).tolist()
