"""Forests for a stage that the training data does not suffice for. A forest holds no words, only numbers."""

from combine.model.opened import BUILTIN_FOLDER, Model
from combine.rank.learned.forest import Trees, read_trees

_FALLBACK = BUILTIN_FOLDER / "fallback"
"""Forests that were fitted on English without a context network, and serve any language."""


def borrowed_forest(stage: str, context_from: Model | None) -> Trees:
    """A model that has taken another's context network can use that model's forests."""
    return read_trees(context_from.folder if context_from else _FALLBACK, stage)
