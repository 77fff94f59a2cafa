"""Comments in Word: each edit and each unknown word gets one, and no text changes.

    <r><t>see u soon</t></r>   becomes
    <r><t>see </t></r> <commentRangeStart/> <r><t>u</t></r> <commentRangeEnd/> <r><commentReference/></r> ...

Word ignores a comment's range outside the body ([MS-OI29500] 2.1.315). A comment on a note is therefore put on the
note's mark, one on a text box on the box, and one on a header or a footer on the first run of the body.
"""

import html
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from blockseg.progress import log
from combine.formats.documents.document import patched
from combine.formats.documents.office.package import appended
from combine.formats.documents.office.runs import AUTHOR, Extent, Ids, TextElement, cut, text_element_at, text_markup
from combine.formats.documents.office.word import WordReader
from combine.formats.documents.prose import Paragraph, Patch, Piece
from combine.formats.documents.xml.xml_events import Kind
from combine.formats.passage import Passage
from combine.formats.reports.markup import NOT_IN_XML
from combine.result import Edit

MAX_COMMENTS = 32_767
"""Word does not open a file with more."""
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.comments+xml"
_MOST_ALTERNATIVES = 3


class Comment(NamedTuple):
    text: str
    part: str
    start: int
    end: int
    """In the part's source."""
    first: TextElement
    last: TextElement
    """Those that hold `start` and `end`."""


class _Existing(NamedTuple):
    total: int
    ours: dict[str, list[Extent]]
    """For the text of each comment that an earlier run made, its ranges in the body."""


def comments_on(passage: Passage, unknown: Iterable[tuple[int, int]] = ()) -> list[Comment]:
    """One for each of the passage's edits, and for each span of its text in `unknown` that no edit touches.

    Text that may not change, such as code, gets none.
    """
    remarks = [(edit.start, edit.end, _suggestion(edit)) for edit in passage.edits]
    edited = {offset for start, end, _ in remarks for offset in range(start, end)}
    for start, end in set(unknown):
        if edited.isdisjoint(range(start, end)):
            remarks.append((start, end, f"Unknown word: {passage.text[start:end]}"))
    record, comments = passage.record, []
    for start, end, text in sorted(remarks):
        if pieces := _prose_under(record.paragraph, start, end):
            span = pieces[0].start, pieces[-1].end
            first, last = (text_element_at(record.details, offset) for offset in span)
            comments.append(Comment(text, record.part, *span, first, last))
    return comments


