"""The one place that finds a model by name or path, and opens it."""

import os
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from blockseg.errors import InputError
from blockseg.lexicon import Lexicon
from blockseg.system import SystemFiles
from blockseg.tables import Tables
from combine.context.models import open_context_models
from combine.model.cache import cached_tables
from combine.model.layout import MANIFEST, TABLES
from combine.model.manifest import read_manifest
from combine.rank.base import Resources
from combine.systems import known_systems, system_module
from combine.text.memory import Memory

_BUILTIN_FOLDER = Path(__file__).resolve().parents[1] / "data"
_FIRST_NAMES = ("en", "en-historical")


def builtin_names() -> list[str]:
    return sorted(path.parent.name for path in _BUILTIN_FOLDER.glob(f"*/{MANIFEST}"))


def builtin_folder(name: str) -> Path:
    """Where the model or the forests of this name ship, whatever the working folder holds."""
    return _BUILTIN_FOLDER / name


def from_reference(reference: str) -> Path:
    """The folder that `Model.reference` stands for on this machine."""
    return Path(reference) if Path(reference).is_absolute() else builtin_folder(reference)


def is_builtin(name: str | os.PathLike[str]) -> bool:
    """A name of the first release wins over a folder of that name, which `./` reaches.

    A later one does not, since a program may have been opening its own model by that name.
    """
    return name in builtin_names() and (name in _FIRST_NAMES or not (Path(name) / MANIFEST).is_file())


def find_model(name: str | os.PathLike[str]) -> Path:
    if is_builtin(name):
        return builtin_folder(os.fspath(name))
    if not (Path(name) / MANIFEST).is_file():
        problem = f"has no {MANIFEST}" if Path(name).is_dir() else "no such model"
        raise InputError(
            f"{name}: {problem}; name a folder from `combine train`, or one of {', '.join(builtin_names())}"
        )
    return Path(name).resolve()


class Model:
    def __init__(self, name: str | os.PathLike[str]) -> None:
        self.folder = find_model(name)
        self.manifest = read_manifest(self.folder)
        self._cached_tables = cache(partial(cached_tables, self.folder, self.manifest))

    @property
    def reference(self) -> str:
        """Names the model to another process. A built-in one goes by name, since other machines keep it elsewhere."""
        return self.folder.name if self.folder.parent == _BUILTIN_FOLDER else str(self.folder)

    def tables(self, systems: Sequence[str]) -> Tables:
        """Those that every run needs, and those of `systems`."""
        return Tables(self.folder / TABLES) if self.manifest.has_tables else self._cached_tables(tuple(systems))

    def resources(self, systems: Sequence[str], engine: str | None) -> Resources:
        for name in systems:
            if name not in self.manifest.systems:
                has = ",".join(self.manifest.systems)
                raise InputError(
                    f"{self.folder.name}: has no system '{name}'; choose from {has}, or train with --systems"
                )
        tables = self.tables(systems)
        lexicon = Lexicon(self.manifest.lang, tables / "lexicon", self.manifest.language)
        loaded = {
            name: system_module(name).load(SystemFiles(lexicon, self.folder / name, tables / name, engine))
            for name in known_systems(systems)
        }
        memory = Memory(tables / "memory")
        context = cache(lambda: open_context_models(self.folder, lexicon, tables))
        return Resources(lexicon, memory, loaded, self.manifest.policy, context)
