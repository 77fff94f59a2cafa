"""Boosted trees: from the nested lists that a model keeps to the arrays that compiled code scores."""

from typing import Any, TypedDict

import numpy as np

from blockseg.tables import Tables
from combine._native import COLUMNS, Forest
from combine.systems import SYSTEMS

WORD_COLUMNS = [*COLUMNS, *(f"{system}_{part}" for system in SYSTEMS for part in ("rank", "score", "lead", "gain"))]
SHORTLIST_COLUMNS = ["chance", "chance_rank", "best_chance", "best_distance", "best_gain"]
PLACE_COLUMNS = [
    *("shape", "starts", "sentence_length", "capitals", "doubtful", "marks", "first_capital"),
    *(f"{side}_{fact}" for side in ("before", "after") for fact in ("shape", "standing")),
]
CONTEXT_MODELS = ("text", "pairs", "affixes", "speech")
CONTEXT_COLUMNS = [
    f"{model}_{part}"
    for model in CONTEXT_MODELS
    for part in ("alone", "left", "right", "bond", "bond_gain", "gain", "lead", "token_bond", "overall")
]
STAGES = {"words": WORD_COLUMNS, "context": WORD_COLUMNS + SHORTLIST_COLUMNS + PLACE_COLUMNS + CONTEXT_COLUMNS}
"""The two forests of `--rank learned`, with their columns."""


class Trees(TypedDict):
    columns: list[str]
    trees: list[Any]
    """A tree is a score, or [column, threshold, tree for values up to the threshold, tree for greater ones]."""


def forest_arrays(trees: Trees, stage: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    number = [STAGES[stage].index(name) for name in trees["columns"]]
    size = 1 << Forest.DEPTH
    shape = (-(-len(trees["trees"]) // Forest.TOGETHER) * Forest.TOGETHER, size)
    columns, thresholds, leaves = (
        np.zeros(shape, np.uint16),
        np.full(shape, np.inf, np.float32),
        np.zeros(shape, np.float32),
    )
    for row, tree in enumerate(trees["trees"]):
        pending = [(1, tree)]
        for node, branch in pending:
            if isinstance(branch, list):
                columns[row, node], thresholds[row, node] = number[branch[0]], branch[1]
                pending += [(2 * node, branch[2]), (2 * node + 1, branch[3])]
            else:
                # Below an early leaf every threshold is infinite, so a row always goes left.
                leaves[row, (node << (Forest.DEPTH + 1 - node.bit_length())) - size] = branch
    return columns, thresholds, leaves


def save_forest(trees: Trees, stage: str, tables: Tables) -> None:
    for name, array in zip(("columns", "thresholds", "leaves"), forest_arrays(trees, stage), strict=True):
        tables.save_array(f"{stage}.{name}", array)


def open_forest(stage: str, tables: Tables) -> Forest:
    return Forest(
        tables.array(f"{stage}.columns"), tables.array(f"{stage}.thresholds"), tables.array(f"{stage}.leaves")
    )


def chances(scores: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """A softmax within each group of rows. Every group also has "none of these", with the score 0."""
    masses = np.exp(np.clip(scores, -40, 40), dtype=float)
    return masses / np.repeat(1 + np.add.reduceat(masses, np.cumsum(sizes) - sizes), sizes)
