"""JSON Lines. An input object keeps its fields and gains `text`, `normalized` and `edits`."""

import json
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from blockseg.errors import InputError
from combine.formats.passage import Chunk, Passage, Reader, Writer
from combine.result import Edit

_EDIT_FIELDS = [field.name for field in fields(Edit)]
_ENCODER = json.JSONEncoder(ensure_ascii=False)


class JsonlReader(Reader):
    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        for number, line in chunk.numbered():
            if line.isspace():
                continue
            place = f"{self.name}, line {number}"
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                record = None
            if not isinstance(record, dict):
                raise InputError(f"{place}: not a JSON object; write one whole object a line, or give --from text")
            yield Passage(self._text(record, place), number, record)

    def _text(self, record: dict[str, Any], place: str) -> str:
        field = self.selector or "text"
        value: Any = record
        for key in [field] if field in record else field.split("."):
            if not isinstance(value, dict) or key not in value:
                choices = ", ".join(record)[:200]
                raise InputError(f"{place}: no field {field!r}; choose with --field from: {choices}")
            value = value[key]
        if value is not None and not isinstance(value, str):
            raise InputError(f"{place}: the field {field!r} is not a string; choose another with --field")
        return value or ""

    def rewrite(self, passage: Passage) -> str:
        record, added = passage.record, _fields(passage)
        # Our own earlier output is simply replaced. Any other field whose name we need is moved aside.
        clashes = [] if added.keys() <= record.keys() and record["text"] == passage.text else list(added)
        for key in clashes:
            if key in record and record[key] != added[key]:
                spare = f"input_{key}"
                while spare in record:
                    spare = f"input_{spare}"
                record[spare] = record[key]
        return _line(record | added)

    def gap_after(self, last_line: str) -> str:
        return ""


class JsonlWriter(Writer):
    def write(self, passage: Passage) -> str:
        return _line(_fields(passage))


def _fields(passage: Passage) -> dict[str, Any]:
    edits = [{name: getattr(edit, name) for name in _EDIT_FIELDS} for edit in passage.edits]
    return {"text": passage.text, "normalized": passage.normalized, "edits": edits}


def _line(record: dict[str, Any]) -> str:
    line = _ENCODER.encode(record)
    # JSON allows these raw, but many tools take them for line ends.
    for separator in "\x85\u2028\u2029":
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line + "\n"
