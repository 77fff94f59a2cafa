"""Long lists of rare words, names and technical terms, which speak for a token but are never proposed.

They also hold a tenth or more of real misspellings, so the forests weigh them as features, and they guard nothing.
"""

from collections.abc import Collection, Mapping
from pathlib import Path

from blockseg.tables import map_file
from combine._native import WordList

KINDS = ("words", "names", "terms")


def _file(folder: Path, kind: str) -> Path:
    return folder / "wordforms" / f"{kind}.bloom"


def write_long_lists(lists: Mapping[str, Collection[str]], folder: Path) -> None:
    """`lists` has folded words for some of the KINDS."""
    for kind, words in lists.items():
        _file(folder, kind).parent.mkdir(exist_ok=True)
        _file(folder, kind).write_bytes(WordList.build(list(set(words))))


def open_long_lists(folder: Path) -> dict[str, WordList]:
    """One for each of the KINDS, which is empty if the model has none."""
    files = {kind: _file(folder, kind) for kind in KINDS}
    return {kind: WordList(map_file(file)) if file.exists() else WordList() for kind, file in files.items()}
