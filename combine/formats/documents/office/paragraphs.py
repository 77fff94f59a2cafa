"""Finds the paragraphs in one part of a Word file, and which of their text may change.

A paragraph is made of runs, each with one formatting, and Word also cuts runs for reasons of its own. Text moves freely
between runs that look the same, unless a border lies between them, such as that of a link or a bookmark.
"""

import html
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from combine.formats.documents.office.runs import Extent, Run, TextElement
from combine.formats.documents.office.styles import HISTORY, Look, Styles, take_property
from combine.formats.documents.prose import CHARACTER_REFERENCE, CODE, OBJECT, Builder, Paragraph
from combine.formats.documents.xml.xml_events import Event, Kind

_PASSED_OVER = ("del", "moveFrom", "rt", *HISTORY)
"""Deleted revisions, the small text above ruby, and former formatting."""
_BREAKS = ("br", "cr", "tab", "ptab")
_OBJECTS = ("drawing", "pict", "object", "sym", "AlternateContent")
_OF_OTHER_NAMESPACES = ("oMath", "AlternateContent", "Fallback")
_NOTES = ("footnote", "endnote")
_NOTE_MARKS = ("footnoteReference", "endnoteReference")
_CONTAINERS = ("hyperlink", "ins", "moveTo", "sdtContent", "fldSimple", "smartTag", "customXml", "dir", "bdo", "ruby")
_RANGE_MARKS = ("bookmarkStart", "bookmarkEnd", "permStart", "permEnd", "commentReference", "fldChar")
_RANGE_ENDINGS = ("RangeStart", "RangeEnd")
"""Those of the marks round the text of a comment, a move and the like."""
_DERIVED_CONTENT = ("dataBinding", "dropDownList", "comboBox", "date", "showingPlcHdr")
"""A content control with one of these shows text that the file also keeps elsewhere."""
_CONTENT_LOCKS = ("contentLocked", "sdtContentLocked")


class WordParagraph(NamedTuple):
    number: int
    """From 1 in its part."""
    paragraph: Paragraph
    elements: list[TextElement]


@dataclass
class _OpenParagraph:
    number: int
    builder: Builder
    style: str = ""
    elements: list[TextElement] = field(default_factory=list)


@dataclass
class _OpenRun:
    run: Run
    extent: Extent
    properties: dict[str, str] = field(default_factory=dict)


@dataclass
class _OpenControl:
    extent: Extent
    is_fixed: bool = False
    is_plain_text: bool = False
    """It stands in a paragraph, and takes nothing but text."""


