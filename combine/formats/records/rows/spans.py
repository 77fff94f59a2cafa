"""Carries a record's character spans over to its normalized text, in the layouts that annotation tools write."""

import ast
import json
from contextlib import suppress
from typing import Any

from blockseg.errors import InputError
from combine.formats.passage import Passage
from combine.result import Result

_OFFSET_KEYS = (
    ("start", "end"),
    ("begin", "end"),
    ("start_offset", "end_offset"),
    ("startOffset", "endOffset"),
    ("start_char", "end_char"),
)
_QUOTING_KEYS = ("text", "word", "mention", "surface", "value")
"""A span may repeat the words that it covers under one of these."""
_LAYOUTS = 'write them as [{"start": 0, "end": 5}] or [[0, 5]], counting characters from 0'


def mapped_spans(spans: Any, passage: Passage, place: str) -> Any:
    """The spans of the passage's text in the same layout, fitted to the normalized text. `place` is for errors.

    A string is read as JSON, or as the Python that pandas writes into CSV, and comes back as JSON.
    """
    mapper = _Mapper(passage)
    try:
        if isinstance(spans, str):
            return json.dumps(mapper.mapped(_parsed(spans)), ensure_ascii=False) if spans.strip() else spans
        return mapper.mapped(spans)
    except ValueError as error:
        raise InputError(f"{place}: {error}; {_LAYOUTS}") from None


def _parsed(cell: str) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(cell)
    try:
        return json.loads(json.dumps(ast.literal_eval(cell.strip())))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise _no_spans(cell) from None


class _Mapper:
    def __init__(self, passage: Passage) -> None:
        self._original, self._result = passage.text, Result(passage.normalized, passage.edits)

    def mapped(self, value: Any) -> Any:
        if value is None or value in ([], {}):
            return value
        if not _holds_spans(value):
            raise _no_spans(value)
        if isinstance(value, dict):
            if keys := _offset_keys(value):
                return self._object(value, *keys)
            return {key: self.mapped(inner) if _holds_spans(inner) else inner for key, inner in value.items()}
        if _is_pair(value):
            return [*self._span(*value[:2]), *value[2:]]
        return [self.mapped(item) for item in value]

    def _object(self, span: dict[str, Any], start_key: str, end_key: str) -> dict[str, Any]:
        start, end = span[start_key], span[end_key]
        if isinstance(start, list) and isinstance(end, list) and len(start) == len(end):
            return self._parallel_lists(span, start_key, end_key)
        new_start, new_end = self._span(start, end)
        covered = self._original[int(start) : int(end)]
        quotes = {key: self._result.text[new_start:new_end] for key in _QUOTING_KEYS if span.get(key) == covered}
        return span | quotes | {start_key: new_start, end_key: new_end}

    def _parallel_lists(self, spans: dict[str, Any], start_key: str, end_key: str) -> dict[str, Any]:
        """`{"start": [0, 9], "end": [5, 12]}`, as Hugging Face's data sets have it."""
        count = len(spans[start_key])
        keys = [key for key, values in spans.items() if isinstance(values, list) and len(values) == count]
        each = [self._object({key: spans[key][place] for key in keys}, start_key, end_key) for place in range(count)]
        return spans | {key: [span[key] for span in each] for key in keys}

    def _span(self, start: Any, end: Any) -> tuple[int, int]:
        if not (_is_offset(start) and _is_offset(end)):
            raise ValueError(f"the offsets {start!r:.20} and {end!r:.20} are not whole numbers")
        return self._result.map_span(int(start), int(end))


def _is_offset(value: Any) -> bool:
    """pandas writes whole numbers as floats in a column that has gaps."""
    return type(value) is int or (type(value) is float and value.is_integer())


def _is_pair(value: list[Any]) -> bool:
    """`[start, end]`, or with a label after them. More numbers than that are something else, such as tags."""
    is_numbers = len(value) > 3 and all(map(_is_offset, value))
    return len(value) > 1 and _is_offset(value[0]) and _is_offset(value[1]) and not is_numbers


def _offset_keys(span: dict[str, Any]) -> tuple[str, str] | None:
    return next((keys for keys in _OFFSET_KEYS if keys[0] in span and keys[1] in span), None)


def _holds_spans(value: Any) -> bool:
    if isinstance(value, dict):
        is_empty = all(inner is None or inner == [] for inner in value.values())
        return is_empty or bool(_offset_keys(value)) or any(map(_holds_spans, value.values()))
    return isinstance(value, list) and (_is_pair(value) or any(map(_holds_spans, value)))


def _no_spans(value: Any) -> ValueError:
    return ValueError(f"--spans finds no spans in {value!r:.40}")
