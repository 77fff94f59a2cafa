"""Reads a table of a config file into a dataclass of settings, and checks the values."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from blockseg.errors import InputError

Settings = TypeVar("Settings")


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
