"""Splits a corpus of standard text into what a model is trained on, and lines to count its harmful edits on."""

from pathlib import Path
from typing import NamedTuple

from blockseg.textfile import read_lines
from combine.text.examples import is_held_back

FILES = {"en": "en.everyday"}
"""Where the file is not named after its language."""
MODERN_LINES = {"it": 109_000, "sl": 6_600}
"""Test lines come from this many first lines, since the novels after them have the spelling of a century ago."""
MOST_TEST_WORDS = 40_000


class Split(NamedTuple):
    training: list[str]
    test: list[str]


def split_corpus(data: Path, lang: str) -> Split:
    """`split_file` for a language's corpus in the public data."""
    return split_file(data / "corpora" / f"{FILES.get(lang, lang)}.txt.xz", lang)


def split_file(path: Path, lang: str) -> Split:
    """The test lines are among those that no context network sees, the built-in English one included."""
    lines = list(read_lines(path))
    unseen = list(dict.fromkeys(filter(is_held_back, lines[: MODERN_LINES.get(lang)])))
    test = unseen[:: 1 + sum(len(line.split()) for line in unseen) // MOST_TEST_WORDS]
    excluded = set(test)
    return Split([line for line in lines if line not in excluded], test)


def write_lines(path: Path, lines: list[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path
