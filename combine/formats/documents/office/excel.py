"""Excel. The text cells of some columns of one sheet change. Formulas, numbers and all other cells stay.

Most text is kept in one table of strings that the whole workbook shares. A changed cell therefore gets a new entry at
the end of that table, and other cells with the same text keep the old one. Its type stays text, whatever it starts
with, so it cannot become a formula.
"""

import html
import re
from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from combine.formats.documents.document import Changes, Located, patched
from combine.formats.documents.office.package import OfficeDocument, keeping_space
from combine.formats.documents.office.workbook import CODE_UNIT, Cell, Row, Sheet, Workbook, column_number
from combine.formats.documents.prose import Patch
from combine.formats.documents.xml.xml_events import Event
from combine.formats.names import DEFAULT_NAME, MAX_HEADER_LINE, column_index, header_column, no_such_column
from combine.formats.passage import Passage
from combine.formats.records.rows.fields import Field, as_record, distinct_names
from combine.formats.records.rows.results import to_json
from combine.result import Edit

_UNIQUE_COUNT = re.compile(r"""(?<=\buniqueCount=["'])\d+""")
_COLUMN_LETTERS = re.compile("[A-Z]{1,2}")
_MOST_COLUMNS = 16_384
_SEEMING_CODE_UNIT = re.compile(f"(?={CODE_UNIT})_")


class _Layout(NamedTuple):
    sheet: Sheet
    columns: list[int]
    header: Row | None


class ExcelReader(OfficeDocument):
    kind = "Excel"
    options = ("column", "sheet")
    has_records = is_table = True
    is_one_text = False

    def read(self) -> Iterator[Passage]:
        self.open()
        self._workbook = Workbook(self.package)
        sheet, columns, header = self._layout()
        self.column_names = distinct_names([text.strip() for text in _texts(header)]) if header else []
        copied = {column: self._copied_rows(sheet, column) for column in columns}
        passed_over = 0
        for row in self._workbook.rows(sheet):
            if header and row.number <= header.number:
                continue
            names, fields = self._names(max(*row.cells, *columns) + 1), []
            for column in columns:
                cell, path = row.cells.get(column), (names[column],)
                paragraph = cell.string.paragraph if cell and cell.string else None
                if cell and paragraph and not _is_next_of(copied[column], row.number):
                    fields.append(Field(cell.text, row.number, Located(paragraph, sheet.part, cell), path=path))
                else:
                    passed_over += bool(paragraph)
                    fields.append(Field("", row.number, is_filler=True))
            cells = dict(zip_longest(names, _texts(row), fillvalue="")) if self.source.is_converted else None
            yield from as_record(fields, to_json(cells) if cells else "")
        if passed_over:
            message = "%s: passed over %d cell%s whose text a table, a drop-down list or a link also holds"
            log.warning(message, self.name, passed_over, "s" * (passed_over > 1))

    def _names(self, width: int) -> list[str]:
        """A key for at least so many columns. One that the header does not name gets its number."""
        unnamed = width - len(self.column_names)
        if unnamed > 0:
            self.column_names = distinct_names([*self.column_names, *[""] * unnamed])
        return self.column_names

    def _copied_rows(self, sheet: Sheet, column: int) -> list[range]:
        return sorted(self._workbook.copied_rows(sheet, column), key=lambda rows: rows.start, reverse=True)

    def _layout(self) -> _Layout:
        wanted, sheets = self.source.columns or [DEFAULT_NAME], self._sheets()
        tops = {sheet: self._top_rows(sheet) for sheet in sheets}
        found = [layout for sheet, rows in tops.items() if (layout := _named(sheet, rows, wanted))]
        places = [place for place in map(_place, wanted) if place is not None]
        if not found and len(places) == len(wanted):
            columns = list(dict.fromkeys(places))
            found = [_Layout(sheet, columns, None) for sheet in sheets if self._fills(sheet, columns)]
        if not found:
            rows = [_texts(row) for row in chain.from_iterable(tops.values())]
            # The header is likely the row that has most of the names.
            header = max(rows[:3], key=lambda row: (-len(_lacking(row, wanted)), len(row)), default=[])
            raise no_such_column(self.name, (_lacking(header, wanted) or wanted)[0], header)
        if len(found) > 1:
            first, others = found[0].sheet.name, ", ".join(layout.sheet.name for layout in found[1:])
            log.warning("%s: took the sheet %s; --sheet chooses another: %s", self.name, first, others)
        return found[0]

    def _fills(self, sheet: Sheet, columns: list[int]) -> bool:
        return all(any(column in row.cells for row in self._workbook.rows(sheet)) for column in columns)

    def _sheets(self) -> list[Sheet]:
        sheets, wanted = self._workbook.sheets, self.source.sheet
        if not wanted:
            return sorted(sheets, key=lambda sheet: sheet.is_hidden)
        names = [sheet.name for sheet in sheets]
        place = column_index(names, wanted)
        if place is None and wanted.isdecimal() and 0 < int(wanted) <= len(sheets):
            place = int(wanted) - 1
        if place is None:
            raise InputError(f"{self.name}: no sheet {wanted!r}; choose with --sheet from: {', '.join(names)}")
        return [sheets[place]]

    def _top_rows(self, sheet: Sheet) -> list[Row]:
        return list(islice(self._workbook.rows(sheet), MAX_HEADER_LINE))

    def escape(self, text: str) -> str | None:
        return super().escape(_SEEMING_CODE_UNIT.sub("_x005F_", text))

    def admits(self, passage: Passage, edit: Edit) -> bool:
        if passage.text.startswith("="):
            return False
        # Text with a pronunciation stays, since that would no longer fit it.
        for reading in passage.record.details.string.readings:
            first, last = _reading_span(reading)
            if first < _code_units(passage.text[: edit.end]) and _code_units(passage.text[: edit.start]) < last:
                return False
        return super().admits(passage, edit)

    def rewrite(self, passage: Passage) -> tuple[Located, list[Patch]] | None:
        rewritten = super().rewrite(passage)
        if rewritten is None:
            return None
        record, patches = rewritten
        return record, patches + [_moved(reading, passage) for reading in record.details.string.readings]

    def written(self, changes: Changes) -> bytes:
        workbook, texts = self._workbook, {}
        added: dict[str, int] = {}
        for part, cells in changes.items():
            patches = []
            for record, edits in cells:
                cell: Cell = record.details
                assert cell.string
                source = self.package.text(workbook.strings_part if cell.index_span else part)
                edits = edits + _space_patches(source, cell, edits)
                if cell.index_span:
                    entry = patched(source, edits, cell.string.start, cell.string.end)
                    index = added.setdefault(entry, len(workbook.strings) + len(added))
                    edits = [Patch(*cell.index_span, str(index))]
                patches += edits
            texts[part] = patched(self.package.text(part), patches)
        if added:
            table, end = self.package.text(workbook.strings_part), workbook.strings[-1].end
            total = str(len(workbook.strings) + len(added))
            start = workbook.strings[0].start
            head = _UNIQUE_COUNT.sub(total, table[:start])
            texts[workbook.strings_part] = "".join([head, table[start:end], *added, table[end:]])
        return self.package.with_parts(texts)


