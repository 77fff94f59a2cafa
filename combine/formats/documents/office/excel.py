"""Excel. The text cells of one column of one sheet change. Formulas, numbers and all other cells stay.

Most text is kept in one table of strings that the whole workbook shares. A changed cell therefore gets a new entry at
the end of that table, and other cells with the same text keep the old one. Its type stays text, whatever it starts
with, so it cannot become a formula.
"""

import html
import re
from collections.abc import Iterator
from itertools import chain, islice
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
from combine.result import Edit

_UNIQUE_COUNT = re.compile(r"""(?<=\buniqueCount=["'])\d+""")
_COLUMN_LETTERS = re.compile("[A-Z]{1,2}")
_SEEMING_CODE_UNIT = re.compile(f"(?={CODE_UNIT})_")


class _Layout(NamedTuple):
    sheet: Sheet
    column: int
    header_row: int
    """0 if there is no header."""


class ExcelReader(OfficeDocument):
    kind = "Excel"
    options = ("column", "sheet")

    def read(self) -> Iterator[Passage]:
        self.open()
        self._workbook = Workbook(self.package)
        sheet, column, header_row = self._layout()
        copied = sorted(self._workbook.copied_rows(sheet, column), key=lambda rows: rows.start, reverse=True)
        passed_over = 0
        for row in self._workbook.rows(sheet):
            while copied and copied[-1].stop <= row.number:
                copied.pop()
            cell = row.cells.get(column)
            if row.number > header_row and cell and cell.string and cell.string.paragraph:
                if copied and row.number in copied[-1]:
                    passed_over += 1
                else:
                    yield Passage(cell.text, row.number, Located(cell.string.paragraph, sheet.part, cell))
        if passed_over:
            message = "%s: passed over %d cell%s whose text a table, a drop-down list or a link also holds"
            log.warning(message, self.name, passed_over, "s" * (passed_over > 1))

    def _layout(self) -> _Layout:
        wanted, sheets = self.source.column or DEFAULT_NAME, self._sheets()
        tops = {sheet: self._top_rows(sheet) for sheet in sheets}
        found = [layout for sheet, rows in tops.items() if (layout := _named(sheet, rows, wanted))]
        if not found and (wanted.isdecimal() or _COLUMN_LETTERS.fullmatch(wanted)):
            column = int(wanted) - 1 if wanted.isdecimal() else column_number(wanted)
            filled = (sheet for sheet in sheets if any(column in row.cells for row in self._workbook.rows(sheet)))
            found = [_Layout(sheet, column, 0) for sheet in filled]
        if not found:
            rows = [_texts(row) for row in chain.from_iterable(tops.values())]
            raise no_such_column(self.name, wanted, max(rows[:3], key=len, default=[]))
        if len(found) > 1:
            first, others = found[0].sheet.name, ", ".join(layout.sheet.name for layout in found[1:])
            log.warning("%s: took the sheet %s; --sheet chooses another: %s", self.name, first, others)
        return found[0]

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


def _named(sheet: Sheet, rows: list[Row], name: str) -> _Layout | None:
    """A number is taken for a name only in the first row that is wide enough, as in CSV."""
    texts = [*map(_texts, rows), []]
    for place, row in enumerate(rows):
        if (column := header_column(texts[place], name, texts[place + 1])) is not None:
            return _Layout(sheet, column, row.number)
        if (name.isdecimal() and int(name) <= len(texts[place])) or (
            _COLUMN_LETTERS.fullmatch(name) and len(row.cells) > 1
        ):
            break
    return None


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
