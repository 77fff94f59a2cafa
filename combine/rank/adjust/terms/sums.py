"""Values that are added up by key, in a dictionary while they are few and in a scratch database beyond that."""

import marshal
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

MOST_IN_MEMORY = 100_000


class Sums(Generic[Value]):
    """The result is exact, and so does not depend on the order in which the values arrive."""

    def __init__(self, add: Callable[[Value, Value], Value]) -> None:
        """`add` gives the sum of two values, which are built of numbers, strings, tuples and dictionaries."""
        self._add = add
        self._recent: dict[str, Value] = {}
        self._database: Any = None

    def update(self, values: Mapping[str, Value]) -> None:
        recent, add = self._recent, self._add
        for key, value in values.items():
            recent[key] = add(recent[key], value) if key in recent else value
        if len(recent) > MOST_IN_MEMORY:
            self._spill()

    def get(self, key: str) -> Value | None:
        recent, stored = self._recent.get(key), self._stored(key) if self._database else None
        return (recent or stored) if recent is None or stored is None else self._add(stored, recent)

    def items(self) -> Iterator[tuple[str, Value]]:
        if not self._database:
            return iter(self._recent.items())
        self._spill()
        rows = self._database.execute("SELECT key, value FROM sums")
        return ((key.decode(errors="surrogatepass"), marshal.loads(value)) for key, value in rows)

    def _stored(self, key: str) -> Value | None:
        row = self._database.execute("SELECT value FROM sums WHERE key = ?", [_encoded(key)]).fetchone()
        return marshal.loads(row[0]) if row else None

    def _spill(self) -> None:
        if not self._database:
            import sqlite3

            # Without a name it is a temporary file, which SQLite removes even if the process is killed.
            self._database = sqlite3.connect("", check_same_thread=False)
            self._database.execute("PRAGMA journal_mode = OFF")
            self._database.execute("CREATE TABLE sums (key BLOB PRIMARY KEY, value BLOB) WITHOUT ROWID")
        rows = [(_encoded(key), marshal.dumps(self.get(key))) for key in sorted(self._recent)]  # type: ignore[arg-type]
        with self._database:
            self._database.executemany("REPLACE INTO sums VALUES (?, ?)", rows)
        self._recent = {}


def _encoded(key: str) -> bytes:
    return key.encode(errors="surrogatepass")
