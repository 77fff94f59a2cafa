"""A paragraph of a document, as the normalizer sees it and as the file has it.

    <p>I rec<b>ie</b>ve
       <code>u</code> &amp; more</p>        is seen as        I recieve u & more

Each `Piece` ties a stretch of the text to a stretch of the source; what lies between pieces is markup. A reader adds
pieces to a `Builder`. `Paragraph.patches` turns an edit into changes of the source, or finds that none is safe: the
edit touches fixed text (code, a line wrap, half of a hyphenated word), or it cannot be shared out among the
differently formatted parts of its word so that each keeps a letter.

Text added with the style `CODE`, and each `OBJECT`, reaches the normalizer as one word of its sentence, whatever it
holds. As a gap or a row of marks it would mislead: `its` is right in "its `poll()` method", and wrong before a bracket.
"""

import html
import re
from bisect import bisect_right
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import Hamming, Levenshtein

from combine.formats.passage import OBJECT, TextWithCode, ends_in_hyphen
from combine.result import Edit
from combine.text.lines import word_by_word

CODE = object()
"""The style of inline code, of a formula, and of a link that is only an address. Such text never changes."""
CHARACTER_REFERENCE = re.compile(r"&(?:#\d+|#[xX][0-9a-fA-F]+|\w+);?")
_LAYOUT_SPACE = re.compile(r"(?:[ \t\r\n\f]{2,}|[\t\r\n\f])")
"""White space other than one blank."""
_NOT_SPACE = re.compile(r"\S*")
_LONGEST_WORD = 200
_OBJECTS = re.compile(f"{OBJECT}+")
_LONE_OBJECTS = re.compile(f"(?<![\\w{OBJECT}]){OBJECT}++(?!\\w)")
"""One that touches a letter may be anything, from a part of the word to the mark of a note."""


class Piece(NamedTuple):
    offset: int
    """In the paragraph's text."""
    text: str
    start: int
    end: int
    """In the source. If that stretch is not as long as `text`, it is replaced only as a whole."""
    style: Hashable | None
    """Equal for pieces between which text may move. None if the piece never changes."""

    @property
    def is_literal(self) -> bool:
        return self.end - self.start == len(self.text)

    def source_offset(self, offset: int) -> int:
        """For an offset in the paragraph's text."""
        if self.is_literal:
            return self.start + offset - self.offset
        return self.end if offset > self.offset else self.start


class Patch(NamedTuple):
    """The source from `start` to `end` becomes `text`, which is not escaped yet."""

    start: int
    end: int
    text: str


@dataclass(slots=True)
class Paragraph:
    text: str
    pieces: list[Piece]
    frozen: list[tuple[int, int]] = field(default_factory=list)
    """The stretches of `text` that hold a word hyphenated at a line's end."""
    wraps: list[int] = field(default_factory=list)
    """The spaces of `text` at which a line ends."""

    def piece_at(self, offset: int) -> int:
        return bisect_right(self.pieces, offset, key=lambda piece: piece.offset) - 1

    def under(self, edit: Edit) -> list[Piece] | None:
        """The pieces that an edit covers, cut to it. None if it covers part of an entity or of a frozen word."""
        nearest = bisect_right(self.frozen, (edit.end, 0)) - 1
        if nearest >= 0 and self.frozen[nearest][1] > edit.start:
            return None
        covered = []
        for piece in self.pieces[self.piece_at(edit.start) : self.piece_at(edit.end - 1) + 1]:
            start, end = max(edit.start, piece.offset), min(edit.end, piece.offset + len(piece.text))
            if end - start < len(piece.text) and not piece.is_literal:
                return None
            text = self.text[start:end]
            covered.append(Piece(start, text, piece.source_offset(start), piece.source_offset(end), piece.style))
        return covered

    def patches(self, edit: Edit) -> list[Patch] | None:
        if whole := self._patches_as_one(edit):
            return whole
        # A phrase may still change across markup or a line wrap, if its words can do so one by one.
        words = word_by_word(edit.original, edit.replacement) if " " in edit.original else None
        found: list[Patch] = []
        for start, end, word in words or ():
            part = replace(edit, start=edit.start + start, end=edit.start + end, replacement=word)
            if not (patches := self._patches_as_one(part)):
                return None
            found += patches
        return found or None

    def _patches_as_one(self, edit: Edit) -> list[Patch] | None:
        pieces = self.under(edit)
        if not pieces or any(piece.style is None for piece in pieces):
            return None
        parts = [list(part) for _, part in groupby(pieces, key=lambda piece: piece.style)]
        old = ["".join(piece.text for piece in part) for part in parts]
        new = _shared_out(old, edit.replacement) if len(parts) > 1 else [edit.replacement]
        if new is None:
            return None
        return [
            Patch(piece.start, piece.end, text if piece is part[-1] else "")
            for part, was, text in zip(parts, old, new, strict=True)
            if was != text
            for piece in part
        ]


