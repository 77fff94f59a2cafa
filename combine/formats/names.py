"""What the names of files and columns say."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

MAX_HEADER_LINE = 20
"""A header is looked for this far down, since titles may stand above it."""


def extension(path: Path) -> str:
    """The suffix that tells the format: `.csv` for `Posts.CSV.gz`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def column_index(headings: Sequence[str], name: str) -> int | None:
    """Where a header has this name. An exact match wins; else case, spaces and Unicode form do not count."""
    if name in headings:
        return headings.index(name)
    wanted, *folded = (" ".join(unicodedata.normalize("NFC", text).casefold().split()) for text in (name, *headings))
    return folded.index(wanted) if wanted in folded else None
