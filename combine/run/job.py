"""Files in, normalized files out: drives the chunks of each file through a normalizer, and writes them in order.

    routes -> tasks_of -> batches_of -> parse -> find_batch_edits -> outcome_of -> FileOutput

The steps from `parse` to `outcome_of` run in whichever process is free. A document that adapts to itself is read
whole first, by `adapting.py`.
"""

from __future__ import annotations

import gzip
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import BLOCK_SIZE
from combine.formats.base import Chunk, encode
from combine.formats.passage import Passage
from combine.formats.reports.tally import Tally, tally_of
from combine.run.editing import KnownScores, Part, find_batch_edits
from combine.run.parallel import ordered_map
from combine.run.repeats import Repeats, add_repeats, unlisted_changes
from combine.run.routing import Formats, Route

if TYPE_CHECKING:
    from combine.normalizer import Normalizer

_FULL_BATCH = BLOCK_SIZE // 2
"""In characters. A chunk of a long file has more, and so goes alone."""


class Task(NamedTuple):
    route: Route
    chunk: Chunk


class Outcome(NamedTuple):
    """What became of one chunk."""

    pieces: list[Any]
    """What the reader or the writer made of each passage."""
    edit_count: int
    remarks: Counter[str]
    length: int
    """Of its text, in characters."""
    passages: Sequence[Passage]
    """A `Job` leaves them out, since they are slow to send between processes. If asked, it sends `counted`."""
    counted: Tally | None = None
    repeats: Repeats | None = None

    @property
    def tally(self) -> Tally:
        return self.counted or tally_of(self.passages)


class FileOutput:
    """One file's share of the output, which is made as it is written. Write it before asking for the next."""

    def __init__(
        self, route: Route, outcomes: Iterator[Outcome | None], numbers: Iterator[int], signature: str
    ) -> None:
        self.route = route
        self.edit_count = 0
        self.repeats: Repeats = Counter()
        self.watchers: list[Callable[[Outcome], None]] = []
        """Each is called with every outcome."""
        self._outcomes, self._passage_numbers, self._signature = outcomes, numbers, signature

    def write(self, file: BinaryIO | gzip.GzipFile) -> None:
        for content in self._content():
            file.write(content)
            if not isinstance(file, gzip.GzipFile):
                file.flush()

    def _content(self) -> Iterator[bytes]:
        reader, writer = self.route
        if writer is None:
            yield from reader.assemble(self._pieces())
            return
        if reader.source.number == 1:
            yield encode(writer.head(self._signature))
        yield encode(writer.start())
        for texts in self._pieces():
            yield encode("".join(writer.separator * (next(self._passage_numbers) > 0) + one for one in texts if one))
        yield encode(writer.end + (writer.tail if reader.source.number == reader.source.file_count else ""))

    def _pieces(self) -> Iterator[list[Any]]:
        remarks: dict[str, int] = {}
        while outcome := next(self._outcomes):
            self.edit_count += outcome.edit_count
            if outcome.repeats:
                add_repeats(self.repeats, outcome.repeats)
            for remark, times in outcome.remarks.items():
                remarks[remark] = remarks.get(remark, 0) + times
            for watch in self.watchers:
                watch(outcome)
            yield outcome.pieces
        for remark, times in remarks.items():
            log.warning("%s: passed over %d record%s %s", self.route.reader.name, times, "s" * (times > 1), remark)


class BaseJob(ABC):
    """Writes the output, wherever the edits come from."""

    formats: Formats

    @property
    @abstractmethod
    def signature(self) -> str:
        """What made the edits."""

    @abstractmethod
    def outcomes(self, routes: Sequence[Route]) -> Generator[Outcome | None, None, None]:
        """For all passages in order, with None after each file."""

    def in_processes(self, processes: int) -> BaseJob:
        """The same job, sharing its chunks among so many processes if it can."""
        return self

    def outputs(self, routes: Sequence[Route]) -> Generator[FileOutput, None, None]:
        """One for each route. Close the generator, so that the processes end."""
        passage_numbers, signature = count(), self.signature
        with closing(self.outcomes(routes)) as outcomes:
            for route in routes:
                if route.reader.source.number == 1:
                    passage_numbers = count()
                yield FileOutput(route, outcomes, passage_numbers, signature)
            next(outcomes, None)  # lets the processes end in order


