"""JSON Lines. An input object keeps the exact text of its fields, and gains `text`, `normalized` and `edits`."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any

from blockseg.errors import InputError
from combine.formats.base import Chunk, Reader, Writer
from combine.formats.names import DEFAULT_NAME
from combine.formats.passage import Passage
from combine.formats.records import json_spans
from combine.result import Edit

MAX_LINES_WITHOUT_FIELD = 10_000
"""If none of this many first lines has the field, its name is taken for a mistake."""

_EDIT_FIELDS = [field.name for field in fields(Edit)]
_ENCODER = json.JSONEncoder(ensure_ascii=False)
_LINE_BREAK = re.compile(r"[\r\n]\s*")
"""A line break and the indentation after it. In JSON it can only stand between values."""


class JsonlReader(Reader):
    options = ("field",)

    @property
    def _field(self) -> str:
        return self.source.field or DEFAULT_NAME

    def chunks(self) -> Iterator[Chunk]:
        """Nothing is written until some record has the field."""
        chunks = super().chunks()
        held: list[Chunk] = []
        first: Passage | None = None
        for chunk in chunks:
            held.append(chunk)
            for passage in self.parse(chunk):
                first = first or (passage if passage.json_object else None)
                if not passage.is_filler:
                    yield from held
                    yield from chunks
                    return
            if first and chunk.line > MAX_LINES_WITHOUT_FIELD:
                break
        if first:
            record, _ = json_spans.value_at(first.json_object, 0)
            raise json_spans.no_such_field(f"{self.name}, line {first.line}", self._field, record)
        yield from held

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        for number, line in chunk.numbered():
            written = line.strip()
            text = self._text(written, f"{self.name}, line {number}") if written else None
            passage = Passage(text or "", number, line, json_object=written, is_filler=text is None)
            if written and text is None:
                passage.remark = json_spans.lacks_field(self._field)
            yield passage

    def _text(self, written: str, place: str) -> str | None:
        try:
            value, end = json_spans.value_at(written, 0)
        except ValueError:
            value, end = None, 0
        except RecursionError:
            raise InputError(f"{place}: JSON {json_spans.TOO_DEEP}") from None
        if not isinstance(value, dict) or end < len(written):
            raise InputError(
                f"{place}: not a JSON object; write one whole object a line, or give --from json or --from text"
            )
        for key in json_spans.path_to(value, self._field):
            if not isinstance(value, dict) or key not in value:
                return None
            value = value[key]
        if value is not None and not isinstance(value, str):
            raise json_spans.not_a_string(place, self._field)
        return value or ""

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        line, start = passage.record, passage.record.index("{")
        for key in json_spans.path_to(json_spans.value_at(line, start)[0], self._field):
            start = json_spans.member_named(line, start, key).start
        escapes = json_spans.STRING_ESCAPE.finditer(line, start)
        escape, shift, found = next(escapes, None), start + 1, []
        for offset in offsets:
            while escape and escape.start() < shift + offset:
                shift += len(escape[0]) - 1
                escape = next(escapes, None)
            found.append((passage.line, shift + offset + 1))
        return found

    def rewrite(self, passage: Passage) -> str:
        return _line(passage.json_object if passage.is_filler else _extended(passage))


class JsonlWriter(Writer):
    def write(self, passage: Passage) -> str:
        return _line(_extended(passage) if passage.json_object else _ENCODER.encode(_fields(passage)))

    def write_filler(self, passage: Passage) -> str:
        return _line(passage.json_object) if passage.json_object else ""


def _fields(passage: Passage) -> dict[str, Any]:
    edits = [{name: getattr(edit, name) for name in _EDIT_FIELDS} for edit in passage.edits]
    return {"text": passage.text, "normalized": passage.normalized, "edits": edits}


def _extended(passage: Passage) -> str:
    """The passage's object with our fields."""
    written, added = passage.json_object, _fields(passage)
    record, _ = json_spans.value_at(written, 0)
    # Our own earlier output is simply replaced. Any other field whose name we need is moved aside.
    is_ours = added.keys() <= record.keys() and record["text"] == passage.text
    differing = {key for key in added if key in record and record[key] != added[key]}
    pieces, position = [], 0
    for member in json_spans.members(written, 0) if differing else ():
        if member.key not in differing:
            continue
        if is_ours:
            pieces += [written[position : member.start], _ENCODER.encode(added[member.key])]
            position = member.end
        else:
            spare = f"input_{member.key}"
            while spare in record:
                spare = f"input_{spare}"
            pieces += [written[position : member.key_start], f'"{spare}": ']
            position = member.start
    new = {key: value for key, value in added.items() if key not in record or (key in differing and not is_ours)}
    ending = ", " + _ENCODER.encode(new).removeprefix("{") if new else "}"
    return "".join([*pieces, written[position:-1].rstrip(), ending])


def _line(written: str) -> str:
    if "\n" in written or "\r" in written:
        written = _LINE_BREAK.sub(" ", written)
    # JSON allows these raw, but many tools take them for line ends.
    for separator in "\x85\u2028\u2029":
        written = written.replace(separator, f"\\u{ord(separator):04x}")
    return written + "\n"


READER, WRITER = JsonlReader, JsonlWriter
