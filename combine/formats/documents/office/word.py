"""Word. The paragraphs of the body, tables, text boxes, headers, footers and notes change; comments do not.

A paragraph is made of runs, each with one formatting, and Word also cuts runs for reasons of its own. Text moves freely
between runs that look the same. With `--track-changes`, `revisions.py` cuts the runs round each edit instead.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from combine.formats.documents.document import Changes, Located, patched
from combine.formats.documents.office.package import OfficeDocument, keeping_space
from combine.formats.documents.office.revisions import Reviser, Run, TextElement, text_element_at
from combine.formats.documents.prose import CHARACTER_REFERENCE, OBJECT, Builder, Patch
from combine.formats.documents.xml.xml_events import Event, Kind
from combine.formats.passage import Passage

_PROSE_PARTS = ("footnotes", "endnotes", "header", "footer")
_CODE_STYLE = re.compile(r"(?i)(html|source)?code(char|block)?|htmlpreformatted|verbatimchar|sourcetext|macrotext")
"""The ids that Word, LibreOffice and pandoc give their styles for code."""
_REMOVED = ("del", "moveFrom", "rt")
"""Deleted revisions, and the small text above ruby."""
_BREAKS = ("br", "cr", "tab", "ptab")
_OBJECTS = ("drawing", "pict", "object", "sym", "oMath", "AlternateContent")
_NOTE_MARKS = ("footnoteReference", "endnoteReference")
_CONTAINERS = ("hyperlink", "ins", "moveTo", "sdtContent", "fldSimple", "smartTag")
"""Text must not move into or out of these."""


@dataclass
class _Paragraph:
    number: int
    builder: Builder
    is_code: bool = False
    elements: list[TextElement] = field(default_factory=list)
    run: Run | None = None
    is_fixed_run: bool = False


class WordReader(OfficeDocument):
    kind = "Word"
    options = ("track_changes",)

    def read(self) -> Iterator[Passage]:
        self.open()
        main = self.package.main_part("document")
        related = self.package.related(main)
        others = [other.part for kind in _PROSE_PARTS for other in sorted(related) if other.kind == kind]
        self._parts, self._paragraph_count = list(dict.fromkeys([main, *others])), 0
        for part in self._parts:
            yield from sorted(self._passages(part), key=lambda passage: passage.line)

    def _passages(self, part: str) -> Iterator[Passage]:
        source = self.package.text(part)
        stack: list[Event] = []
        paragraphs: list[_Paragraph] = []  # a text box has paragraphs inside a paragraph
        prefix, removed, container = "", 0, 0
        for event in self.package.events(part):
            if event.kind not in (Kind.START, Kind.END):
                if event.kind is not Kind.OTHER and stack[-1].name == prefix + "t" and paragraphs and not removed:
                    _add_text(paragraphs[-1], event, container)
                continue
            prefix = prefix if stack else event.prefix
            name = event.local_name if event.prefix == prefix or event.local_name in _OBJECTS else ""
            removed += (name in _REMOVED) * (1 if event.kind is Kind.START else -1)
            container += name in _CONTAINERS
            if event.kind is Kind.START:
                if name == "p":
                    self._paragraph_count += 1
                    paragraphs.append(_Paragraph(self._paragraph_count, Builder(source)))
                elif paragraphs and not removed:
                    _start(paragraphs[-1], name, event, stack, source)
                stack.append(event)
                continue
            opening = stack.pop()
            if name == "p":
                done = paragraphs.pop()
                for paragraph in done.builder.finish():
                    record = Located(paragraph, part, done.elements)
                    yield Passage(paragraph.text, done.number, record, wraps=paragraph.wraps)
            elif paragraphs and (run := paragraphs[-1].run) and not removed:
                if name == "rPr" and stack[-1].local_name == "r":
                    paragraphs[-1].run = run._replace(properties=source[opening.start : event.end])
                elif name == "t":
                    paragraphs[-1].elements.append(TextElement(opening.start, opening.end, event.start, event.end, run))

    def written(self, changes: Changes) -> bytes:
        reviser = Reviser(map(self.package.text, self._parts)) if self.source.track_changes else None
        texts = {}
        for part, paragraphs in changes.items():
            source, patches = self.package.text(part), []
            for record, edits in paragraphs:
                element_at = partial(text_element_at, record.details)
                for element, found in groupby(edits, key=element_at):
                    inside = list(found)
                    patches += reviser.revised(source, element, inside) if reviser else _plain(source, element, inside)
            texts[part] = patched(source, patches)
        return self.package.with_parts(texts)


def _start(paragraph: _Paragraph, name: str, event: Event, stack: list[Event], source: str) -> None:
    """Take note of an element inside a paragraph."""
    parent, value = stack[-1], event.get("val") or ""
    if name == "r":
        insertion = source[parent.start : parent.end] if parent.local_name in ("ins", "moveTo") else ""
        paragraph.run, paragraph.is_fixed_run = Run(event.prefix, source[event.start : event.end], "", insertion), False
    elif name == "pStyle":
        paragraph.is_code = bool(_CODE_STYLE.fullmatch(value))
    elif (name == "rStyle" and _CODE_STYLE.fullmatch(value)) or (name == "vertAlign" and value != "baseline"):
        paragraph.is_fixed_run = True
    elif name in _BREAKS and parent.local_name == "r":
        paragraph.builder.add_space(event.start, event.end)
    elif name in _NOTE_MARKS:
        paragraph.builder.add_space(event.start, event.end, breaks_line=False)
    elif name == "noBreakHyphen":
        paragraph.builder.add("-", event.start, event.end)
    elif name in _OBJECTS and parent.local_name in ("r", "p"):
        paragraph.builder.add(OBJECT, event.start, event.end)


def _add_text(paragraph: _Paragraph, event: Event, container: int) -> None:
    run = paragraph.run
    is_prose = run and event.kind is Kind.TEXT and not paragraph.is_code and not paragraph.is_fixed_run
    style = (run.properties, container) if run and is_prose else None
    paragraph.builder.add_escaped(event.start, event.end, style, CHARACTER_REFERENCE, html.unescape)


def _plain(source: str, element: TextElement, patches: list[Patch]) -> list[Patch]:
    text = patched(source, patches, element.text_start, element.text_end)
    return patches + keeping_space(source, (element.start, element.text_start), text)


READER, WRITER = WordReader, None
