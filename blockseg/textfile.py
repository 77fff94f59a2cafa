"""The one place that decodes files: gzip, xz, byte-order marks, legacy encodings and line ends."""

import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from blockseg.codepages import clear_code_page, first_utf8_line
from blockseg.errors import InputError
from blockseg.languages import profile
from blockseg.progress import log

STANDARD_INPUT = Path("-")
MAX_LINE_LENGTH = 20_000_000
BLOCK_SIZE = 1 << 17
"""In bytes. A block is normalized as one batch, and small batches are slower."""
_CODE_PAGE_SAMPLE = 1 << 18
"""A file's code page is judged by so many bytes from the first that is not UTF-8; a pipe's by what has arrived."""

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_DAMAGED_PACKING = (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError)
_DOCUMENTS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
_DECLARATION_BYTES = 1024
"""HTML and XML declare their encoding within so many."""


class Decoded(NamedTuple):
    """A whole file, and how to make the same bytes of it again."""

    text: str
    encoding: str
    mark: bytes


def read_lines(path: Path, encoding: str | None = None, *, lang: str | None = None) -> Iterator[str]:
    """The lines of a text file, without their ends. `lang` may tell the code page of a file that is not UTF-8."""
    for block in read_blocks(path, encoding, lang=lang):
        for line in block:
            yield line.rstrip("\r\n")


def read_whole(
    path: Path, encoding: str | None = None, *, lang: str | None = None, declaration: re.Pattern[bytes] | None = None
) -> Decoded:
    """`declaration` finds, as its first group, the encoding that the file names for itself."""
    decoder = _Decoder(path, encoding, lang, declaration)
    text = "".join(chain.from_iterable(_blocks(decoder, limits_lines=False)))
    return Decoded(text, decoder.encoding, decoder.mark)


def read_start(path: Path, encoding: str, length: int) -> str:
    """At least so many characters if the file has them. It ends early at any fault, which reading it will report."""
    text = ""
    with suppress(UnicodeDecodeError, *_DAMAGED_PACKING):
        for piece in _Decoder(path, encoding, None).pieces():
            text += piece
            if len(text) >= length:
                break
    return text


def read_blocks(path: Path, encoding: str | None = None, *, lang: str | None = None) -> Iterator[list[str]]:
    """The lines of a text file with their ends, in lists of as many as can be had without waiting."""
    return _blocks(_Decoder(path, encoding, lang), limits_lines=True)


def _blocks(decoder: "_Decoder", *, limits_lines: bool) -> Iterator[list[str]]:
    name = display_name(decoder.path)
    count = pending_length = 0
    pending: list[str] = []
    try:
        for text in filter(None, decoder.pieces()):
            if "\0" in text:
                raise _binary_file(name)
            lines = split_lines(text)
            if limits_lines and pending_length + len(lines[0]) > MAX_LINE_LENGTH:
                raise InputError(f"{name}, line {count + 1}: over {MAX_LINE_LENGTH:,} characters; break it into lines")
            rest = "" if text.endswith(("\n", "\r")) else lines.pop()
            if lines:
                lines[0] = "".join([*pending, lines[0]])
                count, pending, pending_length = count + len(lines), [], 0
                yield lines
            pending.append(rest)
            pending_length += len(rest)
    except UnicodeDecodeError as error:
        if error.encoding == "utf-8" and _CONTROL_BYTES.search(error.object):
            raise _binary_file(name) from None
        count += error.object.count(b"\n", 0, error.start)
        raise InputError(f"{name}, line {count + 1}: {decoder.refusal(error)}") from None
    except _DAMAGED_PACKING:
        raise InputError(
            f"{name}, line {count + 1}: the gzip or xz data is damaged or cut short; copy it again"
        ) from None
    if pending_length:
        yield ["".join(pending)]


def split_lines(text: str) -> list[str]:
    """Lines with their ends. Unlike `str.splitlines`, only LF, CRLF and CR end one."""
    return io.StringIO(text, newline="").readlines()


