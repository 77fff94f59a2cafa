"""The sheets, rows, cells and strings of an Excel workbook, each with its place in the XML."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from combine.formats.documents.office.package import Package
from combine.formats.documents.prose import CHARACTER_REFERENCE, Builder, Paragraph
from combine.formats.documents.xml.xml_events import Event, Kind

CODE_UNIT = "_x[0-9A-Fa-f]{4}_"
"""Excel writes a carriage return as `_x000D_`, and may write an emoji as two such."""
_ESCAPE = re.compile(rf"{CHARACTER_REFERENCE.pattern}|(?:{CODE_UNIT})+|\r\n")
_COLUMN = re.compile("[A-Z]{1,3}")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,9})(?::([A-Z]{1,3})(\d{1,9}))?")
_ALPHABET_LENGTH = 26


class Sheet(NamedTuple):
    name: str
    part: str
    is_hidden: bool


class String(NamedTuple):
    start: int
    end: int
    paragraph: Paragraph | None
    """None if it is blank."""
    elements: list[tuple[int, int, int]]
    """For each `t` element: where it starts, and where its text starts and ends."""
    readings: list[Event]
    """The start of each `rPh`, which gives the pronunciation of the text between two offsets."""


class Cell(NamedTuple):
    text: str
    string: String | None = None
    """None for a number, a formula and the like."""
    index_span: tuple[int, int] | None = None
    """Where the sheet has the number of the string, if that is a shared one."""


class Row(NamedTuple):
    number: int
    cells: dict[int, Cell]
    """Those that hold something, by their column from 0."""


def column_number(letters: str) -> int:
    """0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = number * _ALPHABET_LENGTH + ord(letter) - ord("A") + 1
    return number - 1


class Workbook:
    def __init__(self, package: Package) -> None:
        self._package = package
        main = package.main_part("workbook")
        related = package.related(main)
        parts = {other.id: other.part for other in related if other.kind == "worksheet"}
        self.sheets = [
            Sheet(event.get("name") or "", parts[key], event.get("state") not in (None, "visible"))
            for event in package.events(main)
            if event.kind is Kind.START and event.local_name == "sheet" and (key := event.get("id") or "") in parts
        ]
        self.strings_part = next((other.part for other in related if other.kind == "sharedStrings"), "")
        self.strings: list[String] = []
        if self.strings_part:
            source, events = package.text(self.strings_part), package.events(self.strings_part)
            self.strings = [_string(source, event, events) for event in events if _opens(event, "si")]

    def rows(self, sheet: Sheet) -> Iterator[Row]:
        """Rows and cells need not state their place; they then follow the one before."""
        source, events = self._package.text(sheet.part), self._package.events(sheet.part)
        row, column = Row(0, {}), -1
        for event in events:
            if _opens(event, "row"):
                stated = event.attributes.get("r", "")
                row, column = Row(int(stated) if stated.isdecimal() else row.number + 1, {}), -1
            elif _opens(event, "c"):
                letters = _COLUMN.match(event.attributes.get("r", ""))
                column = column_number(letters[0]) if letters else column + 1
                if (cell := self._cell(source, event, events)).text:
                    row.cells[column] = cell
            elif event.kind is Kind.END and event.local_name == "row" and row.cells:
                yield row

    def copied_rows(self, sheet: Sheet, column: int) -> list[range]:
        """The rows of a column whose text the file also keeps elsewhere, so that it cannot change in the cell alone.

        Excel takes a file for damaged if the header or the totals of a formatted table differ from the table's own.
        """
        found = list(self._rows_copied_in_sheet(sheet, column))
        for other in self._package.related(sheet.part):
            for event in self._package.events(other.part) if other.kind in ("table", "pivotTable") else ():
                if _opens(event, "location"):
                    found += _rows_in(event.get("ref"), column)
                elif _opens(event, "table"):
                    head, totals = _count(event.get("headerRowCount"), 1), _count(event.get("totalsRowCount"), 0)
                    for rows in _rows_in(event.get("ref"), column):
                        found += [rows[:head], rows[len(rows) - totals :]]
        return found

    def _rows_copied_in_sheet(self, sheet: Sheet, column: int) -> Iterator[range]:
        """Those of cells that must be one of a list, and of links that repeat their text."""
        source = self._package.text(sheet.part)
        if "dataValidation" not in source and "hyperlink" not in source:  # spares most sheets another pass
            return
        is_list, inside = False, ""
        for event in self._package.events(sheet.part):
            if _opens(event, "dataValidation"):
                is_list = event.get("type") == "list"
                yield from _rows_in(event.get("sqref") if is_list else None, column)
            elif _opens(event, "hyperlink") and event.get("display"):
                yield from _rows_in(event.get("ref"), column)
            elif event.kind is Kind.TEXT and inside == "sqref" and is_list:  # the form for a list on another sheet
                yield from _rows_in(source[event.start : event.end], column)
            elif event.kind is Kind.END and event.local_name == "dataValidation":
                is_list = False
            inside = event.local_name if event.kind is Kind.START else ""

    def _cell(self, source: str, opening: Event, events: Iterator[Event]) -> Cell:
        """Consumes the events up to the end of the cell."""
        string, span, inside, is_formula = None, None, "", False
        for event in events:
            if _opens(event, "is"):
                string = _string(source, event, events)
            elif event.kind is Kind.START:
                inside = event.local_name
                is_formula = is_formula or inside == "f"
            elif event.kind is Kind.TEXT and inside == "v":
                span = event.start, event.end
            elif event.kind is Kind.END:
                inside = ""
                if event.name == opening.name:
                    break
        value = source[slice(*span)].strip() if span else ""
        if value and opening.attributes.get("t") == "s":
            if not value.isdecimal() or int(value) >= len(self.strings):
                raise self._package.refusal
            string = self.strings[int(value)]
        elif string:
            span = None
        if string is None:
            return Cell(html.unescape(value))
        text = string.paragraph.text if string.paragraph else ""
        return Cell(text) if is_formula else Cell(text, string, span)


