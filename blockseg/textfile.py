"""The one place that decodes files: gzip, xz, byte-order marks, legacy encodings and line ends."""

import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from blockseg.errors import InputError

STANDARD_INPUT = Path("-")
MAX_LINE_LENGTH = 20_000_000
BLOCK_SIZE = 1 << 15

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_DOCUMENTS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")


def read_lines(path: Path, encoding: str | None = None) -> Iterator[str]:
    """The lines of a text file, without their ends."""
    for block in read_blocks(path, encoding):
        for line in block:
            yield line.rstrip("\r\n")


def read_blocks(path: Path, encoding: str | None = None) -> Iterator[list[str]]:
    """The lines of a text file with their ends, in lists of as many as can be had without waiting."""
    name = display_name(path)
    count = pending_length = 0
    pending: list[str] = []
    try:
        for text in _decode(path, encoding):
            if "\0" in text:
                raise _binary_file(name)
            lines = split_lines(text)
            if pending_length + len(lines[0]) > MAX_LINE_LENGTH:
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
        raise InputError(
            f"{name}, line {count + 1}: byte 0x{error.object[error.start]:02X} is not {encoding or error.encoding}; "
            "save the file as UTF-8 or name its encoding, such as --encoding windows-1252"
        ) from None
    except (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError):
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


def _decode(path: Path, encoding: str | None) -> Iterator[str]:
    """Non-empty pieces of text, never cut between CR and LF."""
    blocks = _read_bytes(path)
    head = next(blocks, b"")
    while len(head) < 4 and not head.endswith(b"\n") and (more := next(blocks, b"")):
        head += more
    if head.startswith(_DOCUMENTS):
        raise _binary_file(display_name(path))
    mark = next((mark for mark in _MARKS if head.startswith(mark)), b"")
    encoding = _MARKS[mark] if mark else _unmarked_encoding(head, encoding, path)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=False)

    def pieces(rest: Iterable[bytes]) -> Iterator[str]:
        yield decoder.decode(head[len(mark) :])
        yield from map(decoder.decode, rest)
        yield decoder.decode(b"", final=True)

    return filter(None, pieces(blocks))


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


def _read_bytes(path: Path) -> Iterator[bytes]:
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