def display_name(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def has_byte_order_mark(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4).startswith(tuple(_MARKS))


def starts_in_code_page(path: Path) -> bool:
    """Whether the first block of a regular file is neither ASCII nor UTF-8."""
    head = b""
    with suppress(*_DAMAGED_PACKING):
        head = next(read_bytes(path), b"") if path.is_file() else b""
    return not head.isascii() and not _is_utf8(head) and b"\0" not in head


class _Decoder:
    """A byte-order mark decides, then --encoding, then the file's declaration, then UTF-8, then the language."""

    def __init__(
        self, path: Path, named: str | None, lang: str | None, declaration: re.Pattern[bytes] | None = None
    ) -> None:
        self.path, self._named, self._lang, self._declaration = path, named, lang, declaration
        self.encoding, self.mark = "utf-8", b""
        self._is_mixed = False

    def pieces(self) -> Iterator[str]:
        """Pieces of text, never cut between CR and LF."""
        lines = io.IncrementalNewlineDecoder(None, translate=False)
        yield from map(lines.decode, self._texts())
        yield lines.decode("", final=True)

    def _texts(self) -> Iterator[str]:
        blocks = read_bytes(self.path)
        head = next(blocks, b"")
        least = _DECLARATION_BYTES if self._declaration else len(codecs.BOM_UTF32)
        while len(head) < least and (self._declaration or not head.endswith(b"\n")) and (more := next(blocks, b"")):
            head += more
        if head.startswith(_DOCUMENTS):
            raise _binary_file(display_name(self.path))
        self.mark = next((mark for mark in _MARKS if head.startswith(mark)), b"")
        named = self._named or self._declared(head)
        self.encoding = _MARKS[self.mark] if self.mark else _unmarked_encoding(head, named, self.path)
        blocks = chain([head[len(self.mark) :]], blocks)
        decoder = codecs.getincrementaldecoder(self.encoding)()
        is_open, is_ascii = not (self.mark or named) and self.encoding == "utf-8", True
        try:
            for block in blocks:
                text = decoder.decode(block)
                is_ascii = is_ascii and text.isascii()
                yield text
            yield decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            self._is_mixed = is_open and not is_ascii
            if not (is_open and is_ascii):
                raise
            yield from self._in_code_page(error, blocks)

    def _declared(self, head: bytes) -> str | None:
        """None for UTF-8 and ASCII, which editors leave standing when they save in something else."""
        if not self._declaration or not (match := self._declaration.search(head[:_DECLARATION_BYTES])):
            return None
        try:
            name = codecs.lookup(match[1].decode()).name
        except LookupError:
            return None
        # As in browsers: what calls itself Latin-1 mostly has the quotation marks of Windows.
        return None if name.startswith(("utf", "ascii")) else "windows-1252" if name == "iso8859-1" else name

    def _in_code_page(self, error: UnicodeDecodeError, blocks: Iterator[bytes]) -> Iterator[str]:
        """Go on from the block in which UTF-8 failed. All before it was ASCII."""
        sample, is_file = error.object, self.path.is_file()
        while len(sample) < _CODE_PAGE_SAMPLE and (is_file or not sample.endswith(b"\n")):
            if not (more := next(blocks, b"")):
                break
            sample += more
        self._is_mixed = first_utf8_line(sample) is not None
        code_page = clear_code_page(sample, profile(self._lang)) if self._lang else None
        if self._is_mixed or not code_page or _CONTROL_BYTES.search(sample):
            raise error
        log.warning("%s: not UTF-8, so read as %s; --encoding names another", display_name(self.path), code_page)
        self.encoding = code_page
        yield sample.decode(code_page)
        for block in blocks:
            # The first and last lines of a block may be parts of lines.
            start = block.find(b"\n") + 1
            if (offset := first_utf8_line(block[start : block.rfind(b"\n") + 1])) is not None:
                self._is_mixed = True
                raise UnicodeDecodeError(code_page, block, start + offset, len(block), "UTF-8")
            yield block.decode(code_page)

    def refusal(self, error: UnicodeDecodeError) -> str:
        if self._is_mixed:
            return "the file mixes UTF-8 with another encoding; save all of it as UTF-8"
        cause = f"byte 0x{error.object[error.start]:02X} is not {self.encoding}"
        if self._lang and not self._named and not self.mark and self.encoding == "utf-8":
            cause += f", and the language '{self._lang}' does not make the code page clear"
        return f"{cause}; save the file as UTF-8 or name its encoding, such as --encoding windows-1252"


def _unmarked_encoding(head: bytes, named: str | None, path: Path) -> str:
    if named:
        try:
            "".encode(named)
        except LookupError:
            raise InputError(f"unknown encoding {named!r}; try utf-8, utf-16, windows-1252 or latin-1") from None
        # One --encoding serves all the files of a command, and some of them may be UTF-8 already.
        if not head.isascii() and path.is_file() and _is_utf8(head):
            return "utf-8"
        if codecs.lookup(named).name not in ("utf-16", "utf-32"):
            return named
    # Latin letters in UTF-16 have a zero in every other byte.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 >= 1 and min(even, odd) <= len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return f"{codecs.lookup(named).name}-le" if named else "utf-8"


def _is_utf8(head: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(head).isascii()
    except UnicodeDecodeError:
        return False


def read_bytes(path: Path) -> Iterator[bytes]:
    """The content in blocks, unpacked if it is gzip or xz."""
    with ExitStack() as stack:
        try:
            # A reader of our own, because Python cannot shut down while a thread waits on sys.stdin.
            opened = open(0, "rb", closefd=False) if path == STANDARD_INPUT else path.open("rb")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"{display_name(path)}: {str(error.strerror).lower()}; name a readable file") from None
        file = stack.enter_context(opened)
        source: io.BufferedIOBase = file
        if file.peek(len(_XZ)).startswith(_GZIP):
            source = stack.enter_context(gzip.GzipFile(fileobj=file))
        elif file.peek(len(_XZ)).startswith(_XZ):
            source = stack.enter_context(lzma.LZMAFile(file))
        while block := source.read1(BLOCK_SIZE):
            yield block


def _binary_file(name: str) -> InputError:
    return InputError(f"{name}: a binary file, not text; export it as plain text or CSV (for UTF-16, give --encoding)")
