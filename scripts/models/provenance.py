"""Finds the recipes, hashes them, and tells whether a model was built from its present one.

A model's record, the field `build` of its manifest, holds:

    recipe   the hash of its recipe
    data     the SHA-256 of each file that it read from outside the repository

The hash covers the recipe's file, the code in scripts/models and in combine/training/planting that it imports, directly
or not, and its sources in scripts/data. Comments, layout, type hints and imports do not count. Nor does the rest of the
library, which must go on reading older models anyway.
"""

import ast
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from inputs import SOURCES, Inputs, source_lines

from blockseg.errors import InputError
from blockseg.modelfiles import read_json
from combine.model.layout import MANIFEST
from combine.training import planting
from combine.training.fingerprint import code_fingerprint, files_in, fingerprint
from combine.training.recipe import Recipe

RECORD = "build.json"
"""Holds the record where a recipe ships only some files, and so no manifest."""
_HERE = Path(__file__).parent


class RecipeModule(Protocol):
    """A file of recipes/. It may also have `SHIPPED`, the only files of the model that are wanted.

    One that learns from finished models names them in `MODELS`, and has `write(inputs, models, folder)` for `recipe`.
    """

    SOURCES: list[str]
    """The files and folders of scripts/data that it reads."""
    DATA: list[str]
    """The files of the public data that it reads."""

    def recipe(self, inputs: Inputs) -> Recipe: ...

    def write(self, inputs: Inputs, models: dict[str, Path], folder: Path) -> None: ...


def recipe_names() -> list[str]:
    """In the order in which to build them. Those that ship only some files come first: the others borrow from them.

    Those that learn from finished models come last.
    """
    names = sorted(path.stem.replace("_", "-") for path in (_HERE / "recipes").glob("[!_]*.py"))
    return sorted(names, key=lambda name: (bool(needed_models(name)), not shipped_files(name)))


def load_recipe(name: str) -> RecipeModule:
    return cast(RecipeModule, import_module(_module_name(name)))


def shipped_files(name: str) -> list[str]:
    """Empty if the whole model is shipped."""
    return getattr(load_recipe(name), "SHIPPED", [])


def needed_models(name: str) -> list[str]:
    return getattr(load_recipe(name), "MODELS", [])


def recipe_hash(name: str) -> str:
    code = sorted(map(code_fingerprint, _code_of(_module_name(name))))
    sources = []
    for source in load_recipe(name).SOURCES:
        if not (SOURCES / source).exists():
            raise InputError(f"{SOURCES / source}: is missing; restore it, or take it out of the recipe of {name}")
        sources.append({file: source_lines(path) for file, path in files_in(SOURCES / source).items()})
    return fingerprint([code, sources, *map(recipe_hash, needed_models(name))])


def staleness(name: str, folder: Path) -> str | None:
    """Why the model in `folder` does not count as built from the present recipe, or None if it does."""
    if not folder.is_dir():
        return "has not been built"
    built_from = _record(folder).get("recipe")
    if built_from is None:
        return "has no record of a recipe"
    return None if built_from == recipe_hash(name) else "was built before its recipe, sources or planting changed"


def _record(folder: Path) -> dict[str, Any]:
    for path in (folder / MANIFEST, folder / RECORD):
        if path.exists():
            try:
                return dict(read_json(path).get("build", {}))
            except (ValueError, TypeError, AttributeError):
                raise InputError(f"{path}: is damaged; build the model again") from None
    return {}


def _module_name(name: str) -> str:
    return f"recipes.{name.replace('-', '_')}"


def _code_of(module: str) -> set[Path]:
    """The module's file, and those that it reaches by imports, as far as the hash covers them."""
    found, pending = set(), [module]
    while pending:
        path = _covered_file(pending.pop())
        if path and path not in found:
            found.add(path)
            pending += _imports(path)
    return found


def _covered_file(module: str) -> Path | None:
    inside = module.removeprefix(f"{planting.__name__}.")
    folder = _HERE if inside == module else Path(planting.__file__).parent
    path = folder / f"{inside.replace('.', '/')}.py"
    return path if path.is_file() else None


def _imports(path: Path) -> Iterator[str]:
    """The names in a file's imports that could be modules."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
