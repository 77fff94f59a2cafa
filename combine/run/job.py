"""Files in, normalized files out: drives the chunks of each file through a normalizer, and writes them in order."""

from __future__ import annotations

import gzip
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from combine.formats.base import Chunk, Reader, encode
from combine.formats.passage import Passage
from combine.run.parallel import ordered_map
from combine.run.routing import Formats, Route

if TYPE_CHECKING:
    from combine.normalizer import Normalizer


class Task(NamedTuple):
    route: Route
    chunk: Chunk


class Outcome(NamedTuple):
    pieces: list[Any]
    """What the reader or the writer made of each passage."""
    edit_count: int
    remarks: Counter[str]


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

    def save(self, inputs: Sequence[Path], output: Path) -> None:
        """Write to a file, which keeps its old content until the new is complete."""
        from combine.run.atomic import replace_file

        routes = self.formats.routes(inputs, output)
        with ExitStack() as stack:
            file: BinaryIO | gzip.GzipFile = stack.enter_context(replace_file(output))
            if output.suffix.lower() == ".gz":
                file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
            self.write(routes, file)

    def write(self, routes: Sequence[Route], file: BinaryIO | gzip.GzipFile) -> int:
        """Returns the number of edits."""
        edit_count, passage_numbers = 0, count()

        def pieces_of(reader: Reader, outcomes: Iterator[Outcome | None]) -> Iterator[list[Any]]:
            nonlocal edit_count
            remarks: Counter[str] = Counter()
            while outcome := next(outcomes):
                edit_count += outcome.edit_count
                remarks += outcome.remarks
                yield outcome.pieces
            for remark, times in remarks.items():
                log.warning("%s: passed over %d record%s %s", reader.name, times, "s" * (times > 1), remark)

        with closing(self.outcomes(routes)) as outcomes:
            for route in routes:
                for content in self._content(route, pieces_of(route.reader, outcomes), passage_numbers):
                    file.write(content)
                    if not isinstance(file, gzip.GzipFile):
                        file.flush()
            next(outcomes, None)  # lets the processes end in order
        return edit_count

    def _content(self, route: Route, pieces: Iterable[list[Any]], numbers: Iterator[int]) -> Iterator[bytes]:
        reader, writer = route
        if writer is None:
            yield from reader.assemble(pieces)
            return
        if reader.source.number == 1:
            yield encode(writer.head(self.signature))
        yield encode(writer.start())
        for texts in pieces:
            yield encode("".join(writer.separator * (next(numbers) > 0) + text for text in texts if text))
        yield encode(writer.end + (writer.tail if reader.source.number == reader.source.file_count else ""))


@dataclass(frozen=True)
class Job(BaseJob):
    normalizer: Normalizer
    formats: Formats
    processes: int = 1

    @property
    def signature(self) -> str:
        return self.normalizer.signature

    def outcomes(self, routes: Sequence[Route]) -> Generator[Outcome | None, None, None]:
        return ordered_map(partial(_run, self.normalizer), tasks_of(routes), self.processes)


def tasks_of(routes: Sequence[Route]) -> Iterator[Task | None]:
    """None marks the end of each file."""
    heading = None
    for route in routes:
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


def _run(normalizer: Normalizer, task: Task | None) -> Outcome | None:
    if task is None:
        return None
    passages = list(task.route.reader.parse(task.chunk))
    find_edits(normalizer, task.route.reader, passages)
    return outcome_of(task.route, passages)


def outcome_of(route: Route, passages: Sequence[Passage]) -> Outcome:
    reader, writer = route
    if writer:
        pieces = [writer.write_filler(passage) if passage.is_filler else writer.write(passage) for passage in passages]
    else:
        pieces = [reader.rewrite(passage) for passage in passages]
    remarks = Counter(passage.remark for passage in passages if passage.remark)
    return Outcome(pieces, sum(len(passage.edits) for passage in passages), remarks)


def find_edits(normalizer: Normalizer, reader: Reader, passages: Iterable[Passage]) -> None:
    """Give each of a file's passages the edits that the normalizer makes and the reader admits."""
    content = [passage for passage in passages if not passage.is_filler]
    if content and content[0].spans is not None:
        classes = [passage.word_classes for passage in content if passage.word_classes]
        edits = normalizer.edit_tokens(
            [passage.tokens for passage in content], word_classes=classes or None, listed=not content[0].has_breaks
        )
        for passage, token_edits in zip(content, edits, strict=True):
            passage.take_token_edits(token_edits)
    elif content:
        results = normalizer.normalize_many([passage.in_context for passage in content])
        for passage, result in zip(content, results, strict=True):
            passage.take_edits(result.edits)
    if type(reader).admits is not Reader.admits:
        for passage in content:
            passage.edits = [edit for edit in passage.edits if reader.admits(passage, edit)]
