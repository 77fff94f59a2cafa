"""What readers and writers have in common.

A reader cuts its input into chunks of whole records, which is cheap. A chunk is then parsed into passages, edited
and written in one go, in whichever process is free.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from combine.result import Edit, apply_edits, standard_forms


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


def join_tokens(tokens: Iterable[tuple[str, str]], line: int, record: Any) -> Passage:
    """A passage from tokens, each with the space that follows it."""
    pieces, spans, position = [], [], 0
    for token, space in tokens:
        pieces += [token, space]
        spans.append((position, position + len(token)))
        position += len(token) + len(space)
    return Passage("".join(pieces[:-1]), line, record, spans=spans)


class Writer:
    """Writes passages of any origin. The result is `head`, then each file's `start`, passages and `end`, then `tail`."""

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
