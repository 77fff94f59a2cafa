"""For each common standard word, the words that a writer may have meant: `weight` for `wait`, `of` for `off`."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from blockseg.modelfiles import read_rows, write_rows
from blockseg.tables import Tables

CONFUSIONS = "learned/confusions.tsv.gz"

Meant = Mapping[str, float]
"""Each word that may have been meant, with its log probability given that the token is wrong."""


def write_confusions(folder: Path, confusions: Iterable[tuple[str, Meant]]) -> None:
    """A row is a word, and then `meant:log probability` for each confusion. It may have none."""
    rows = ((word, " ".join(f"{other}:{log:.1f}" for other, log in meant.items())) for word, meant in confusions)
    write_rows(folder / CONFUSIONS, sorted(rows))


def read_confusions(folder: Path) -> dict[str, Meant]:
    return {word: _parsed(meant) for word, meant in read_rows(folder / CONFUSIONS)}


def derive_confusions(folder: Path, tables: Tables) -> None:
    rows = {row[0]: row[1] for row in read_rows(folder / CONFUSIONS)}
    tables.save_hash_index("words", list(rows))
    tables.save_strings("meant", list(rows.values()))


def _parsed(cell: str) -> Meant:
    return {word: float(log) for word, _, log in (item.rpartition(":") for item in cell.split())}


class Confusions:
    def __init__(self, tables: Tables) -> None:
        self._words, self._meant = tables.hash_index("words"), tables.strings("meant")

    def of(self, word: str) -> Meant | None:
        """None for a word that is too rare to have a row."""
        index = self._words.find(word)
        return _parsed(self._meant[index]) if index >= 0 else None
