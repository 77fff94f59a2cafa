"""A model that has been opened."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from blockseg.errors import InputError
from blockseg.lexicon import Lexicon
from blockseg.system import Place, System
from blockseg.tables import Tables
from combine.model.builtin import FOLDER, builtin_names, cached_tables
from combine.model.layout import AFFIX_MODEL, PAIRS_MODEL, TEXT_MODEL
from combine.model.manifest import NAME, TABLES, Habits, read_manifest
from combine.model.memory import Memory
from combine.model.word_models import AffixModel, EnglishSpeechModel, KenlmModel, WordModel
from combine.systems import system_module

WordModels = Mapping[str, WordModel]
"""By the names in `combine.rank.forest.CONTEXT_MODELS`."""


@dataclass(frozen=True)
class Knowledge:
    """What a ranker consults. During training, each fold has its own."""

    lexicon: Lexicon
    memory: Memory
    systems: Mapping[str, System]
    habits: Habits
    word_models: Callable[[], WordModels]
    """Called only when there is a sentence to look at."""


def general_word_model(folder: Path, lang: str) -> WordModel | None:
    if (folder / TEXT_MODEL).exists():
        return KenlmModel(folder / TEXT_MODEL)
    return EnglishSpeechModel() if lang == "en" else None


def general_word_models(folder: Path, lang: str) -> dict[str, WordModel]:
    general = general_word_model(folder, lang)
    models = {"text": general} if general else {}
    if lang == "en" and not isinstance(general, EnglishSpeechModel):
        models["speech"] = EnglishSpeechModel()
    return models


def own_word_models(folder: Path) -> dict[str, WordModel]:
    """Those of the standard side of the training sentences."""
    if not (folder / PAIRS_MODEL).exists():
        return {}
    return {"pairs": KenlmModel(folder / PAIRS_MODEL), "affixes": AffixModel(folder / AFFIX_MODEL)}


def find_model(name: str | os.PathLike[str]) -> Path:
    """A built-in name wins over a folder of that name, which `./` reaches."""
    if name in builtin_names():
        return FOLDER / name
    if not (Path(name) / NAME).is_file():
        problem = f"has no {NAME}" if Path(name).is_dir() else "no such model"
        raise InputError(f"{name}: {problem}; name a folder from `combine train`, or {' or '.join(builtin_names())}")
    return Path(name).resolve()


class Model:
    def __init__(self, name: str | os.PathLike[str]) -> None:
        self.folder = find_model(name)
        self.manifest = read_manifest(self.folder)

    @cached_property
    def tables(self) -> Tables:
        if any(name.startswith(f"{TABLES}/") for name in self.manifest.files):
            return Tables(self.folder / TABLES)
        return cached_tables(self.folder, self.manifest)

    def knowledge(self, systems: Sequence[str], engine: str | None) -> Knowledge:
        for name in systems:
            if name not in self.manifest.systems:
                has = ",".join(self.manifest.systems)
                raise InputError(
                    f"{self.folder.name}: has no system '{name}'; choose from {has}, or train with --systems"
                )
        lexicon = Lexicon(self.manifest.lang, self.tables / "lexicon")
        places = {name: Place(lexicon, self.folder / name, self.tables / name, engine) for name in systems}
        loaded = {name: system_module(name).load(place) for name, place in places.items()}
        memory = Memory(self.tables / "memory")
        return Knowledge(lexicon, memory, loaded, self.manifest.habits, lambda: self._word_models)

    @cached_property
    def _word_models(self) -> WordModels:
        return general_word_models(self.folder, self.manifest.lang) | own_word_models(self.folder)
