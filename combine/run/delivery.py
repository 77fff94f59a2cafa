"""What becomes of each file when files are handled one by one: it is saved, its edits are listed, or it is compared.

A delivery works on a bundle of files, in this process, in another or on a cluster. A bad file fails alone.
"""

import errno
import filecmp
import io
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import BinaryIO

from blockseg.errors import EngineError, InputError
from blockseg.textfile import read_bytes, read_lines
from combine.formats.base import Reader
from combine.formats.reports.tally import Tally
from combine.run.atomic import NewFile
from combine.run.job import BaseJob, FileOutput, Outcome, packing
from combine.run.notes import held_notes
from combine.run.plan import Assignment, stamp_of
from combine.run.receipts import Journal, Receipt, Receipts
from combine.run.repeats import Repeats
from combine.run.routing import Formats, Route

_ENDS_THE_RUN = (errno.ENOSPC, errno.EDQUOT, errno.EPIPE, errno.EBADF)
"""The next file would fare no better."""


@dataclass
class FileResult:
    assignment: Assignment
    edit_count: int = 0
    error: Exception | None = None
    receipt: Receipt | None = None
    """Of a file that was saved. It leads to the tallies."""
    printed: bytes = b""
    tallies: list[Tally] = field(default_factory=list)
    repeats: Repeats | None = None


@dataclass(frozen=True)
class Live:
    """Takes a long file's results as they come, so that they need not be held."""

    file: BinaryIO
    add_tally: Callable[[Tally], None]
    watch: Callable[[Outcome], None]


Deliver = Callable[[Assignment, FileOutput], FileResult]


@dataclass(frozen=True)
class Delivery(ABC):
    tallies: bool
    """A summary is wanted."""

    @abstractmethod
    def route(self, formats: Formats, assignment: Assignment) -> Route: ...

    @abstractmethod
    @contextmanager
    def opened(self, live: Live | None) -> Iterator[Deliver]: ...

    def tallies_of(self, result: FileResult) -> Iterable[Tally]:
        return result.tallies

    def run_quietly(self, job: BaseJob, bundle: Sequence[Assignment]) -> tuple[list[FileResult], list[str]]:
        """The results, and the notes for the user that came up."""
        with held_notes() as notes:
            results = self.run(job, bundle)
        return results, list(dict.fromkeys(notes)) if any(result.error for result in results) else notes

    def run(self, job: BaseJob, bundle: Sequence[Assignment], live: Live | None = None) -> list[FileResult]:
        """One result for each file, in order. The files share batches until one fails; the rest then go singly."""
        results: list[FileResult] = []
        with self.opened(live) as deliver:

            def attempt(assignments: Sequence[Assignment]) -> Exception | None:
                try:
                    routes = [self.route(job.formats, assignment) for assignment in assignments]
                    with closing(job.outputs(routes)) as outputs:
                        for output, assignment in zip(outputs, assignments, strict=True):
                            output.watchers += [live.watch] if live else []
                            results.append(deliver(assignment, output))
                            results[-1].repeats = output.repeats
                except Exception as error:
                    if isinstance(error, EngineError) or (isinstance(error, OSError) and error.errno in _ENDS_THE_RUN):
                        raise
                    return error
                return None

            if len(bundle) > 1:
                attempt(bundle)
            for assignment in bundle[len(results) :]:
                if error := attempt([assignment]):
                    results.append(FileResult(assignment, error=_naming(assignment, error)))
        return results


def _naming(assignment: Assignment, error: Exception) -> Exception:
    """The error as one of the project's two, which any process can unpickle, with the file's name."""
    if isinstance(error, InputError):
        return InputError(str(error) if assignment.name in str(error) else f"{assignment.name}: {error}")
    if isinstance(error, OSError) and error.strerror:
        return EngineError(f"{error.filename or assignment.name}: {error.strerror}")
    return EngineError(f"{assignment.name}: {type(error).__name__}: {error}")


