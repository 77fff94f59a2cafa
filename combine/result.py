"""What normalizing returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Edit:
    """One change: `original`, found at `start:end` of the input, becomes `replacement`."""

    start: int
    end: int
    original: str
    replacement: str
    confidence: float
    alternatives: tuple[str, ...]
    """The runners-up, best first."""
    systems: tuple[str, ...]
    """The systems that proposed the replacement; `memory` is the training pairs, and `replace` the user's."""
    type: str
    """`capitalization`, `accent`, `spacing`, `informal` or `spelling`."""
    review: bool = False
    """A person should look at this one."""


@dataclass(frozen=True, slots=True)
class Result:
    """The normalized text, and the edits that make it from the input, in order."""

    text: str
    edits: list[Edit]


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Apply edits whose offsets count code points."""
    pieces, position = [], 0
    for edit in edits:
        pieces += [text[position : edit.start], edit.replacement]
        position = edit.end
    return "".join([*pieces, text[position:]])


def standard_forms(tokens: Sequence[str], edits: Iterable[Edit]) -> list[str]:
    """Apply edits whose offsets count tokens: one form for each token, empty where it merged into the one before."""
    forms = list(tokens)
    for edit in edits:
        forms[edit.start : edit.end] = [edit.replacement] + [""] * (edit.end - edit.start - 1)
    return forms
