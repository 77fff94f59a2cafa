"""What a system is. Its module has three functions:

    train(task: Task, folder: Path) -> None             learn, and write readable source files into `folder`
    derive(place: Place) -> None                        turn those into memory-mapped tables
    load(place: Place) -> System

Tokens and words are folded (`blockseg.spelling.fold`) unless an argument says `written`.
"""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from blockseg.lexicon import Lexicon
from blockseg.tables import Tables

Settings = TypeVar("Settings")


class Pair(NamedTuple):
    token: str
    standard: str
    times: int = 1


class Trial(NamedTuple):
    """A split of the pairs to tune weights on. Its lexicon has not seen the held-back pairs."""

    pairs: Sequence[Pair]
    held_back: Sequence[Pair]
    lexicon: Lexicon


@dataclass(frozen=True)
class Task:
    pairs: Sequence[Pair]
    """Distinct and sorted. Running text also gives pairs whose two sides are equal. There may be none."""
    lexicon: Lexicon
    settings: Any
    """An instance of the module's `Settings` dataclass, filled from its table in the config file."""
    tuned: Path | None = None
    """When training a fold: the folder of the system trained on all pairs, whose tuned weights may be copied."""
    config_folder: Path = field(default_factory=Path)
    """What file names in the settings are relative to."""
    trial: Trial | None = None


@dataclass(frozen=True)
class Place:
    lexicon: Lexicon
    folder: Path
    tables: Tables
    engine: str | None = None
    """The translation engine that the user asked for, if any."""


class System(ABC):
    @abstractmethod
    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        """At most `top` distinct candidates for each token, best first. The token itself may be among them."""

    def protects(self, written: str, starts_sentence: bool) -> bool:
        """Whether the published method leaves this token alone. `--rank learned` does not ask."""
        return False

    def settle(self, written: str, starts_sentence: bool, word_class: str | None) -> Candidate | None:
        """An answer that follows from the token's capitals or Universal POS tag. It overrides every ranker."""
        return None


def read_settings(kind: type[Settings], table: Mapping[str, Any], where: str) -> Settings:
    """Fill a dataclass whose fields all have defaults, refusing unknown keys and values of the wrong type."""
    defaults = dataclasses.asdict(kind())  # type: ignore[call-overload]
    for key, value in table.items():
        if key not in defaults:
            raise InputError(f"{where}: unknown setting '{key}'; the settings are {', '.join(defaults) or 'none'}")
        expected = type(defaults[key])
        if type(value) is not expected and (expected, type(value)) not in ((float, int), (tuple, list)):
            raise InputError(f"{where}: '{key}' is {value!r}; give a value like {defaults[key]!r}")
    try:
        return kind(**{key: type(defaults[key])(value) for key, value in table.items()})
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def require(settings: object, **allowed: Sequence[object]) -> None:
    """For a `Settings.__post_init__`: each named field must hold one of the choices, or lie in the range."""
    for key, choices in allowed.items():
        if (value := getattr(settings, key)) not in choices:
            listed = (
                ", ".join(map(str, choices)) if not isinstance(choices, range) else f"{choices[0]} to {choices[-1]}"
            )
            raise InputError(f"'{key}' is {value!r}; choose from {listed}")
