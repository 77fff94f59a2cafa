"""Plain text, a line at a time.

A word may be hyphenated at the end of a line. The normalizer must see both halves to leave them alone, so such a line
and the next each get the other as context. A chunk holds back at most one line for that, however many follow suit.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from blockseg.progress import log
from combine.formats.base import Chunk, Reader, Writer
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
                self._hint_at_format(self.source.sample() or block)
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


class TextWriter(Writer):
    def write(self, passage: Passage) -> str:
        """One line, even for a cell or a field that had several."""
        return " ".join(passage.normalized.splitlines()) + "\n"


READER, WRITER = TextReader, TextWriter
