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
    """`capitalization`, `accent`, `spacing`, `punctuation`, `informal`, `spelling` or `variety`."""
    review: bool = False
    """A person should look at this one."""


@dataclass(frozen=True, slots=True)
class Result:
    """The normalized text, and the edits that make it from the input, in order."""

    text: str
    edits: list[Edit]

    def map_span(self, start: int, end: int) -> tuple[int, int]:
        """Where the characters `start:end` of the input stand in `text`.

        A span that holds any part of an edit grows to hold its whole replacement. An edit that only touches the span
        stays outside it. An empty span stays empty; inside an edit, it moves to the start of the replacement.
        Raises `ValueError` if the span does not lie in the input.
        """
        length = len(self.text) - sum(len(edit.replacement) - (edit.end - edit.start) for edit in self.edits)
        if not 0 <= start <= end <= length:
            raise ValueError(f"the span {start}:{end} does not lie in a text of {length} characters")
        new_start, new_end, shift = start, end, 0
        for edit in self.edits:
            if edit.start >= end:
                break
            growth = len(edit.replacement) - (edit.end - edit.start)
            if edit.end <= start:
                new_start = start + shift + growth
            elif edit.start < start:
                new_start = edit.start + shift
            shift += growth
            new_end = max(end, edit.end) + shift
        return new_start, new_end if start < end else new_start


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
