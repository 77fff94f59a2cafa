"""Labelled pairs for training and evaluation: norm and TSV, CSV, W-NUT 2015 JSON, or two parallel files."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import dropwhile, groupby
from pathlib import Path

from blockseg.errors import InputError
from blockseg.languages import profile
from blockseg.textfile import display_name
from combine.formats.base import composed_lines
from combine.formats.names import (
    COUNT_HEADING,
    MAX_HEADER_LINE,
    column_index,
    extension,
    is_total_row,
    note_title,
    pair_columns,
    stands_out,
)
from combine.formats.records import json_spans
from combine.formats.records.cells import is_quoted, unquoted
from combine.text.corpus import Corpus, Labelled

Row = tuple[int, list[str]]
"""A line number and the cells."""

_NUMBER = re.compile(r"[-+]?\d[\d.,\s']*([eE][-+]?\d+)?%?")
"""In any of the ways that spreadsheets write one."""
_WHOLE_NUMBER = re.compile(r"\d{1,15}|[1-9]\d{0,2}([.,\s']\d{3}){1,4}")
_LEAST_CSV_SHARE = 0.6
"""A file without tabs is CSV, whatever its name, if more than this share of its lines have the delimiter."""
_MOST_REPEATS = 10
"""Counts weigh the rival answers of a token. Its commonest pair is repeated at most this many times."""


def read_corpus(
    path: Path,
    *,
    encoding: str | None = None,
    standard: Path | None = None,
    columns: tuple[str, str] | None = None,
    lang: str | None = None,
) -> Corpus:
    """Read a file of pairs. With `standard`, `path` holds the text as written and `standard` its corrected lines."""
    name, lines = display_name(path), composed_lines(path, encoding, lang)
    start = "".join(lines[:MAX_HEADER_LINE]).lstrip()
    if standard:
        from combine.formats.lists.parallel_text import align_lines

        names, language = (name, display_name(standard)), profile(lang or "und")
        parallel = align_lines(lines, composed_lines(standard, encoding, lang), names, language)
        if parallel.lines:
            return parallel
        sentences = parallel.sentences
    elif extension(path) in (".json", ".jsonl") or re.match(r'(\[\s*)?\{\s*"\w+"\s*:', start):
        sentences = list(_wnut_sentences("\n".join(lines), name, columns or ("input", "output")))
    else:
        rows = pair_rows(lines, path, columns)
        runs = groupby(rows, key=lambda row: any(row[1]))
        sentences = [[_labelled(row, name) for row in run] for filled, run in runs if filled]
    flat = Corpus(name, [[token for sentence in sentences for token in sentence]], has_breaks=False)
    if not flat.sentences[0]:
        raise InputError(f"{name}: no pairs; write a token, a tab and its standard form on each line")
    # In a table of corrections, an empty row is not a sentence break.
    if len(sentences) == 1 or (extension(path) in (".tsv", ".csv", ".tab") and flat.is_pair_list):
        return flat
    return Corpus(name, sentences, has_breaks=True)


def pair_rows(lines: list[str], path: Path, columns: tuple[str, str] | None = None) -> list[Row]:
    """The rows of a table of pairs, each with its token and then its answers. Counts have become repeats."""
    name = display_name(path)
    return _without_counts(_body(_rows(lines, name, extension(path)), name, columns))


def _rows(lines: list[str], name: str, suffix: str) -> list[Row]:
    filled = [line for line in lines if line.strip()]
    counts = {delimiter: sum(delimiter in line for line in filled) for delimiter in "\t;,"}
    delimiter = max(counts, key=counts.__getitem__)
    if lines and re.fullmatch("sep=.", lines[0].strip(" ")):  # how Excel is told the delimiter
        delimiter, lines = lines[0].strip(" ")[-1], ["", *lines[1:]]
    if suffix == ".csv" or (not counts["\t"] and counts[delimiter] > _LEAST_CSV_SHARE * len(filled)):
        reader = csv.reader((line.strip(" ") + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
        rows, number = [], 1
        try:
            for cells in reader:
                rows.append((number, [cell.strip() for cell in cells]))
                number = reader.line_num + 1
        except csv.Error:
            raise InputError(f"{name}, line {number}: a quotation mark is never closed; close or double it") from None
        return rows
    # MorphAdorner's spelling maps have a space instead of the tab here and there.
    split = [line.split(None, 1) if suffix == ".tab" and "\t" not in line else line.split("\t") for line in lines]
    rows = [(number, [cell.strip() for cell in cells]) for number, cells in enumerate(split, 1)]
    # Quotation marks are tokens too, unless an export has put them round every cell.
    if all(is_quoted(cell) or _NUMBER.fullmatch(cell) for _, cells in rows for cell in cells if cell):
        return [(number, [unquoted(cell) for cell in cells]) for number, cells in rows]
    return rows


def _body(rows: list[Row], name: str, columns: tuple[str, str] | None) -> list[Row]:
    """The rows under the header, if there is one, each with its token first and then its answers."""
    if columns and all(column.isdecimal() and int(column) for column in columns):
        has_header = _find_header(rows, None)
        return _select(rows[has_header[0] + 1 if has_header else 0 :], [int(column) - 1 for column in columns])
    if header := _find_header(rows, columns):
        return _select(rows[header[0] + 1 :], header[1])
    if columns:
        raise InputError(f"{name}: no header row has {columns[0]!r} and {columns[1]!r}; give --columns by number")
    rows = list(dropwhile(lambda row: not any(row[1][1:]) and "".join(row[1])[:2] in ("", "# "), rows))  # comments
    filled = [row for row in rows if any(row[1])]
    if filled and len(filled[0][1]) > 1 and not any(filled[0][1][1:]):
        raise InputError(
            f"{name}, line {filled[0][0]}: no standard form; if this is a title, add a header or remove it"
        )
    if len(filled) > 2 and all(len(cells) > 2 and cells[0].isdecimal() for _, cells in filled[1:]):
        raise InputError(f"{name}: the first column only numbers the rows; remove it, or train with --columns 2,3")
    if filled and _may_be_title(filled[0][1], [cells[0] for _, cells in filled[1:]]):
        note_title(name, filled[0][0], ", ".join(filled[0][1]))
    return rows


def _may_be_title(cells: list[str], tokens: list[str]) -> bool:
    """Such as `Slang list, 2024`, or a header in another language. A word mostly begins as its answer does."""
    return len(cells) > 1 and stands_out(cells[0], tokens) and (" " in cells[0] or cells[0][0] != cells[1][:1].upper())


def _find_header(rows: list[Row], columns: tuple[str, str] | None) -> tuple[int, list[int]] | None:
    """The header's place among the rows, and the columns of the token and its answers."""
    for place, (_, cells) in enumerate(rows[:MAX_HEADER_LINE]):
        if columns:
            found = [index for column in columns if (index := column_index(cells, column)) is not None]
            if len(found) == 2:
                return place, found
            continue
        if found := pair_columns(cells):
            return place, found + [index for index, cell in enumerate(cells) if COUNT_HEADING.fullmatch(cell)][:1]
        # A pair ends the search. Only titles stand above a header, and headings that each span several columns.
        if sum(map(bool, cells)) > 1 and not _spans_columns(cells, rows[place + 1 : place + 2]):
            break
    return None


