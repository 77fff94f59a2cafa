"""Where the members of JSON objects and the items of arrays stand, so that all round them can keep its exact text.

The json module checks and skips each value. Call `value_at` first; the other functions expect valid JSON.
"""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from blockseg.errors import InputError

STRING_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u\w{4}|\\.")
"""A surrogate pair, another code point, or one escaped character."""
TOO_DEEP = "nested too deeply, by about 1,000 levels or more; flatten it"
MISSING: Any = object()
"""The value of a field that a record lacks."""

_LISTED_LEVELS = 3
"""A message offers the fields down to this depth."""
_DECODER = json.JSONDecoder(parse_int=float)  # int() refuses very long numbers, and no number is ever used
_LINE_BREAK = re.compile(r"[\r\n]\s*")
"""A line break and the indentation after it. In JSON it can only stand between values."""
_SPACE = re.compile(r"[ \t\r\n]*")


class Member(NamedTuple):
    key: str
    key_start: int
    value: Any
    start: int
    end: int
    """`start:end` holds the value."""


def skip_space(text: str, position: int) -> int:
    match = _SPACE.match(text, position)
    return match.end() if match else position


def on_one_line(text: str) -> str:
    return _LINE_BREAK.sub(" ", text) if "\n" in text or "\r" in text else text


def value_at(text: str, start: int) -> tuple[Any, int]:
    """The value and its end."""
    return _DECODER.raw_decode(text, start)


def values(text: str, name: str) -> Iterator[Member]:
    """The values of a file, one after another."""
    end = 0
    while (start := skip_space(text, end)) < len(text):
        try:
            value, end = value_at(text, start)
        except json.JSONDecodeError as error:
            raise InputError(f"{name}, line {error.lineno}: not JSON ({error.msg}); mend the line") from None
        except RecursionError:
            line = text.count("\n", 0, start) + 1
            raise InputError(f"{name}, line {line}: JSON {TOO_DEEP}") from None
        yield Member("", start, value, start, end)


def members(text: str, start: int) -> Iterator[Member]:
    """Of the object or array that opens at `start`. The items of an array have no key."""
    is_object, position = text[start] == "{", skip_space(text, start + 1)
    while text[position] not in "]}":
        key, key_start = "", position
        if is_object:
            key, colon = value_at(text, position)
            position = skip_space(text, skip_space(text, colon) + 1)
        value, end = value_at(text, position)
        yield Member(key, key_start, value, position, end)
        position = skip_space(text, end)
        if text[position] == ",":
            position = skip_space(text, position + 1)


def member_named(text: str, start: int, key: str) -> Member:
    """As everywhere, the last of several with one key counts."""
    return [member for member in members(text, start) if member.key == key][-1]


def member_at(text: str, path: Sequence[str], start: int = 0) -> Member:
    """The member that one or more keys lead to, from the object that opens at `start`."""
    member = member_named(text, start, path[0])
    return member_at(text, path[1:], member.start) if path[1:] else member


def value_under(value: Any, path: Sequence[str]) -> Any:
    """What the keys lead to through objects, or `MISSING`."""
    for key in path:
        value = value.get(key, MISSING) if isinstance(value, dict) else MISSING
    return value


def path_to(record: dict[str, Any], field: str) -> list[str]:
    """The keys that lead to a field. Dots part them, unless the record has a key with those dots."""
    return [field] if field in record else field.split(".")


def is_text(value: Any) -> bool:
    """`null` counts as empty text."""
    return value is None or isinstance(value, str)


def why_passed_over(field: str, value: Any) -> str:
    """The `Passage.remark` of a field with this value. Empty if it is text."""
    if value is MISSING:
        return f"without the field {field!r}"
    return "" if is_text(value) else f"whose field {field!r} is not a string"


def no_such_field(place: str, field: str, record: Any, *, is_spans: bool = False) -> InputError:
    choices = ", ".join(_fields(record, 1 if is_spans else _LISTED_LEVELS))[:200]
    return InputError(
        f"{place}: no field {field!r}; choose with {'--spans' if is_spans else '--field'} from: {choices}"
    )


def _fields(value: Any, levels: int) -> Iterator[str]:
    """Their names, with dots for those in nested objects. An array is judged by its first item."""
    record = value[0] if isinstance(value, list) and value else value
    for key, inner in record.items() if levels and isinstance(record, dict) else ():
        yield from [f"{key}.{name}" for name in _fields(inner, levels - 1)] or [key]


def not_a_string(place: str, field: str) -> InputError:
    return InputError(f"{place}: the field {field!r} is not a string; choose another with --field")
