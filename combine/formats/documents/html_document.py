"""HTML. The text of elements changes, but for code, scripts, styles and other languages; attributes never do.

The parser is Python's own, which reports where each tag stands. A block element ends a paragraph, and an inline one
does not. Template code is masked before the parser sees it. As the written
format, `html` is the page of changes.
"""

import html
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from html.parser import HTMLParser
from itertools import accumulate
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from combine.formats.documents.document import MAX_DEPTH, Document, Located
from combine.formats.documents.prose import CODE, OBJECT, Builder, Paragraph
from combine.formats.documents.templates import CODE_NAME, masked_html
from combine.formats.reports.markup import HtmlWriter


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_CODE = _names("code kbd samp var tt pre listing xmp plaintext")
_FIXED = _names("sub sup")
"""Their text counts as context, and never changes."""
_OPTING_OUT = {"translate": ("no", "yes"), "spellcheck": ("false", "true")}
"""The attributes by which an author keeps tools off a text, and the values that do and undo that."""
_HIDDEN = _names("script style math svg textarea rt rp iframe noembed noframes")
_INLINE = _names(
    "a abbr acronym b bdi bdo big cite code data del dfn em font i ins kbd mark nobr q rb ruby s samp small span "
    "strike strong sub sup time tt u var wbr br img input math svg rt rp script style"
)
_PICTURES = _names("img input math svg")
_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_ENDS_PARAGRAPH = _names(
    "address article aside blockquote details div dl fieldset figure footer form h1 h2 h3 h4 h5 h6 header hr main "
    "menu nav ol p pre section table ul"
)
_ENDED_BY = {
    "p": _ENDS_PARAGRAPH | _names("li dt dd td th tr"),
    "li": _names("li"),
    "option": _names("option optgroup"),
    "head": _names("body"),
    "tr": _names("tr tbody tfoot"),
    **dict.fromkeys(["dt", "dd"], _names("dt dd")),
    **dict.fromkeys(["td", "th"], _names("td th tr tbody tfoot")),
    **dict.fromkeys(["rt", "rp"], _names("rt rp rb")),
}
"""The elements whose end tag may be left out, and the start tags that then end them."""
_MARKUP_START = re.compile("<[a-zA-Z/!?]")


class _Element(NamedTuple):
    name: str
    is_hidden: bool = False
    is_fixed: bool = False
    is_code: bool = False
    is_foreign: bool = False
    opted_out: frozenset[str] = frozenset()
    """By which attributes."""
    block: int = 0
    """The place on the stack of the nearest element that is not inline: this one, or one round it."""


