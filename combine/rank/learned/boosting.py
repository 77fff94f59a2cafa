"""Fits boosted trees that choose one row in each group, with calibrated probabilities."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from combine._native import Forest
from combine.rank.learned.features import Schema
from combine.rank.learned.forest import Trees
from combine.rank.softmax import softmax

PARTS = 3
_MOST_TREES, _PATIENCE = 300, 15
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
    "metric": "None",
    "deterministic": True,
    "force_col_wise": True,
    "verbosity": -1,
}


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

    def __init__(self, groups: Groups, chosen: Sequence[int]) -> None:
        self.sizes = np.array([len(groups.right[i]) for i in chosen])
        self._firsts = np.cumsum(self.sizes) - self.sizes
        self._right = np.concatenate([groups.right[i] for i in chosen])
        self._weights = np.array([groups.weights[i] for i in chosen])
        self._row_weights = np.repeat(self._weights, self.sizes)

    def value(self, scores: np.ndarray) -> float:
        found = softmax(scores, self.sizes)
        good, none = np.add.reduceat(found * self._right, self._firsts), 1 - np.add.reduceat(found, self._firsts)
        return float(-self._weights @ np.log(np.maximum(np.where(good > 0, good, none), _TINY)))

    def slopes(self, scores: np.ndarray, _: object) -> tuple[np.ndarray, np.ndarray]:
        found = softmax(scores, self.sizes)
        good = found * self._right
        wanted = good / np.repeat(np.add.reduceat(good, self._firsts) + _TINY**2, self.sizes)
        return self._row_weights * (found - wanted), self._row_weights * (
            _CURVATURE_FACTOR * found * (1 - found) + _LEAST_CURVATURE
        )


def fit_forests(groups: Groups, schema: Schema) -> tuple[Trees, list[Trees]]:
    """The average of PARTS forests, and each of them alone. Each stops when its held-back part stops gaining."""
    import lightgbm
    from scipy.optimize import minimize_scalar

    matrix = np.concatenate(groups.rows)
    # Most models have only some of the systems and context models, and so many features never vary.
    varying = np.flatnonzero(matrix.min(axis=0) < matrix.max(axis=0))
    matrix, names = matrix[:, varying], [schema.names[column] for column in varying]
    parts = np.array(groups.parts)
    row_parts = np.repeat(parts, [len(rows) for rows in groups.rows])
    boosters, held_back = [], []
    for part in range(PARTS):
        fitting, checking = (_Loss(groups, np.flatnonzero(mask).tolist()) for mask in (parts != part, parts == part))
        data, check_rows = lightgbm.Dataset(matrix[row_parts != part]), matrix[row_parts == part]
        booster = lightgbm.train(
            {**_PARAMETERS, "objective": fitting.slopes, "seed": part, "early_stopping_round": _PATIENCE},
            data,
            _MOST_TREES,
            valid_sets=[data.create_valid(check_rows)],
            feval=lambda scores, _, loss=checking: ("loss", loss.value(scores), False),  # lower is better
        )
        boosters.append(booster)
        held_back.append((checking, booster.predict(check_rows)))

    def loss_at(scale: float) -> float:
        return sum(loss.value(scale * scores) for loss, scores in held_back)

    scale = minimize_scalar(loss_at, bounds=_SCALES, method="bounded").x
    dumps = [[tree["tree_structure"] for tree in booster.dump_model()["tree_info"]] for booster in boosters]
    average: Trees = {"columns": names, "trees": [_nested(t, scale / PARTS) for dump in dumps for t in dump]}
    return average, [{"columns": names, "trees": [_nested(t, scale) for t in dump]} for dump in dumps]


def _nested(node: dict[str, Any], scale: float) -> Any:
    if "leaf_value" in node:
        return round(float(node["leaf_value"] * scale), 5)
    branches = (_nested(node[side], scale) for side in ("left_child", "right_child"))
    return [node["split_feature"], float(f"{node['threshold']:.6g}"), *branches]
