"""Rows side by side, as tables for a terminal or for Markdown, or as JSON."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from combine.evaluation.learning import Step
from combine.evaluation.measures import CHANGES, CUTS, MEASURES, RESAMPLES, SEED
from combine.evaluation.rows import Row

METHOD = (
    "Letter case is ignored unless a heading says otherwise. "
    f"Brackets hold 95% bootstrap intervals ({RESAMPLES} resamples of pairs or sentences, seed {SEED})."
)
_LISTS = (*(f"top{n}" for n in CUTS), "coverage", "candidates")
_TOKENS = ("accuracy", "cased_accuracy", "err", "precision", "recall", "f1")
_LINES = ("match", "cased_match")
_SENTENCES = ("wer", "character_operations", "bleu", "nist")
_CHANGES_NOTE = (
    "Of the tokens that needed a change, the justified got the right one, the wrong another, and the missed none. "
    "Needless changes hit tokens that were right already."
)
_LINES_NOTE = "Twice the words and marks that the output shares with the right text, as a percentage of those in both."
_ABSENT = "-"


class Cell(NamedTuple):
    value: str
    interval: str = ""


class Table(NamedTuple):
    title: str
    headings: list[str]
    lines: list[tuple[str, list[Cell]]]
    """A label and its cells."""
    note: str


def tables(rows: Sequence[Row], steps: Sequence[Step] = ()) -> list[Table]:
    """Every table for which the rows have figures."""
    parts = [
        # Where there are no tokens, a score of zero would mislead.
        Row(f"{row.label}: {name}", part if part["tokens"] else {"tokens": 0})
        for row in rows
        for name, part in (("seen", row.seen), ("unseen", row.unseen))
        if part
    ]
    trained = [
        Row(f"{row.label}: {step.pairs:,} pairs", row.measures)
        for curve in zip(*(step.rows for step in steps), strict=True)
        for step, row in zip(steps, curve, strict=True)
    ]
    every = [
        _table("Right answer among the first N", rows, _LISTS),
        _table("Words and marks", rows, _LINES, _LINES_NOTE),
        _table("Tokens", rows, _TOKENS),
        _table("Sentences", rows, _SENTENCES),
        _table("Changes", rows, CHANGES, _CHANGES_NOTE),
        _table("Tokens seen and unseen in training", parts, ("tokens", *_LISTS, *_TOKENS)),
        _table("Trained on shares of the pairs", trained, (*_LISTS, *_TOKENS)),
    ]
    return [table for table in every if table.headings]


def terminal_tables(rows: Sequence[Row], steps: Sequence[Step] = ()) -> str:
    """All the tables, then the signatures. Intervals stand under their values, to keep the lines short."""
    blocks = []
    for table in tables(rows, steps):
        grid = [["", *table.headings]]
        for label, cells in table.lines:
            grid.append([label, *(cell.value for cell in cells)])
            if any(cell.interval for cell in cells):
                grid.append(["", *(cell.interval for cell in cells)])
        label_width, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
        lines = ["  ".join([label.ljust(label_width), *map(str.rjust, cells, widths)]) for label, *cells in grid]
        blocks.append([table.title, *map(str.rstrip, lines)])
    blocks.append([METHOD, *(f"{row.label}: {row.signature}" for row in rows if row.signature)])
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def markdown_table(rows: Sequence[Row]) -> str:
    """One table of the measures of lists and tokens that some row has, without intervals."""
    table = _table("", rows, (*_LISTS, *_TOKENS))
    grid = [["", *table.headings], ["---", *["---:"] * len(table.headings)]]
    for label, cells in table.lines:
        grid.append([re.sub(r"[|<]", r"\\\g<0>", label), *(cell.value for cell in cells)])
    return "".join(f"| {' | '.join(line)} |\n" for line in grid)


def json_document(rows: Sequence[Row], steps: Sequence[Step] = (), **about: str) -> str:
    document: dict[str, object] = {**about, "bootstrap": {"level": 95, "resamples": RESAMPLES, "seed": SEED}}
    document["rows"] = [_json_row(row) for row in rows]
    if steps:
        document["learning_curve"] = [
            {"pairs": step.pairs, "label": row.label, **row.measures} for step in steps for row in step.rows
        ]
    return json.dumps(document, indent=2) + "\n"


def _json_row(row: Row) -> dict[str, object]:
    details = {"intervals": row.intervals, "seen": row.seen, "unseen": row.unseen, "curve": row.curve}
    return {
        "label": row.label,
        "signature": row.signature,
        **row.measures,
        **{name: detail for name, detail in details.items() if detail},
        "mistakes": [mistake._asdict() for mistake in row.mistakes],
    }


def _table(title: str, rows: Sequence[Row], names: Iterable[str], note: str = "") -> Table:
    shown = [name for name in names if any(name in row.measures for row in rows)]
    lines = [(row.label, [_cell(row, name) for name in shown]) for row in rows]
    return Table(title, [MEASURES[name].title for name in shown], lines, note)


def _cell(row: Row, name: str) -> Cell:
    if name not in row.measures:
        return Cell(_ABSENT)
    interval = "[{:.1f}, {:.1f}]".format(*row.intervals[name]) if name in row.intervals else ""
    return Cell(f"{row.measures[name]:.{MEASURES[name].digits}f}", interval)
