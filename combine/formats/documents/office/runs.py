"""The runs of a Word paragraph, and how to cut one so that other markup can stand in the middle of its text."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from combine.formats.documents.prose import Patch

AUTHOR = "blocknorm"
"""Of revisions and comments. They have no date, so that the same input always gives the same file."""
_ID = re.compile(r"""(?<=:id=["'])\d{1,9}(?=["'])""")


@dataclass(eq=False)
class Extent:
    """Where an element stands in the source. Its end is known only once it has been read."""

    start: int
    end: int = 0


class Run(NamedTuple):
    prefix: str
    start_tag: str
    properties: str
    insertion: str
    """The start tag of someone's tracked insertion, if the run is directly inside one."""
    holder: Extent | None = None
    """The outermost run or plain-text control that holds this run, as that of a text box does."""
    note: tuple[str, str] | None = None
    """In a note: `footnote` or `endnote`, and its id."""
    is_copy: bool = False
    """The file has the same text again, and this is the one for older programs."""

    @property
    def end_tag(self) -> str:
        return f"</{self.prefix}r>"


class TextElement(NamedTuple):
    """Where a `t` element and its text stand in the source."""

    start: int
    text_start: int
    text_end: int
    end: int
    run: Run


def text_element_at(elements: Sequence[TextElement], offset: int) -> TextElement:
    return elements[bisect_right(elements, offset, key=lambda element: element.start) - 1]


class Ids:
    """Revisions, comments and bookmarks share one series of numbers. This goes on with that of some parts."""

    def __init__(self, parts: Iterable[str]) -> None:
        self._numbers = count(1 + max((int(number) for part in parts for number in _ID.findall(part)), default=0))

    def new(self) -> int:
        return next(self._numbers)

    def renumbered(self, markup: str) -> str:
        return _ID.sub(lambda _: str(self.new()), markup)

    def reopened(self, run: Run) -> str:
        """The start of another run with the same formatting."""
        return run.start_tag + self.renumbered(run.properties)


def cut(source: str, element: TextElement, cuts: Iterable[Patch], ids: Ids) -> Patch:
    """What replaces a text element, if each of `cuts` takes a stretch out of its text and puts markup between runs.

    Whatever else the run holds stays in a run before or after them.
    """
    run = element.run
    head, tail = run.start_tag + run.properties, run.end_tag
    is_first, is_last = source.endswith(head, 0, element.start), source.startswith(tail, element.end)
    pieces: list[str] = []
    position = element.text_start
    for start, end, markup in cuts:
        kept = text_markup(run.prefix, "t", source[position:start])
        if not pieces and not is_first:
            pieces += [kept, tail]
        elif kept:
            pieces += [ids.reopened(run), kept, tail]
        pieces.append(markup)
        position = end
    kept = text_markup(run.prefix, "t", source[position : element.text_end])
    if kept or not is_last:
        pieces += [ids.reopened(run), kept]
    start, end = element.start - is_first * len(head), element.end + (is_last and not kept) * len(tail)
    return Patch(start, end, "".join(pieces))


def text_markup(prefix: str, name: str, escaped: str) -> str:
    return f'<{prefix}{name} xml:space="preserve">{escaped}</{prefix}{name}>' if escaped else ""