def _shared_out(parts: list[str], replacement: str) -> list[str] | None:
    """`rec`, `ie`, `ve` and `receive` give `rec`, `ei`, `ve`. Words are neither joined nor parted at markup."""
    original = "".join(parts)
    if len(original.split()) > 1:
        return None
    owners = [number for number, part in enumerate(parts) for _ in part]
    new = [""] * len(parts)
    # In a word that keeps its length, as when two letters swap, each letter keeps the formatting of its place.
    aligner = Hamming if len(original) == len(replacement) else Levenshtein
    for step in aligner.opcodes(original, replacement):
        for shift, letter in enumerate(replacement[step.dest_start : step.dest_end]):
            new[owners[max(step.src_start - 1, 0) if step.tag == "insert" else step.src_start + shift]] += letter
    is_safe = all(new) and not any(left[-1].isspace() or right[0].isspace() for left, right in pairwise(new))
    return new if is_safe else None


def _code_stretches(text: str, pieces: list[Piece]) -> list[tuple[int, int]]:
    """What counts as one word. Code takes in the letters that touch it, as the ending of `poll`ed."""
    found = [match.span() for match in _LONE_OBJECTS.finditer(text)] if OBJECT in text else []
    for is_code, group in groupby(pieces, key=_is_code_or_space):
        run = [piece for piece in group if piece.style is CODE and piece.text.strip()] if is_code else []
        if run:
            found.append((run[0].offset + _indent(run[0].text), run[-1].offset + len(run[-1].text.rstrip())))
    stretches: list[tuple[int, int]] = []
    for first, last in sorted(found):
        covered = stretches[-1][1] if stretches else 0
        start, end = first, max(last, covered)
        while start > covered and _is_cased(text[start - 1]):
            start -= 1
        while _is_cased(text[end : end + 1]):
            end += 1
        stretches.append((stretches.pop()[0] if stretches and start <= covered else start, end))
    return stretches


def _is_code_or_space(piece: Piece) -> bool:
    """A line wrap does not cut code in two."""
    return piece.style is CODE or (piece.style is None and piece.text == " ")


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def _is_cased(character: str) -> bool:
    """Scripts without capitals may have no spaces either, so that a letter beside code says nothing."""
    return character.islower() or character.isupper()


