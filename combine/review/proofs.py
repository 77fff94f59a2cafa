"""What is put before the reviewer: each passage of a file, with the model's edits and the words that it left alone."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from combine.formats.base import Chunk, Reader
from combine.formats.passage import Passage
from combine.normalizer import Normalizer, pipeline_of, terms_of
from combine.result import Edit
from combine.review.decisions import checksum, passages_with_text
from combine.run.adapting import adapted_to_document
from combine.run.editing import KnownScores, find_edits
from combine.run.parallel import ordered_map
from combine.terms import Term
from combine.text.protection import rules

_LEFT_TO_PEOPLE = (rules.COMPOUND_PART, rules.BROKEN, rules.LABEL, rules.ATTACHED_NUMBER)
"""The model never changes these, for fear of mistakes, but a reviewer may. Links, code and kept words stay fixed."""
_RARE_LETTER = "\ua74f"
"""No code page has it."""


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
    takes: Mapping[int, Callable[[str], bool]]
    """For each occurrence that has markup inside it, by its start: whether the file can take a form there."""
    lacks_letters: bool
    """The file's encoding does not have every letter, and its format has no escape for the others."""


@dataclass(frozen=True)
class Proof:
    name: str
    sha256: str
    passages: list[ProofPassage]
    terms: tuple[Term, ...] = ()
    """The verdicts that the edits heed."""


def make_proof(
    normalizer: Normalizer,
    reader: Reader,
    processes: int = 1,
    *,
    adapts_documents: bool = False,
    scores: KnownScores | None = None,
) -> Proof:
    """The last two arguments are those of a `Job`."""
    chunks: Iterable[Chunk] = reader.chunks()
    if adapts_documents and reader.is_one_text:
        chunks = list(chunks)
        normalizer, scores = adapted_to_document(normalizer, reader, chunks, processes)
    edited = ordered_map(partial(_proof_passages, normalizer, scores, reader), chunks, processes)
    passages = [passage for chunk in edited for passage in chunk]
    return Proof(reader.name, checksum(reader.source.path), passages, terms_of(normalizer))


def _proof_passages(
    normalizer: Normalizer, scores: KnownScores | None, reader: Reader, chunk: Chunk
) -> list[ProofPassage]:
    passages = list(reader.parse(chunk))
    find_edits(normalizer, reader, passages, scores)
    return [_proof_passage(passage, reader, normalizer) for passage in passages_with_text(passages)]


def _proof_passage(passage: Passage, reader: Reader, normalizer: Normalizer) -> ProofPassage:
    takes = partial(_takes, reader, passage)
    edits = {(edit.start, edit.end): edit for edit in passage.edits}
    edited = {offset for start, end in edits for offset in range(start, end)}
    spans = [*edits, *(span for span in _words(passage, normalizer) if edited.isdisjoint(range(*span)))]
    # The reviewer's form is not known yet. A single letter is the hardest, since markup in the word cannot share it.
    free = {span for span in spans if takes(*span, _other_letter(passage.text[slice(*span)]))}
    spans = sorted(span for span in spans if span in free or span in edits or takes(*span, _longer(passage, *span)))
    occurrences = []
    for number, (start, end) in enumerate(spans, 1):
        next_start, next_end = spans[number] if number < len(spans) else (end, end)
        joins = passage.text[end:next_start] in (" ", "-") and takes(start, next_end, "x")
        occurrences.append(Occurrence(start, end, edits.get((start, end)), joins))
    limited = {start: partial(takes, start, end) for start, end in spans if (start, end) not in free}
    lacks_letters = bool(free) and not takes(*min(free), _RARE_LETTER)
    return ProofPassage(passage.line, passage.text, occurrences, limited, lacks_letters)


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


def _takes(reader: Reader, passage: Passage, start: int, end: int, form: str) -> bool:
    return reader.admits(passage, Edit(start, end, passage.text[start:end], form, 1.0, (), (), "spelling"))


def _other_letter(word: str) -> str:
    return "y" if word == "x" else "x"


def _longer(passage: Passage, start: int, end: int) -> str:
    """The easiest change to a word. If the file cannot take this, it takes none."""
    return passage.text[start:end].replace(" ", "") + "e"
