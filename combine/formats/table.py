"""CSV and TSV. One column is normalized, and every other character of the file stays as it was.

That is why rows are cut by a pattern here: the csv module would forget how each cell was quoted and spaced.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import MAX_LINE_LENGTH, split_lines
from combine.formats.names import MAX_HEADER_LINE, column_index
from combine.formats.passage import Chunk, Passage, Reader, Writer

_DELIMITERS = "\t,;|"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class _Layout(NamedTuple):
    delimiter: str
    column: int
    width: int | None
    """The number of cells in the header, if there is one."""


class _Patterns(NamedTuple):
    cell: re.Pattern[str]
    """A cell and what ends it. A quotation mark that does not enclose the whole cell is plain text."""
    open_cell: re.Pattern[str]


@cache
def _patterns(delimiter: str) -> _Patterns:
    mark = re.escape(delimiter)
    # Much TSV is written with no quoting at all, so there a stray quotation mark must not reach over a tab.
    inside = r'[^"\t]*+(?:""[^"\t]*+)*' if delimiter == "\t" else r'[^"]*+(?:""[^"]*+)*'
    return _Patterns(
        re.compile(rf'(?: *"({inside})" *|([^{mark}\r\n]*))({mark}|\r\n|\n|\r|\Z)'),
        re.compile(rf' *"{inside}\Z'),
    )


def _whole_rows(text: str, delimiter: str) -> int:
    """Where the first row starts in which a quoted cell is still open; else the end of the text."""
    if '"' in text:
        is_open = _patterns(delimiter).open_cell.match
        for row in _rows(text, delimiter):
            if any(cell[2] and is_open(text, cell.start()) for cell in row):
                return row[0].start()
    return len(text)


def _rows(text: str, delimiter: str) -> Iterator[list[re.Match[str]]]:
    row: list[re.Match[str]] = []
    for cell in _patterns(delimiter).cell.finditer(text):
        if not row and not cell[0]:
            return
        row.append(cell)
        if cell[3] != delimiter:
            yield row
            row = []


def _value(cell: re.Match[str]) -> str:
    return cell[2] if cell[1] is None else cell[1].replace('""', '"')


def _split(line: str, delimiter: str) -> list[str]:
    return [_value(cell) for cell in next(_rows(line, delimiter), [])]


class TableReader(Reader):
    """The first chunk is the header with any titles above it, and has no context."""

    def chunks(self, blocks: Iterable[list[str]]) -> Iterator[Chunk]:
        blocks = iter(blocks)
        head, layout, rest = self._read_header(blocks)
        yield Chunk(head, 1)
        line, pending = len(head) + 1, ""
        for block in chain([rest], blocks):
            text = "".join(block)
            # Looking at a long open cell again for every block would take quadratic time.
            may_close = not pending or '"' in text.replace('""', "") or (layout.delimiter == "\t" and "\t" in text)
            pending += text
            if may_close and (end := _whole_rows(pending, layout.delimiter)):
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
        for block in blocks:
            lines += block
            for place in range(len(lines) - len(block), min(len(lines), MAX_HEADER_LINE)):
                if lines[place].strip() and (layout := self._layout(lines[place])):
                    end = place + 1 if layout.width else place
                    return lines[:end], layout, lines[end:]
            if len(lines) >= MAX_HEADER_LINE:
                break
        rows = [_split(line, delimiter) for line in lines[:3] if line.strip() for delimiter in _DELIMITERS]
        if not rows and len(lines) < MAX_HEADER_LINE:
            return lines, _Layout(",", 0, None), []
        choices = ", ".join(cell.strip() for cell in max(rows, key=len, default=[]))[:200]
        raise InputError(f"{self.name}: no column {self.selector or 'text'!r}; choose with --column from: {choices}")

    def _layout(self, line: str) -> _Layout | None:
        """How to read the file, if this line is its header or, for a column given by number, its first row."""
        wanted = self.selector or "text"
        splits = {delimiter: _split(line, delimiter) for delimiter in _DELIMITERS}
        usable = [delimiter for delimiter in _DELIMITERS if len(splits[delimiter]) > 1]
        usable = usable or ["\t" if ".tsv" in self.name.lower() else ","]
        for delimiter in sorted(usable, key=lambda delimiter: -len(splits[delimiter])):
            if (column := column_index(splits[delimiter], wanted)) is not None:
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
        if layout is None:
            yield Passage("", line, text, is_filler=True)
            return
        for row in _rows(text, layout.delimiter):
            start, end = row[0].start(), row[-1].end()
            if layout.width and any(_value(cell).strip() for cell in row[layout.width :]):
                raise InputError(
                    f"{self.name}, line {line}: {len(row)} cells, but the header has {layout.width}; "
                    f"put quotation marks round a cell that holds {layout.delimiter!r}"
                )
            if layout.column >= len(row) or not text[start:end].replace(layout.delimiter, "").strip():
                yield Passage("", line, text[start:end], is_filler=True)
            else:
                cell = row[layout.column]
                left, right = cell.span(2 if cell[1] is None else 1)
                record = text[start:left], text[right:end], cell[1] is not None, layout.delimiter
                yield Passage(_value(cell), line, record)
            line += len(split_lines(text[start:end]))

    def rewrite(self, passage: Passage) -> str:
        if passage.is_filler:
            return passage.record
        before, after, was_quoted, delimiter = passage.record
        old = passage.text
        new = old if old.startswith("=") else passage.normalized  # a formula is not prose
        if new.lstrip(" ")[:1] != old.lstrip(" ")[:1]:
            new = _defused(new)
        if was_quoted:
            new = new.replace('"', '""')
        elif new != old and (delimiter in new or (new.lstrip(" ").startswith('"') and new[:1] != old[:1])):
            new = _quoted(new)
        return before + new + after


class TableWriter(Writer):
    def head(self, signature: str) -> str:
        return "text,normalized\n"

    def write(self, passage: Passage) -> str:
        return f"{_quoted(_defused(passage.text))},{_quoted(_defused(passage.normalized))}\n"


def _defused(cell: str) -> str:
    """A leading apostrophe tells a spreadsheet that the cell is text."""
    return "'" + cell if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
