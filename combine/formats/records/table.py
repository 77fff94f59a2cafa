"""CSV and TSV. The chosen columns are normalized, and every other character of the file stays as it was."""

import codecs
import json
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import MAX_LINE_LENGTH, has_byte_order_mark, split_lines, starts_in_code_page
from combine.formats.base import Chunk, Reader, TableWriter, encode
from combine.formats.names import DEFAULT_NAME, MAX_HEADER_LINE, column_index, extension, header_column, no_such_column
from combine.formats.passage import Passage, advanced
from combine.formats.records.cells import Row, cell_value, first_row, quoted, rows_of, whole_rows
from combine.formats.records.rows.fields import (
    PLAIN_COLUMNS,
    Field,
    added_columns,
    as_record,
    distinct_names,
    record_ending_at,
)
from combine.formats.records.rows.results import Splice, spliced, to_json
from combine.formats.records.rows.spans import mapped_spans
from combine.formats.records.token_files import is_token_file
from combine.result import Edit

_DELIMITERS = "\t,;|"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ACTIVE_FORMULA = re.compile(r"\s*(=|[-+@][^(|]*(\w\(|\|[^!]*!))")
"""A formula that could do something: unlike `-5` or `@name`, it starts with `=` or calls a function or a program."""
_NEEDS_QUOTES = {delimiter: re.compile(f'[{delimiter}"\r\n]') for delimiter in _DELIMITERS}
_MAX_FIRST_ROW_LINES = 200
_ROWS_AT_ONCE = 1000


class _Layout(NamedTuple):
    delimiter: str
    names: list[str]
    """A distinct name for each cell of the header, or the number of each cell of the first row."""
    texts: list[int]
    spans: list[int]
    """The places of the columns that hold these."""
    has_header: bool
    body_line: int = 1
    """The number of the first line below the header and any titles."""


class _Cell(NamedTuple):
    """Where a cell that is normalized stands in its row."""

    start: int
    end: int
    was_quoted: bool


class _Record(NamedTuple):
    row: str
    """As it is written, with the delimiter of the output."""
    delimiter: str
    cell: _Cell | None = None
    spans: list[str] | None = None
    """The cells that hold spans. None if the row gains no cells."""
    gap: Splice = Splice(0, 0, "")
    """Where added cells go, and the delimiters that a short row needs before them."""