def _spans_columns(cells: list[str], below: list[Row]) -> bool:
    return any(len(under) == len(cells) and all(under) and pair_columns(under) for _, under in below) and not all(cells)


def _select(rows: Iterable[Row], indexes: list[int]) -> list[Row]:
    return [(number, [cells[index] for index in indexes if index < len(cells)]) for number, cells in rows]


def _without_counts(rows: list[Row]) -> list[Row]:
    """After the first answer, a column of numbers holds no answers. The first such column counts the pairs."""
    further: dict[int, list[str]] = {}
    for _, cells in rows:
        for column, cell in enumerate(cells[2:], 2):
            if cell:
                further.setdefault(column, []).append(cell)
    filled = sum(any(cells) for _, cells in rows)
    # One number among few alternatives may be an answer, as in `xii, twelve, 12`.
    numeric = [
        column
        for column, cells in sorted(further.items())
        if 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > filled
    ]
    if not numeric:
        return rows
    counts = [_count("".join(cells[numeric[0] : numeric[0] + 1])) for _, cells in rows]
    places = [place for place, (_, cells) in enumerate(rows) if any(cells)]
    _, (label, *_) = rows[places[-1]]
    if is_total_row(label, [counts[place] for place in places]):
        del rows[places[-1]], counts[places[-1]]
    rivals: dict[str, list[float]] = {}
    for (_, cells), count in zip(rows, counts, strict=True):
        rivals.setdefault("".join(cells[:1]), []).append(count)
    highest = {token: max(found) for token, found in rivals.items() if token and min(found) < max(found)}
    weighed = []
    for (number, cells), count in zip(rows, counts, strict=True):
        most = highest.get("".join(cells[:1]))
        repeats = max(1, round(count / most * min(most, _MOST_REPEATS))) if most else 1
        weighed += [(number, [cell for column, cell in enumerate(cells) if column not in numeric])] * repeats
    return weighed


def _count(cell: str) -> float:
    """A number that is not a whole one, such as a score, counts once."""
    return float(re.sub(r"\D", "", cell)) if _WHOLE_NUMBER.fullmatch(cell) else 1


def _labelled(row: Row, name: str) -> Labelled:
    number, (token, *answers) = row
    if not answers:
        raise InputError(f"{name}, line {number}: {token[:40]!r} has no second column; write token, tab, standard form")
    if not token:
        raise InputError(f"{name}, line {number}: the first column is empty; fill it in, or choose with --columns")
    refuse_line_breaks([token, *answers], f"{name}, line {number}")
    return Labelled(token, tuple(filter(None, answers)) or ("",))


def refuse_line_breaks(cells: Iterable[str], place: str) -> None:
    if any("\n" in cell for cell in cells):
        raise InputError(f"{place}: a quoted cell runs over several lines; close or double the quote")


def _wnut_sentences(text: str, name: str, keys: tuple[str, str]) -> Iterator[list[Labelled]]:
    """A JSON array of objects, or one object after another."""
    values = (member.value for member in json_spans.values(text, name))
    records = [record for value in values for record in (value if isinstance(value, list) else [value])]
    for number, record in enumerate(records, 1):
        sides = [record.get(key) if isinstance(record, dict) else None for key in keys]
        lists = [side for side in sides if isinstance(side, list) and all(isinstance(item, str) for item in side)]
        if len(lists) < 2 or len(lists[0]) != len(lists[1]):
            raise InputError(
                f"{name}, record {number}: needs {keys[0]!r} and {keys[1]!r}, two lists of as many strings; "
                "name other keys with --columns"
            )
        tokens, answers = ([unicodedata.normalize("NFC", item).strip() for item in side] for side in lists)
        if sentence := [Labelled(token, (answer,)) for token, answer in zip(tokens, answers, strict=True) if token]:
            yield sentence
