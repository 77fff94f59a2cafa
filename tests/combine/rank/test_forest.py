import numpy as np
import pytest

from combine._native import Forest
from combine.rank.forest import WORD_COLUMNS, chances, forest_arrays
from combine.training.boosting import PARTS, Groups, fit_forests


def walk(tree, row):
    while isinstance(tree, list):
        tree = tree[3] if row[tree[0]] > np.float32(tree[1]) else tree[2]
    return tree


def test_fitted_forests_are_calibrated_and_compile_exactly():
    luck, groups = np.random.default_rng(0), Groups()
    rows = np.zeros((3000, 2, len(WORD_COLUMNS)), np.float32)
    rows[:, :, :3] = luck.integers(0, 2, (3000, 2, 3))
    truth = chances(3.0 * rows[:, :, 0].ravel() - rows[:, :, 1].ravel(), np.full(3000, 2)).reshape(-1, 2)
    for number, (group, (first, second)) in enumerate(zip(rows, truth, strict=True)):
        draw = luck.random()
        groups.add(group, [draw < first, first <= draw < first + second], 1.0, number % PARTS)
    trees, _ = fit_forests(groups, "words")
    flat = rows.reshape(-1, len(WORD_COLUMNS))
    scores = Forest(*forest_arrays(trees, "words")).score(flat)
    assert np.abs(chances(scores, np.full(3000, 2)) - truth.ravel()).mean() < 0.03
    assert scores[:50] == pytest.approx(
        [sum(walk(tree, row) for tree in trees["trees"]) for row in flat[:50]], abs=1e-4
    )