class TableReader(Reader):
    """The first chunk is the header with any titles above it."""

    options = ("column", "add_column", "spans")
    has_records = is_table = True

    def recognizes(self) -> bool:
        return self.source.is_for_table or not is_token_file(self.source)

    def chunks(self) -> Iterator[Chunk]:
        blocks = self.source.blocks()
        head, layout, rest = self._read_header(blocks)
        layout = layout._replace(body_line=len(head) + 1)
        self.column_names = layout.names
        if head:
            yield Chunk(head, 1, layout, heading=head[-1].strip())
        line, pending = len(head) + 1, ""
        for block in chain([rest], blocks):
            text = "".join(block)
            # Looking at a long open cell again for every block would take quadratic time.
            may_close = not pending or '"' in text.replace('""', "") or (layout.delimiter == "\t" and "\t" in text)
            pending += text
            if may_close and (end := whole_rows(pending, layout.delimiter, len(layout.names))):
                lines = split_lines(pending[:end])
                yield Chunk(lines, line, layout)
                line, pending = line + len(lines), pending[end:]
            if len(pending) > MAX_LINE_LENGTH:
                break
        if pending and (layout.delimiter != "\t" or len(pending) > MAX_LINE_LENGTH):
            raise InputError(f"{self.name}, line {line}: a quotation mark is never closed; close or double it")
        if pending:
            yield Chunk(split_lines(pending), line, layout)

    def _read_header(self, blocks: Iterator[list[str]]) -> tuple[list[str], _Layout, list[str]]:
        """The lines down to the header, what it says, and the lines already read below it."""
        lines: list[str] = []

        def has_line(place: int) -> bool:
            while place >= len(lines) and (block := next(blocks, None)):
                lines.extend(block)
            return place < len(lines)

        def row_end(start: int) -> int:
            """A quoted cell may hold line breaks, but a quotation mark in a title may never be closed."""
            for end in range(start + 1, start + _MAX_FIRST_ROW_LINES):
                text = "".join(lines[start:end])
                if all(whole_rows(text, delimiter) for delimiter in _DELIMITERS):
                    return end
                if not has_line(end):
                    break
            return start + 1

        start, titles = 0, []
        while start < MAX_HEADER_LINE and has_line(start):
            end = row_end(start)
            if (row := "".join(lines[start:end])).strip():
                # Only the rows below can tell the name `2` from a cell that holds 2.
                has_below = any(name.isdecimal() and name in row for name in self._wanted) and has_line(end)
                below = "".join(lines[end : row_end(end)]) if has_below else ""
                if layout := self._layout(row, below):
                    end = end if layout.has_header else start
                    return lines[:end], layout, lines[end:]
                titles.append(row)
            start = end
        if not titles and start < MAX_HEADER_LINE:
            return lines, _Layout(",", [], [], [], has_header=False), []
        rows = [first_row(row, delimiter) for row in titles[:3] for delimiter in _DELIMITERS]
        # The header is likely the row that has most of the names.
        header = max(rows, key=lambda row: (-len(self._lacking(row)), len(row)), default=[])
        raise no_such_column(self.name, (self._lacking(header) or self._wanted)[0], header)

    @property
    def _wanted(self) -> list[str]:
        return self.source.columns or [DEFAULT_NAME]

    def _lacking(self, headings: list[str]) -> list[str]:
        return [name for name in self._wanted if column_index(headings, name) is None and not name.isdecimal()]

    def _layout(self, row: str, below: str) -> _Layout | None:
        """How to read the file, if this row is its header or, for columns given by number, its first row."""
        splits = {delimiter: first_row(row, delimiter) for delimiter in _DELIMITERS}
        usable = [delimiter for delimiter in _DELIMITERS if len(splits[delimiter]) > 1]
        usable = usable or ["\t" if extension(self.source.path) == ".tsv" else ","]
        for delimiter in sorted(usable, key=lambda delimiter: -len(splits[delimiter])):
            cells = splits[delimiter]
            named = [header_column(cells, name, first_row(below, delimiter)) for name in self._wanted]
            places = [_place(name, cells) if at is None else at for name, at in zip(self._wanted, named, strict=True)]
            if any(place is not None for place in named) and None not in places:
                return self._layout_of(delimiter, cells, places, has_header=True)
        usable = [mark for mark in usable if all(_place(name, splits[mark]) is not None for name in self._wanted)]
        if len(usable) > 1 and usable[0] != "\t":
            raise InputError(
                f"{self.name}: cells may end at {usable[0]!r} or at {usable[1]!r}; add a header and name the --column"
            )
        if not usable:
            return None
        cells = [""] * len(splits[usable[0]])
        return self._layout_of(usable[0], cells, [_place(name, cells) for name in self._wanted], has_header=False)

    def _layout_of(self, delimiter: str, headings: list[str], places: list[int | None], *, has_header: bool) -> _Layout:
        names, spans = distinct_names([heading.strip() for heading in headings]), []
        for name in self.source.span_fields:
            if (place := column_index(names, name)) is None:
                raise no_such_column(self.name, name, names, is_spans=True)
            spans.append(place)
        texts = [place for place in dict.fromkeys(places) if place is not None]
        return _Layout(delimiter, names, texts, spans, has_header)

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        text, line, layout = "".join(chunk.lines), chunk.line, chunk.context
        delimiter, width = self._output_delimiter(layout.delimiter), len(layout.names)
        is_body = line >= layout.body_line
        for row in rows_of(text, layout.delimiter, width=width * is_body):
            written = text[row[0].start() : row[-1].end()]
            if is_body and layout.has_header and any(cell_value(cell).strip() for cell in row[width:]):
                raise InputError(
                    f"{self.name}, line {line}: {len(row)} cells, but the header has {width}; "
                    f"put quotation marks round a cell that holds {layout.delimiter!r}"
                )
            is_header = layout.has_header and not is_body and row[-1].end() == len(text)
            if delimiter != layout.delimiter:
                row = _converted(row, delimiter)
            record = _Record(row[0].string[row[0].start() : row[-1].end()], delimiter)
            if is_body and written.replace(layout.delimiter, "").strip():
                yield from self._fields(row, record, layout, line)
            else:
                if is_header and not self.source.is_converted:
                    added = added_columns(self.source, layout.names, layout.texts, layout.spans)
                    splice = _added(_gap(row, layout, delimiter), added, delimiter)
                    record = record._replace(row=spliced(record.row, [splice]))
                yield from as_record([Field("", line, record, is_filler=True)])
            line += len(split_lines(written))

    def _fields(self, row: Row, record: _Record, layout: _Layout, line: int) -> list[Field]:
        if self.source.add_column or layout.spans:
            spans = [cell_value(row[place]) if place < len(row) else "" for place in layout.spans]
            record = record._replace(spans=spans, gap=_gap(row, layout, record.delimiter))
        fields = []
        for place in layout.texts:
            if place >= len(row):
                fields.append(Field("", line, record, is_filler=True))
                continue
            was_quoted = row[place]["quoted"] is not None
            start, end = row[place].span("quoted" if was_quoted else "bare")
            cell = _Cell(start - row[0].start(), end - row[0].start(), was_quoted)
            fields.append(Field(cell_value(row[place]), line, record._replace(cell=cell), path=(layout.names[place],)))
        if not self.source.is_converted:
            return as_record(fields)
        names = layout.names if layout.has_header else map(str, range(1, len(row) + 1))
        return as_record(fields, to_json(dict(zip(names, map(cell_value, row), strict=False))))

    def _output_delimiter(self, delimiter: str) -> str:
        """A table saved under the other of the two extensions gets that one's delimiter."""
        wanted = extension(self.source.output) if self.source.output else ""
        if wanted == extension(self.source.path):
            return delimiter
        return "\t" if wanted == ".tsv" else "," if (wanted, delimiter) == (".csv", "\t") else delimiter

    def admits(self, passage: Passage, edit: Edit) -> bool:
        return not passage.text.startswith("=")  # a formula is not prose

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        cell = passage.record.cell
        found = [advanced((passage.line, 1), passage.record.row[: cell.start])]
        for start, end in pairwise([0, *offsets]):
            text = passage.text[start:end]
            found.append(advanced(found[-1], text.replace('"', '""') if cell.was_quoted else text))
        return found[1:]

    def rewrite(self, passage: Passage) -> str:
        if not (fields := record_ending_at(passage)):
            return ""
        record, adds = passage.record, self.source.add_column
        splices = [_in_place(field) for field in fields if field.edits and not adds]
        if record.spans is not None:
            cells = [_inert(_new_text(field)) for field in fields if adds]
            cells += [mapped_spans(cell, fields[0], f"{self.name}, line {passage.line}") for cell in record.spans]
            splices.append(_added(record.gap, cells, record.delimiter))
        return spliced(record.row, splices) if splices else record.row

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        # Excel would misread every accent in a file that it wrote, if that came back as UTF-8 without the mark.
        source = self.source
        if source.output and source.number == 1 and (has_byte_order_mark(source.path) or self._is_transcoded()):
            yield codecs.BOM_UTF8
        yield from super().assemble(rewritten)

    def _is_transcoded(self) -> bool:
        """Whether the file is in a code page that was detected, and not named by the user."""
        return not self.source.encoding and starts_in_code_page(self.source.path)


