"""What Word and Excel files share: a zip archive of XML parts that name each other through relationships.

Only the parts with an edit are rewritten. Every other member keeps its content, name, place and date.
"""

import codecs
import html
import io
import lzma
import posixpath
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import ClassVar, NamedTuple
from urllib.parse import unquote

from blockseg.errors import InputError
from blockseg.textfile import read_bytes
from combine.formats.base import Reader
from combine.formats.documents.document import Document
from combine.formats.documents.prose import Patch
from combine.formats.documents.xml import xml_events
from combine.formats.documents.xml.xml_events import Event, Kind
from combine.formats.passage import Passage

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_PART_BYTES = 500_000_000
"""Of a part that must be parsed."""
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError, RuntimeError)
_CONTENT_TYPES = "[content_types].xml"
_NO_RELATIONSHIPS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_UTF16_MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Relationship(NamedTuple):
    id: str
    kind: str
    """The last word of its type, such as `footnotes`."""
    part: str
    type: str


class Package:
    def __init__(self, content: bytes, name: str, kind: str) -> None:
        self._content, self._name = content, name
        self.refusal = InputError(
            f"{name}: not a readable {kind} file; it may be damaged, of an older kind, or locked by a password. "
            "Open it and save it again"
        )
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(content))
        except (*_DAMAGE, ValueError):
            raise self.refusal from None
        # zipfile never unpacks more than a member declares.
        if sum(member.file_size for member in self._archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{name}: unpacks to over {MAX_UNPACKED_BYTES:,} bytes; split it")
        self._members = {member.filename.lower(): member for member in self._archive.infolist()}
        self._texts: dict[str, tuple[str, str]] = {}

    def _read(self, member: zipfile.ZipInfo) -> bytes:
        try:
            with self._archive.open(member) as file:
                return file.read(member.file_size + 1)
        except (*_DAMAGE, ValueError):
            raise self.refusal from None

    def text(self, part: str) -> str:
        """A byte-order mark stays, as the first character."""
        if part not in self._texts:
            if part not in self._members:
                raise self.refusal
            if self._members[part].file_size > MAX_PART_BYTES:
                raise InputError(f"{self._name}: {part} unpacks to over {MAX_PART_BYTES:,} bytes; split the file")
            content = self._read(self._members[part])
            encoding = _UTF16_MARKS.get(content[:2], "utf-8")
            try:
                self._texts[part] = content.decode(encoding), encoding
            except UnicodeDecodeError:
                raise self.refusal from None
        text, _ = self._texts[part]
        return text

    def events(self, part: str) -> Iterator[Event]:
        return xml_events.events(self.text(part), f"{self._name}, {part}")

    def related(self, part: str = "") -> list[Relationship]:
        """The parts that one refers to, or the package itself does. Their names are in lower case."""
        folder, listing = posixpath.dirname(part), _relationships_of(part)
        found = []
        for event in self.events(listing) if listing in self._members else ():
            if event.kind is Kind.START and event.get("Target") and event.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", folder, unquote(event.get("Target") or "")))
                key, address = event.get("Id") or "", event.get("Type") or ""
                found.append(Relationship(key, address.rpartition("/")[2], target.lstrip("/").lower(), address))
        return [relationship for relationship in found if relationship.part in self._members]

    def main_part(self, root: str) -> str:
        """`root` is the name that its outermost element must have."""
        for relationship in self.related():
            if relationship.kind == "officeDocument" and self.root(relationship.part).local_name == root:
                return relationship.part
        raise self.refusal

    def root(self, part: str) -> Event:
        """The start of a part's outermost element."""
        for event in self.events(part):
            if event.kind is Kind.START:
                return event
        raise self.refusal

    def new_part(self, owner: str, kind: str, content_type: str) -> tuple[str, dict[str, str]]:
        """The name for a new part that `owner` refers to, and the new texts of the parts that must list it."""
        owner_name, listing = self._members[owner].filename, _relationships_of(owner)
        names = (posixpath.join(posixpath.dirname(owner_name), f"{kind}{number or ''}.xml") for number in count())
        part = next(name for name in names if name.lower() not in self._members)
        if listing in self._members:
            relationships, prefix = self.text(listing), self.root(listing).prefix
        else:
            listing, relationships, prefix = _relationships_of(owner_name), _NO_RELATIONSHIPS, ""
        key = next(key for number in count(1) if (key := f"rId{number}") not in relationships)
        # The Strict variant of the format has addresses of its own.
        base = next(one.type for one in self.related() if one.kind == "officeDocument").rpartition("/")[0]
        attributes = f'Id="{key}" Type="{html.escape(base)}/{kind}" Target="{posixpath.basename(part)}"'
        texts = {listing: appended(relationships, f"<{prefix}Relationship {attributes}/>")}
        types, prefix, part_name = (
            self.text(_CONTENT_TYPES),
            self.root(_CONTENT_TYPES).prefix,
            f'"/{html.escape(part)}"',
        )
        if part_name not in types:  # some programs list a part that they did not write
            override = f'<{prefix}Override PartName={part_name} ContentType="{content_type}"/>'
            texts[_CONTENT_TYPES] = appended(types, override)
        return part, texts

    def with_parts(self, texts: Mapping[str, str]) -> bytes:
        """The archive in which these parts have these texts. New parts come last."""
        if not texts:
            return self._content
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.comment = self._archive.comment
            for member in self._archive.infolist():
                copy, part = zipfile.ZipInfo(member.filename, member.date_time), member.filename.lower()
                copy.compress_type, copy.external_attr = member.compress_type, member.external_attr
                copy.create_system = member.create_system
                if part in texts:
                    _, encoding = self._texts[part]
                    archive.writestr(copy, texts[part].encode(encoding))
                else:
                    archive.writestr(copy, self._read(member))
            for part, text in texts.items():
                if part not in self._members:
                    archive.writestr(zipfile.ZipInfo(part), text, zipfile.ZIP_DEFLATED)
        return packed.getvalue()


class OfficeDocument(Document):
    is_binary = True
    kind: ClassVar[str]
    """For messages."""
    package: Package

    def open(self) -> None:
        try:
            content = b"".join(read_bytes(self.source.path))
        except _DAMAGE:
            content = b""
        self.package = Package(content, self.name, self.kind)

    def escape(self, text: str) -> str | None:
        return xml_events.escape(text)

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        return Reader.positions(self, passage, offsets)


def _relationships_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def appended(source: str, markup: str) -> str:
    """A part with some markup at the end of its outermost element, which may have been empty."""
    end = next(event for event in reversed(list(xml_events.events(source, ""))) if event.kind is Kind.END)
    if end.start < end.end:
        return source[: end.start] + markup + source[end.start :]
    return f"{source[: end.start].removesuffix('/>')}>{markup}</{end.name}>{source[end.end :]}"


def keeping_space(source: str, tag: tuple[int, int], text: str) -> list[Patch]:
    """What the start tag of a text element needs, so that the spaces at the ends of its new text count."""
    start, end = tag
    is_needed = text != text.strip() and "xml:space" not in source[start:end]
    return [Patch(end - 1, end - 1, ' xml:space="preserve"')] if is_needed else []
