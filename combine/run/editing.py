"""Asks a normalizer for the edits of passages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from combine.formats.base import Reader
from combine.formats.passage import Passage

if TYPE_CHECKING:
    from combine.normalizer import Normalizer
    from combine.terms import Reading, Scores


class Part(NamedTuple):
    """The passages of one chunk, with the reader of their file."""

    reader: Reader
    passages: Sequence[Passage]

    @property
    def content(self) -> list[Passage]:
        return [passage for passage in self.passages if not passage.is_filler]


class KnownScores(Protocol):
    """What a first pass has scored, by `Request.key`."""

    def get(self, key: bytes, /) -> Scores | None: ...


class Request:
    """What the normalizer sees of one or more passages of one kind: their texts, or their ready tokens."""

    def __init__(self, passages: Sequence[Passage]) -> None:
        self._passages, self._listed = passages, not passages[0].has_breaks
        has_tokens = passages[0].spans is not None
        self._texts = [] if has_tokens else [passage.in_context for passage in passages]
        self._sentences = [passage.tokens for passage in passages] if has_tokens else []
        self._classes = [passage.word_classes for passage in passages if passage.word_classes] or None

    @property
    def key(self) -> bytes:
        """A checksum of all that the scores depend on. So a file that changes between two passes is scored again."""
        import hashlib

        texts = [getattr(text, "as_lines", "") + text for text in self._texts]
        return hashlib.sha256(ascii((texts, self._sentences, self._classes, self._listed)).encode()).digest()

    def read(self, normalizer: Normalizer) -> Reading:
        from combine.normalizer import pipeline_of

        if self._texts:
            return pipeline_of(normalizer).read_texts(self._texts)
        return pipeline_of(normalizer).read_tokens(self._sentences, self._classes, listed=self._listed)

    def edit(self, normalizer: Normalizer, scores: Scores | None = None) -> None:
        """Give the passages their edits. `scores` are those that `read` gave."""
        if scores is not None:
            from combine.normalizer import pipeline_of

            pipeline = pipeline_of(normalizer)
            if self._texts:
                found = pipeline.edit_texts(self._texts, scores)
            else:
                found = pipeline.edit_tokens(self._sentences, self._classes, listed=self._listed, scores=scores)
        elif self._texts:
            found = [result.edits for result in normalizer.normalize_many(self._texts)]
        else:
            found = normalizer.edit_tokens(self._sentences, word_classes=self._classes, listed=self._listed)
        for passage, edits in zip(self._passages, found, strict=True):
            (passage.take_edits if self._texts else passage.take_token_edits)(edits)


def find_edits(
    normalizer: Normalizer, reader: Reader, passages: Iterable[Passage], known: KnownScores | None = None
) -> None:
    """Give each of a chunk's passages the edits that the normalizer makes and the reader admits."""
    find_batch_edits(normalizer, [Part(reader, list(passages))], known)


def find_batch_edits(normalizer: Normalizer, parts: Sequence[Part], known: KnownScores | None = None) -> None:
    """As `find_edits`, for the parts of any number of files. What is not scored yet is scored together, by its kind."""
    contents = [part.content for part in parts]
    unscored: dict[tuple[bool, ...], list[Passage]] = defaultdict(list)
    for content in filter(None, contents):
        if known and (scores := known.get((request := Request(content)).key)) is not None:
            request.edit(normalizer, scores)
        else:
            first = content[0]
            unscored[() if first.spans is None else (first.has_breaks, bool(first.word_classes))] += content
    for alike in unscored.values():
        Request(alike).edit(normalizer)
    for (reader, _), content in zip(parts, contents, strict=True):
        if type(reader).admits is not Reader.admits:
            for passage in content:
                passage.edits = [edit for edit in passage.edits if reader.admits(passage, edit)]