def _texts(row: Row) -> list[str]:
    return [row.cells[column].text if column in row.cells else "" for column in range(max(row.cells, default=-1) + 1)]


def _is_next_of(ranges: list[range], number: int) -> bool:
    """Whether a row is in one of the ranges, of which the last starts first. Those above the row are dropped."""
    while ranges and ranges[-1].stop <= number:
        ranges.pop()
    return bool(ranges) and number in ranges[-1]


def _place(name: str) -> int | None:
    """The column that a number or letters stand for."""
    if name.isdecimal():
        return int(name) - 1 if int(name) else None
    return column_number(name) if _COLUMN_LETTERS.fullmatch(name) else None


def _lacking(headings: list[str], names: list[str]) -> list[str]:
    return [name for name in names if column_index(headings, name) is None and _place(name) is None]


def _named(sheet: Sheet, rows: list[Row], names: list[str]) -> _Layout | None:
    """The header names one of the columns, or more. Numbers alone count as names only in the first row wide enough."""
    texts = [*map(_texts, rows), []]
    for number, row in enumerate(rows):
        named = [header_column(texts[number], name, texts[number + 1]) for name in names]
        places = [_place(name) if column is None else column for name, column in zip(names, named, strict=True)]
        columns = [place for place in places if place is not None and place < _MOST_COLUMNS]
        if any(column is not None for column in named) and len(columns) == len(names):
            return _Layout(sheet, list(dict.fromkeys(columns)), row)
        if all(_may_be_place(name, row) for name in names):
            break
    return None


def _may_be_place(name: str, row: Row) -> bool:
    return int(name) <= max(row.cells) + 1 if name.isdecimal() else _place(name) is not None and len(row.cells) > 1


def _code_units(text: str) -> int:
    """The length of a text as Excel counts it, in UTF-16."""
    return len(text.encode("utf-16-le")) // 2


def _reading_span(reading: Event) -> tuple[int, int]:
    first, last = (int(value) if (value := reading.get(name) or "").isdecimal() else 0 for name in ("sb", "eb"))
    return first, last


def _moved(reading: Event, passage: Passage) -> Patch:
    """The start tag of a pronunciation, with the offsets that its text has after the edits."""
    first, last = _reading_span(reading)
    before = (edit for edit in passage.edits if _code_units(passage.text[: edit.end]) <= first)
    shift = sum(_code_units(edit.replacement) - _code_units(edit.original) for edit in before)
    attributes = {**reading.attributes, "sb": str(first + shift), "eb": str(last + shift)}
    written = "".join(f' {name}="{html.escape(value)}"' for name, value in attributes.items())
    return Patch(reading.start, reading.end, f"<{reading.name}{written}>")


def _space_patches(source: str, cell: Cell, edits: list[Patch]) -> list[Patch]:
    patches = []
    for start, text_start, text_end in cell.string.elements if cell.string else ():
        if inside := [patch for patch in edits if text_start <= patch.start < text_end]:
            patches += keeping_space(source, (start, text_start), patched(source, inside, text_start, text_end))
    return patches


READER, WRITER = ExcelReader, None
