"""Cuts CSV and TSV into rows and cells.

A pattern does it, because the csv module would forget how each cell was quoted and spaced. A cell is a match with the
groups `quoted` or `bare`, and `end`: the delimiter or the line end.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

Row = list[re.Match[str]]

_MAX_LINES_ROUND_TAB = 200
"""A row of TSV with a quoted tab has at most so many lines, so that a stray quotation mark holds nothing up."""


class _Patterns(NamedTuple):
    cell: re.Pattern[str]
    """A quotation mark that does not enclose the whole cell is plain text."""
    open_cell: re.Pattern[str]


@cache
def _patterns(delimiter: str, *, strict: bool = False) -> _Patterns:
    mark = re.escape(delimiter)
    # Much TSV is written with no quoting at all, so there a stray quotation mark must not reach over a tab.
    # `rows_of` lets one do so where the width of the table shows that it is no stray.
    inside = r'[^"\t]*+(?:""[^"\t]*+)*' if delimiter == "\t" and not strict else r'[^"]*+(?:""[^"]*+)*'
    return _Patterns(
        re.compile(rf'(?: *"(?P<quoted>{inside})" *|(?P<bare>[^{mark}\r\n]*))(?P<end>{mark}|\r\n|\n|\r|\Z)'),
        re.compile(rf' *"{inside}\Z'),
    )


def rows_of(text: str, delimiter: str, *, strict: bool = False, width: int = 0) -> Iterator[Row]:
    """`strict` says that the text is known to be quoted properly. `width` is the usual number of cells, if known."""
    pattern, start = _patterns(delimiter, strict=strict).cell, 0
    while row := _row_at(pattern, text, start, delimiter):
        if width and delimiter == "\t" and _has_loose_quote(row):
            row = _with_quoted_tabs(text, start, width) or row
        yield row
        start = row[-1].end()


def _row_at(pattern: re.Pattern[str], text: str, start: int, delimiter: str) -> Row:
    """Empty at the end of the text."""
    row: Row = []
    for cell in pattern.finditer(text, start) if start < len(text) else ():
        row.append(cell)
        if cell["end"] != delimiter:
            break
    return row


def _has_loose_quote(row: Row) -> bool:
    return any(cell["bare"] and cell["bare"].lstrip(" ").startswith('"') for cell in row)


def _with_quoted_tabs(text: str, start: int, width: int) -> Row | None:
    """The row of TSV at `start`, if it has the table's width only where quotation marks may hold tabs."""
    row = _row_at(_patterns("\t", strict=True).cell, text, start, "\t")
    written = text[start : row[-1].end()]
    if len(row) != width or _has_loose_quote(row) or _line_count(written) > _MAX_LINES_ROUND_TAB:
        return None
    return row if any(len(plain) != width for plain in rows_of(written, "\t")) else None


def _line_count(text: str) -> int:
    return max(text.count("\n"), text.count("\r"))


def whole_rows(text: str, delimiter: str, width: int = 0) -> int:
    """Where the first row starts in which a quoted cell is, or may be, still open; else the end of the text."""
    for row in rows_of(text, delimiter, width=width) if '"' in text else ():
        start = row[0].start()
        if _has_loose_quote(row) and (
            _is_open(row, _patterns(delimiter)) or (width and delimiter == "\t" and _is_open_round_tab(text, start))
        ):
            return start
    return len(text)


def _is_open(row: Row, patterns: _Patterns) -> bool:
    return any(cell["bare"] and patterns.open_cell.match(cell.string, cell.start()) for cell in row)


def _is_open_round_tab(text: str, start: int) -> bool:
    patterns = _patterns("\t", strict=True)
    return _is_open(_row_at(patterns.cell, text, start, "\t"), patterns) and (
        _line_count(text[start:]) <= _MAX_LINES_ROUND_TAB
    )


def cell_value(cell: re.Match[str]) -> str:
    return cell["bare"] if cell["quoted"] is None else cell["quoted"].replace('""', '"')


def first_row(text: str, delimiter: str) -> list[str]:
    return [cell_value(cell) for cell in next(rows_of(text, delimiter), [])]


def quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def is_quoted(cell: str) -> bool:
    return len(cell) > 1 and cell[0] == cell[-1] == '"'


def unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if is_quoted(cell) else cell
