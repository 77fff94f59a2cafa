"""Hard-wrapped plain text, such as mail, a README or an e-book. A paragraph goes on across line wraps, which stay.

Such text has no grammar, only habits. A blank line, a rule, the mark of a list's item, another depth of quotation and a
line that ends early each end a paragraph. What is indented stays, as code, unless it reads as sentences.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from combine.formats.documents.document import Document, Located
from combine.formats.documents.prose import Builder, Paragraph
from combine.formats.text import limited_lines

_CODE_INDENT = 4
_TAB_WIDTH = 8
_SHORT_LINE = 0.6
"""A line that would fill less of its block's width, even with the next word, was ended on purpose."""
_MARGIN_SHARE = 0.2
"""The margin is the least indentation that this share of the lines of sentences have."""
_FEWEST_TO_JUDGE = 5
"""Fewer such lines may be commands. The margin is then the least indentation of all."""
_CENTRED = 12
"""A line on its own that is indented so far, and begins with a capital, is a heading."""

_QUOTATION = re.compile(r"(?: {0,3}>)+ ?")
_ITEM = re.compile(r"(?:[-*+•◦‣]|\#{1,6}|\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})[.)]|(?:\d+\.)+\d+\.|\[\d+\])[ \t]+")
_RULE = re.compile(r"[\W_]{3,}")
_FENCE = re.compile(r"`{3,}(?=[^`]*$)|~{3,}(?=\s*\w)")
"""A bare row of tildes more often underlines a heading."""
_PROMPT = re.compile(r"\$ \w|>>> (?:import |from \S+ import |def |class |.*(?:\w[(\[]| = ))")
_DIRECTIVE = re.compile(r"\.\. ")
_PROSE_DIRECTIVE = re.compile(r"\.\. (?:note|tip|hint|warning|caution|important|attention|danger|seealso)::")
_HEADER = re.compile(r"From \S+ |[A-Za-z][\w-]*:(?:\s|$)")
_MAIL_HEADER = re.compile(r"(?i)(?:from|to|date|subject|message-id):")
_SUBJECT = re.compile(r"(?i)subject:\s*")
_PATCH = re.compile(r"diff --git |@@ -\d[\d,]* \+\d")
_CODE_SIGN = re.compile(r"[={}<>|\\$#]|\w[(\[]|\w_\w|//|/\*|\s--?[a-z]")
_SENTENCE_END = re.compile(r"""\w[)"'”’»_]*[.!?…][)"'”’»_]*$""")
_WORDS = re.compile(r"(?:[^\W\d_]{1,30}[,;.]? ){4}")


class _Line(NamedTuple):
    text: str
    """Without its marks of quotation, its indentation and its end."""
    start: int
    """Of `text` in the file."""
    indent: int
    depth: int
    """Of quotation."""


class WrappedTextReader(Document):
    is_document, is_plain_text, ends_with_blank_line = False, True, True

    def find(self) -> Iterator[Located]:
        lines = list(_without_fenced(_lines(limited_lines(self.text, self.name))))
        layout = _Layout(self.text, _margin(lines))
        for (is_filled, _), block in groupby(lines, key=lambda line: (bool(line.text), line.depth)):
            if is_filled:
                layout.add_block(list(block))
        return map(Located, layout.paragraphs)

    def escape(self, text: str) -> str:
        return text

    def fit(self, text: str, encoding: str) -> str:
        return text


def _lines(written: list[str]) -> Iterator[_Line]:
    start = 0
    for line in written:
        quotation = None if _PROMPT.match(line.lstrip()) else _QUOTATION.match(line)
        marks = quotation[0] if quotation else ""
        rest = line[len(marks) :]
        space = rest[: len(rest) - len(rest.lstrip())]
        yield _Line(rest.strip(), start + len(marks + space), len(space.expandtabs(_TAB_WIDTH)), marks.count(">"))
        start += len(line)


def _without_fenced(lines: Iterator[_Line]) -> Iterator[_Line]:
    """Code between fences becomes blank lines."""
    fence, depth = "", 0
    for line in lines:
        if fence and line.depth >= depth:
            fence = "" if line.text.startswith(fence) else fence
            yield line._replace(text="")
        else:
            opening = _FENCE.match(line.text)
            fence, depth = opening[0] if opening else "", line.depth
            yield line._replace(text="") if fence else line


def _margin(lines: list[_Line]) -> int:
    """The indentation of the body, which is not 0 in a manual page or a standard."""
    indents = Counter(line.indent for line in lines if _WORDS.search(line.text) and not _CODE_SIGN.search(line.text))
    usual = [indent for indent, count in indents.items() if count >= _MARGIN_SHARE * indents.total()]
    if usual and indents.total() >= _FEWEST_TO_JUDGE:
        return min(usual)
    return min(line.indent for line in lines if line.text) if indents else 0


