"""Boosted trees: from the nested lists that a model keeps to the arrays that compiled code scores.

Both forms carry their own list of feature names, and their nodes count in that list. Only `bind` knows the columns
of this process, so a saved model does not depend on which systems or features a release has.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from blockseg.errors import InputError
from blockseg.modelfiles import read_json
from blockseg.numeric import np
from blockseg.tables import Tables
from combine._native import Forest
from combine.rank.learned.features import FORMER_NAMES, Schema

STAGES = ("words", "context")
TRIAGE = "triage"
"""A third forest, which only saves time. Most models have none."""


class Trees(TypedDict):
    columns: list[str]
    """The names of the features."""
    trees: list[Any]
    """A tree is a score, or [feature, threshold, tree for values up to the threshold, tree for greater ones]."""


class PackedTrees(NamedTuple):
    """A row for each tree, padded to full depth. See native/rank/forest.h."""

    names: list[str]
    """The features that some node tests."""
    features: memoryview
    thresholds: memoryview
    leaves: memoryview


def trees_file(folder: Path, stage: str) -> Path:
    return folder / "learned" / f"{stage}.json.gz"


def read_trees(folder: Path, stage: str) -> Trees:
    trees: Trees = read_json(trees_file(folder, stage))
    return {**trees, "columns": [FORMER_NAMES.get(name, name) for name in trees["columns"]]}


def pack(trees: Trees) -> PackedTrees:
    depth, size = Forest.DEPTH, 1 << Forest.DEPTH
    shape = (math.ceil(len(trees["trees"]) / Forest.TOGETHER) * Forest.TOGETHER, size)
    cells = math.prod(shape)
    features, thresholds, leaves = [0] * cells, [math.inf] * cells, [0.0] * cells
    numbers: dict[str, int] = {}
    for first, tree in zip(range(0, cells, size), trees["trees"], strict=False):
        pending = [(1, tree)]
        for node, branch in pending:
            if isinstance(branch, list):
                feature, thresholds[first + node], left, right = branch
                features[first + node] = numbers.setdefault(trees["columns"][feature], len(numbers))
                pending += ((2 * node, left), (2 * node + 1, right))
            else:
                # Below an early leaf every threshold is infinite, so a row always goes left.
                leaves[first + (node << (depth + 1 - node.bit_length())) - size] = branch
    typed = ((features, np.uint16), (thresholds, np.float32), (leaves, np.float32))
    return PackedTrees(list(numbers), *(np.array(values, kind).reshape(shape).data for values, kind in typed))


def bind(packed: PackedTrees, schema: Schema) -> Forest:
    for name in packed.names:
        if name not in schema.column:
            raise InputError(f"the model's ranker needs the feature '{name}', which is not here; upgrade blocknorm")
    columns = schema.columns(packed.names) or [0]  # the padding tests the first
    return Forest(columns, packed.features, packed.thresholds, packed.leaves)


def derive_forests(folder: Path, tables: Tables) -> None:
    for stage in (*STAGES, TRIAGE) if trees_file(folder, TRIAGE).exists() else STAGES:
        packed = pack(read_trees(folder, stage))
        tables.save_strings(f"{stage}.names", packed.names)
        tables.save_array(f"{stage}.features", packed.features)
        tables.save_array(f"{stage}.thresholds", packed.thresholds)
        tables.save_array(f"{stage}.leaves", packed.leaves)


def open_forest(stage: str, tables: Tables, schema: Schema) -> Forest:
    arrays = {part: tables.mapped(f"{stage}.{part}") for part in ("features", "thresholds", "leaves")}
    return bind(PackedTrees(list(tables.strings(f"{stage}.names")), **arrays), schema)