def _place(name: str, row: list[str]) -> int | None:
    """The column with this number, if the name is one and the row is that wide."""
    return int(name) - 1 if name.isdecimal() and 0 < int(name) <= len(row) else None


def _written(cell: str, delimiter: str) -> str:
    return quoted(cell) if _NEEDS_QUOTES[delimiter].search(cell) else cell


def _converted(row: Row, delimiter: str) -> Row:
    """The same cells with another delimiter."""
    cells = (_written(cell_value(cell), delimiter) for cell in row)
    return next(rows_of(delimiter.join(cells) + (row[-1]["end"] or "\n"), delimiter, strict=True))


def _gap(row: Row, layout: _Layout, delimiter: str) -> Splice:
    """The place after the table's last column, with the empty cells that the row lacks up to there."""
    width = len(layout.names)
    place = (row[:width] if layout.has_header else row)[-1].start("end") - row[0].start()
    return Splice(place, place, delimiter * (width - len(row)))


def _added(gap: Splice, cells: list[str], delimiter: str) -> Splice:
    return gap._replace(text=gap.text + "".join(delimiter + _written(cell, delimiter) for cell in cells))


def _new_text(field: Field) -> str:
    new = field.normalized
    return new if new.lstrip(" ")[:1] == field.text.lstrip(" ")[:1] else _defused(new)


def _in_place(field: Field) -> Splice:
    cell, old, new = field.record.cell, field.text, _new_text(field)
    if cell.was_quoted:
        new = new.replace('"', '""')
    elif field.record.delimiter in new or (new.lstrip(" ").startswith('"') and new[:1] != old[:1]):
        new = quoted(new)
    return Splice(cell.start, cell.end, new)


class CsvWriter(TableWriter):
    """Text streams through `head` and `write`, and records come to `table`."""

    @property
    def _delimiter(self) -> str:
        output = self.reader.source.output
        return "\t" if output and extension(output) == ".tsv" else ","

    def head(self, signature: str) -> str:
        return f"text{self._delimiter}normalized\n"

    def write(self, passage: Passage) -> str:
        return self._delimiter.join(quoted(_defused(cell)) for cell in (passage.text, passage.normalized)) + "\n"

    def table(self, columns: list[str], rows: Callable[[], Iterator[dict[str, str]]]) -> Iterator[bytes]:
        source, delimiter = self.reader.source, self._delimiter
        # Spans would not fit a text that gained an apostrophe, so with them it gains one only if it must.
        created = PLAIN_COLUMNS if columns[:2] == PLAIN_COLUMNS and not source.spans else []
        lines = [delimiter.join(_written(_inert(name), delimiter) for name in columns)] if columns else []
        for row in rows():
            cells = (_from_json(row.get(name, "null"), is_created=name in created) for name in columns)
            lines.append(delimiter.join(cells) or '""')
            if len(lines) == _ROWS_AT_ONCE:
                yield encode("\n".join([*lines, ""]))
                lines = []
        yield encode("\n".join([*lines, ""]))


def _from_json(value: str, *, is_created: bool) -> str:
    """A string is quoted, null is empty, and any other value stays as JSON writes it."""
    if value.startswith('"'):
        return quoted((_defused if is_created else _inert)(json.loads(value)))
    return "" if value == "null" else quoted(value) if value.startswith(("[", "{")) else value


def _defused(cell: str) -> str:
    """A leading apostrophe tells a spreadsheet that the cell is text."""
    return "'" + cell if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _inert(cell: str) -> str:
    """For a cell that is carried over, which should change only if it could do harm."""
    return "'" + cell if _ACTIVE_FORMULA.match(cell) else cell


READER, WRITER = TableReader, CsvWriter
