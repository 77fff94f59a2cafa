"""Unified diffs, as `patch -p1` and `git apply` read them."""

import os
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from rapidfuzz.distance import Levenshtein

from combine.formats.base import Writer
from combine.formats.passage import Passage


class BothTextsWriter(Writer):
    """Two lines for each passage: its old text and its new. They are compared where a file's bytes cannot be."""

    def write(self, passage: Passage) -> str:
        return "".join(" ".join(text.splitlines()) + "\n" for text in (passage.text, passage.normalized))


class _Alignment(SequenceMatcher[bytes]):
    """Groups changes as difflib does, but finds them with RapidFuzz, since difflib needs minutes for a long file."""

    def __init__(self, old: Sequence[bytes], new: Sequence[bytes]) -> None:
        super().__init__(None, [], [])
        numbers: dict[bytes, int] = {}
        self._lines = [[numbers.setdefault(line, len(numbers)) for line in lines] for lines in (old, new)]

    def get_opcodes(self) -> list[Any]:
        return Levenshtein.opcodes(self._lines[0], self._lines[1], score_hint=1).as_list()


def unified_diff(name: str, old: Sequence[bytes], new: Sequence[bytes]) -> Iterator[bytes]:
    """The lines of the diff between two lists of lines with their ends. There are none if these are equal."""
    for number, hunk in enumerate(_Alignment(old, new).get_grouped_opcodes()):
        if number == 0:
            path, end = os.fsencode(name), b"\t\n" if " " in name else b"\n"  # a tab shows where such a name ends
            sides = (b"", b"") if Path(name).is_absolute() else (b"a/", b"b/")
            yield b"--- " + sides[0] + path + end + b"+++ " + sides[1] + path + end
        yield f"@@ -{_range(hunk[0][1], hunk[-1][2])} +{_range(hunk[0][3], hunk[-1][4])} @@\n".encode()
        for change, old_start, old_end, new_start, new_end in hunk:
            yield from _marked(b" " if change == "equal" else b"-", old[old_start:old_end])
            if change != "equal":
                yield from _marked(b"+", new[new_start:new_end])


def _range(start: int, end: int) -> str:
    """An empty range is named by the line before it."""
    return f"{start + 1}" if end - start == 1 else f"{start + (end > start)},{end - start}"


def _marked(mark: bytes, lines: Sequence[bytes]) -> Iterator[bytes]:
    for line in lines:
        yield mark + line + (b"" if line.endswith(b"\n") else b"\n\\ No newline at end of file\n")