class ProseFinder(HTMLParser):
    """Adds the text of some HTML in a document to a builder. The open elements last from one `scan` to the next."""

    def __init__(self, document: Document, builder: Builder, within: "ProseFinder | None" = None) -> None:
        """It starts inside the elements that are open in `within`, and cannot close those."""
        super().__init__()
        self._document, self.builder = document, builder
        self._stack: list[_Element] = [within._stack[-1]._replace(name="", block=0) if within else _Element("")]
        self._open: Counter[str] = Counter()
        self._line_starts = [0]
        self._pending: Callable[[int], None] | None = None
        self.paragraphs: list[Paragraph] = []

    def style(self, of_prose: Hashable) -> Hashable | None:
        """The style of text inside the elements that are open."""
        element = self._stack[-1]
        if element.is_code:
            return CODE
        return None if element.is_hidden or element.is_fixed or element.is_foreign or element.opted_out else of_prose

    def scan(self, source: str, start: int = 0) -> None:
        """Takes HTML that stands at `start` in the builder's source. Text in which the two differ never changes."""
        # Markup that never ends hides all after it, and the parser would search for that end again and again.
        if unfinished := _MARKUP_START.search(source, max(source.rfind(">"), 0)):
            source = source[: unfinished.start()]
        self._line_starts = list(accumulate((len(line) + 1 for line in source.split("\n")), initial=start))
        self.reset()
        try:
            self.feed(source)
            self.close()
        except AssertionError:  # how the parser reports a malformed `<![`
            raise self._error("a malformed declaration; mend or remove it") from None
        self._flush(start + len(source))

    def _error(self, problem: str) -> InputError:
        line = self.builder.source.count("\n", 0, self._here()) + 1
        return InputError(f"{self._document.name}, line {line}: {problem}")

    def _here(self) -> int:
        line, column = self.getpos()
        return self._line_starts[line - 1] + column

    def _flush(self, end: int | None = None) -> int:
        """The parser tells only where things start, so text waits for the next thing."""
        end = self._here() if end is None else end
        if self._pending:
            self._pending(end)
        self._pending = None
        return end

    def handle_data(self, data: str) -> None:
        start = self._flush()
        if self._open["pre"]:
            self._document.code_blocks.append(data)
        if not self._stack[-1].is_hidden:
            style = self.style(start)
            self._pending = lambda end: self._add_text(data, start, end, style)

    def _add_text(self, data: str, start: int, end: int, style: Hashable | None) -> None:
        source = self.builder.source
        # Markup that is cut short comes as text, and some that is malformed is dropped in silence.
        is_text = html.unescape(source[start:end]) == data and not _MARKUP_START.match(source, start, end)
        self.builder.add_flowing(start, end, style if is_text else None)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        start = self._flush()
        while tag in _ENDED_BY.get(self._stack[place := self._ended_place()].name, ()):
            self._close_down_to(place)
        parent, attributes = self._stack[-1], dict(attrs)
        self._mark(tag, start)
        if tag in _VOID:
            return
        if len(self._stack) > MAX_DEPTH:
            raise self._error(f"elements are nested over {MAX_DEPTH:,} deep; close those that are open")
        lang = attributes.get("xml:lang") or attributes.get("lang")
        submits_its_text = tag == "option" and "value" not in attributes
        element = _Element(
            tag,
            is_hidden=parent.is_hidden or tag in _HIDDEN,
            is_fixed=parent.is_fixed or tag in _FIXED or submits_its_text,
            is_code=parent.is_code or tag in _CODE or bool(CODE_NAME.search(tag)),
            is_foreign=self._document.is_foreign(lang, inherited=parent.is_foreign),
            opted_out=_opted_out(attributes, parent.opted_out),
            block=parent.block if tag in _INLINE else len(self._stack),
        )
        if tag in ("html", "body") and not (parent.is_foreign or parent.opted_out):
            self._say_why_all_stays(element, lang)
        self._stack.append(element)
        self._open[tag] += 1

    def _say_why_all_stays(self, root: _Element, lang: str | None) -> None:
        if root.is_foreign:
            self._document.note_foreign(str(lang))
        elif root.opted_out:
            name = min(root.opted_out)
            log.warning('%s: is marked %s="%s", so it stays', self._document.name, name, _OPTING_OUT[name][0])

    def _ended_place(self) -> int:
        return len(self._stack) - 1 if self._stack[-1].name in _ENDED_BY else self._stack[-1].block

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        # Browsers ignore the slash of `<script/>`, and XHTML does not. An end tag shows which was meant.
        following = re.compile(f"(?i)<(/?){re.escape(tag)}[\\s/>]") if tag in _HIDDEN or tag in _CODE else None
        if following and (found := following.search(self.builder.source, self._here() + 1)) and found[1]:
            self.handle_starttag(tag, attrs)
            if tag in self.CDATA_CONTENT_ELEMENTS:
                self.set_cdata_mode(tag)
        else:
            self._mark(tag, self._flush())

    def handle_endtag(self, tag: str) -> None:
        start = self._flush()
        if self._open[tag]:
            self._close_down_to(next(n for n in reversed(range(len(self._stack))) if self._stack[n].name == tag))
        if tag not in _PICTURES:
            self._mark(tag, start)

    def _close_down_to(self, place: int) -> None:
        self._open.subtract(element.name for element in self._stack[place:])
        del self._stack[place:]

    def _mark(self, tag: str, start: int) -> None:
        """What a tag does to the text round it."""
        if self._stack[-1].is_hidden:
            return
        if tag == "br":
            self.builder.add_space(start, start)
        elif tag in _PICTURES:
            self.builder.add(OBJECT, start, start)
        elif tag not in _INLINE:
            self.paragraphs += self.builder.finish()

    def handle_comment(self, data: str) -> None:
        self._flush()

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]


def _opted_out(attributes: dict[str, str | None], inherited: frozenset[str]) -> frozenset[str]:
    if "notranslate" in (attributes.get("class") or "").split():
        attributes = {"translate": "no"} | attributes
    for name, (out, back_in) in _OPTING_OUT.items():
        if name in attributes:
            value = (attributes[name] or back_in).strip().lower()
            inherited = inherited | {name} if value == out else inherited - {name} if value == back_in else inherited
    return inherited


class HtmlReader(Document):
    declaration = re.compile(rb"""(?i)<(?:meta[^<>]+charset|\?xml[^<>]+encoding)\s*=\s*["']?([\w-]+)""")

    def find(self) -> Iterator[Located]:
        builder = Builder(masked_html(self.text))
        finder = ProseFinder(self, builder)
        finder.scan(builder.source)
        return map(Located, finder.paragraphs + builder.finish())

    def escape(self, text: str) -> str:
        return html.escape(text, quote=False)


READER, WRITER = HtmlReader, HtmlWriter
