"""A table of the results, and the measurements that give its rows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Row = Sequence[str]
"""Its cells, as they are shown."""


class Setup(NamedTuple):
    data: Path
    """The public data."""
    work: Path
    """Keeps the measured rows, the trained models and the finished stages of training."""
    is_short: bool = False
    """Speed is measured in fewer rounds, and beside symspellpy alone."""


Measurement = Callable[[Setup], Iterable[Row]]


class Table(NamedTuple):
    name: str
    """That of its markers in the page."""
    labels: Row
    figures: Row
    """The headings of the columns of text, and then of those of numbers."""
    measurements: Mapping[str, Measurement]
    """By names that differ between all tables. The rows of each are kept together once it is done."""
    summary: Callable[[Sequence[Row]], Row] | None = None
    """Makes a last row of the others, once all are measured."""

    def markdown(self, rows: Iterable[Row]) -> list[str]:
        rule = "|---" * len(self.labels) + "|--:" * len(self.figures) + "|"
        return [as_line([*self.labels, *self.figures]), rule, *map(as_line, rows)]


def as_line(row: Row) -> str:
    return f"| {' | '.join(row)} |"