class PartScanner:
    def __init__(self, source: str, styles: Styles, is_checked: Callable[[Look, str], bool]) -> None:
        """`is_checked` is asked of each stretch of prose, with its text, whether its language lets it change."""
        self._source, self._styles, self._is_checked = source, styles, is_checked
        self.found: list[WordParagraph] = []
        self.paragraph_count = 0
        """Blank ones count too."""
        self.has_code = False
        self.note_marks: dict[tuple[str, str], Extent] = {}
        """The run that refers to each note."""
        self.first_run: Extent | None = None
        """The first that has text of its own."""
        self._prefix = ""
        self._stack: list[Event] = []
        self._paragraphs: list[_OpenParagraph] = []  # a text box has paragraphs inside a paragraph
        self._runs: list[_OpenRun] = []  # and ruby has runs inside a run
        self._controls: list[_OpenControl] = []
        self._fields: list[bool] = []  # for each open field, which may span paragraphs: whether its result has begun
        self._note: tuple[str, str] | None = None
        self._passed_over = self._fallbacks = self._borders = 0

    def scan(self, events: Iterable[Event]) -> None:
        for event in events:
            if event.kind is Kind.START:
                self._prefix = self._prefix if self._stack else event.prefix
                self._start(self._name(event), event)
                self._stack.append(event)
            elif event.kind is Kind.END:
                self._end(self._name(event), self._stack.pop(), event)
            elif event.kind is not Kind.OTHER and self._name(self._stack[-1]) == "t":
                self._add_text(event)
        self.found.sort(key=lambda found: found.number)

    @property
    def has_open_field(self) -> bool:
        return bool(self._fields)

    def _name(self, event: Event) -> str:
        """Empty for the elements of drawings and equations, some of which are named as Word's own are."""
        name = event.local_name
        return name if event.prefix == self._prefix or name in _OF_OTHER_NAMESPACES else ""

    def _start(self, name: str, event: Event) -> None:
        self._passed_over += name in _PASSED_OVER
        self._fallbacks += name == "Fallback"
        self._borders += name in _CONTAINERS or name in _RANGE_MARKS or name.endswith(_RANGE_ENDINGS)
        parent = self._name(self._stack[-1]) if self._stack else ""
        if name == "p":
            self.paragraph_count += 1
            self._paragraphs.append(_OpenParagraph(self.paragraph_count, Builder(self._source)))
        elif name == "r":
            self._start_run(event, parent)
        elif name == "sdt":
            self._controls.append(_OpenControl(Extent(event.start)))
        elif name in _NOTES:
            self._note = name, event.get("id") or ""
        elif name in ("fldChar", "fldSimple"):
            self._follow_field(event.get("fldCharType"))
        elif parent == "sdtPr" and self._controls:
            control = self._controls[-1]
            control.is_fixed |= event.local_name in _DERIVED_CONTENT or event.get("val") in _CONTENT_LOCKS
            control.is_plain_text |= name == "text" and bool(self._paragraphs)
        elif self._paragraphs and not self._passed_over:
            self._start_in_paragraph(name, event, parent)

    def _start_run(self, event: Event, parent: str) -> None:
        extent, outer = Extent(event.start), self._stack[-1]
        holders = [control.extent for control in self._controls if control.is_plain_text]
        holders += [run.extent for run in self._runs[:1]]
        holder = min(holders, key=lambda holder: holder.start, default=None)
        insertion = self._source[outer.start : outer.end] if parent in ("ins", "moveTo") else ""
        start_tag = self._source[event.start : event.end]
        run = Run(event.prefix, start_tag, "", insertion, holder, self._note, is_copy=bool(self._fallbacks))
        self._runs.append(_OpenRun(run, extent))

    def _follow_field(self, mark: str | None) -> None:
        """`mark` is None for a simple field, which holds only its result."""
        if mark in ("begin", None):
            self._fields.append(mark is None)
        elif self._fields and mark == "separate":
            self._fields[-1] = True
        elif self._fields:
            self._fields.pop()

    def _start_in_paragraph(self, name: str, event: Event, parent: str) -> None:
        paragraph = self._paragraphs[-1]
        if name == "pStyle":
            paragraph.style = event.get("val") or ""
        elif name and parent == "rPr" and self._name(self._stack[-2]) == "r":
            take_property(self._runs[-1].properties, event)
        elif name in _BREAKS and parent == "r":
            paragraph.builder.add_space(event.start, event.end)
        elif name in _NOTE_MARKS and self._runs:
            paragraph.builder.add_space(event.start, event.end, breaks_line=False)
            key, marking = (name.removesuffix("Reference"), event.get("id") or ""), self._runs[-1]
            self.note_marks[key] = marking.run.holder or marking.extent
        elif name == "noBreakHyphen":
            paragraph.builder.add("-", event.start, event.end)
        elif name == "oMath" or (name in _OBJECTS and parent in ("r", "p")):
            paragraph.builder.add(OBJECT, event.start, event.end)

    def _end(self, name: str, opening: Event, event: Event) -> None:
        self._passed_over -= name in _PASSED_OVER
        self._fallbacks -= name == "Fallback"
        self._borders += name in _CONTAINERS
        if name == "p":
            done = self._paragraphs.pop()
            self.found += [WordParagraph(done.number, paragraph, done.elements) for paragraph in done.builder.finish()]
        elif name == "r":
            self._runs.pop().extent.end = event.end
        elif name == "sdt":
            self._controls.pop().extent.end = event.end
        elif name == "fldSimple":
            self._follow_field("end")
        elif name == "rPr" and self._name(self._stack[-1]) == "r":
            self._runs[-1].run = self._runs[-1].run._replace(properties=self._source[opening.start : event.end])
        elif name == "t" and self._paragraphs and self._name(self._stack[-1]) == "r":
            element = TextElement(opening.start, opening.end, event.start, event.end, self._runs[-1].run)
            self._paragraphs[-1].elements.append(element)

    def _add_text(self, event: Event) -> None:
        if self._paragraphs and not self._passed_over and all(self._fields):
            builder = self._paragraphs[-1].builder
            builder.add_escaped(event.start, event.end, self._style(event), CHARACTER_REFERENCE, html.unescape)

    def _style(self, event: Event) -> Hashable | None:
        """That of the `Piece` for some text."""
        is_derived = self._fields or any(control.is_fixed for control in self._controls)
        if is_derived or event.kind is not Kind.TEXT or self._name(self._stack[-2]) != "r":
            return None
        run = self._runs[-1]
        self.first_run = self.first_run or run.run.holder or run.extent
        look = self._styles.look(self._paragraphs[-1].style, run.properties)
        if look.is_code:
            self.has_code = True
            return CODE
        if look.is_raised or not self._is_checked(look, self._source[event.start : event.end]):
            return None
        return run.run.properties, self._borders
