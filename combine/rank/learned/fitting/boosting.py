"""Fits boosted trees that choose one row in each group, with calibrated probabilities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from combine._native import Forest, softmax
from combine.rank.learned.features import Schema
from combine.rank.learned.forest import Trees

PARTS = 3
_MOST_TREES = 300
_LONGER_ON_ALL = 1.4
"""A forest of all groups has none to stop it. It gets this many times the trees of one that had two thirds."""
_WHOLE_SHARE = 0.4
"""Of such forests together, in the average."""
_TINY = 1e-12
"""Keeps logarithms and quotients finite."""
_CURVATURE_FACTOR, _LEAST_CURVATURE = 1.5, 1e-6
"""A step moves all rows of a group at once, so the curvature of one row alone would make it too long."""
_SCALES = (0.5, 2)
"""The range of the factor that calibrates the scores."""
_PARAMETERS = {
    "learning_rate": 0.12,
    "num_leaves": 24,
    "max_depth": Forest.DEPTH,
    "feature_fraction": 0.4,
    "min_data_in_leaf": 20,
    "min_sum_hessian_in_leaf": 1.0,
    "lambda_l2": 20.0,
    "max_bin": 63,
    "early_stopping_round": 15,
    "metric": "None",
    "deterministic": True,
    "force_col_wise": True,
    "verbosity": -1,
}
_CHECKED_EVERY, _MOST_TREES_OF_ONE = 12, 896
"""One group in twelve checks a forest of very many."""
_FOR_MANY_GROUPS = {
    "num_leaves": 40,
    "feature_fraction": 0.3,
    "lambda_l2": 5.0,
    "min_sum_hessian_in_leaf": 0.5,
    # Most rows are soon beyond doubt. Each tree sees the hardest, and a sample of the rest.
    "data_sample_strategy": "goss",
    "top_rate": 0.15,
    "other_rate": 0.1,
    "early_stopping_round": 50,
}
FOR_HASTE = {"learning_rate": 0.2, "lambda_l2": 10.0, "feature_fraction": 0.25, "bin_construct_sample_cnt": 40_000}
"""Where planted errors swell the examples, longer steps do as well in half the time."""
FOR_FEW_LABELS = {
    "extra_trees": True,
    "min_sum_hessian_in_leaf": 0.3,
    "lambda_l2": 5.0,
    "bin_construct_sample_cnt": 40_000,
}
"""Thresholds are drawn at random, since the best ones would fit the accidents of a few hundred errors."""
FOR_LISTS = {"learning_rate": 0.07, "num_leaves": 12, "feature_fraction": 0.25}
"""A list gives each token once, and so only a few thousand groups. Small trees and short steps suit those."""
_FOR_FEW_ROWS = {
    "num_leaves": 12,
    "max_depth": 5,
    "feature_fraction": 0.5,
    "lambda_l2": 10.0,
    "early_stopping_round": 0,
}
_TREES_FOR_FEW_ROWS = 100
_PILOT_TREES = 24
_FOR_A_PILOT = FOR_HASTE | {"learning_rate": 0.6, "max_delta_step": 4.0, "early_stopping_round": 0}
_TELLING_LOSS, _LEAST_KEPT_SHARE = 0.05, 0.06
"""A group with a smaller loss under the pilot is kept with a chance in proportion to it, down to this share."""


class Bonus(NamedTuple):
    """A score that rows have before any tree is fitted, if their feature is above the threshold."""

    feature: str
    threshold: float
    score: float


class Method(NamedTuple):
    parameters: Mapping[str, Any] = {}
    """Those of LightGBM that differ from the usual ones."""
    bonuses: Sequence[Bonus] = ()
    whole_forests: int = 0
    """So many more forests, fitted on all groups, join the average."""
    whole_below: int = 15_000
    """With more groups than this, those gain little and take long."""
    parts_below: int = 40_000
    """With more, one long forest takes the place of the average."""


USUAL = Method()


@dataclass
class Groups:
    """Groups of rows, of which at most one is right unless a token has several answers."""

    rows: list[np.ndarray] = field(default_factory=list)
    right: list[list[bool]] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    parts: list[int] = field(default_factory=list)
    """Each of the PARTS is held back from one forest."""

    def add(self, rows: np.ndarray, right: list[bool], weight: float, part: int) -> None:
        self.rows.append(rows)
        self.right.append(right)
        self.weights.append(weight)
        self.parts.append(part)


class _Loss:
    """The weighted cross-entropy of a softmax over each group's rows and "none of these"."""

    def __init__(self, groups: Groups, chosen: Sequence[int], bonuses: np.ndarray | float = 0.0) -> None:
        self._bonuses = bonuses
        self.sizes = np.array([len(groups.right[i]) for i in chosen])
        self._firsts = np.cumsum(self.sizes) - self.sizes
        self._right = np.concatenate([groups.right[i] for i in chosen])
        self._weights = np.array([groups.weights[i] for i in chosen])
        self._row_weights = np.repeat(self._weights, self.sizes)

    def value(self, scores: np.ndarray) -> float:
        return float(self.of_each(scores).sum())

    def of_each(self, scores: np.ndarray) -> np.ndarray:
        found = softmax(scores + self._bonuses, self.sizes)
        good, none = np.add.reduceat(found * self._right, self._firsts), 1 - np.add.reduceat(found, self._firsts)
        return -self._weights * np.log(np.maximum(np.where(good > 0, good, none), _TINY))

    def slopes(self, scores: np.ndarray, _: object) -> tuple[np.ndarray, np.ndarray]:
        found = softmax(scores + self._bonuses, self.sizes)
        good = found * self._right
        wanted = good / np.repeat(np.add.reduceat(good, self._firsts) + _TINY**2, self.sizes)
        return self._row_weights * (found - wanted), self._row_weights * (
            _CURVATURE_FACTOR * found * (1 - found) + _LEAST_CURVATURE
        )


