"""A JSON file: an array of records, or an object spread over lines. The field is normalized in place.

`--field posts.body` reaches through objects and arrays alike. An array of strings needs no field. A `.json` file with
one whole object on each line is JSON Lines.
"""

import json
from collections.abc import Iterator
from typing import Any

from combine.formats.documents.document import Document, Located
from combine.formats.documents.prose import Builder
from combine.formats.names import DEFAULT_NAME
from combine.formats.passage import Passage, advanced
from combine.formats.records import json_spans
from combine.formats.records.json_spans import Member
from combine.formats.records.jsonl import JsonlWriter


class JsonReader(Document):
    options = ("field",)

    @property
    def _field(self) -> str:
        return self.source.field or DEFAULT_NAME

    def recognizes(self) -> bool:
        lines = [line for line in map(str.strip, self.source.sample()) if line]
        if not lines or not lines[0].startswith(("[", "{")):
            return False
        try:
            first = json_spans.value_at(lines[0], 0)[0]
        except (ValueError, RecursionError):
            if len(lines) == 1:  # longer than the sample
                return lines[0].startswith("[") or "." in self._field
            return lines[0].startswith("[") or not lines[1].startswith('{"')
        return not isinstance(first, dict) or (len(lines) == 1 and self._leads_to_array(first))

    def _leads_to_array(self, record: dict[str, Any]) -> bool:
        """Whether the field holds several texts, as in an export on one line. JSON Lines has one for each object."""
        value: Any = record
        for key in json_spans.path_to(record, self._field):
            value = value.get(key) if isinstance(value, dict) else value
        return isinstance(value, list)

    def read(self) -> Iterator[Passage]:
        self.load()
        position, last, has_field, first = (1, 1), 0, False, None
        for record in self._records():
            first = first or record
            written = self.text[record.start : record.end] if isinstance(record.value, dict) else ""
            path = json_spans.path_to(record.value, self._field) if written else []
            found = list(self._strings(record, path)) if written or isinstance(record.value, str) else []
            has_field = has_field or bool(found)
            for member in found or [record]:
                start = member.start + isinstance(member.value, str)
                position, last = advanced(position, self.text[last:start]), start
                passage = self._passage(member, position) if found else Passage("", position[0], is_filler=True)
                passage.remark = "" if found else json_spans.lacks_field(self._field)
                passage.json_object = written if len(found) <= 1 else ""
                yield passage
        if first and not has_field:
            line, _ = advanced((1, 1), self.text[: first.start])
            raise json_spans.no_such_field(f"{self.name}, line {line}", self._field, first.value)

    def _records(self) -> Iterator[Member]:
        for value in json_spans.values(self.text, self.name):
            yield from json_spans.members(self.text, value.start) if isinstance(value.value, list) else [value]

    def _strings(self, member: Member, path: list[str]) -> Iterator[Member]:
        """The strings and nulls that the keys lead to."""
        value: Any = member.value
        if isinstance(value, list):
            for item in json_spans.members(self.text, member.start):
                # Chat exports cut a text into strings, and objects for its links.
                if isinstance(item.value, dict if path else str | None):
                    yield from self._strings(item, path)
        elif path and isinstance(value, dict) and path[0] in value:
            yield from self._strings(json_spans.member_named(self.text, member.start, path[0]), path[1:])
        elif not path and (value is None or isinstance(value, str)):
            yield member
        elif not path:
            line, _ = advanced((1, 1), self.text[: member.start])
            raise json_spans.not_a_string(f"{self.name}, line {line}", self._field)

    def _passage(self, member: Member, position: tuple[int, int]) -> Passage:
        builder, (line, column) = Builder(self.text), position
        if member.value:
            builder.add_escaped(member.start + 1, member.end - 1, "", json_spans.STRING_ESCAPE, _unescape)
        for paragraph in builder.finish():
            source = self.text[member.start + 1 : member.end]
            return Passage(member.value, line, Located(paragraph, column=column, source=source, encoding=self.encoding))
        return Passage(member.value or "", line)

    def escape(self, text: str) -> str:
        return json.dumps(text, ensure_ascii=False)[1:-1]

    def fit(self, text: str, encoding: str) -> str:
        if encoding.startswith("utf"):
            return text
        return "".join(character if character.isascii() else json.dumps(character)[1:-1] for character in text)


class JsonWriter(JsonlWriter):
    """An array of the objects that JSON Lines would have, one to a line."""

    separator, tail = ",", "\n]\n"

    def head(self, signature: str) -> str:
        return "["

    def write(self, passage: Passage) -> str:
        return "\n" + super().write(passage).removesuffix("\n")

    def write_filler(self, passage: Passage) -> str:
        return "\n" + super().write_filler(passage).removesuffix("\n") if passage.json_object else ""


def _unescape(escape: str) -> str:
    return json.loads(f'"{escape}"')


READER, WRITER = JsonReader, JsonWriter
