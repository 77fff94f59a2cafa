"""Adds up the tallies of a run.

The sums are kept in a temporary SQLite file. So they are exact, memory does not grow with the edits or their variety,
and the order in which the files finish makes no difference.
"""

import errno
import sqlite3
import tempfile
from collections.abc import Iterator
from typing import NamedTuple, Self

from combine.formats.base import encode
from combine.formats.reports.tally import UNKNOWN, Tally

LISTED = 100
"""The length of each list of words."""
_LISTED_FOR_A_FILE = 5
_EXAMPLES = 3

_SCHEMA = """
CREATE TABLE files (file TEXT PRIMARY KEY, words INTEGER, problem TEXT) WITHOUT ROWID;
CREATE TABLE found (
    file TEXT, kind TEXT, key TEXT, times INTEGER,
    confidence REAL, line INTEGER, left_text TEXT, original TEXT, replacement TEXT, right_text TEXT,
    PRIMARY KEY (file, kind, key)
) WITHOUT ROWID;
"""
_EXAMPLE_COLUMNS = ("confidence", "line", "left_text", "original", "replacement", "right_text")
# The chunks of a file come in order, so its example is the first of the least certain, wherever the chunks end.
_ADD_ROW = "INSERT INTO found VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (file, kind, key) DO UPDATE SET " + (
    "times = times + excluded.times"
    + "".join(
        f", {name} = CASE WHEN excluded.confidence < confidence THEN excluded.{name} ELSE {name} END"
        for name in _EXAMPLE_COLUMNS
    )
)


class Example(NamedTuple):
    file: str
    confidence: float
    line: int
    before: str
    original: str
    replacement: str
    after: str


class Entry(NamedTuple):
    """A replacement, or an unknown word, whose `replacement` is empty."""

    original: str
    replacement: str
    kind: str
    times: int
    files: int
    confidence: float
    """The lowest."""
    examples: list[Example]
    """Each from another file, the least certain first."""


class FileSummary(NamedTuple):
    name: str
    words: int
    kinds: dict[str, int]
    commonest: list[tuple[str, str, int]]
    """Originals and replacements, with their counts."""

    @property
    def edits(self) -> int:
        return sum(self.kinds.values())


class Totals(NamedTuple):
    files: int
    words: int
    kinds: dict[str, int]
    """The number of edits of each, the commonest first."""
    unknown: int

    @property
    def edits(self) -> int:
        return sum(self.kinds.values())


class Summary:
    """A context manager. Add everything first, and then ask."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # the empty name makes a file that is deleted when it is closed
        self._database.executescript("PRAGMA journal_mode = OFF; PRAGMA temp_store = FILE;" + _SCHEMA)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self._database.close()
        if isinstance(error, sqlite3.Error) and getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            remedy = "No space left for the summary's scratch file; free some, or set TMPDIR"
            raise OSError(errno.ENOSPC, remedy, tempfile.gettempdir()) from error

    def add(self, file: str, tally: Tally | None = None) -> None:
        """Count the next chunk of a file. Without a tally, the file is only listed."""
        file, (words, rows) = _storable(file), tally or (0, [])
        self._database.execute(
            "INSERT INTO files VALUES (?, ?, NULL) ON CONFLICT (file) DO UPDATE SET words = words + excluded.words",
            (file, words),
        )
        self._database.executemany(
            _ADD_ROW, ((file, *(_storable(cell) if isinstance(cell, str) else cell for cell in row)) for row in rows)
        )

    def leave_out(self, file: str, problem: str) -> None:
        """Forget what was counted of a file, and say why."""
        self._database.execute("DELETE FROM found WHERE file = ?", (_storable(file),))
        self._database.execute("REPLACE INTO files VALUES (?, 0, ?)", (_storable(file), _storable(problem)))

    def totals(self) -> Totals:
        ask = self._database.execute
        files, words = ask("SELECT COUNT(*), COALESCE(SUM(words), 0) FROM files WHERE problem IS NULL").fetchone()
        kinds = dict(ask("SELECT kind, SUM(times) AS n FROM found GROUP BY kind ORDER BY n DESC, kind"))
        unknown = kinds.pop(UNKNOWN, 0)
        return Totals(files, words, kinds, unknown)

    def files(self, most: int | None = None) -> Iterator[FileSummary]:
        """By name. With `most`, only so many: those with the most edits."""
        ask, edits = self._database.execute, "FROM found WHERE file = ? AND kind != ?"
        chosen, limits = "SELECT file, words FROM files WHERE problem IS NULL", list[object]()
        if most is not None:
            chosen += " ORDER BY (SELECT TOTAL(times) FROM found WHERE file = files.file AND kind != ?) DESC, 1 LIMIT ?"
            limits = [UNKNOWN, most]
        for name, words in ask(f"SELECT * FROM ({chosen}) ORDER BY file", limits):
            kinds = dict(ask(f"SELECT kind, SUM(times) {edits} GROUP BY kind ORDER BY kind", (name, UNKNOWN)))
            commonest = ask(
                f"SELECT original, replacement, times {edits} ORDER BY times DESC, key, kind LIMIT ?",
                (name, UNKNOWN, _LISTED_FOR_A_FILE),
            )
            yield FileSummary(name, words, kinds, commonest.fetchall())

    def left_out(self) -> Iterator[tuple[str, str]]:
        """Files that are not counted, each with the reason."""
        return self._database.execute("SELECT file, problem FROM files WHERE problem IS NOT NULL ORDER BY file")

    def commonest(self) -> list[Entry]:
        return self._entries("kind != ?", "total DESC")

    def least_certain(self) -> list[Entry]:
        return self._entries("kind != ?", "lowest, total DESC")

    def unknown(self) -> list[Entry]:
        return self._entries("kind = ?", "total DESC")

    def _entries(self, condition: str, order: str) -> list[Entry]:
        ask = self._database.execute
        ask("CREATE INDEX IF NOT EXISTS words ON found (key, kind, confidence, file)")
        # Of the spellings that differ only in their capitals, MAX takes the one with the fewest.
        groups = ask(
            "SELECT key, MAX(original), MAX(replacement), kind, SUM(times) AS total, COUNT(*),"
            " MIN(confidence) AS lowest FROM found"
            f" WHERE {condition} GROUP BY key, kind ORDER BY {order}, key, kind LIMIT ?",
            (UNKNOWN, LISTED),
        ).fetchall()
        examples = (
            f"SELECT file, {', '.join(_EXAMPLE_COLUMNS)} FROM found WHERE key = ? AND kind = ?"
            " ORDER BY confidence, file LIMIT ?"
        )
        return [
            Entry._make([old, new, kind, *counts, list(map(Example._make, ask(examples, (key, kind, _EXAMPLES))))])
            for key, old, new, kind, *counts in groups
        ]


def _storable(text: str) -> str:
    """SQLite refuses a lone surrogate, as a JSON escape or an undecodable file name can give."""
    return text if text.isascii() else encode(text).decode()