class WordCommenter(WordReader):
    """Writes a Word file back with comments in place of changes."""

    def admits(self, passage: Passage, edit: Edit) -> bool:
        """A comment can also suggest what the formatting would not let a change do."""
        return bool(_prose_under(passage.record.paragraph, edit.start, edit.end))

    def rewrite(self, passage: Passage) -> Any:
        return comments_on(passage, passage.unknown)

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        yield self.commented([comment for chunk in rewritten for comments in chunk for comment in comments])

    def commented(self, comments: Sequence[Comment]) -> bytes:
        """The file that has been read, with these comments beside those that it has."""
        package = self.package
        part = next((other.part for other in package.related(self.main) if other.kind == "comments"), None)
        placed = self._placed(comments, self._existing(part))
        if not placed:
            return package.with_parts({})
        ids = Ids(map(package.text, [*self.parts, part] if part else self.parts))
        numbers = [ids.new() for _ in placed]
        texts = {self.main: self._marked_body(dict(zip(numbers, placed, strict=True)), ids)}
        root = package.root(self.main)
        namespace = html.escape(root.declared_namespaces().get(root.prefix, ""))
        if part:
            listing = package.text(part)
        else:
            part, registers = package.new_part(self.main, "comments", _CONTENT_TYPE)
            texts |= registers
            listing = f'<?xml version="1.0" encoding="UTF-8"?>\n<w:comments xmlns:w="{namespace}"/>'
        declaration = "" if f'xmlns:w="{namespace}"' in listing else f' xmlns:w="{namespace}"'
        entries = (_entry(number, one.text, declaration) for number, (one, _) in zip(numbers, placed, strict=True))
        return package.with_parts(texts | {part: appended(listing, "".join(entries))})

    def _placed(self, comments: Sequence[Comment], existing: _Existing) -> list[tuple[Comment, Extent | None]]:
        """Those to write, each with the element of the body to put it on if it cannot be on its own words."""
        placed, homeless = [], 0
        for comment in comments:
            run, text = comment.first.run, comment.text
            holder = run.holder or comment.last.run.holder
            if run.is_copy:
                continue
            if comment.part != self.main:
                holder = (run.note and self.note_marks.get(run.note)) or self.first_run
                text = f"In the {run.note[0] if run.note else 'header or footer'}: {text}"
                if not holder:
                    homeless += 1
                    continue
            start = holder.start if holder else comment.start
            if not any(extent.start <= start < extent.end for extent in existing.ours.get(text, ())):
                placed.append((comment._replace(text=text), holder))
        if homeless:
            log.warning("%s: its body has no text on which to put comments; --check lists the edits", self.name)
        room = max(MAX_COMMENTS - existing.total, 0)
        if len(placed) > room:
            message = "%s: left out the last %d comments, since Word takes only %d; split the file"
            log.warning(message, self.name, len(placed) - room, MAX_COMMENTS)
        return placed[:room]

    def _existing(self, part: str | None) -> _Existing:
        if not part:
            return _Existing(0, {})
        source, texts, count, ours = self.package.text(part), defaultdict[str | None, str](str), 0, None
        for event in self.package.events(part):
            if event.kind is Kind.START and event.local_name == "comment":
                count, ours = count + 1, event.get("id") if event.get("author") == AUTHOR else None
            elif event.kind is Kind.TEXT and ours:
                texts[ours] += html.unescape(source[event.start : event.end])
        starts, extents = {}, defaultdict(list)
        for event in self.package.events(self.main) if texts else ():
            if event.local_name == "commentRangeStart" and (key := event.get("id")) in texts:
                starts[key] = event.start
            elif event.local_name == "commentRangeEnd" and (key := event.get("id")) in starts:
                extents[texts[key].strip()].append(Extent(starts[key], event.end))
        return _Existing(count, extents)

    def _marked_body(self, placed: dict[int, tuple[Comment, Extent | None]], ids: Ids) -> str:
        source, w = self.package.text(self.main), self.package.root(self.main).prefix
        patches, cuts = [], defaultdict(list)
        for number, (comment, holder) in placed.items():
            key = f'{w}id="{number}"'
            opening = f"<{w}commentRangeStart {key}/>"
            closing = f"<{w}commentRangeEnd {key}/><{w}r><{w}commentReference {key}/></{w}r>"
            if holder:
                patches += [Patch(holder.start, holder.start, opening), Patch(holder.end, holder.end, closing)]
            else:
                cuts[comment.first].append(Patch(comment.start, comment.start, opening))
                cuts[comment.last].append(Patch(comment.end, comment.end, closing))
        # After the marks round whole runs, since a cut may start at the same place.
        return patched(source, patches + [cut(source, element, inside, ids) for element, inside in cuts.items()])


def _prose_under(paragraph: Paragraph, start: int, end: int) -> list[Piece] | None:
    """The pieces of a span. None if any, other than a space between two words, may not change."""
    text = paragraph.text[start:end]
    pieces = paragraph.under(Edit(start, end, text, text, 1.0, (), (), "")) if text else None
    if not pieces or pieces[0].style is None or pieces[-1].style is None:
        return None
    return None if any(piece.style is None and piece.text.strip() for piece in pieces) else pieces


def _suggestion(edit: Edit) -> str:
    others = ", ".join(edit.alternatives[:_MOST_ALTERNATIVES])
    doubt = f" (not sure; or: {others})" if others else " (not sure)"
    return f"{edit.original} → {edit.replacement}{doubt * edit.review}"


def _entry(number: int, text: str, declaration: str) -> str:
    content = text_markup("w:", "t", html.escape(NOT_IN_XML.sub("\ufffd", text), quote=False))
    return (
        f'<w:comment{declaration} w:id="{number}" w:author="{AUTHOR}" w:initials="{AUTHOR[0]}">'
        f"<w:p><w:r><w:annotationRef/></w:r><w:r>{content}</w:r></w:p></w:comment>"
    )
