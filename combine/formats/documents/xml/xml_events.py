"""XML as a stream of events, each with its place in the source, so that the source can be patched.

Expat does the parsing. It is given no way to load anything, and entities other than the five of XML are reported
and never expanded. Names keep their prefixes.
"""

import html
import re
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple
from xml.parsers import expat

from blockseg.errors import InputError
from combine.formats.documents.document import MAX_DEPTH
from combine.formats.reports.markup import NOT_IN_XML

_FEED_BYTES = 1 << 20
DECLARATION = re.compile(rb"""\A\s*<\?xml[^<>]+encoding\s*=\s*["']([\w-]+)""")


class Kind(Enum):
    START = auto()
    END = auto()
    """Of an empty element, it covers no source."""
    TEXT = auto()
    """Character data, with any character references and the five entities of XML."""
    CDATA = auto()
    ENTITY = auto()
    OTHER = auto()
    """Comments, declarations, processing instructions, and the brackets of CDATA."""


class Event(NamedTuple):
    kind: Kind
    start: int
    end: int
    name: str
    attributes: Mapping[str, str]

    @property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def prefix(self) -> str:
        """With its colon."""
        return self.name.removesuffix(self.local_name)

    def get(self, local_name: str) -> str | None:
        """An attribute, whatever its prefix."""
        return next((value for key, value in self.attributes.items() if key.rpartition(":")[2] == local_name), None)

    def declared_namespaces(self) -> dict[str, str]:
        """By their prefixes, each with its colon. The default namespace has an empty one."""
        names = (name for name in self.attributes if name.partition(":")[0] == "xmlns")
        return {f"{name}:".removeprefix("xmlns:"): self.attributes[name] for name in names}


def escape(text: str) -> str | None:
    return None if NOT_IN_XML.search(text) else html.escape(text, quote=False)


def events(source: str, name: str) -> Iterator[Event]:
    """`name` is for messages. Offsets count code points."""
    # Space before the declaration is an error to expat, but a common one that harms nobody.
    position = len(source) - len(source.lstrip("\ufeff \t\r\n"))
    content, is_ascii = source[position:].encode(), source.isascii()
    last: tuple[Kind, str, Mapping[str, str]] | None = None
    last_byte = 0
    for byte, found in _reports(content, name, source.count("\n", 0, position)):
        end = position + (byte - last_byte if is_ascii else len(content[last_byte:byte].decode()))
        if last:
            kind, tag, attributes = last
            yield Event(kind, position, end, tag, attributes)
        last, last_byte, position = found, byte, end


def _reports(content: bytes, name: str, lines_before: int) -> Iterator[tuple[int, tuple[Kind, str, Mapping[str, str]]]]:
    """Where each event starts, in bytes, and at last the end of the content."""
    parser = expat.ParserCreate("utf-8")
    found: list[tuple[int, tuple[Kind, str, Mapping[str, str]]]] = []
    depth, last_kind, text_kind = 0, Kind.OTHER, Kind.TEXT

    def report(kind: Kind, tag: str = "", attributes: Mapping[str, str] | None = None) -> None:
        nonlocal depth, last_kind
        depth += (kind is Kind.START) - (kind is Kind.END)
        if depth > MAX_DEPTH:
            line = lines_before + parser.CurrentLineNumber
            raise InputError(f"{name}, line {line}: elements are nested over {MAX_DEPTH:,} deep; flatten them")
        if kind is not last_kind or kind is not text_kind:  # expat reports text a line at a time
            found.append((parser.CurrentByteIndex, (kind, tag, attributes or {})))
        last_kind = kind

    def switch_to(kind: Kind) -> None:
        nonlocal text_kind
        text_kind = kind
        report(Kind.OTHER)

    parser.StartElementHandler = lambda tag, attributes: report(Kind.START, tag, attributes)
    parser.EndElementHandler = lambda tag: report(Kind.END, tag)
    parser.CharacterDataHandler = lambda _: report(text_kind)
    parser.StartCdataSectionHandler = lambda: switch_to(Kind.CDATA)
    parser.EndCdataSectionHandler = lambda: switch_to(Kind.TEXT)
    # Having this handler is what keeps expat from expanding entities.
    parser.DefaultHandler = lambda text: report(Kind.ENTITY if depth and text.startswith("&") else Kind.OTHER)
    parser.UseForeignDTD(True)  # noqa: FBT003 (an entity that the file does not declare is then no error)
    try:
        for start in range(0, len(content), _FEED_BYTES):
            parser.Parse(content[start : start + _FEED_BYTES], start + _FEED_BYTES >= len(content))
            yield from found
            found.clear()
    except expat.ExpatError as error:
        line, cause = lines_before + error.lineno, expat.ErrorString(error.code)
        raise InputError(f"{name}, line {line}: not well-formed XML ({cause}); mend it") from None
    yield len(content), (Kind.OTHER, "", {})
