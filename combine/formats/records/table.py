"""CSV and TSV. One column is normalized, and every other character of the file stays as it was."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any, NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import MAX_LINE_LENGTH, has_byte_order_mark, split_lines, starts_in_code_page
from combine.formats.base import Chunk, Reader, Writer
from combine.formats.names import DEFAULT_NAME, MAX_HEADER_LINE, extension, header_column, no_such_column
from combine.formats.passage import Passage, advanced
from combine.formats.records.cells import Row, cell_value, first_row, quoted, rows_of, whole_rows
from combine.formats.records.token_files import is_token_file
from combine.result import Edit

_DELIMITERS = "\t,;|"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = {delimiter: re.compile(f'[{delimiter}"\r\n]') for delimiter in "\t,"}
_MAX_FIRST_ROW_LINES = 200


class _Layout(NamedTuple):
    delimiter: str
    column: int
    width: int | None
    """The number of cells in the header, if there is one."""


class _Record(NamedTuple):
    """A row round the cell that is normalized."""

    before: str
    after: str
    was_quoted: bool
    delimiter: str


class TableReader(Reader):
    """The first chunk is the header with any titles above it."""

    options = ("column",)

    def recognizes(self) -> bool:
        return bool(self.source.column) or not is_token_file(self.source)

    def chunks(self) -> Iterator[Chunk]:
        blocks = self.source.blocks()
        head, layout, rest = self._read_header(blocks)
        if head:
            yield Chunk(head, 1, layout, heading=head[-1].strip())
        line, pending = len(head) + 1, ""
        for block in chain([rest], blocks):
            text = "".join(block)
            # Looking at a long open cell again for every block would take quadratic time.
            may_close = not pending or '"' in text.replace('""', "") or (layout.delimiter == "\t" and "\t" in text)
            pending += text
            if may_close and (end := whole_rows(pending, layout.delimiter)):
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
                has_below = self._wanted.isdecimal() and self._wanted in row and has_line(end)
                below = "".join(lines[end : row_end(end)]) if has_below else ""
                if layout := self._layout(row, below):
                    end = end if layout.width else start
                    return lines[:end], layout, lines[end:]
                titles.append(row)
            start = end
        if not titles and start < MAX_HEADER_LINE:
            return lines, _Layout(",", 0, None), []
        rows = [first_row(row, delimiter) for row in titles[:3] for delimiter in _DELIMITERS]
        raise no_such_column(self.name, self._wanted, max(rows, key=len, default=[]))

    @property
    def _wanted(self) -> str:
        return self.source.column or DEFAULT_NAME

    def _layout(self, row: str, below: str) -> _Layout | None:
        """How to read the file, if this row is its header or, for a column given by number, its first row."""
        wanted = self._wanted
        splits = {delimiter: first_row(row, delimiter) for delimiter in _DELIMITERS}
        usable = [delimiter for delimiter in _DELIMITERS if len(splits[delimiter]) > 1]
        usable = usable or ["\t" if extension(self.source.path) == ".tsv" else ","]
        for delimiter in sorted(usable, key=lambda delimiter: -len(splits[delimiter])):
            column = header_column(splits[delimiter], wanted, first_row(below, delimiter))
            if column is not None:
                return _Layout(delimiter, column, len(splits[delimiter]))
        if not wanted.isdecimal():
            return None
        usable = [delimiter for delimiter in usable if 0 < int(wanted) <= len(splits[delimiter])]
        if len(usable) > 1 and usable[0] != "\t":
            raise InputError(
                f"{self.name}: cells may end at {usable[0]!r} or at {usable[1]!r}; add a header and name the --column"
            )
        return _Layout(usable[0], int(wanted) - 1, None) if usable else None

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        text, line, layout = "".join(chunk.lines), chunk.line, chunk.context
        delimiter = self._output_delimiter(layout.delimiter)
        for row in rows_of(text, layout.delimiter):
            written = text[row[0].start() : row[-1].end()]
            is_body = chunk.heading is None
            if is_body and layout.width and any(cell_value(cell).strip() for cell in row[layout.width :]):
                raise InputError(
                    f"{self.name}, line {line}: {len(row)} cells, but the header has {layout.width}; "
                    f"put quotation marks round a cell that holds {layout.delimiter!r}"
                )
            has_text = is_body and layout.column < len(row) and written.replace(layout.delimiter, "").strip()
            if delimiter != layout.delimiter:
                row = _converted(row, delimiter)
            whole, start, end = row[0].string, row[0].start(), row[-1].end()
            if has_text:
                cell = row[layout.column]
                was_quoted = cell["quoted"] is not None
                left, right = cell.span("quoted" if was_quoted else "bare")
                record = _Record(whole[start:left], whole[right:end], was_quoted, delimiter)
                yield Passage(cell_value(cell), line, record)
            else:
                yield Passage("", line, whole[start:end], is_filler=True)
            line += len(split_lines(written))

    def _output_delimiter(self, delimiter: str) -> str:
        """A table saved under the other of the two extensions gets that one's delimiter."""
        wanted = extension(self.source.output) if self.source.output else ""
        if wanted == extension(self.source.path):
            return delimiter
        return "\t" if wanted == ".tsv" else "," if (wanted, delimiter) == (".csv", "\t") else delimiter

    def admits(self, passage: Passage, edit: Edit) -> bool:
        return not passage.text.startswith("=")  # a formula is not prose

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        record, found = passage.record, [advanced((passage.line, 1), passage.record.before)]
        for start, end in pairwise([0, *offsets]):
            text = passage.text[start:end]
            found.append(advanced(found[-1], text.replace('"', '""') if record.was_quoted else text))
        return found[1:]

    def rewrite(self, passage: Passage) -> str:
        if passage.is_filler:
            return passage.record
        before, after, was_quoted, delimiter = passage.record
        old, new = passage.text, passage.normalized
        if new.lstrip(" ")[:1] != old.lstrip(" ")[:1]:
            new = _defused(new)
        if was_quoted:
            new = new.replace('"', '""')
        elif new != old and (delimiter in new or (new.lstrip(" ").startswith('"') and new[:1] != old[:1])):
            new = quoted(new)
        return before + new + after

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        # Excel would misread every accent in a file that it wrote, if that came back as UTF-8 without the mark.
        source = self.source
        if source.output and source.number == 1 and (has_byte_order_mark(source.path) or self._is_transcoded()):
            yield codecs.BOM_UTF8
        yield from super().assemble(rewritten)

    def _is_transcoded(self) -> bool:
        """Whether the file is in a code page that was detected, and not named by the user."""
        return not self.source.encoding and starts_in_code_page(self.source.path)


def _converted(row: Row, delimiter: str) -> Row:
    """The same cells with another delimiter."""
    cells = (quoted(cell) if _NEEDS_QUOTES[delimiter].search(cell) else cell for cell in map(cell_value, row))
    return next(rows_of(delimiter.join(cells) + (row[-1]["end"] or "\n"), delimiter, strict=True))


class TableWriter(Writer):
    @property
    def _delimiter(self) -> str:
        output = self.reader.source.output
        return "\t" if output and extension(output) == ".tsv" else ","

    def head(self, signature: str) -> str:
        return f"text{self._delimiter}normalized\n"

    def write(self, passage: Passage) -> str:
        return self._delimiter.join(quoted(_defused(cell)) for cell in (passage.text, passage.normalized)) + "\n"


def _defused(cell: str) -> str:
    """A leading apostrophe tells a spreadsheet that the cell is text."""
    return "'" + cell if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


READER, WRITER = TableReader, TableWriter
