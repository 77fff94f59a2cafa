"""A JSON file: an array of records, or an object spread over lines. The field is normalized in place.

`--field posts.body` reaches through objects and arrays alike. An array of strings needs no field. A `.json` file with
one whole object on each line is JSON Lines.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple, cast

from blockseg.errors import InputError
from combine.formats.documents.document import Document, Located
from combine.formats.documents.prose import Builder, Paragraph, Patch
from combine.formats.names import DEFAULT_NAME
from combine.formats.passage import Passage, advanced
from combine.formats.records import json_spans
from combine.formats.records.json_spans import Member
from combine.formats.records.jsonl import JsonlWriter
from combine.formats.records.rows.fields import Field, as_record, record_ending_at
from combine.formats.records.rows.results import names_results, result_splices
from combine.formats.text import limited_lines
from combine.result import Edit


class _Found(NamedTuple):
    """A value that a field leads to."""

    field: str
    member: Member
    owner: Member
    """The innermost item of an array round it, else the record. It is the value itself for a string in an array."""
    path: tuple[str, ...]
    """From the owner to the value."""


class JsonReader(Document):
    """The `details` of a passage are where its `json_object` starts in the file."""

    options = ("field", "add_column", "spans")
    has_records, is_one_text = True, False

    @property
    def _fields(self) -> list[str]:
        return self.source.fields or [DEFAULT_NAME]

    def recognizes(self) -> bool:
        lines = [line for line in map(str.strip, self.source.sample()) if line]
        if not lines or not lines[0].startswith(("[", "{")):
            return False
        try:
            first = json_spans.value_at(lines[0], 0)[0]
        except (ValueError, RecursionError):
            if len(lines) == 1:  # longer than the sample
                return lines[0].startswith("[") or any("." in field for field in self._fields)
            return lines[0].startswith("[") or not lines[1].startswith('{"')
        if not isinstance(first, dict):
            return True
        return len(lines) == 1 and any(_leads_to_array(first, field) for field in self._fields)

    def load(self) -> None:
        super().load()
        limited_lines(self.text, self.name)

    def read(self) -> Iterator[Passage]:
        self.load()
        position, last, first = (1, 1), 0, None
        unseen: dict[str, Member | None] = dict.fromkeys([*self._fields, *self.source.span_fields])
        for record in self._records():
            first = first or record
            found = [one for field in self._fields for one in self._find(record, field)]
            self._tick_off(found, unseen)
            positions = {}
            for start in sorted({_text_start(one.member) for one in found}):
                position, last = advanced(position, self.text[last:start]), start
                positions[start] = position
            for owner, group in self._by_owner(record, found):
                fields = [self._field(one, owner, positions[_text_start(one.member)]) for one in group]
                is_object = isinstance(owner.value, dict)
                yield from as_record(fields, self.text[owner.start : owner.end] if is_object else "")
        if first and unseen:
            name, misfit = next(iter(unseen.items()))
            place = f"{self.name}, line {advanced((1, 1), self.text[: (misfit or first).start])[0]}"
            if misfit:
                raise json_spans.not_a_string(place, name)
            raise json_spans.no_such_field(place, name, first.value, is_spans=name not in self._fields)

    def _records(self) -> Iterator[Member]:
        for value in json_spans.values(self.text, self.name):
            yield from json_spans.members(self.text, value.start) if isinstance(value.value, list) else [value]

    def _find(self, record: Member, field: str) -> list[_Found]:
        """The values that the field leads to in a record. If there is none, one that is `MISSING`."""

        def follow(member: Member, keys: list[str], owner: Member, path: tuple[str, ...]) -> Iterator[_Found]:
            if isinstance(member.value, list):
                for item in json_spans.members(self.text, member.start):
                    # Chat exports cut a text into strings, and objects for its links.
                    if isinstance(item.value, dict if keys else str | None):
                        yield from follow(item, keys, item, ())
            elif not keys:
                yield _Found(field, member, owner, path)
            elif isinstance(member.value, dict) and keys[0] in member.value:
                inner = json_spans.member_named(self.text, member.start, keys[0])
                yield from follow(inner, keys[1:], owner, (*path, keys[0]))

        found = []
        if isinstance(record.value, dict):
            found = list(follow(record, json_spans.path_to(record.value, field), record, ()))
        elif isinstance(record.value, str) and field == self._fields[0]:
            found = [_Found(field, record, record, ())]
        return found or [_Found(field, record._replace(value=json_spans.MISSING), record, ())]

    def _tick_off(self, found: list[_Found], unseen: dict[str, Member | None]) -> None:
        """`unseen` has the fields that no record has had so far, each with the first value that was no text."""
        for field, member, owner, _ in found if unseen else ():
            if json_spans.is_text(member.value):
                unseen.pop(field, None)
            elif field in unseen and member.value is not json_spans.MISSING:
                unseen[field] = unseen[field] or member
            for name in self.source.span_fields if isinstance(owner.value, dict) else ():
                if json_spans.value_under(owner.value, json_spans.path_to(owner.value, name)) is not json_spans.MISSING:
                    unseen.pop(name, None)

    def _by_owner(self, record: Member, found: list[_Found]) -> list[tuple[Member, list[_Found]]]:
        """Each object that gets results, with its texts. A record with one text gets them itself, at its top."""
        if len(found) == 1 and not (names_results(self.source) or self.source.spans):
            return [(record, found)]
        groups: dict[int, list[_Found]] = {}
        for one in found:
            groups.setdefault(one.owner.start, []).append(one)
        return [(group[0].owner, group) for group in groups.values()]

    def _field(self, found: _Found, owner: Member, position: tuple[int, int]) -> Field:
        (line, column), member = position, found.member
        remark = json_spans.why_passed_over(found.field, member.value)
        if self.source.add_column and not (remark or found.path):
            raise InputError(f"{self.name}, line {line}: a string in an array has no name to add to; drop --add-column")
        text, builder = "" if remark else member.value or "", Builder(self.text)
        if text:
            builder.add_escaped(member.start + 1, member.end - 1, "", json_spans.STRING_ESCAPE, _unescape)
        paragraph = next(iter(builder.finish()), None)
        source = self.text[member.start + 1 : member.end] if paragraph else ""
        record = Located(cast(Paragraph, paragraph), "", owner.start, column, source, self.encoding)
        return Field(
            text, line, record, is_filler=bool(remark), remark=remark, path=found.path, is_null=member.value is None
        )

    def admits(self, passage: Passage, edit: Edit) -> bool:
        return passage.record.paragraph is not None and super().admits(passage, edit)

    def rewrite(self, passage: Passage) -> tuple[Located, list[Patch]] | None:
        source, record = self.source, passage.record
        _, patches = (not source.add_column and super().rewrite(passage)) or (record, [])
        if passage.json_object and (source.add_column or source.spans):
            fields, in_place = record_ending_at(passage), not source.add_column
            for start, end, text in result_splices(passage.json_object, fields, self, in_place=in_place, edits=False):
                patches.append(Patch(record.details + start, record.details + end, self.fit(text, record.encoding)))
        return (record._replace(paragraph=None, source=""), patches) if patches else None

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
        line = super().write(passage)
        return line and "\n" + line.removesuffix("\n")


def _leads_to_array(record: dict[str, Any], field: str) -> bool:
    """Whether the field holds several texts, as in an export on one line. JSON Lines has one for each object."""
    value: Any = record
    for key in json_spans.path_to(record, field):
        value = value.get(key) if isinstance(value, dict) else value
    return isinstance(value, list)


def _text_start(member: Member) -> int:
    return member.start + isinstance(member.value, str)


def _unescape(escape: str) -> str:
    return json.loads(f'"{escape}"')


READER, WRITER = JsonReader, JsonWriter
