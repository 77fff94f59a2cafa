"""What a model takes from another: its files, or the forest of a stage that the training data does not suffice for."""

import shutil
from collections.abc import Callable
from pathlib import Path

from combine.model.opened import Model, builtin_folder
from combine.rank.learned.forest import Trees, read_trees

_FALLBACK = builtin_folder("fallback")
"""Forests that were fitted on English without a context network, and serve any language."""


def copy_files(source: Model, folder: Path, is_wanted: Callable[[str], bool]) -> None:
    for name in filter(is_wanted, source.manifest.files):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source.folder / name, folder / name)


def borrowed_forest(stage: str, context_from: Model | None) -> Trees:
    """A model that has taken another's context network takes that model's forests too."""
    return read_trees(context_from.folder if context_from else _FALLBACK, stage)