@dataclass(frozen=True)
class Job(BaseJob):
    normalizer: Normalizer
    formats: Formats
    processes: int = 1
    tallies: bool = False
    """Count words and edits for a summary."""
    adapts_documents: bool = False
    """Each document is its own body of evidence."""
    scores: KnownScores | None = None
    """From a first pass through the files."""
    counts_repeats: bool = False
    """Count the changes to unlisted words in text that is judged line by line."""

    @property
    def signature(self) -> str:
        return self.normalizer.signature

    def in_processes(self, processes: int) -> Job:
        return replace(self, processes=processes)

    def outcomes(self, routes: Sequence[Route]) -> Generator[Outcome | None, None, None]:
        for is_read_whole, group in groupby(routes, lambda route: self.adapts_documents and route.reader.is_one_text):
            yield from (self._of_documents if is_read_whole else self._of_streams)(list(group))

    def _of_streams(self, routes: Sequence[Route]) -> Iterator[Outcome | None]:
        # A pipe must be answered without waiting for more.
        least = _FULL_BATCH if all(route.reader.source.path.is_file() for route in routes) else 0
        with closing(ordered_map(self._run, batches_of(tasks_of(routes), least), self.processes)) as batches:
            for outcomes, error in batches:
                yield from outcomes
                if error:
                    raise error

    def _of_documents(self, routes: Sequence[Route]) -> Iterator[Outcome | None]:
        """The processes share the documents or, if there is only one, its chunks."""
        tasks = tasks_of(routes)
        documents = (list(iter(tasks.__next__, None)) for _ in routes)
        among_files, among_chunks = (self.processes, 1) if len(routes) > 1 else (1, self.processes)
        with closing(ordered_map(self.in_processes(among_chunks)._run_document, documents, among_files)) as finished:
            for outcomes in finished:
                yield from outcomes
                yield None

    def _run_document(self, tasks: Sequence[Task]) -> list[Outcome]:
        """Reads all its chunks for their evidence, and then edits them."""
        from combine.run.adapting import adapted_to_document

        if not tasks:
            return []
        chunks, processes = [task.chunk for task in tasks], min(self.processes, len(tasks))
        normalizer, scores = adapted_to_document(self.normalizer, tasks[0].route.reader, chunks, processes)
        adapted = replace(self, normalizer=normalizer, scores=scores, counts_repeats=False)
        return list(ordered_map(partial(adapted._run_numbered, tasks), range(len(tasks)), processes))

    def _run_numbered(self, tasks: Sequence[Task], number: int) -> Outcome:
        route, chunk = tasks[number]
        part = Part(route.reader, list(route.reader.parse(chunk)))
        find_batch_edits(self.normalizer, [part], self.scores)
        return self._outcome(route, part.passages)

    def _run(self, batch: list[Task | None]) -> tuple[list[Outcome | None], InputError | None]:
        """The outcome of each task, or of those before the first that cannot be parsed, with its error."""
        parts, error = [], None
        for number, task in enumerate(batch):
            try:
                if task:
                    parts.append(Part(task.route.reader, list(task.route.reader.parse(task.chunk))))
            except InputError as fault:
                batch, error = batch[:number], fault
                break
        find_batch_edits(self.normalizer, parts, self.scores)
        edited = iter(parts)
        return [self._outcome(task.route, next(edited).passages) if task else None for task in batch], error

    def _outcome(self, route: Route, passages: Sequence[Passage]) -> Outcome:
        unknown = []
        if self.tallies or route.reader.source.comments:
            from combine.run.unknown import unknown_words

            unknown = list(unknown_words(self.normalizer, passages))
        for passage, start, end in unknown if route.reader.source.comments else ():
            passage.unknown = [*passage.unknown, (start, end)]
        return outcome_of(route, passages)._replace(
            passages=(),
            counted=tally_of(passages, unknown) if self.tallies else None,
            repeats=unlisted_changes(passages) if self.counts_repeats else None,
        )


def packing(file: BinaryIO, name: Path) -> gzip.GzipFile | None:
    """What compresses into `file`, if an output of this name needs it. Close it before the file."""
    return gzip.GzipFile("", "wb", 6, file, mtime=0) if name.suffix.lower() == ".gz" else None


def tasks_of(routes: Sequence[Route]) -> Iterator[Task | None]:
    """None marks the end of each file."""
    heading = None
    for route in routes:
        if route.reader.source.number == 1:
            heading = None
        # A reader holds its whole document. A copy lets that go at once, unless it must be written back.
        for chunk in (copy(route.reader) if route.writer else route.reader).chunks():
            if chunk.heading is not None and route.writer is None:
                if heading == chunk.heading:
                    continue
                if heading is not None:
                    name = route.reader.name
                    raise InputError(f"{name}: its header differs from the first file's; run it on its own")
                heading = chunk.heading
            yield Task(route, chunk)
        yield None


def batches_of(tasks: Iterable[Task | None], least: int) -> Iterator[list[Task | None]]:
    """Runs of tasks with at least so many characters, since the normalizer is slow on a few lines at a time."""
    batch, length = [], 0
    try:
        for task in tasks:
            batch.append(task)
            length += _length(task.chunk) if task else 1
            if length >= least:
                yield batch
                batch, length = [], 0
    except InputError:
        yield batch  # what was read before the fault is still written
        raise
    if batch:
        yield batch


def _length(chunk: Chunk) -> int:
    """In characters. A chunk that holds neither lines nor passages counts as a full batch."""
    if chunk.lines:
        return sum(map(len, chunk.lines))
    if isinstance(chunk.context, list) and all(isinstance(passage, Passage) for passage in chunk.context):
        return sum(len(passage.text) + 1 for passage in chunk.context)
    return _FULL_BATCH


def outcome_of(route: Route, passages: Sequence[Passage]) -> Outcome:
    reader, writer = route
    if writer:
        pieces = [writer.write_filler(passage) if passage.is_filler else writer.write(passage) for passage in passages]
    else:
        pieces = [reader.rewrite(passage) for passage in passages]
    remarks = Counter([passage.remark for passage in passages if passage.remark])
    edit_count = sum(len(passage.edits) for passage in passages)
    return Outcome(pieces, edit_count, remarks, sum(len(passage.text) + 1 for passage in passages), passages)
