"""The unit that is normalized, whatever the format: its text, its place in the file, and its edits."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import Any

from combine.result import Edit, apply_edits
from combine.text.lines import CHUNK, WrappedText

HYPHENS = "-\xad\u2010\u2011¬⸗"
"""They include the soft hyphen, and those that transcriptions of old print have."""
OBJECT = "\ufffc"
"""Stands for what has no text, such as a picture or a formula."""
_LONGEST_STAND_IN = 40


class TextWithCode(str):
    """A paragraph in which some stretches, such as inline code or a formula, each count as one word of the sentence."""

    code: Sequence[tuple[int, int]] = ()
    """Those stretches, in order."""


@dataclass(slots=True)
class Passage:
    """A line, a cell, a field, a sentence or a paragraph."""

    text: str
    line: int
    """Where it starts; in Word the number of the paragraph, and in Excel that of the row."""
    record: Any = None
    """What the reader needs to write the passage back in its place."""
    offset: int = 0
    """Where `text` starts in a plain text file."""
    spans: list[tuple[int, int]] | None = None
    """The tokens in `text`, if the format has tokens."""
    word_classes: list[str] | None = None
    has_breaks: bool = True
    """False if the tokens come from a file that marks no sentences."""
    edits: list[Edit] = field(default_factory=list)
    """Their offsets count code points in `text`."""
    is_filler: bool = False
    """A header or a spare blank line: it has no text, and no place in another format."""
    remark: str = ""
    """Why a filler has no text. If set, a note tells the user how many records were passed over for this reason."""
    number: int = 0
    """Counts the passages of a document, in which several may start on one line."""
    json_object: str = ""
    """The JSON object that holds the text, as written, so that JSON Lines output can keep its fields."""
    before: str = ""
    after: str = ""
    """Text of other passages that the normalizer must see with this one."""
    wraps: Sequence[int] = ()
    """The spaces of a paragraph's text at which a line of the file ends."""
    unknown: Sequence[tuple[int, int]] = ()
    """The words of `text` that the model left and does not know, if the output marks them."""

    @property
    def in_context(self) -> str:
        """What the normalizer sees. A document's inline code comes as a `code span`, which it reads as one word."""
        text, wraps = self.text, self.wraps
        if isinstance(text, TextWithCode):
            text, wraps = _with_stand_ins(text, wraps)
        return WrappedText(text, wraps) if wraps else self.before + text + self.after

    @property
    def tokens(self) -> list[str]:
        return [self.text[start:end] for start, end in self.spans or ()]

    @property
    def normalized(self) -> str:
        return apply_edits(self.text, self.edits)

    @property
    def forms(self) -> list[str]:
        """The standard form of each token, empty where it merged into the one before. Edits cover whole tokens."""
        edits = {edit.start: edit for edit in self.edits}
        forms, covered = [], 0
        for start, end in self.spans or ():
            if edit := edits.get(start):
                forms.append(edit.replacement)
                covered = edit.end
            else:
                forms.append("" if start < covered else self.text[start:end])
        return forms

    def token_at(self, offset: int) -> int:
        return bisect_right(self.spans or [], (offset, len(self.text))) - 1

    def take_edits(self, edits: list[Edit]) -> None:
        """Take those of the edits to `in_context` that lie in `text`."""
        if edits and isinstance(self.text, TextWithCode):
            edits = list(_outside_stand_ins(self.text, edits))
        if self.before or self.after:
            shift = len(self.before)
            inside = (edit for edit in edits if shift <= edit.start and edit.end <= shift + len(self.text))
            edits = [replace(edit, start=edit.start - shift, end=edit.end - shift) for edit in inside]
        self.edits = edits

    def take_token_edits(self, edits: list[Edit]) -> None:
        """Take edits whose offsets count tokens."""
        spans = self.spans or []
        for edit in edits:
            start, end = spans[edit.start][0], spans[edit.end - 1][1]
            self.edits.append(replace(edit, start=start, end=end, original=self.text[start:end]))

    def stretches(self) -> Iterator[tuple[str, Edit | None]]:
        """The text in pieces, each with the edit that changes it, if one does."""
        position = 0
        for edit in self.edits:
            yield self.text[position : edit.start], None
            yield edit.original, edit
            position = edit.end
        yield self.text[position:], None

    def tokenized(self) -> "Passage":
        """The passage with tokens. Running text is cut at spaces, at edits and at the punctuation around words."""
        if self.spans is not None:
            return self
        spans, position = [], 0
        for stretch, edit in self.stretches():
            found = [match.span() for match in CHUNK.finditer(stretch)]
            if not edit:
                found = [part for span in found for part in _detach_punctuation(stretch, *span)]
            spans += [(position + start, position + end) for start, end in found]
            position += len(stretch)
        return replace(self, spans=spans)


