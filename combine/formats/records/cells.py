"""Cuts CSV and TSV into rows and cells.

A pattern does it, because the csv module would forget how each cell was quoted and spaced. A cell is a match with the
groups `quoted` or `bare`, and `end`: the delimiter or the line end.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

Row = list[re.Match[str]]


class _Patterns(NamedTuple):
    cell: re.Pattern[str]
    """A quotation mark that does not enclose the whole cell is plain text."""
    open_cell: re.Pattern[str]


@cache
def _patterns(delimiter: str, *, strict: bool = False) -> _Patterns:
    mark = re.escape(delimiter)
    # Much TSV is written with no quoting at all, so there a stray quotation mark must not reach over a tab.
    inside = r'[^"\t]*+(?:""[^"\t]*+)*' if delimiter == "\t" and not strict else r'[^"]*+(?:""[^"]*+)*'
    return _Patterns(
        re.compile(rf'(?: *"(?P<quoted>{inside})" *|(?P<bare>[^{mark}\r\n]*))(?P<end>{mark}|\r\n|\n|\r|\Z)'),
        re.compile(rf' *"{inside}\Z'),
    )


def rows_of(text: str, delimiter: str, *, strict: bool = False) -> Iterator[Row]:
    """`strict` says that the text is known to be quoted properly."""
    row: Row = []
    for cell in _patterns(delimiter, strict=strict).cell.finditer(text):
        if not row and not cell[0]:
            return
        row.append(cell)
        if cell["end"] != delimiter:
            yield row
            row = []


def whole_rows(text: str, delimiter: str) -> int:
    """Where the first row starts in which a quoted cell is still open; else the end of the text."""
    if '"' in text:
        is_open = _patterns(delimiter).open_cell.match
        for row in rows_of(text, delimiter):
            if any(cell["bare"] and is_open(text, cell.start()) for cell in row):
                return row[0].start()
    return len(text)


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
