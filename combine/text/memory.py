"""The remembered training pairs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from blockseg.modelfiles import read_columns, write_rows
from blockseg.numeric import np
from blockseg.tables import Tables
from combine import _native

NOT_LISTED = -1
HINT = 50
"""The list rank of a pair that is not the user's: the ranker may heed it, but it teaches nothing."""


class MemoryEntry(NamedTuple):
    token: str
    """Two tokens with a space between them if they were, or could have been, merged."""
    standard: str
    times: int
    """How often in running text."""
    list_rank: int
    """Its place among the token's answers in lists of pairs."""
    taught: bool
    """It applies wherever the token occurs."""


def write_memory(path: Path, entries: Iterable[MemoryEntry]) -> None:
    write_rows(path, ((*rest, int(taught)) for *rest, taught in sorted(entries)))


def read_memory(path: Path) -> Iterator[MemoryEntry]:
    tokens, standards, times, ranks, taught = read_columns(path, len(MemoryEntry._fields))
    return map(MemoryEntry, tokens, standards, map(int, times), map(int, ranks), map("1".__eq__, taught))


class Memory:
    def __init__(self, tables: Tables) -> None:
        self._tokens = tables.hash_index("tokens")
        self.compiled = _native.Memory(
            tokens=self._tokens,
            starts=tables.mapped("starts"),
            standards=tables.strings("standards"),
            numbers=tables.mapped("numbers"),
            answers=tables.hash_index("answers"),
            answer_counts=tables.mapped("answer_counts"),
        )

    @classmethod
    def build(cls, entries: Iterable[MemoryEntry], tables: Tables) -> "Memory":
        ordered = sorted(entries, key=lambda one: (one.token, not one.taught, -one.times, one.list_rank))
        sizes = Counter(one.token for one in ordered)
        answers = Counter(one.standard for one in ordered if one.standard != one.token)
        numbers = (number for one in ordered for number in (one.times, one.list_rank, one.taught))
        tables.save_hash_index("tokens", list(sizes))
        tables.save_array("starts", np.cumsum([0, *sizes.values()]))
        tables.save_strings("standards", [one.standard for one in ordered])
        tables.save_array("numbers", np.fromiter(numbers, np.int32).reshape(-1, 3))
        tables.save_hash_index("answers", list(answers))
        tables.save_array("answer_counts", np.array(list(answers.values()), np.float32))
        return cls(tables)

    def holds(self, token: str) -> bool:
        return self._tokens.find(token) >= 0

    def teaches(self, token: str, standard: str | None = None) -> bool:
        return self.holds(token) and any(one.taught and standard in (None, one.standard) for one in self.look_up(token))

    def look_up(self, token: str) -> list[MemoryEntry]:
        """What the token became, likeliest first. It may have stayed as it was."""
        return self.compiled.look_up(token)