@dataclass(frozen=True)
class Saving(Delivery):
    receipts: Receipts
    folder: Path | None
    """The real path of the output folder, or None to replace the inputs."""

    def route(self, formats: Formats, assignment: Assignment) -> Route:
        return formats.routes([assignment.source], Path(assignment.output) if self.folder else assignment.source)[0]

    @contextmanager
    def opened(self, live: Live | None) -> Iterator[Deliver]:
        with self.receipts.journal() as journal:
            yield partial(self._save, journal, set())

    def tallies_of(self, result: FileResult) -> Iterable[Tally]:
        return self.receipts.tallies(result.receipt) if result.receipt else ()

    def _save(self, journal: Journal, ready: set[str], assignment: Assignment, output: FileOutput) -> FileResult:
        if self.folder:
            _make_way(assignment.output, self.folder, ready)
        start = journal.position if self.tallies else 0
        if self.tallies:
            output.watchers.append(lambda outcome: journal.add_tally(outcome.tally))
        with NewFile(assignment.output) as new:
            reader = output.route.reader
            with packing(new.file, reader.source.output or assignment.source) or nullcontext(new.file) as file:
                output.write(file)
            new.file.flush()
            is_written = bool(self.folder) or _differs(reader, Path(new.path), output.edit_count)
            if not self.folder and stamp_of(assignment.output) != assignment.stamp:
                raise InputError(f"{assignment.name}: was changed during the run, and so stays; run the command again")
            stamp = stamp_of(new.file.fileno()) if is_written else assignment.stamp
            receipt = Receipt(
                assignment.output,
                stamp,
                assignment.source.name,
                assignment.stamp if self.folder else stamp,
                self.receipts.settings,
                output.edit_count,
                is_written,
                journal.name,
                (start, journal.position) if self.tallies else None,
            )
            journal.add_receipt(receipt)
            if is_written:
                # Waiting for the disk takes longer than all the rest. After a power cut, the receipt shows a loss.
                new.commit(syncs_if_new=False)
        return FileResult(assignment, output.edit_count, receipt=receipt)


def _make_way(output: str, folder: Path, ready: set[str]) -> None:
    """Create the output's folder, unless a link would lead it elsewhere. `ready` has those that were seen to."""
    parent = os.path.dirname(output)  # noqa: PTH120
    leaves = parent not in ready and not Path(parent).resolve().is_relative_to(folder)
    if leaves or os.path.islink(output):  # noqa: PTH114
        raise InputError(f"a symbolic link stands in the way of {output}; remove it, or name another folder")
    if parent not in ready:
        Path(parent).mkdir(parents=True, exist_ok=True)
        ready.add(parent)


def _differs(reader: Reader, new: Path, edit_count: int) -> bool:
    """Whether a file needs replacing. Another encoding or compression alone is no reason."""
    old = reader.source
    if filecmp.cmp(old.path, new, shallow=False):
        return False
    if edit_count or reader.is_binary or reader.is_document:
        # Parquet is packed anew, so its bytes differ even if its cells do not.
        return bool(edit_count or not reader.is_table or old.add_column or old.spans)
    with held_notes():
        lines = zip_longest(read_lines(old.path, old.encoding, lang=old.lang), read_lines(new))
        return any(before != after for before, after in lines)


@dataclass(frozen=True)
class Printing(Delivery):
    @abstractmethod
    def show(self, output: FileOutput, file: BinaryIO) -> None: ...

    @contextmanager
    def opened(self, live: Live | None) -> Iterator[Deliver]:
        yield partial(self._print, live)

    def _print(self, live: Live | None, assignment: Assignment, output: FileOutput) -> FileResult:
        result, held = FileResult(assignment), io.BytesIO()
        if self.tallies:
            add = live.add_tally if live else result.tallies.append
            output.watchers.append(lambda outcome: add(outcome.tally))
        self.show(output, live.file if live else held)
        result.edit_count, result.printed = output.edit_count, held.getvalue()
        return result


class Checking(Printing):
    def route(self, formats: Formats, assignment: Assignment) -> Route:
        from combine.formats.reports.markup import CheckWriter

        reader = formats.reader(assignment.source)
        return Route(reader, CheckWriter(reader))

    def show(self, output: FileOutput, file: BinaryIO) -> None:
        output.write(file)


class Comparing(Printing):
    """Compares a file with what --in-place would make of it or, if its bytes are no lines, the text of its passages."""

    def route(self, formats: Formats, assignment: Assignment) -> Route:
        from combine.formats.reports.diff import BothTextsWriter

        source, reader = assignment.source, formats.reader(assignment.source)
        if reader.is_binary or not assignment.stamp or source.suffix.lower() == ".xz" or _is_utf16(source):
            return Route(reader, BothTextsWriter(reader))
        return formats.routes([source], source)[0]

    def show(self, output: FileOutput, file: BinaryIO) -> None:
        from combine.formats.reports.diff import unified_diff

        content, (reader, writer) = io.BytesIO(), output.route
        output.write(content)
        if not output.edit_count:
            return
        content.seek(0)
        lines = content.readlines()
        if writer:
            old, new = lines[0::2], lines[1::2]
        else:
            old, new = io.BytesIO(b"".join(read_bytes(reader.source.path))).readlines(), lines
        file.write(b"".join(unified_diff(reader.name, old, new)))


def _is_utf16(path: Path) -> bool:
    with path.open("rb") as file:
        return b"\0" in file.read(1024) and path.suffix.lower() != ".gz"