class Builder:
    """Gathers the pieces of one paragraph from `source`."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._pieces: list[Piece] = []
        self._length = 0
        self._breaks: list[int] = []
        self._is_joining = False

    def add(self, text: str, start: int, end: int, style: Hashable | None = None) -> None:
        """Text that stands for `source[start:end]`."""
        if not text:
            return
        last = self._pieces[-1] if self._pieces else None
        piece = Piece(self._length, text, start, end, style)
        self._length += len(text)
        self._is_joining = False
        adjoins = last and last.end == start and last.style == style and last.is_literal and piece.is_literal
        if last and adjoins and len(last.text) < _LONGEST_WORD:  # joining without bound would take quadratic time
            self._pieces[-1] = Piece(last.offset, last.text + text, last.start, end, style)
        else:
            self._pieces.append(piece)

    def add_space(self, start: int, end: int, *, breaks_line: bool = True) -> None:
        """A line wrap or the like. It never changes, and it shows as one space, or none if there is one already."""
        if self._pieces and not self._is_joining:
            if breaks_line:
                self._breaks.append(self._length)
            if not self._pieces[-1].text.endswith(" "):
                self.add(" ", start, end)

    def add_flowing(
        self, start: int, end: int, style: Hashable | None, references: re.Pattern[str] | None = CHARACTER_REFERENCE
    ) -> None:
        """Source text in which white space is only layout. A row of `OBJECT`, as masks code, shows as one."""
        for space in _LAYOUT_SPACE.finditer(self.source, start, end):
            self._add_words(start, space.start(), style, references)
            self.add_space(*space.span(), breaks_line="\n" in space[0] or "\r" in space[0])
            start = space.end()
        self._add_words(start, end, style, references)

    def _add_words(self, start: int, end: int, style: Hashable | None, references: re.Pattern[str] | None) -> None:
        follows_space = not self._pieces or self._is_joining or self._pieces[-1].text.endswith(" ")
        start += follows_space and self.source.startswith(" ", start, end)
        for masked in _OBJECTS.finditer(self.source, start, end):
            self.add_escaped(start, masked.start(), style, references, html.unescape)
            self.add(OBJECT, *masked.span())
            start = masked.end()
        self.add_escaped(start, end, style, references, html.unescape)

    def add_escaped(
        self,
        start: int,
        end: int,
        style: Hashable | None,
        escapes: re.Pattern[str] | None,
        unescape: Callable[[str], str],
    ) -> None:
        """Source text in which each match of `escapes` stands for other text."""
        for escape in escapes.finditer(self.source, start, end) if escapes else ():
            self.add(self.source[start : escape.start()], start, escape.start(), style)
            self.add(unescape(escape[0]), *escape.span(), style)
            start = escape.end()
        self.add(self.source[start:end], start, end, style)

    def join(self, hyphens: str = "") -> None:
        """The word goes on after markup that ends a line. Space round that, and `hyphens` before it, do not show."""
        self._strip(" ")
        self._strip(hyphens)
        self._is_joining = True

    def _strip(self, characters: str) -> None:
        while self._pieces and self._pieces[-1].text[-1] in characters:
            last = self._pieces.pop()
            text = last.text.rstrip(characters) if last.is_literal else ""
            self._length = last.offset + len(text)
            if text:
                self._pieces.append(last._replace(text=text, end=last.start + len(text)))
        while self._breaks and self._breaks[-1] >= self._length:
            self._breaks.pop()

    def finish(self) -> list[Paragraph]:
        """The paragraph, unless it has nothing that could change. The builder is then ready for the next."""
        self._strip(" ")
        pieces, breaks = self._pieces, self._breaks
        self._pieces, self._breaks, self._length, self._is_joining = [], [], 0, False
        if not any(piece.style not in (None, CODE) and piece.text.strip() for piece in pieces):
            return []
        text = "".join(piece.text for piece in pieces)
        if code := _code_stretches(text, pieces):
            pieces = [piece._replace(style=None) if piece.style is CODE else piece for piece in pieces]
            text = TextWithCode(text)
            text.code = code
        frozen = []
        for place in breaks:
            before = text[max(place - _LONGEST_WORD, 0) : place].rstrip()
            if ends_in_hyphen(before):
                after = _NOT_SPACE.match(text, place + (text[place] == " "))
                frozen.append((place - len(before.split()[-1]) - (text[place - 1] == " "), after.end() if after else 0))
        return [Paragraph(text, pieces, frozen, [place - (text[place] != " ") for place in breaks])]
