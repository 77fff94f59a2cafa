"""The table of terms: a verdict for each form, with the evidence for it, in a file that people read and edit."""

import csv
import io
import os
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.languages import Language
from blockseg.textfile import display_name, read_lines

KEEP, CHANGE, CONTEXT = VERDICTS = ("keep", "change", "context")
"""The form never changes; it changes wherever it stands; each sentence decides."""
_OR = "|"
_DELIMITERS = "\t,;"
_FORMULA_SIGNS = ("=", "+", "-", "@")


class Term(NamedTuple):
    """Only the first four fields have an effect. The others say why."""

    form: str
    """Folded, as are the replacements."""
    verdict: str
    replacements: tuple[str, ...] = ()
    """What it becomes, the commonest first. Its sentence chooses among them."""
    confidence: float = 1.0
    """That the verdict does better than judging each sentence alone."""
    times: int = 0
    edits: int = 0
    """How many of those would change if each line stood alone."""
    replacement_times: int = 0
    """How often the text has the first replacement."""
    capitals: int = 0
    in_code: int = 0
    in_headings: int = 0
    example: str = ""

    def described(self) -> str:
        """The verdict and its evidence, in words."""
        effect = {KEEP: "stays everywhere", CHANGE: "changes everywhere", CONTEXT: "is judged in each sentence"}
        if not self.times:
            return f"it {effect[self.verdict]}, by the table of terms"
        facts = [f"the text has it {_times(self.times)}"]
        if self.replacements:
            facts.append(f"'{self.replacements[0]}' {_times(self.replacement_times)}")
        places = {
            "with a capital inside a sentence": self.capitals,
            "in code": self.in_code,
            "in headings": self.in_headings,
        }
        facts += [f"it stands {place} {_times(times)}" for place, times in places.items() if times]
        return f"it {effect[self.verdict]}: {', '.join(facts)}; line by line, {self.edits:,} would change"


_COUNTS = {
    "count": "times",
    "edits": "edits",
    "replacement_count": "replacement_times",
    "capitals": "capitals",
    "in_code": "in_code",
    "in_headings": "in_headings",
}
"""The field of `Term` for each column of numbers."""
_COLUMNS = ("form", "count", "edits", "verdict", "replacement", "confidence", *list(_COUNTS)[2:], "example")


def _times(count: int) -> str:
    return {0: "never", 1: "once", 2: "twice"}.get(count, f"{count:,} times")


def table_lines(terms: Iterable[Term], delimiter: str = "\t") -> Iterator[str]:
    """The header and a line for each term, with their ends."""

    def line(cells: Iterable[object]) -> str:
        csv.writer(written := io.StringIO(), delimiter=delimiter, lineterminator="\n").writerow(cells)
        return written.getvalue()

    yield line(_COLUMNS)
    for term in terms:
        cells = {column: getattr(term, field) for column, field in _COUNTS.items()} | {
            "form": _not_a_formula(term.form),
            "verdict": term.verdict,
            "replacement": _not_a_formula(_OR.join(term.replacements)),
            "confidence": "" if term.verdict == CONTEXT else f"{term.confidence:.2f}",
            "example": _not_a_formula(term.example),
        }
        yield line(cells[column] for column in _COLUMNS)


def _not_a_formula(cell: str) -> str:
    """A spreadsheet would run text that begins with one of these signs."""
    return f" {cell}" if cell.startswith(_FORMULA_SIGNS) else cell


def read_terms(
    path: str | os.PathLike[str], language: Language, lang: str, encoding: str | None = None
) -> tuple[Term, ...]:
    """A table as `table_lines` wrote it, after any sorting, editing, or saving from a spreadsheet."""
    name, lines = display_name(Path(path)), list(read_lines(Path(path), encoding, lang=lang))
    start, delimiter, header = _header(lines, name)
    reader = csv.reader(lines[start + 1 :], delimiter=delimiter, strict=True, skipinitialspace=True)
    terms: dict[str, Term] = {}
    try:
        for cells in reader:
            row = dict(zip(header, (unicodedata.normalize("NFC", cell.strip()) for cell in cells), strict=False))
            if any(row.values()) and not (cells[0].startswith("#") and not row.get("verdict")):
                term = _term(row, language)
                if terms.setdefault(term.form, term)[:3] != term[:3]:
                    raise ValueError(f"'{term.form}' has another verdict or replacement above; keep one of the rows")
    except (csv.Error, ValueError) as error:
        remedy = "; a cell with a quotation mark must be in quotation marks" * isinstance(error, csv.Error)
        raise InputError(f"{name}, line {start + 1 + reader.line_num}: {error}{remedy}") from None
    return tuple(terms.values())


def first_remark(path: Path, lang: str, encoding: str | None = None) -> str | None:
    """Describes the first thing that a person has added to a table and that no `Term` holds, if there is any."""
    lines = list(read_lines(path, encoding, lang=lang))
    start, delimiter, header = _header(lines, display_name(path))
    if columns := [column for column in header if column and column not in _COLUMNS]:
        return f"its column '{columns[0]}'"
    for number, line in enumerate(lines):
        cells = next(csv.reader([line], delimiter=delimiter), [])
        row = dict(zip(header, cells, strict=False))
        is_comment = number < start or (line.lstrip('" ').startswith("#") and not row.get("verdict"))
        if "".join(cells if is_comment else [*cells[len(header) :], row.get("", "")]).strip():
            return f"the remark on line {number + 1}"
    return None


def _header(lines: list[str], name: str) -> tuple[int, str, list[str]]:
    """The number of its line from 0, the delimiter, and the names of the columns."""
    for number, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            cells = [cell.strip().strip('"').strip().lower() for cell in line.split(delimiter)]
            if {"form", "verdict"} <= {*cells}:
                return number, delimiter, cells
    raise InputError(f"{name}: has no header with the columns form and verdict; `combine terms` writes such a table")


def _term(row: dict[str, str], language: Language) -> Term:
    form, verdict = language.fold(row.get("form", "")), row.get("verdict", "").lower()
    words = (" ".join(language.fold(word).split()) for word in row.get("replacement", "").split(_OR))
    replacements = tuple(word for word in dict.fromkeys(words) if word and word != form)
    if len(form.split()) != 1:
        raise ValueError(f"the form is '{form}'; give one word, and phrases to --keep or --replace")
    if verdict not in VERDICTS:
        raise ValueError(f"the verdict on '{form}' is '{verdict}'; write keep, change or context")
    if verdict == CHANGE and not replacements:
        raise ValueError(f"'{form}' is to change, but has no other word in the column replacement; give one")
    counts = {field: int(row[column]) for column, field in _COUNTS.items() if row.get(column, "").isdecimal()}
    return Term(
        form, verdict, replacements, _confidence(row.get("confidence", "")), example=row.get("example", ""), **counts
    )


def _confidence(cell: str) -> float:
    try:
        confidence = float(cell.removesuffix("%").replace(",", ".") or 1) / (100 if cell.endswith("%") else 1)
    except ValueError:
        confidence = -1
    if not 0 <= confidence <= 1:
        raise ValueError(f"the confidence is '{cell}'; give a number from 0 to 1, or leave the cell empty")
    return confidence
