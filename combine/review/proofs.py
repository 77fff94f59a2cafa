"""What is put before the reviewer: each passage of a file, with the model's edits and the words that it left alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from combine.formats.base import Chunk, Reader
from combine.formats.passage import Passage
from combine.normalizer import Normalizer, pipeline_of
from combine.result import Edit
from combine.review.decisions import checksum, passages_with_text
from combine.run.job import find_edits
from combine.run.parallel import ordered_map
from combine.text.protection import rules

_LEFT_TO_PEOPLE = (rules.COMPOUND_PART, rules.BROKEN, rules.LABEL, rules.ATTACHED_NUMBER)
"""The model never changes these, for fear of mistakes, but a reviewer may. Links, code and kept words stay fixed."""


class Occurrence(NamedTuple):
    """An edit, or a word that was left alone and that the file would let change."""

    start: int
    end: int
    edit: Edit | None
    joins: bool
    """The file would let it become one word with the next occurrence."""


class ProofPassage(NamedTuple):
    line: int
    text: str
    occurrences: list[Occurrence]


@dataclass(frozen=True)
class Proof:
    name: str
    sha256: str
    passages: list[ProofPassage]


def make_proof(normalizer: Normalizer, reader: Reader, processes: int = 1) -> Proof:
    chunks = ordered_map(partial(_proof_passages, normalizer, reader), reader.chunks(), processes)
    passages = [passage for chunk in chunks for passage in chunk]
    return Proof(reader.name, checksum(reader.source.path), passages)


def _proof_passages(normalizer: Normalizer, reader: Reader, chunk: Chunk) -> list[ProofPassage]:
    passages = list(reader.parse(chunk))
    find_edits(normalizer, reader, passages)
    return [
        ProofPassage(passage.line, passage.text, _occurrences(passage, reader, normalizer))
        for passage in passages_with_text(passages)
    ]


def _occurrences(passage: Passage, reader: Reader, normalizer: Normalizer) -> list[Occurrence]:
    edits = {(edit.start, edit.end): edit for edit in passage.edits}
    edited = {offset for start, end in edits for offset in range(start, end)}
    left_alone = [span for span in _words(passage, normalizer) if edited.isdisjoint(range(*span))]
    spans = sorted([*edits, *(span for span in left_alone if _may_change(passage, reader, *span))])
    occurrences = []
    for number, (start, end) in enumerate(spans, 1):
        next_start, next_end = spans[number] if number < len(spans) else (end, end)
        joins = passage.text[end:next_start] in (" ", "-") and _may_change(passage, reader, start, next_end)
        occurrences.append(Occurrence(start, end, edits.get((start, end)), joins))
    return occurrences


def _words(passage: Passage, normalizer: Normalizer) -> Iterator[tuple[int, int]]:
    pipeline, spans = pipeline_of(normalizer), passage.spans
    if spans is None:
        ruled = pipeline.user_rules.on_text(passage.text)
    else:
        ruled = pipeline.user_rules.on_tokens([pipeline.tokenizer.ready(passage.tokens)])
    for sentence in ruled.sentences:
        for token, offset in zip(sentence.tokens, sentence.offsets, strict=True):
            is_open = token.protection != rules.FIXED or token.rule in _LEFT_TO_PEOPLE
            if is_open and any(map(str.isalnum, token.written)):
                yield spans[offset] if spans else (offset, offset + len(token.written))


def _may_change(passage: Passage, reader: Reader, start: int, end: int) -> bool:
    """Tries an edit to one word, since the form that the reviewer will type is not known yet."""
    old = passage.text[start:end]
    return reader.admits(passage, Edit(start, end, old, old.replace(" ", "") + "e", 1.0, (), (), "spelling"))
