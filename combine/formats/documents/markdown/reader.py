"""Finds the paragraphs of a Markdown file, and escapes what is written into them.

The parser tells only on which lines a block stands, so its content is found in the source again, a line at a time.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from html import unescape
from itertools import accumulate
from typing import Any

from markdown_it.token import Token

from blockseg.errors import InputError
from blockseg.textfile import split_lines
from combine.formats.documents.document import Document, Located
from combine.formats.documents.html_document import ProseFinder
from combine.formats.documents.markdown.blocks import MAX_NESTING, block_parser
from combine.formats.documents.markdown.inline import Step, steps_of
from combine.formats.documents.markdown.links import Links
from combine.formats.documents.markdown.masking import fenced_code, masked_markdown
from combine.formats.documents.prose import CODE, OBJECT, Builder, Paragraph, Patch
from combine.formats.passage import advanced
from combine.formats.text import limited_lines
from combine.result import Edit

_SYNTAX = re.compile(r"[\\`*_\[\]<>&|~${}\r\n]|(?<!\S)#")
"""What is markup wherever it stands."""
_BLOCK_START = re.compile(r"\d{1,9}[.)](?!\S)|(?:[*+:]|[-=]+|#+)(?!\S)|>|:::|///|!!!|\?\?\?|\s")
"""What is markup only at the start of a line."""
_LONGEST_BLOCK_START = 12
_SHOWN_AS_WRITTEN = ("backticks", "label")
_SHOWN_AS_OBJECT = ("image", "autolink", "math_inline", "not_prose")


class MarkdownReader(Document):
    is_document, is_plain_text = False, True

    def find(self) -> Iterator[Located]:
        limited_lines(self.text, self.name)
        source, links = masked_markdown(self.text), Links(self.text)
        starts = list(accumulate(map(len, split_lines(source)), initial=0))
        self.code_blocks += fenced_code(self.text)
        environment: dict[str, Any] = {}
        html, position, in_table, in_heading = ProseFinder(self, Builder(source)), 0, False, False
        for token in block_parser().parse(source, environment):
            first, last = token.map or (0, 0)
            if token.level >= MAX_NESTING - 1 and token.map:
                line, _ = advanced((1, 1), self.text[: starts[first]])
                raise InputError(f"{self.name}, line {line}: nested over {MAX_NESTING} deep; flatten it")
            in_table = token.type == "table_open" or (in_table and token.type != "table_close")
            if token.type == "html_block":
                content = token.content.strip()
                places, position = _places(content, source, starts[first : last + 2], position, is_cell=False)
                if places:
                    html.scan(_unquoted(source[places[0] : position], content), places[0])
                html.paragraphs += html.builder.finish()
            elif token.type in ("fence", "code_block"):
                self.code_blocks.append(token.content)
            elif token.type == "inline" and token.content:
                content = token.content.replace("|", r"\|") if in_table else token.content
                places, position = _places(content, source, starts[first : last + 2], position, is_cell=in_table)
                found = self._inline(content, places, environment, html) if places else []
                if not (in_heading and found and self._is_linked(found, places[0], position, links)):
                    html.paragraphs += found
            in_heading = token.type == "heading_open"
        return map(Located, html.paragraphs)

    def _is_linked(self, heading: list[Paragraph], start: int, end: int, links: Links) -> bool:
        return links.lead_to(self.text[start:end], "".join(paragraph.text for paragraph in heading))

    def _inline(self, content: str, places: list[int], environment: dict, outer: ProseFinder) -> list[Paragraph]:
        """`places` says where each line of the content stands in the source."""
        line_starts = list(accumulate((len(line) + 1 for line in content.split("\n")), initial=0))

        def in_source(offset: int) -> int:
            line = bisect_right(line_starts, offset) - 1
            return places[line] + offset - line_starts[line]

        html, stretch, last_end = ProseFinder(self, outer.builder, outer), 0, 0
        interrupted: list[Builder] = []  # a note is a paragraph of its own, and the text round it goes on
        for step in steps_of(content, environment):
            start, end = in_source(step.start), in_source(step.end - 1) + 1
            stretch += step.start != last_end  # the brackets of a link came between
            written, last_end = content[step.start : step.end], step.end
            if step.rule == "note_open":
                html.builder.add_space(start, start, breaks_line=False)
                interrupted.append(html.builder)
                html.builder = Builder(html.builder.source)
            elif step.rule == "note_close":
                html.paragraphs += html.builder.finish()
                html.builder = interrupted.pop()
            elif step.rule == "html_inline":
                html.scan(_unquoted(html.builder.source[start:end], written), start)
            else:
                style = None if step.is_label else html.style(stretch)
                _add(html.builder, step, written, (start, end), style)
            stretch += step.rule in ("html_inline", "emphasis", "strikethrough")
        return html.paragraphs + html.builder.finish()

    def escape(self, text: str) -> str:
        """Character references, unlike backslashes, also work in HTML blocks."""
        return _SYNTAX.sub(lambda mark: _reference(mark[0]), text)

    def patches(self, record: Located, edit: Edit) -> list[Patch] | None:
        """Also escapes what is markup only in some places: before a link, or at the start of a line."""
        paragraph, patches = record.paragraph, super().patches(record, edit) or []
        line_starts = _line_starts(paragraph, edit)
        following = paragraph.text[edit.end : edit.end + _LONGEST_BLOCK_START]
        for number, (start, end, replacement) in enumerate(patches):
            text = replacement
            if start in line_starts and not text and _BLOCK_START.match(following.lstrip()):
                return None
            if text.endswith(("!", "^")) and record.source.startswith("[", end - paragraph.pieces[0].start):
                text = text[:-1] + _reference(text[-1])  # the link would become an image or a note
            if start in line_starts and text and _BLOCK_START.match(text + following):
                text = _reference(text[0]) + text[1:]
            patches[number] = Patch(start, end, text)
        return patches or None


def _line_starts(paragraph: Paragraph, edit: Edit) -> list[int]:
    """The places in the source at which the text of a line begins under an edit."""
    wraps = paragraph.wraps[bisect_left(paragraph.wraps, edit.start - 1) : bisect_left(paragraph.wraps, edit.end)]
    offsets = [wrap + 1 for wrap in wraps] + ([0] if edit.start == 0 else [])
    return [paragraph.pieces[paragraph.piece_at(offset)].source_offset(offset) for offset in offsets]


def _places(content: str, source: str, starts: list[int], position: int, *, is_cell: bool) -> tuple[list[int], int]:
    """Where each line of a block's content stands in the source, or nothing if one is not found; and where it ends.

    `starts` are those of the block's lines in the source, and `position` is the end of the content before.
    """
    # A cell follows the one before it. Any other line of content ends its line of source.
    search = source.find if is_cell else source.rfind
    places = []
    for number, line in enumerate(content.split("\n")):
        found = search(line.strip(), max(position, starts[number]), starts[number + 1])
        if found < 0:
            return [], position
        places.append(found - (len(line) - len(line.lstrip())))
        position = found + len(line.strip())
    return places, position


def _unquoted(source: str, content: str) -> str:
    """Lines of the source with spaces for the marks of a quotation, which would end a tag. The content has none."""
    lines = []
    for line, kept in zip(source.split("\n"), content.split("\n"), strict=True):
        marks = len(line.rstrip()) - len(kept.strip())
        lines.append(line[:marks].replace(">", " ") + line[marks:])
    return "\n".join(lines)


def _add(builder: Builder, step: Step, written: str, span: tuple[int, int], style: Hashable | None) -> None:
    start, end = span
    if step.rule in ("text", "character"):
        builder.add_flowing(start, end, style, None)
    elif step.rule == "newline" or written.startswith("\\\n"):
        builder.add_space(start, start)
    elif step.rule == "note_mark":
        builder.add_space(start, end, breaks_line=False)
    elif step.rule in ("escape", "entity"):
        builder.add(step.tokens[-1].content if step.rule == "escape" else unescape(written), start, end, style)
    elif step.rule in _SHOWN_AS_WRITTEN:
        builder.add(" ".join(written.split()), start, end, CODE)
    elif step.rule in _SHOWN_AS_OBJECT:
        builder.add(OBJECT, start, end)
    else:  # marks of emphasis; those that found no partner are text
        builder.add(_unpaired(step.tokens), start, end)


def _unpaired(marks: list[Token]) -> str:
    return "".join(token.content for token in marks if token.type == "text")


def _reference(character: str) -> str:
    return f"&#{ord(character)};"
