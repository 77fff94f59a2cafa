"""What reading a whole text changes. These go through the command line, since that is what reads documents."""

import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from blockseg.textfile import read_lines
from combine.evaluation.rows import score_predictions
from combine.formats.lists.pairs import read_corpus
from parts.base import Row, Setup, Table

DOCUMENTS = ("science.dev", "peps.dev", "hugo.dev")
_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")
_AROUND = 50
"""Characters on either side of a listed edit."""

Passage = dict[str, Any]
"""A record of `--to jsonl`."""


def _combine(*arguments: str | Path) -> list[str]:
    command = [sys.executable, "-m", "combine", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout.split("\n")


def _passages(path: Path, *options: str) -> list[Passage]:
    """Those of a document, or of all in a folder."""
    files = sorted(path.rglob("*.md")) if path.is_dir() else [path]
    return [json.loads(line) for line in _combine(*files, "--to", "jsonl", *options) if line]


def listed_edits(data: Path, *options: str) -> Iterator[str]:
    """A line for each edit to the `DOCUMENTS`: the set, the change, its confidence and the text around it."""
    for name in DOCUMENTS:
        for passage in _passages(data / "documents" / name, *options):
            for edit in passage["edits"]:
                around = passage["text"][max(edit["start"] - _AROUND, 0) : edit["end"] + _AROUND]
                change = f"{edit['original']} -> {edit['replacement']}"
                yield "\t".join([name, change, f"{edit['confidence']:.2f}", " ".join(around.split())])


def against_majority(passages: Iterable[Passage], standard: Container[str]) -> int:
    """How often a spelling outside `standard` stays though it mostly changes, or changes though it mostly stays."""
    changed, kept = Counter[str](), Counter[str]()
    for passage in passages:
        for word in _WORD.finditer(passage["text"]):
            is_changed = any(edit["start"] < word.end() and word.start() < edit["end"] for edit in passage["edits"])
            (changed if is_changed else kept)[word[0].lower()] += 1
    return sum(count for spelling, count in (changed & kept).items() if spelling not in standard)


def _words(passages: Iterable[Passage]) -> str:
    return f"{sum(len(passage['text'].split()) for passage in passages):,}"


def _edits(name: str, setup: Setup) -> Iterator[Row]:
    runs = [_passages(setup.data / "documents" / name, *options) for options in ([], ["--no-adapt"])]
    counts = (sum(len(passage["edits"]) for passage in run) for run in runs)
    yield [f"`{name}`", "edits", _words(runs[0]), *map(str, counts)]


def _old_book(setup: Setup) -> Iterator[Row]:
    book = setup.data / "documents/herbal.dev.xml"
    standard = {line.lower() for line in read_lines(setup.data / "morphadorner/standardspellings.txt")}
    runs = [_passages(book, "--model", "en-historical", *options) for options in ([], ["--no-adapt"])]
    counts = (f"{against_majority(run, standard):,}" for run in runs)
    yield [f"`{book.name}`", "occurrences against their spelling's majority", _words(runs[0]), *counts]


def _habitual_errors(setup: Setup) -> Iterator[Row]:
    path = setup.data / "student/holbrook.dev.norm"
    gold, scores = read_corpus(path), []
    for options in (["--adapt"], []):
        forms = [[line.partition("\t")[2]] for line in _combine(path, *options) if line.strip()]
        scores.append(f"{score_predictions('', forms, gold).measures['err']:.1f}")
    yield [f"`{path.name}`", "error reduction", f"{len(gold.tokens):,}", *scores]


TABLES = [
    Table(
        "harm",
        ["text", "measure"],
        ["words", "read as a whole", "each passage alone"],
        {
            **{f"harm-{name.removesuffix('.dev')}": partial(_edits, name) for name in DOCUMENTS},
            "harm-herbal": _old_book,
            "harm-holbrook": _habitual_errors,
        },
    )
]
