"""The reader of a document.

A document's source is one or more parts: a text file has one, and a zipped file one for each member with prose. A
subclass gives `find`, which yields the paragraphs, and `escape`. All that no patch touches stays as it was, and a text
file keeps its encoding.
"""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, ClassVar, NamedTuple

from blockseg.progress import log
from blockseg.textfile import BLOCK_SIZE, read_whole
from combine.formats.base import Chunk, Reader, Source
from combine.formats.documents.prose import Paragraph, Patch
from combine.formats.passage import Passage, advanced
from combine.formats.records.rows.fields import record_ending_at
from combine.result import Edit

MAX_DEPTH = 10_000
"""Of the elements of HTML and XML."""
_DECLARATION_LENGTH = 1024
"""HTML and XML declare their encoding within so many characters."""
_UNSTATED_LANGUAGES = (None, "und", "unk", "mul", "mis")
_NEAREST_OTHER_LANGUAGE = 5
"""On the scale of langcodes, where `no` and `nb` are 1 apart, and Danish and Norwegian 8."""


class Located(NamedTuple):
    """The `record` of a document's passage."""

    paragraph: Paragraph
    part: str = ""
    details: Any = None
    """What else the format needs to write it back."""
    column: int = 1
    source: str = ""
    """From the paragraph's first piece to its last, in a text file."""
    encoding: str = "utf-8"
    """New text may hold the characters of this encoding as they are."""


Changes = dict[str, list[tuple[Located, list[Patch]]]]
"""For each part, its changed paragraphs with their patches."""


class Document(Reader):
    is_document = is_one_text = True
    declaration: ClassVar[re.Pattern[bytes] | None] = None
    """Finds the encoding that a file names for itself."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.text, self.encoding, self._mark = "", "utf-8", b""
        self.code_blocks: list[str] = []
        """`find` may add their texts."""

    def find(self) -> Iterable[Located]:
        """The paragraphs of `self.text`."""
        raise NotImplementedError

    def escape(self, text: str) -> str | None:
        """How the source writes this text. None if it cannot."""
        raise NotImplementedError

    def load(self) -> None:
        source = self.source
        self.text, encoding, mark = read_whole(
            source.path, source.encoding, lang=source.lang, declaration=self.declaration
        )
        if source.file_count == 1:  # files that share an output must agree, and so become UTF-8
            self.encoding, self._mark = encoding, mark

    def read(self) -> Iterator[Passage]:
        self.load()
        position, last, encoding = (1, 1), 0, self._safe_encoding()
        for found in sorted(self.find(), key=lambda found: found.paragraph.pieces[0].start):
            start, end = found.paragraph.pieces[0].start, found.paragraph.pieces[-1].end
            position, last = advanced(position, self.text[last:start]), start
            line, column = position
            record = found._replace(column=column, source=self.text[start:end], encoding=encoding)
            yield Passage(found.paragraph.text, line, record, wraps=found.paragraph.wraps)

    def _safe_encoding(self) -> str:
        """The characters on which the file's real encoding and the one that it declares agree.

        A file that declares ASCII is read as UTF-8, and one that declares Latin-1 as Windows-1252, since many are
        mislabelled so. The next program to read it may take it at its word.
        """
        head = self.text[:_DECLARATION_LENGTH].encode("ascii", "replace")
        if not self.declaration or not (match := self.declaration.search(head)):
            return self.encoding
        try:
            declared, real = (codecs.lookup(name).name for name in (match[1].decode(), self.encoding))
        except LookupError:
            return "ascii"
        if declared == real or declared.startswith("utf"):
            return self.encoding
        return declared if (declared, real) == ("iso8859-1", "cp1252") else "ascii"

    def chunks(self) -> Iterator[Chunk]:
        passages: list[Passage] = []
        length, self.code_blocks = 0, []
        for number, passage in enumerate(self.read(), 1):
            passage.number = number
            if length > BLOCK_SIZE and record_ending_at(passages[-1]):
                yield Chunk([], passages[0].line, passages)
                passages, length = [], 0
            passages.append(passage)
            length += len(passage.text) + len(passage.json_object) + 1
        if passages or self.code_blocks:
            yield Chunk([], passages[0].line if passages else 1, passages, code="\n".join(self.code_blocks))

    def parse(self, chunk: Chunk) -> list[Passage]:
        return chunk.context

    def patches(self, record: Located, edit: Edit) -> list[Patch] | None:
        """The changes of the source, escaped. None if the edit is not safe."""
        escaped = []
        for patch in record.paragraph.patches(edit) or ():
            text = self.escape(patch.text)
            if text is None or not _can_encode(text := self.fit(text, record.encoding), record.encoding):
                return None
            escaped.append(patch._replace(text=text))
        return escaped or None

    def fit(self, text: str, encoding: str) -> str:
        """Escape the characters that the encoding lacks, if the format can."""
        return text.encode(encoding, "xmlcharrefreplace").decode(encoding)

    def admits(self, passage: Passage, edit: Edit) -> bool:
        return passage.record is not None and self.patches(passage.record, edit) is not None

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        record = passage.record
        pieces, position, last, found = record.paragraph.pieces, (passage.line, record.column), 0, []
        for offset in offsets:
            place = pieces[record.paragraph.piece_at(offset)].source_offset(offset) - pieces[0].start
            position, last = advanced(position, record.source[last:place]), place
            found.append(position)
        return found

    def rewrite(self, passage: Passage) -> tuple[Located, list[Patch]] | None:
        patches = [patch for edit in passage.edits for patch in self.patches(passage.record, edit) or ()]
        return (passage.record._replace(paragraph=None, source=""), patches) if patches else None

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        changes: Changes = defaultdict(list)
        for pieces in rewritten:
            for record, patches in filter(None, pieces):
                changes[record.part].append((record, patches))
        yield self.written(changes)

    def written(self, changes: Changes) -> bytes:
        text = patched(self.text, (patch for _, patches in changes[""] for patch in patches))
        if text and self.source.number < self.source.file_count:
            text += self.gap_after(text)
        return self._mark + text.encode(self.encoding)

    def is_foreign(self, tag: str | None, *, inherited: bool) -> bool:
        """Whether an element with this `lang` attribute is in another language than the model's."""
        verdict = _differ(tag.strip(), self.source.lang) if tag and self.source.lang else None
        return inherited if verdict is None else verdict

    def note_foreign(self, tag: str) -> None:
        """Tell the user why nothing changes in a document that is all in another language."""
        log.warning("%s: is marked as '%s', not as the model's '%s', so it stays", self.name, tag, self.source.lang)


def patched(source: str, patches: Iterable[Patch], start: int = 0, end: int | None = None) -> str:
    """The source from `start` to `end`. Patches at one place keep their order."""
    pieces, position = [], start
    for patch in sorted(patches, key=lambda patch: patch.start):
        pieces += [source[position : patch.start], patch.text]
        position = patch.end
    return "".join([*pieces, source[position:end]])


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


@cache
def _differ(tag: str, lang: str) -> bool | None:
    """None if either names no language. `eng` and `en-GB` are English."""
    if tag.lower().partition("-")[0] == lang:
        return False
    import langcodes

    try:
        stated, own = (langcodes.Language.get(code).language for code in (tag, lang))
    except ValueError:
        return True  # such as `Latin`: whoever marks a stretch means that it differs
    if stated in _UNSTATED_LANGUAGES or own in _UNSTATED_LANGUAGES:
        return None
    return stated != own and langcodes.tag_distance(str(stated), str(own)) >= _NEAREST_OTHER_LANGUAGE