def _stand_in(code: str) -> str:
    """One short code span with no space in it."""
    words = code[:_LONGEST_STAND_IN].replace("`", "").replace(OBJECT, "x").split()
    return f"`{'_'.join(words) or 'x'}`"


def _shifts(text: TextWithCode) -> list[int]:
    """How far the stand-ins move the text before the first stretch of code, and that after each."""
    return list(accumulate((len(_stand_in(text[start:end])) - (end - start) for start, end in text.code), initial=0))


def _with_stand_ins(text: TextWithCode, wraps: Sequence[int]) -> tuple[str, list[int]]:
    """The text with a stand-in for each stretch of code, and where the wraps outside the code then stand."""
    pieces, position = [], 0
    for start, end in text.code:
        pieces += [text[position:start], _stand_in(text[start:end])]
        position = end
    shifts, moved = _shifts(text), []
    for wrap in wraps:
        passed = bisect_right(text.code, wrap, key=lambda stretch: stretch[0])
        if not passed or text.code[passed - 1][1] <= wrap:
            moved.append(wrap + shifts[passed])
    return "".join([*pieces, text[position:]]), moved


def _outside_stand_ins(text: TextWithCode, edits: list[Edit]) -> Iterator[Edit]:
    """The edits that touch no stand-in, with the offsets that they have in `text`."""
    shifts = _shifts(text)
    ends = [end + shift for (_, end), shift in zip(text.code, shifts[1:], strict=True)]
    for edit in edits:
        passed = bisect_right(ends, edit.start)
        start, end = edit.start - shifts[passed], edit.end - shifts[passed]
        if passed == len(ends) or end <= text.code[passed][0]:
            yield replace(edit, start=start, end=end)


def _detach_punctuation(text: str, start: int, end: int) -> list[tuple[int, int]]:
    word = text[start:end]
    if not any(map(str.isalnum, word)):
        return [(start, end)]
    cuts = {start, end - len(word.lstrip('([{"“„«¿¡')), start + len(word.rstrip('.,;:!?…)]}"”»')), end}
    return list(pairwise(sorted(cuts)))


def ends_in_hyphen(line: str) -> bool:
    """Whether a word may go on in the next line."""
    end = line.rstrip()[-2:]
    return len(end) == 2 and end[1] in HYPHENS and (end[0].isalpha() or bool(unicodedata.combining(end[0])))


def advanced(position: tuple[int, int], text: str) -> tuple[int, int]:
    """The line and column after `text`, which starts at `position`."""
    line, column = position
    last_end = max(text.rfind("\n"), text.rfind("\r"))
    if last_end < 0:
        return line, column + len(text)
    return line + text.count("\n") + text.count("\r") - text.count("\r\n"), len(text) - last_end


def join_tokens(tokens: Iterable[tuple[str, str]], line: int, record: Any) -> Passage:
    """A passage from tokens, each with the space that follows it."""
    pieces, spans, position = [], [], 0
    for token, space in tokens:
        pieces += [token, space]
        spans.append((position, position + len(token)))
        position += len(token) + len(space)
    return Passage("".join(pieces[:-1]), line, record, spans=spans, is_filler=not spans)