def _rows_in(references: str | None, column: int) -> Iterator[range]:
    """The rows of each of some ranges, such as `A2:B9 D4`, that takes in a column."""
    for left, top, right, bottom in _RANGE.findall(references or ""):
        if column_number(left) <= column <= column_number(right or left):
            yield range(int(top), int(bottom or top) + 1)


def _count(value: str | None, default: int) -> int:
    return int(value) if value and value.isdecimal() else default


def _opens(event: Event, name: str) -> bool:
    return event.kind is Kind.START and event.local_name == name


def _string(source: str, opening: Event, events: Iterator[Event]) -> String:
    """Consumes the events up to the end of the string, which is plain or made of formatted runs."""
    builder, stack, elements, readings = Builder(source), [opening], [], []
    style: str | None = ""
    for event in events:
        if event.kind is Kind.START:
            stack.append(event)
            style = "" if event.local_name == "r" else style
        elif event.kind is Kind.END:
            closed = stack.pop()
            if not stack:
                break
            if closed.local_name == "rPr":
                style = source[closed.start : event.end]
                style = None if "superscript" in style or "subscript" in style else style
            elif closed.local_name == "rPh" and event.start < event.end:
                readings.append(closed)
            elif closed.local_name == "t":
                elements.append((closed.start, closed.end, event.start))
        elif event.kind is not Kind.OTHER and stack[-1].local_name == "t" and stack[-2].local_name != "rPh":
            if event.kind is Kind.TEXT:
                builder.add_escaped(event.start, event.end, style, _ESCAPE, _unescape)
            else:
                builder.add(source[event.start : event.end], event.start, event.end)
    return String(opening.start, event.end, next(iter(builder.finish()), None), elements, readings)


def _unescape(escape: str) -> str:
    if escape.startswith("_"):
        return bytes.fromhex(re.sub("[_x]", "", escape)).decode("utf-16-be", "replace")
    return "\n" if escape == "\r\n" else html.unescape(escape)
