"""Makes a dataclass of settings from what a manifest's JSON holds, and tells a newer key from a damaged value."""

import dataclasses
import math
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin

Settings = TypeVar("Settings")


class UnknownKeyError(Exception):
    """Its argument is a key that this release does not have."""


class WrongValueError(Exception):
    """Its argument is the key whose value has the wrong type."""


def read_settings(kind: type[Settings], content: Any, key: str = "") -> Settings:
    """An instance of the dataclass `kind`. A field that is itself one is read likewise; `key` names `content`."""
    if not isinstance(content, dict):
        raise WrongValueError(key)
    types = {field.name: field.type for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    if unknown := content.keys() - types.keys():
        raise UnknownKeyError(min(unknown))
    return kind(**{name: _read_value(types[name], value, name) for name, value in content.items()})


def _read_value(kind: Any, value: Any, key: str) -> Any:
    if isinstance(kind, UnionType):
        [other] = (one for one in get_args(kind) if one is not NoneType)
        return None if value is None else _read_value(other, value, key)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return read_settings(kind, value, key)
    if kind is float:
        is_valid = type(value) in (int, float) and math.isfinite(value)
    elif kind is int:
        is_valid = type(value) is int and 0 <= value < 1 << 31  # all are counts, and compiled code holds them
    else:
        is_valid = type(value) is (get_origin(kind) or kind)
    if not is_valid:
        raise WrongValueError(key)
    return value
