"""The first pass: reads a document, or all the inputs, for the evidence from which the terms are judged.

It scores every passage, and keeps the scores, so that the second pass only has to decide and to write.
"""

import os
import pickle
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import IO, Any, NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import STANDARD_INPUT
from combine.formats.base import Chunk, Reader
from combine.normalizer import Normalizer, pipeline_of, proposed_terms, with_terms
from combine.run.editing import KnownScores, Part, Request
from combine.run.notes import held_notes
from combine.run.parallel import ordered_map
from combine.run.plan import Assignment, bundles_of, plan_printing
from combine.run.progress import Progress
from combine.run.routing import Formats
from combine.terms import Counts, Evidence, Scores, Term, count_code

_LONG_FILE = 1 << 20
"""In bytes. The chunks of a longer file are shared among the processes; shorter files are handed out whole."""


class Adapted(NamedTuple):
    normalizer: Normalizer
    scores: KnownScores | None = None


class _Found(NamedTuple):
    """In one chunk."""

    counts: list[Counts]
    scores: dict[bytes, Scores]
    length: int


def _read_chunk(normalizer: Normalizer, reader: Reader, chunk: Chunk) -> _Found:
    content = Part(reader, list(reader.parse(chunk))).content
    fold = pipeline_of(normalizer).resources.lexicon.language.fold
    in_code = [count_code(chunk.code, fold)] if chunk.code else []
    if not content:
        return _Found(in_code, {}, 0)
    request = Request(content)
    counts, scores = request.read(normalizer)
    return _Found(counts + in_code, {request.key: scores}, sum(len(passage.text) + 1 for passage in content))


def adapted_to_document(normalizer: Normalizer, reader: Reader, chunks: Sequence[Chunk], processes: int) -> Adapted:
    """`chunks` are all that the document has. Like them, the scores stay in memory."""
    evidence, scores = Evidence(), dict[bytes, Scores]()
    processes = max(min(processes, len(chunks)), 1)
    # By their numbers, since a forked process has the chunks already, and passages are slow to send.
    work = partial(_read_numbered, normalizer, reader, chunks)
    for found in ordered_map(work, range(len(chunks)), processes):
        scores |= found.scores
        for counts in found.counts:
            evidence.add(counts)
    return Adapted(with_terms(normalizer, proposed_terms(normalizer, evidence)), scores)


def _read_numbered(normalizer: Normalizer, reader: Reader, chunks: Sequence[Chunk], number: int) -> _Found:
    return _read_chunk(normalizer, reader, chunks[number])


class ScratchScores:
    """Scores in a temporary file, which forked processes can read too. A pickled copy is empty."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._places: dict[bytes, tuple[int, int]] = {}

    def update(self, scores: dict[bytes, Scores]) -> None:
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        for key, of_chunk in scores.items():
            start = self._file.tell()
            self._places[key] = self._file.write(pickle.dumps(of_chunk)), start
        self._file.flush()

    def get(self, key: bytes) -> Scores | None:
        if not self._file or key not in self._places:
            return None
        return pickle.loads(os.pread(self._file.fileno(), *self._places[key]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()

    def __del__(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()


def adapted_to_files(normalizer: Normalizer, formats: Formats, inputs: Sequence[Path], processes: int) -> Adapted:
    """For files that are read again afterwards. Their notes and their faults are left for that second pass."""
    for path in inputs:
        if path != STANDARD_INPUT and (path.is_fifo() or path.is_char_device()):
            raise InputError(f"{path}: --adapt cannot read a pipe twice; send the text to standard input, or save it")
    scores = ScratchScores()
    with _replayed_input() if STANDARD_INPUT in inputs else nullcontext():
        terms = terms_of_files(normalizer, formats, inputs, processes, scores=scores, is_quiet=True)
    return Adapted(with_terms(normalizer, terms), scores)


@contextmanager
def _replayed_input() -> Iterator[None]:
    """Puts a temporary copy in the place of standard input, and rewinds it after the block."""
    with tempfile.TemporaryFile() as copy:
        with open(0, "rb", closefd=False) as pipe:
            shutil.copyfileobj(pipe, copy)
        copy.seek(0)
        os.dup2(copy.fileno(), 0)
    yield
    os.lseek(0, 0, os.SEEK_SET)


def terms_of_files(
    normalizer: Normalizer,
    formats: Formats,
    inputs: Sequence[Path],
    processes: int = 1,
    *,
    scores: ScratchScores | None = None,
    is_quiet: bool = False,
) -> tuple[Term, ...]:
    """The verdicts on all the files as one text. If `is_quiet`, what cannot be read is passed over without a word."""
    plan, evidence = plan_printing(dict.fromkeys(inputs)), Evidence()
    reading = _FileReading(normalizer, formats, is_quiet)
    with (
        Progress(plan, is_wanted=all(one.stamp for one in plan)) as progress,
        closing(ordered_map(reading.read, reading.shares(plan, processes), processes)) as results,
    ):
        for assignment, found in (one for result in results for one in result):
            if found is None:
                progress.finish(assignment)
                continue
            for counts in found.counts:
                evidence.add(counts)
            if scores:
                scores.update(found.scores)
            progress.advance(assignment, found.length)
    return proposed_terms(normalizer, evidence)


class _Share(NamedTuple):
    """What a process reads at a time: whole files, or else one chunk of a long file. With neither, that file ends."""

    files: list[Assignment]
    is_whole: bool
    chunk: tuple[Reader, Chunk] | None = None


class _FileReading(NamedTuple):
    normalizer: Normalizer
    formats: Formats
    is_quiet: bool

    def shares(self, plan: Sequence[Assignment], processes: int) -> Iterator[_Share]:
        for is_long, group in groupby(plan, lambda one: len(plan) == 1 or not one.stamp or one.size > _LONG_FILE):
            if not is_long:
                yield from (_Share(bundle, is_whole=True) for bundle in bundles_of(list(group), processes))
                continue
            for file in group:
                yield from (_Share([file], is_whole=False, chunk=chunk) for chunk in self._chunks(file))
                yield _Share([file], is_whole=False)

    def read(self, share: _Share) -> list[tuple[Assignment, _Found | None]]:
        """None marks the end of a file."""
        results: list[tuple[Assignment, _Found | None]] = []
        for file in share.files:
            for reader, chunk in self._chunks(file) if share.is_whole else filter(None, [share.chunk]):
                with self._guarded():
                    results.append((file, _read_chunk(self.normalizer, reader, chunk)))
            if not share.chunk:
                results.append((file, None))
        return results

    def _chunks(self, file: Assignment) -> Iterator[tuple[Reader, Chunk]]:
        def of_file() -> Iterator[tuple[Reader, Chunk]]:
            reader = self.formats.reader(file.source)
            yield from ((reader, chunk) for chunk in reader.chunks())

        chunks = of_file()
        while True:  # a guard must not span a `yield`, or it would hold the caller's notes too
            following = None
            with self._guarded():
                following = next(chunks, None)
            if not following:
                return
            yield following

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        if not self.is_quiet:
            yield
            return
        with held_notes(), suppress(InputError, OSError):
            yield
