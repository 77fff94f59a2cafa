"""Word lists, with or without counts, for lexicons and keep lists."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import display_name
from combine.formats.base import composed_lines
from combine.formats.names import (
    COUNT_HEADING,
    MAX_HEADER_LINE,
    extension,
    has_letters,
    is_total_row,
    note_title,
    stands_out,
)
from combine.formats.records import json_spans
from combine.formats.records.cells import unquoted

_COUNT = r"\d+(?:\.\d+)?(?:[eE][-+]?\d{1,2})?"
_COUNT_LAST = re.compile(rf"(?P<word>.*?\S)\s*[ ,;]\s*(?P<count>{_COUNT})")
_COUNT_FIRST = re.compile(rf"(?P<count>{_COUNT})\s+(?P<word>.*[^\d\s.,].*)")
_NUMBERED = re.compile(r"\d+\s*[,;]\s*[^\d\s].*|(?i:id|n[or]?)\s*[,;].*")
_GROUPED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
_WORD_HEADING = re.compile("(?i)(word|token|term|form)s?")
_KEY_HEADING = re.compile(r"(?i)|#|id|n[or]?\.?|number|index|rank|row")
"""Of a column that only numbers the rows."""
_SEPARATOR = re.compile(r"\s*(?:[;|]|,(?!\d{3}\b))\s*")
"""Between words on one line. The comma of 1,000 is none."""
_NO_ENTRY = re.compile("# |sep=.?$")
"""A comment, or the line that tells Excel the delimiter."""
_DECORATION = re.compile(r"^(?:[-*•]|\d+[.)]) +(?=[^\W\d])| # .*")
"""The bullet or number before an entry, and a comment after it."""
_LONGEST_ENTRY = 1000


def read_word_list(path: Path, encoding: str | None = None, *, lang: str | None = None) -> dict[str, float | None]:
    """Each word as written, in NFC, with its count if the file gives one. A Hunspell dictionary is expanded."""
    if is_hunspell(path):
        from combine.formats.lists.hunspell import read_hunspell

        return dict.fromkeys(unicodedata.normalize("NFC", word) for word in read_hunspell(path, lang))
    name = display_name(path)
    stripped = enumerate(map(str.strip, composed_lines(path, encoding, lang)), 1)
    lines = [
        (number, _DECORATION.sub("", line).strip()) for number, line in stripped if line and not _NO_ENTRY.match(line)
    ]
    if extension(path) == ".dic" and lines and lines[0][1].isdecimal() and any("/" in line for _, line in lines):
        raise InputError(f"{name}: a Hunspell dictionary needs its affix file; put {path.stem}.aff beside it")
    if (listed := _run_together([line for _, line in lines], name, extension(path))) is not None:
        return dict.fromkeys(filter(None, listed))
    rows = list(_cells([line for _, line in lines], is_csv=extension(path) == ".csv"))
    start, word_column, count_column = _find_header(rows)
    entries = [
        (number, "".join(cells[word_column : word_column + 1]), "".join(cells[count_column : count_column + 1]))
        for (number, _), cells in zip(lines[start:], rows[start:], strict=True)
    ]
    if entries and is_total_row(rows[-1][0], [float(count) for *_, count in entries if count.isdecimal()]):
        entries.pop()
    if entries and not start and _opens_with_title(entries):
        note_title(name, *lines[0])
    if not start and 2 * sum(has_letters("".join(cells[word_column + 1 :])) for cells in rows) > len(rows):
        log.warning("%s: only column %d is read; write a word a line to have the others too", name, word_column + 1)
    counts = [count for _, _, count in entries if count]
    # Among whole numbers alone, `1.200` may well mean twelve hundred.
    may_be_grouped = any(map(str.isdecimal, counts)) and all(c.isdecimal() or _GROUPED.fullmatch(c) for c in counts)
    words: dict[str, float | None] = {}
    for number, word, count in entries:
        if count.isdecimal() or (count and not may_be_grouped and re.fullmatch(_COUNT, count)):
            words[word] = (words.get(word) or 0) + float(count)
        elif count.lstrip("-")[:1].isdecimal():
            raise InputError(f"{name}, line {number}: {count[:40]!r} is not a clear count; write it as in 1234 or 0.5")
        else:
            words.setdefault(word, None)
    words.pop("", None)
    return words


def is_hunspell(path: Path) -> bool:
    return extension(path) in (".dic", ".aff") and path.with_suffix(".aff").is_file()


def _opens_with_title(entries: list[tuple[int, str, str]]) -> bool:
    """Each entry is its line, its word and its count."""
    (line, first, count), *rest = entries
    if len(rest) < 2:
        return False
    is_set_off = rest[0][0] > line + 1 and rest[-1][0] - rest[0][0] < len(rest)
    lacks_count = not count and all(other for *_, other in rest)
    is_heading = first.endswith(":") or bool(_WORD_HEADING.fullmatch(first))
    is_phrase = " " in first and stands_out(first, [word for _, word, _ in rest])
    return is_set_off or lacks_count or is_heading or is_phrase


def _run_together(lines: list[str], name: str, suffix: str) -> list[str] | None:
    """The words, if they stand several to a line: as a JSON array, or with commas or semicolons between them."""
    if re.match(r'[\[{]\s*"', "".join(lines[:2])):
        values = [member.value for member in json_spans.values("\n".join(lines), name)]
        found = [word for value in values for word in (value if isinstance(value, list) else [value])]
        if not all(isinstance(word, str) for word in found):
            raise InputError(f"{name}: a JSON word list must be an array of strings; or write a word a line")
        return [unicodedata.normalize("NFC", word).strip() for word in found]
    if len(lines) == 1 and "\t" in lines[0] and all(map(has_letters, cells := lines[0].split("\t"))):
        return [unquoted(cell.strip()) for cell in cells]
    if len(lines) > 1 and (suffix in (".csv", ".tsv") or any("\t" in line for line in lines)):
        return None
    if 2 * sum(bool(_SEPARATOR.search(line)) for line in lines) < len(lines):
        return None
    rows = [[unquoted(cell) for cell in _SEPARATOR.split(line)] for line in lines]
    is_table = any(sum(map(str.isdecimal, cells)) for cells in rows) and all(len(cells) <= 3 for cells in rows)
    if is_table or any(_COUNT_LAST.fullmatch(line) and line.count(",") == 1 for line in lines[:MAX_HEADER_LINE]):
        return None
    # An entry may itself hold a comma, so a short line also counts as a whole.
    whole = [unquoted(line) for line, cells in zip(lines, rows, strict=True) if len(cells) == 2 and all(cells)]
    return [*(cell for cells in rows for cell in cells), *whole] if any(len(cells) > 1 for cells in rows) else None


def _find_header(rows: list[list[str]]) -> tuple[int, int, int]:
    """The first row of words, and the columns of the word and the count."""
    width = max(map(len, rows), default=0)
    for place, cells in enumerate(rows[:MAX_HEADER_LINE]):
        headings = re.split("[ ,;]", cells[0]) if len(cells) == 1 else cells
        word, count, key = (
            [index for index, text in enumerate(headings) if kind.fullmatch(text)]
            for kind in (_WORD_HEADING, COUNT_HEADING, _KEY_HEADING)
        )
        is_top = not any(sum(map(bool, above)) > 1 for above in rows[:place])
        if word and count and len(cells) > 1:
            return place + 1, word[0], count[0]
        if word and len(cells) > 1 and is_top and (word[0] or any(cells[index] for index in key)):
            return place + 1, word[0], width
        if word and count and len(headings) == 2 and any(len(below) > 1 for below in rows[place:]):
            return place + 1, 0, 1
    # Without a header, the words are in the first column that has letters in most rows.
    for column in range(width):
        if 2 * sum(has_letters("".join(cells[column : column + 1])) for cells in rows) > len(rows):
            has_key_heading = bool(column) and bool(_KEY_HEADING.fullmatch(rows[0][0]))
            return int(has_key_heading), column, column + 1
    return 0, 0, 1


def _cells(lines: list[str], *, is_csv: bool) -> Iterator[list[str]]:
    """Counts that no tab sets off are believed only if most lines have one, so `route 66` can be a word."""

    def most_match(pattern: re.Pattern[str]) -> bool:
        sample = lines[:: len(lines) // 1000 + 1]
        return sum(len(line) < _LONGEST_ENTRY and bool(pattern.fullmatch(line)) for line in sample) > len(sample) / 2

    layout = next(filter(most_match, (_COUNT_FIRST, _COUNT_LAST)), None)
    is_csv = is_csv or (not layout and most_match(_NUMBERED))
    delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in lines)) if is_csv else "\t"
    for line in lines:
        if len(line) >= _LONGEST_ENTRY:
            cells = [line]
        elif is_csv or (line[0] == line[-1] == '"' and len(line) > 2):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        elif layout and (layout is _COUNT_FIRST or "\t" not in line) and (match := layout.fullmatch(line)):
            cells = [match["word"], match["count"]]
        else:
            cells = line.split("\t")
        yield [cell.strip() for cell in cells]
