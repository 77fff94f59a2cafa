"""Plain text, a line at a time.

A word may be hyphenated at the end of a line. The normalizer must see both halves to leave them alone, so such a line
and the next each get the other as context. A chunk holds back at most one line for that, however many follow suit.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import MAX_LINE_LENGTH, split_lines
from combine.formats.base import Chunk, Reader, Writer
from combine.formats.names import extension
from combine.formats.passage import Passage, ends_in_hyphen

_OTHER_FORMATS = {
    r'\{\s*"[^"]*"\s*:.*\}\s*$': "JSON Lines; to normalize one field, give --from jsonl --field NAME",
    r'\[?\s*\{\s*"[^"]*"\s*:': "JSON; to normalize one field, give --from json --field NAME",
    r"(?i)<!doctype html|<html\b": "HTML; to normalize only its prose, give --from html",
    r"<\?xml |<TEI\b": "XML; to normalize only its text, give --from xml",
    r"WEBVTT\b": "WebVTT; to normalize only its cues, give --from vtt",
    r"\d+\s+[\d:,]+ --> ": "SRT; to normalize only its cues, give --from srt",
    r'(?i)("?\w+"?[,;\t])+"?text"?([,;\t]|\r?$)|"?text"?[,;\t]"?\w': "a table; to normalize a column, give --from csv",
}
"""How a file in another format begins, and what to tell the user."""
_SOURCE_CODE = (
    ".py .pyi .js .mjs .jsx .ts .tsx .vue .c .h .cc .cpp .hpp .cs .java .kt .scala .go .rs .swift .rb .php .pl .lua .r "
    ".jl .hs .ml .ex .dart .sh .bash .zsh .bat .ps1 .sql .css .scss .yaml .yml .toml .ini .ipynb"
)
_UNKNOWN_MARKUP = {
    "reStructuredText": (".rst .rest", r"^\.\. [\w-]+::(?:\s|$)"),
    "LaTeX": (".tex .ltx .sty .cls .bib .rnw", r"^\\(?:documentclass|usepackage|begin|(?:sub)?section)[\[{]"),
    "AsciiDoc": (".adoc .asciidoc", r"^\[source,"),
    "Org": (".org", r"^(?i:#\+(?:title:|begin_src))"),
    "Typst": (".typ", r"^#(?:set|show) \w+[(:]"),
    "source code": (
        _SOURCE_CODE,
        r'(?<=\A\n)(?:#! ?/|<\?php)|^#include [<"]|^def \w+\(.*\).*:\r?$|^from [\w.]+ import \w',
    ),
}
"""What no format reads: the extensions of each, and a line that gives it away."""
_TELLING_START = 4_000
"""Such a line is looked for in so many characters."""


class _Surroundings(NamedTuple):
    offset: int
    """Of the chunk in the file."""
    line_before: str
    line_after: str


class TextReader(Reader):
    is_plain_text = True

    def chunks(self) -> Iterator[Chunk]:
        line, offset, before, held = 1, 0, "", ""
        for block in self.source.blocks():
            if line == 1 and not held and not self.source.is_declared:
                # A block lacks a last line that has no end, which may be the only one that tells.
                self._hint_at_format(block if len(block) > 1 else self.source.sample() or block)
            lines = [held, *block] if held else block
            held = lines.pop() if ends_in_hyphen(lines[-1]) else ""
            if lines:
                yield Chunk(lines, line, _Surroundings(offset, before, held))
                line, offset, before = line + len(lines), offset + sum(map(len, lines)), lines[-1]
        if held:
            yield Chunk([held], line, _Surroundings(offset, before, ""))

    def _hint_at_format(self, lines: list[str]) -> None:
        start = "".join(lines).lstrip()
        for pattern, hint in _OTHER_FORMATS.items():
            if re.match(pattern, start, re.MULTILINE):
                log.warning("%s: read as plain text, but it looks like %s", self.name, hint)
                return
        if markup := _unknown_markup(extension(self.source.path), start):
            log.warning(
                "%s: read as plain text, since the markup of %s is not understood, so code in it may change; "
                "see the edits first with --check, or shield code with --ignore",
                self.name,
                markup,
            )

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        offset, before, after = chunk.context
        before = before.rstrip("\r\n") + "\n" if ends_in_hyphen(before) else ""
        for (number, line), following in zip(chunk.numbered(), [*chunk.lines[1:], after], strict=True):
            text = line.rstrip("\r\n")
            passage = Passage(text, number, line[len(text) :], offset, before=before)
            before = ""
            if following and ends_in_hyphen(text):
                before, passage.after = text + "\n", "\n" + following.rstrip("\r\n")
            yield passage
            offset += len(line)

    def rewrite(self, passage: Passage) -> str:
        return passage.normalized + passage.record


def _unknown_markup(suffix: str, start: str) -> str | None:
    by_name = (name for name, (suffixes, _) in _UNKNOWN_MARKUP.items() if suffix in suffixes.split())
    # A pattern that starts with a fixed character is found many times faster.
    lines = "\n" + start[:_TELLING_START]
    by_content = (name for name, (_, line) in _UNKNOWN_MARKUP.items() if re.search(f"(?m)\n(?:{line})", lines))
    return next(by_name, None) or next(by_content, None)


def limited_lines(text: str, name: str) -> list[str]:
    """The lines of a file that is read whole, with their ends. One that is too long for plain text is refused."""
    lines = split_lines(text)
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            raise InputError(f"{name}, line {number}: over {MAX_LINE_LENGTH:,} characters; break it into lines")
    return lines


class TextWriter(Writer):
    def write(self, passage: Passage) -> str:
        """One line, even for a cell or a field that had several."""
        return " ".join(passage.normalized.splitlines()) + "\n"


READER, WRITER = TextReader, TextWriter
