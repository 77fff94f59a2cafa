"""JSON Lines. An input object keeps the exact text of its fields, and gains the results (`rows/results.py`)."""

from collections.abc import Iterable, Iterator
from typing import Any

from blockseg.errors import InputError
from combine.formats.base import Chunk, Reader, Source, Writer
from combine.formats.names import DEFAULT_NAME
from combine.formats.passage import Passage
from combine.formats.records import json_spans
from combine.formats.records.rows.fields import Field, as_record, record_ending_at
from combine.formats.records.rows.results import with_results

MAX_LINES_WITHOUT_FIELD = 10_000
"""If none of this many first lines has the field, its name is taken for a mistake."""


class JsonlReader(Reader):
    options = ("field", "add_column", "spans")
    has_records = True

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._fields = source.fields or [DEFAULT_NAME]

    def chunks(self) -> Iterator[Chunk]:
        """Nothing is written until each field has had text in some record, and each field of spans has occurred."""
        chunks = super().chunks()
        held: list[Chunk] = []
        unseen = [*self._fields, *self.source.span_fields]
        faults: dict[str, InputError] = {}
        for chunk in chunks:
            held.append(chunk)
            for number, line in chunk.numbered():
                if unseen and line.strip():
                    unseen = self._still_unseen(unseen, line.strip(), number, faults)
            if not unseen or (faults and chunk.line > MAX_LINES_WITHOUT_FIELD):
                break
        if unseen and faults:
            raise faults[unseen[0]]
        yield from held
        yield from chunks

    def _still_unseen(self, names: list[str], written: str, number: int, faults: dict[str, InputError]) -> list[str]:
        """Those of the fields that this record lacks too. `faults` gains the first complaint about each."""
        record, place, unseen = self._record(written, number), f"{self.name}, line {number}", []
        for name in names:
            value, is_spans = json_spans.value_under(record, json_spans.path_to(record, name)), name not in self._fields
            if value is json_spans.MISSING:
                unseen.append(name)
                if name not in faults:
                    faults[name] = json_spans.no_such_field(place, name, record, is_spans=is_spans)
            elif not (is_spans or json_spans.is_text(value)):
                unseen.append(name)
                faults.setdefault(name, json_spans.not_a_string(place, name))
        return unseen

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        for number, line in chunk.numbered():
            if not (written := line.strip()):
                yield from as_record([Field("", number, line, is_filler=True)])
                continue
            record, fields = self._record(written, number), []
            for name in self._fields:
                path = json_spans.path_to(record, name)
                value = json_spans.value_under(record, path)
                remark = json_spans.why_passed_over(name, value)
                text = "" if remark else value or ""
                fields.append(
                    Field(text, number, line, is_filler=bool(remark), remark=remark, path=path, is_null=value is None)
                )
            yield from as_record(fields, written)

    def _record(self, written: str, number: int) -> dict[str, Any]:
        try:
            value, end = json_spans.value_at(written, 0)
        except ValueError:
            value, end = None, 0
        except RecursionError:
            raise InputError(f"{self.name}, line {number}: JSON {json_spans.TOO_DEEP}") from None
        if not isinstance(value, dict) or end < len(written):
            raise InputError(
                f"{self.name}, line {number}: not a JSON object; write one whole object a line, or give --from json "
                "or --from text"
            )
        return value

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        assert isinstance(passage, Field)
        line = passage.record
        start = json_spans.member_at(line, passage.path, line.index("{")).start
        escapes = json_spans.STRING_ESCAPE.finditer(line, start)
        escape, shift, found = next(escapes, None), start + 1, []
        for offset in offsets:
            while escape and escape.start() < shift + offset:
                shift += len(escape[0]) - 1
                escape = next(escapes, None)
            found.append((passage.line, shift + offset + 1))
        return found

    def rewrite(self, passage: Passage) -> str:
        return _record_line(passage, self) or "\n" * passage.record.isspace()


class JsonlWriter(Writer):
    keeps_records = True

    def write(self, passage: Passage) -> str:
        return _record_line(passage, self.reader)

    def write_filler(self, passage: Passage) -> str:
        return self.write(passage)


def _record_line(passage: Passage, reader: Reader) -> str:
    """The record with its results, if the passage is the last of one."""
    fields, written = record_ending_at(passage), passage.json_object
    if not all(field.is_filler for field in fields):
        written = with_results(written, fields, reader, in_place=False, edits=True)
    return _line(written) if written else ""


def _line(written: str) -> str:
    written = json_spans.on_one_line(written)
    # JSON allows these raw, but many tools take them for line ends.
    for separator in "\x85\u2028\u2029":
        written = written.replace(separator, f"\\u{ord(separator):04x}")
    return written + "\n"


READER, WRITER = JsonlReader, JsonlWriter