def _reads_as_sentences(lines: list[_Line]) -> bool:
    return bool(_SENTENCE_END.search(lines[-1].text)) and not any(_CODE_SIGN.search(line.text) for line in lines)


def _is_mail_header(block: list[_Line]) -> bool:
    fields = [line.text for line in block if line.indent <= block[0].indent]
    return all(map(_HEADER.match, fields)) and sum(bool(_MAIL_HEADER.match(field)) for field in fields) > 1


class _Layout:
    """Finds the paragraphs in blocks of lines, which it must be given in order."""

    def __init__(self, source: str, margin: int) -> None:
        self.paragraphs: list[Paragraph] = []
        self._builder = Builder(source)
        self._margin = margin
        self._text_indent = margin
        """Where the text of the last paragraph stands; in a list, that is after the item's mark."""
        self._literal_beyond: int | None = None
        """After `::` or a directive of reStructuredText, all that is indented further than this is code."""

    def add_block(self, block: list[_Line]) -> None:
        """Takes the lines between two blank ones, at one depth of quotation."""
        if _is_mail_header(block):
            for line in block:
                if subject := _SUBJECT.match(line.text):
                    self._add(line, subject.end())
            self._finish()
            return
        width = max(line.indent + len(line.text) for line in block)
        previous, number = None, 0
        while number < len(block):
            line = block[number]
            if _PROMPT.match(line.text) or _PATCH.match(line.text):
                break  # a command's output, or the lines of the patch, follow
            run = block[number : self._run_end(block, number)]
            number += len(run)
            if self._is_code(run, previous, is_last=number == len(block)):
                previous = None
                continue
            for line in run:
                previous = self._add_line(line, previous, width)
        self._finish()

    def _run_end(self, block: list[_Line], first: int) -> int:
        """Indented lines are judged together, and any other on its own."""
        end = first + 1
        if block[first].indent > self._text_indent:
            while end < len(block) and block[end].indent > self._text_indent:
                end += 1
        return end

    def _is_code(self, run: list[_Line], previous: _Line | None, *, is_last: bool) -> bool:
        first = run[0]
        if self._literal_beyond is not None and first.indent > self._literal_beyond:
            return True
        self._literal_beyond = None
        if first.indent <= self._text_indent or _reads_as_sentences(run):
            return False
        if _ITEM.match(first.text) and not first.text.startswith("#"):
            return False
        signs = sum(bool(_CODE_SIGN.search(line.text)) for line in run)
        opens_paragraph = len(run) == 1 and not previous and not is_last and not signs
        is_heading = len(run) == 1 and not signs and first.indent >= _CENTRED and first.text[0].isupper()
        is_far_in = min(line.indent for line in run) >= self._text_indent + _CODE_INDENT
        return not (opens_paragraph or is_heading) and (is_far_in or 2 * signs >= len(run))

    def _add_line(self, line: _Line, previous: _Line | None, width: int) -> _Line | None:
        """Returns the line if its paragraph may go on."""
        if _DIRECTIVE.match(line.text):
            if not (admonition := _PROSE_DIRECTIVE.match(line.text)):
                self._literal_beyond = line.indent
                return None
            self._finish()
            self._add(line, admonition.end())
            self._text_indent = line.indent + len(".. ")
            return line
        if _RULE.fullmatch(line.text):
            return None
        item = _ITEM.match(line.text)
        if item or not previous or _ends_early(previous, line, width):
            self._finish()
        if item:
            self._text_indent = max(self._margin, line.indent + item.end() * (not line.text.startswith("#")))
        elif not previous and line.indent < self._text_indent:
            self._text_indent = max(self._margin, line.indent)
        self._add(line, item.end() if item else 0)
        if line.text.endswith("::"):
            self._literal_beyond = line.indent + (item.end() if item else 0)
        return None if line.text.startswith("#") and item else line

    def _add(self, line: _Line, skipped: int) -> None:
        end = line.start + len(line.text)
        self._builder.add_flowing(line.start + skipped, end, "plain", None)
        self._builder.add_space(end, end)

    def _finish(self) -> None:
        self.paragraphs += self._builder.finish()


def _ends_early(line: _Line, following: _Line, width: int) -> bool:
    """As a heading, a greeting or a line of an address does."""
    with_next_word = line.indent + len(line.text) + 1 + len(following.text.split(None, 1)[0])
    return following.text[0].isupper() and with_next_word < _SHORT_LINE * width


READER, WRITER = WrappedTextReader, None
