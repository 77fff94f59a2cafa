"""The contract of a system: a module that maps tokens to scored candidates.

A system lives in three steps. `train` learns from pairs and writes readable source files. `derive` turns those into
memory-mapped tables, which can always be made again. `load` opens the tables as a `System`. `SystemModule` states
this, and `spell/jazzy.py` is the smallest example.

Tokens and words are folded (`blockseg.spelling.fold`) unless an argument says `written`.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol, runtime_checkable

from blockseg.candidate import Candidate
from blockseg.lexicon import Lexicon
from blockseg.tables import Tables

Misspeller = Callable[[str, random.Random], str]
"""Draws a way to misspell a word. It may return the word itself."""


class Pair(NamedTuple):
    token: str
    standard: str
    times: int = 1


class TuningSplit(NamedTuple):
    """A split of the pairs to tune weights on. Its lexicon has not seen the held-back pairs."""

    pairs: Sequence[Pair]
    held_back: Sequence[Pair]
    lexicon: Lexicon


@dataclass(frozen=True)
class SystemSettings:
    """The base of a system's table in a config file. Every field needs a default."""

    def require_tools(self) -> None:
        """Raise `InputError` if training needs a program that is not here. It is called before any long work."""


@dataclass(frozen=True)
class TrainingTask:
    pairs: Sequence[Pair]
    """Distinct and sorted. Running text also gives pairs whose two sides are equal. There may be none."""
    lexicon: Lexicon
    settings: Any
    """An instance of the module's own `Settings`."""
    tuned: Path | None = None
    """The folder of the same system, trained before, whose tuned weights may be copied."""
    config_folder: Path = field(default_factory=Path)
    """What file names in the settings are relative to."""
    tuning: TuningSplit | None = None


@dataclass(frozen=True)
class SystemFiles:
    lexicon: Lexicon
    folder: Path
    """Holds what `train` wrote."""
    tables: Tables
    """Holds what `derive` wrote."""
    engine: str | None = None
    """The translation engine that the user asked for, if any."""


class System(ABC):
    extra_letters = ""
    """Characters that the system reads as letters, so that they must not cut a token."""

    @abstractmethod
    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        """At most `top` distinct candidates for each token, best first. The token itself may be among them."""

    def misspeller(self) -> Misspeller | None:
        """The system's error model run backwards, if it has one. Training plants errors in standard text with it."""
        return None

    def protects(self, written: str, *, starts_sentence: bool) -> bool:
        """Whether the published method leaves this token alone. `--rank learned` does not ask."""
        return False

    def settle(self, written: str, *, starts_sentence: bool, word_class: str | None) -> Candidate | None:
        """An answer that follows from the token's capitals or Universal POS tag. It overrides every ranker."""
        return None


@runtime_checkable
class SystemModule(Protocol):
    """What a module must define to be listed in `combine.systems.SYSTEMS`."""

    @property
    def Settings(self) -> type[SystemSettings]:
        """A frozen dataclass."""

    def train(self, task: TrainingTask, folder: Path) -> None:
        """Learn, and write source files into the empty `folder`. The same task must give the same files."""

    def derive(self, files: SystemFiles) -> None:
        """Make `files.tables` from the source files and the lexicon alone."""

    def load(self, files: SystemFiles) -> System:
        """Open the tables. The system must never propose a word that `files.lexicon` hides."""