def without_easy(groups: Groups) -> Groups:
    """Of the groups that a small pilot forest is sure of, only a sample, which weighs more for it."""
    import lightgbm

    matrix, loss = np.concatenate(groups.rows), _Loss(groups, range(len(groups.rows)))
    parameters = {**_PARAMETERS, **_FOR_A_PILOT, "objective": loss.slopes}
    pilot = lightgbm.train(parameters, lightgbm.Dataset(matrix), _PILOT_TREES)
    chances = np.clip(loss.of_each(np.asarray(pilot.predict(matrix))) / _TELLING_LOSS, _LEAST_KEPT_SHARE, 1)
    # Changes are few, so none is spared.
    chances[[not right[0] for right in groups.right]] = 1
    kept = Groups()
    for i in np.flatnonzero(np.random.default_rng(0).random(len(chances)) < chances).tolist():
        kept.add(groups.rows[i], groups.right[i], groups.weights[i] / chances.item(i), groups.parts[i])
    return kept


def fit_forests(groups: Groups, schema: Schema, method: Method = USUAL) -> tuple[Trees, list[Trees]]:
    """The average of PARTS forests, and each of them alone. Each stops when its held-back part stops gaining."""
    parts = np.array(groups.parts)
    return _fit(groups, schema, [parts == part for part in range(PARTS)], method, _MOST_TREES)


def fit_forest(groups: Groups, schema: Schema, method: Method = USUAL) -> Trees:
    """For a stage that needs no forest of each part."""
    if len(groups.parts) < method.parts_below:
        return fit_forests(groups, schema, method)[0]
    is_checked = np.arange(len(groups.parts)) % _CHECKED_EVERY == 0
    return _fit(groups, schema, [is_checked], method._replace(parameters=_FOR_MANY_GROUPS), _MOST_TREES_OF_ONE)[0]


def fit_classifier(matrix: np.ndarray, labels: np.ndarray, schema: Schema, trees: int) -> Trees:
    """For rows that belong to no group. A score is the log odds of the label."""
    import lightgbm

    parameters = {**_PARAMETERS, "objective": "binary", "early_stopping_round": 0}
    booster = lightgbm.train(parameters, lightgbm.Dataset(matrix, labels), trees)
    return {"columns": schema.names, "trees": [_nested(tree, 1) for tree in _structures(booster)]}


