"""What readers and writers have in common.

A reader cuts its input into chunks of whole records, which is cheap. A chunk is then parsed into passages, edited
and written in one go, in whichever process is free.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

from combine.result import Edit, apply_edits, standard_forms

_WORD = re.compile(r"\S+")


class Chunk(NamedTuple):
    lines: list[str]
    """With their ends."""
    line: int
    """The number of the first."""
    context: Any = None
    """What the reader learned from earlier lines and needs to parse these."""

    def numbered(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.lines, self.line)


@dataclass(slots=True)
class Passage:
    """A line, a cell, a field or a sentence: the unit that is normalized."""

    text: str
    line: int
    record: Any = None
    """What the reader needs to write the passage back in its place."""
    offset: int = 0
    """Where `text` starts in a plain text file."""
    spans: list[tuple[int, int]] | None = None
    """The tokens in `text`, if the format has tokens."""
    word_classes: list[str] | None = None
    edits: list[Edit] = field(default_factory=list)
    """Their offsets count code points in `text`."""
    forms: list[str] = field(default_factory=list)
    """The standard form of each token."""
    is_filler: bool = False
    """A header or a spare blank line: it has no text, and no place in another format."""

    @property
    def tokens(self) -> list[str]:
        return [self.text[start:end] for start, end in self.spans or ()]

    @property
    def normalized(self) -> str:
        return apply_edits(self.text, self.edits)

    def take_token_edits(self, edits: list[Edit]) -> None:
        """Take edits whose offsets count tokens."""
        spans = self.spans or []
        self.forms = standard_forms(self.tokens, edits)
        for edit in edits:
            start, end = spans[edit.start][0], spans[edit.end - 1][1]
            self.edits.append(replace(edit, start=start, end=end, original=self.text[start:end]))

    def stretches(self) -> Iterator[tuple[str, Edit | None]]:
        """The text in pieces, each with the edit that changes it, if one does."""
        position = 0
        for edit in self.edits:
            yield self.text[position : edit.start], None
            yield edit.original, edit
            position = edit.end
        yield self.text[position:], None

    def tokenized(self) -> "Passage":
        """The passage with tokens. Running text is cut at spaces, at edits and at the punctuation around words."""
        if self.spans is not None:
            return self
        spans, forms, position = [], [], 0
        for stretch, edit in self.stretches():
            found = [match.span() for match in _WORD.finditer(stretch)]
            if edit:
                forms += [edit.replacement, *[""] * len(found)][: len(found)]
            else:
                found = [part for span in found for part in _detach_punctuation(stretch, *span)]
                forms += [stretch[start:end] for start, end in found]
            spans += [(position + start, position + end) for start, end in found]
            position += len(stretch)
        return replace(self, spans=spans, forms=forms)


def _detach_punctuation(text: str, start: int, end: int) -> list[tuple[int, int]]:
    word = text[start:end]
    if not any(map(str.isalnum, word)):
        return [(start, end)]
    cuts = {start, end - len(word.lstrip('([{"“„«¿¡')), start + len(word.rstrip('.,;:!?…)]}"”»')), end}
    return list(pairwise(sorted(cuts)))


def join_tokens(tokens: Iterable[tuple[str, str]], line: int, record: Any) -> Passage:
    """A passage from tokens, each with the space that follows it."""
    pieces, spans, position = [], [], 0
    for token, space in tokens:
        pieces += [token, space]
        spans.append((position, position + len(token)))
        position += len(token) + len(space)
    return Passage("".join(pieces[:-1]), line, record, spans=spans, is_filler=not spans)


class Writer:
    """Writes passages of any origin: `head`, then each file's `start`, passages and `end`, then `tail`."""

    tail = ""
    end = ""

    def head(self, signature: str) -> str:
        return ""

    def start(self, name: str) -> str:
        return ""

    def write(self, passage: Passage) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class Reader:
    """Reads one file, and writes it back with nothing but the edits changed."""

    name: str
    selector: str | None = None
    """The column or field that holds the text."""

    def chunks(self, blocks: Iterable[list[str]]) -> Iterator[Chunk]:
        """Unless a format says otherwise, a record is a line."""
        line = 1
        for block in blocks:
            yield Chunk(block, line)
            line += len(block)

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        raise NotImplementedError

    def is_token_list(self, chunk: Chunk) -> bool:
        return False

    def rewrite(self, passage: Passage) -> str:
        raise NotImplementedError

    def gap_after(self, last_line: str) -> str:
        """What must follow the rewritten file before another can."""
        return "" if last_line.endswith(("\n", "\r")) else "\n"
