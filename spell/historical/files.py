"""Reads MorphAdorner's files: spelling maps, the word-class map and lists of spellings."""

from collections.abc import Iterator
from pathlib import Path

from blockseg.errors import InputError
from blockseg.spelling import fold
from blockseg.textfile import read_lines

QUOTED_CHARACTERS = 40
"""How much of a faulty line an error repeats."""

# The Universal POS tags of each heading. Where two headings give a spelling for one tag, the first here wins.
WORD_CLASSES = {
    "noun": ("NOUN", "PROPN"),
    "verb": ("VERB", "AUX"),
    "adjective": ("ADJ",),
    "adverb": ("ADV",),
    "pronoun": ("PRON",),
    "determiner": ("DET",),
    "preposition": ("ADP",),
    "conjunction": ("CCONJ", "SCONJ"),
    "particle": ("PART",),
    "interjection": ("INTJ",),
    "numeral": ("NUM",),
    "symbol": ("SYM",),
    "negative": ("PART", "ADV"),
    "wh-word": ("PRON", "DET", "ADV", "SCONJ"),
    "multiple": ("X",),
}


def numbered_lines(path: Path) -> Iterator[tuple[str, str]]:
    """Each line that is neither blank nor a comment, after its file and line number as an error would give it."""
    lines = [line.strip() for line in read_lines(path)]
    if not any(lines):
        raise InputError(f"{path}: the file is empty; fill it or take it out of the settings")
    for number, line in enumerate(lines, 1):
        if line and line != "#" and not line.startswith("# "):
            yield f"{path}, line {number}", line


def read_spellings(path: Path) -> Iterator[str]:
    """The first column of each line."""
    return (_spelling(line.split("\t")[0]) for _, line in numbered_lines(path))


def read_spelling_map(path: Path) -> Iterator[tuple[str, str]]:
    return (_variant_and_standard(where, line) for where, line in numbered_lines(path))


def read_word_classes(path: Path) -> dict[tuple[str, str], str]:
    """The standard spelling for each variant and Universal POS tag."""
    entries = []
    headings: list[str] = []
    for where, line in numbered_lines(path):
        if line.endswith(":") and "\t" not in line:
            headings = [fold(heading) for heading in line[:-1].split("/")]
            if not WORD_CLASSES.keys() >= set(headings):
                choices = ", ".join(WORD_CLASSES)
                raise InputError(f"{where}: {line[:QUOTED_CHARACTERS]!r} is no word class; choose from {choices}")
        elif not headings:
            raise InputError(f"{where}: a spelling before any word class; put a heading such as 'noun:' above it")
        else:
            pair = _variant_and_standard(where, line)
            entries += [(len(headings), list(WORD_CLASSES).index(heading), heading, pair) for heading in headings]
    standards: dict[tuple[str, str], str] = {}
    # An entry under fewer headings wins, and then the order of WORD_CLASSES.
    for *_, heading, (variant, standard) in sorted(entries, key=lambda entry: entry[:2]):
        for tag in WORD_CLASSES[heading]:
            standards.setdefault((variant, tag), standard)
    return standards


def _variant_and_standard(where: str, line: str) -> tuple[str, str]:
    # Some lines of MorphAdorner's own map have a space for the tab.
    cells = [cell for cell in map(_spelling, line.split("\t" if "\t" in line else None)) if cell]
    if len(cells) < 2 or (len(cells) > 2 and "\t" not in line):
        quoted = line[:QUOTED_CHARACTERS]
        raise InputError(f"{where}: {quoted!r} is not two spellings; write the variant, a tab and the standard")
    return cells[0], cells[1]


def _spelling(cell: str) -> str:
    """Without the quotes that a spreadsheet adds."""
    return fold(cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell)