def fit_small_classifier(
    matrix: np.ndarray, labels: np.ndarray, weights: np.ndarray, names: Sequence[str], directions: Mapping[str, int]
) -> Trees:
    """For a few thousand rows. The score rises with each feature whose direction is 1, and falls with those of -1."""
    import lightgbm

    constraints = [directions.get(name, 0) for name in names]
    parameters = {**_PARAMETERS, **_FOR_FEW_ROWS, "objective": "binary", "monotone_constraints": constraints}
    booster = lightgbm.train(parameters, lightgbm.Dataset(matrix, labels, weight=weights), _TREES_FOR_FEW_ROWS)
    return {"columns": list(names), "trees": [_nested(tree, 1) for tree in _structures(booster)]}


def _fit(
    groups: Groups, schema: Schema, held_back: Sequence[np.ndarray], method: Method, most_trees: int
) -> tuple[Trees, list[Trees]]:
    """One forest for each mask of groups that are held back, and before them their average."""
    import lightgbm
    from scipy.optimize import minimize_scalar

    matrix = np.concatenate(groups.rows)
    start = np.zeros(len(matrix))
    for feature, threshold, score in method.bonuses:
        start += score * (matrix[:, schema.column[feature]] > threshold)
    # Most models have only some of the systems and context models, and so many features never vary.
    varying = np.flatnonzero(matrix.min(axis=0) < matrix.max(axis=0))
    matrix, names = matrix[:, varying], [schema.names[column] for column in varying]
    parameters, boosters, checks = {**_PARAMETERS, **method.parameters}, [], []
    for seed, is_checked in enumerate(held_back):
        is_checked_row = np.repeat(is_checked, [len(rows) for rows in groups.rows])
        fitting = _Loss(groups, np.flatnonzero(~is_checked).tolist(), start[~is_checked_row])
        checking = _Loss(groups, np.flatnonzero(is_checked).tolist(), start[is_checked_row])
        data, check_rows = lightgbm.Dataset(matrix[~is_checked_row]), matrix[is_checked_row]
        booster = lightgbm.train(
            {**parameters, "objective": fitting.slopes, "seed": seed},
            data,
            most_trees,
            valid_sets=[data.create_valid(check_rows)],
            feval=lambda scores, _, loss=checking: ("loss", loss.value(scores), False),  # lower is better
        )
        boosters.append(booster)
        checks.append((checking, booster.predict(check_rows)))

    def loss_at(scale: float) -> float:
        return sum(loss.value(scale * scores) for loss, scores in checks)

    scale = minimize_scalar(loss_at, bounds=_SCALES, method="bounded").x
    dumps = list(map(_structures, boosters))
    whole_forests = method.whole_forests if len(groups.rows) < method.whole_below else 0
    shares = [((1 - _WHOLE_SHARE * bool(whole_forests)) / len(dumps), dump) for dump in dumps]
    for seed in range(len(dumps), len(dumps) + whole_forests):
        whole = _Loss(groups, range(len(groups.rows)), start)
        unchecked = {**parameters, "objective": whole.slopes, "seed": seed, "early_stopping_round": 0}
        length = round(_LONGER_ON_ALL * sum(map(len, dumps)) / len(dumps))
        booster = lightgbm.train(unchecked, lightgbm.Dataset(matrix), length)
        shares.append((_WHOLE_SHARE / whole_forests, _structures(booster)))
    # A bonus is a tree of one node. One for a feature that never varied is left out, like any other tree on it.
    first = [[names.index(name), limit, 0.0, score] for name, limit, score in method.bonuses if name in names]

    def forest(mixed: Sequence[tuple[float, list[dict[str, Any]]]]) -> Trees:
        return {"columns": names, "trees": first + [_nested(t, scale * share) for share, dump in mixed for t in dump]}

    return forest(shares), [forest([(1, dump)]) for dump in dumps]


def _structures(booster: Any) -> list[dict[str, Any]]:
    return [tree["tree_structure"] for tree in booster.dump_model()["tree_info"]]


def _nested(node: dict[str, Any], scale: float) -> Any:
    if "leaf_value" in node:
        return round(float(node["leaf_value"] * scale), 5)
    branches = (_nested(node[side], scale) for side in ("left_child", "right_child"))
    return [node["split_feature"], float(f"{node['threshold']:.6g}"), *branches]
