"""Tracked changes in Word: each edit becomes a deleted run and an inserted one, formatted as the run that they cut.

    <r><t>see u soon</t></r>   becomes
    <r><t>see </t></r> <del><r><delText>u</delText></r></del> <ins><r><t>you</t></r></ins> <r><t> soon</t></r>

Revisions have no date, so that the same input always gives the same file.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from combine.formats.documents.prose import Patch

AUTHOR = "blocknorm"
_ID = re.compile(r"""(?<=:id=["'])\d{1,9}(?=["'])""")
"""Revisions, comments and bookmarks share one series of numbers."""
_TAG_NAME = re.compile(r"[\w:]+")


class Run(NamedTuple):
    prefix: str
    start_tag: str
    properties: str
    insertion: str
    """The start tag of someone's tracked insertion, if the run is directly inside one."""


class TextElement(NamedTuple):
    """Where a `t` element and its text stand in the source."""

    start: int
    text_start: int
    text_end: int
    end: int
    run: Run


def text_element_at(elements: list[TextElement], patch: Patch) -> TextElement:
    return elements[bisect_right(elements, patch.start, key=lambda element: element.start) - 1]


class Reviser:
    def __init__(self, parts: Iterable[str]) -> None:
        self._ids = count(1 + max((int(number) for part in parts for number in _ID.findall(part)), default=0))

    def revised(self, source: str, element: TextElement, patches: list[Patch]) -> list[Patch]:
        """What replaces a text element. Whatever else its run holds stays in a run before or after the revisions."""
        run, w = element.run, element.run.prefix
        head, tail = run.start_tag + run.properties, f"</{w}r>"
        is_first, is_last = source.endswith(head, 0, element.start), source.startswith(tail, element.end)
        pieces, position = [], element.text_start
        for patch in patches:
            kept = _text(w, "t", source[position : patch.start])
            if position == element.text_start and not is_first:
                pieces += [kept, tail]
            elif kept:
                pieces += [self._reopened(run), kept, tail]
            pieces.append(self._revision("del", run, _text(w, "delText", source[patch.start : patch.end])))
            if patch.text:
                pieces.append(self._outside_insertion(run, self._revision("ins", run, _text(w, "t", patch.text))))
            position = patch.end
        kept = _text(w, "t", source[position : element.text_end])
        if kept or not is_last:
            pieces += [self._reopened(run), kept]
        start = element.start - is_first * len(head)
        return [Patch(start, element.end + (is_last and not kept) * len(tail), "".join(pieces))]

    def _revision(self, kind: str, run: Run, content: str) -> str:
        w = run.prefix
        start_tag = f'<{w}{kind} {w}id="{next(self._ids)}" {w}author="{AUTHOR}">'
        return f"{start_tag}{self._reopened(run)}{content}</{w}r></{w}{kind}>"

    def _outside_insertion(self, run: Run, revision: str) -> str:
        """One insertion cannot hold another, so the outer one is cut in two."""
        name = _TAG_NAME.search(run.insertion)
        return f"</{name[0]}>{revision}{self._renumbered(run.insertion)}" if name else revision

    def _reopened(self, run: Run) -> str:
        return run.start_tag + self._renumbered(run.properties)

    def _renumbered(self, markup: str) -> str:
        return _ID.sub(lambda _: str(next(self._ids)), markup)


def _text(prefix: str, name: str, escaped: str) -> str:
    return f'<{prefix}{name} xml:space="preserve">{escaped}</{prefix}{name}>' if escaped else ""
