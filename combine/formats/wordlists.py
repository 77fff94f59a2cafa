"""Word lists, with or without counts, for lexicons and keep lists."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from blockseg.errors import InputError
from blockseg.textfile import display_name, read_lines
from combine.formats.names import MAX_HEADER_LINE, extension

_COUNT = r"\d+(?:\.\d+)?(?:[eE][-+]?\d{1,2})?"
_COUNT_LAST = re.compile(rf"(?P<word>.*?\S)\s*[ ,;]\s*(?P<count>{_COUNT})")
_COUNT_FIRST = re.compile(rf"(?P<count>{_COUNT})\s+(?P<word>.*[^\d\s.,].*)")
_HEADER = re.compile(r"(word|token|term|form)s?[\s,;]+(count|freq|frequency|n|occurrences)\b.*", re.IGNORECASE)


def read_word_list(path: Path, encoding: str | None = None) -> dict[str, float | None]:
    """Each word as written, in NFC, with its count if the file gives one. A Hunspell dictionary is expanded."""
    if extension(path) in (".dic", ".aff") and path.with_suffix(".aff").is_file():
        from combine.formats.hunspell import read_hunspell

        return dict.fromkeys(unicodedata.normalize("NFC", word) for word in read_hunspell(path))
    name = display_name(path)
    stripped = enumerate((unicodedata.normalize("NFC", line).strip() for line in read_lines(path, encoding)), 1)
    lines = [(number, line) for number, line in stripped if line and not line.startswith("# ")]
    if extension(path) == ".dic" and lines and lines[0][1].isdecimal() and any("/" in line for _, line in lines):
        raise InputError(f"{name}: a Hunspell dictionary needs its affix file; put {path.stem}.aff beside it")
    for place, (_, line) in enumerate(lines[:MAX_HEADER_LINE]):
        if _HEADER.fullmatch(line.replace('"', "")) and all(" " in title for _, title in lines[:place]):
            lines = lines[place + 1 :]
            break
    words: dict[str, float | None] = {}
    entries = _entries([line for _, line in lines], extension(path) == ".csv")
    for (number, _), (word, count) in zip(lines, entries, strict=True):
        if re.fullmatch(_COUNT, count):
            words[word] = (words.get(word) or 0) + float(count)
        elif re.match(r"-?\d", count):
            raise InputError(f"{name}, line {number}: {count[:40]!r} is not a count; write it as in 1234 or 0.5")
        else:
            words.setdefault(word, None)
    words.pop("", None)
    return words


def _entries(lines: list[str], is_csv: bool) -> Iterator[tuple[str, str]]:
    """The word and the count of each line. Most lines must agree on a layout, so `route 66` can be a word."""

    def most_match(pattern: re.Pattern[str]) -> bool:
        sample = lines[:: len(lines) // 1000 + 1]
        return sum(len(line) < 1000 and bool(pattern.fullmatch(line)) for line in sample) > len(sample) / 2

    layout = next(filter(most_match, (_COUNT_FIRST, _COUNT_LAST)), None)
    delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in lines)) if is_csv else "\t"
    for line in lines:
        if len(line) >= 1000:
            cells = [line]
        elif is_csv:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        elif layout and (layout is _COUNT_FIRST or "\t" not in line) and (match := layout.fullmatch(line)):
            cells = [match["word"], match["count"]]
        else:
            cells = line.split("\t")
        yield cells[0].strip(), "".join(cells[1:2]).strip()
