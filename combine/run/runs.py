"""A whole run over many files: into one output, into an output for each, or printed for each."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from blockseg.errors import EngineError, InputError
from blockseg.progress import log
from combine.formats.reports.tally import Tally
from combine.run.delivery import Delivery, FileResult, Live, Printing, Saving
from combine.run.job import BaseJob, Outcome, packing
from combine.run.parallel import ordered_map
from combine.run.plan import Assignment, bundles_of, plan_printing
from combine.run.progress import Progress
from combine.run.repeats import Repeats, add_repeats
from combine.run.routing import Route

if TYPE_CHECKING:
    from combine.formats.reports.summary import Summary

_LONG_FILE = range(1 << 20, 1 << 24)
"""In bytes. A file below this range is never shared among processes, and one above it always is."""
_BUNDLES_AHEAD = 32
"""For each process. The others go on while one works on a longer file."""


@dataclass
class Report:
    """How the files of a run fared, with those that an earlier run finished."""

    file_count: int = 0
    written_count: int = 0
    edit_count: int = 0
    errors: dict[str, Exception] = field(default_factory=dict)

    def raise_errors(self, remedy: str = "") -> None:
        """List the bad files, if there are any, and fail."""
        if not self.errors:
            return
        first, *others = (error for _, error in sorted(self.errors.items()))
        if self.file_count == 1:
            raise first
        for error in others:
            log.error("%s", error)
        kind = InputError if all(isinstance(error, InputError) for error in self.errors.values()) else EngineError
        raise kind(f"{len(self.errors):,} of {self.file_count:,} files failed{remedy}; the first: {first}")


@dataclass(frozen=True)
class Run:
    job: BaseJob
    processes: int = 1
    scheduler: str | None = None
    summary: Summary | None = None
    repeats: Repeats = field(default_factory=Counter)
    """Of the files that have been done so far."""

    def join(self, routes: Sequence[Route], file: BinaryIO, name: Path | None = None) -> None:
        """Write all the files to one output, which has this name if it is no stream. The first fault ends it."""
        plan = plan_printing(route.reader.source.path for route in routes)
        with (
            Progress(plan, is_wanted=bool(name) or _may_share_terminal(plan)) as progress,
            (name and packing(file, name)) or nullcontext(file) as sink,
            closing(self.job.in_processes(self.processes).outputs(routes)) as outputs,
        ):
            for output, assignment in zip(outputs, plan, strict=True):
                output.watchers.append(partial(_advance, progress, assignment))
                if self.summary:
                    self.summary.add(assignment.name)
                    output.watchers.append(partial(self._add_outcome, assignment))
                output.write(sink)
                add_repeats(self.repeats, output.repeats)
                progress.finish(assignment)

    def print_each(self, delivery: Printing, files: Sequence[Path]) -> Report:
        plan = plan_printing(files)
        report = Report(len(plan))
        is_wanted = len(plan) > 1 or _may_share_terminal(plan)
        with Progress(plan, is_wanted=is_wanted) as progress, closing(self._here(delivery, plan, progress)) as results:
            for result in results:
                if result.printed:
                    progress.clear()
                    sys.stdout.buffer.write(result.printed)
                    sys.stdout.buffer.flush()
                self._count(report, result, delivery)
                progress.finish(result.assignment)
        return report

    def save_each(self, delivery: Saving, plan: Sequence[Assignment]) -> Report:
        """Files that an earlier run finished with the same settings are not done again, but they are counted."""
        delivery.receipts.prepare()
        report, finished, waiting = Report(len(plan)), delivery.receipts.of_finished(plan), []
        for assignment in plan:
            receipt = finished.get(assignment.output)
            # To be counted, a file is done again, unless its old text is gone.
            if receipt and (receipt.tally_span or not self.summary or not delivery.folder):
                self._count(report, FileResult(assignment, receipt.edit_count, receipt=receipt), delivery)
            else:
                waiting.append(assignment)
        if len(waiting) < len(plan):
            log.info("%s of %s files are done already", f"{len(plan) - len(waiting):,}", f"{len(plan):,}")
        if not waiting:
            return report
        with Progress(waiting) as progress, closing(self._results(delivery, waiting, progress)) as results:
            for number, result in enumerate(results, 1):
                self._count(report, result, delivery)
                progress.finish(result.assignment)
                if self.scheduler and not progress.is_shown:
                    log.info("%d/%d %s%s", number, len(waiting), result.assignment.name, " failed" * bool(result.error))
        return report

    def _results(
        self, delivery: Saving, plan: Sequence[Assignment], progress: Progress
    ) -> Generator[FileResult, None, None]:
        if not self.scheduler:
            return self._here(delivery, plan, progress)
        from combine.run.cluster import results_from_cluster

        return results_from_cluster(self.job, delivery, plan, self.scheduler)

    def _here(
        self, delivery: Delivery, plan: Sequence[Assignment], progress: Progress
    ) -> Generator[FileResult, None, None]:
        """In order. Each process reads and writes whole files, but the chunks of a long file are shared among all."""
        share = sum(assignment.size for assignment in plan) // (4 * self.processes) if self.processes > 1 else 0
        longest = min(max(share, _LONG_FILE.start), _LONG_FILE.stop) if len(plan) > 1 else -1
        for is_long, group in groupby(plan, lambda assignment: not assignment.stamp or assignment.size > longest):
            if is_long:
                for assignment in group:
                    add, watch = partial(self._add_tally, assignment), partial(self._watch, progress, assignment)
                    live = Live(sys.stdout.buffer, add, watch)
                    yield from delivery.run(self.job.in_processes(self.processes), [assignment], live)
                continue
            bundles = list(bundles_of(list(group), self.processes))
            work, processes = partial(delivery.run_quietly, self.job), min(self.processes, len(bundles))
            with closing(ordered_map(work, bundles, processes, _BUNDLES_AHEAD)) as finished:
                for results, notes in finished:
                    for note in notes:
                        log.warning("%s", note)
                    yield from results

    def _watch(self, progress: Progress, assignment: Assignment, outcome: Outcome) -> None:
        _advance(progress, assignment, outcome)
        if outcome.edit_count and not assignment.output and sys.stdout.isatty():
            progress.clear()  # its edits are printed next

    def _add_outcome(self, assignment: Assignment, outcome: Outcome) -> None:
        self._add_tally(assignment, outcome.tally)

    def _add_tally(self, assignment: Assignment, tally: Tally) -> None:
        if self.summary:
            self.summary.add(assignment.name, tally)

    def _count(self, report: Report, result: FileResult, delivery: Delivery) -> None:
        name, receipt = result.assignment.name, result.receipt
        report.edit_count += result.edit_count
        if result.repeats:
            add_repeats(self.repeats, result.repeats)
        report.written_count += bool(receipt and receipt.is_written)
        if result.error:
            report.errors[name] = result.error
        if not self.summary:
            return
        if result.error:
            self.summary.leave_out(name, str(result.error).rpartition(name)[2].lstrip(":, ") or str(result.error))
        elif receipt and not receipt.tally_span:
            self.summary.leave_out(name, "an earlier run without --summary has replaced it")
        else:
            self.summary.add(name)
            for tally in delivery.tallies_of(result):
                self.summary.add(name, tally)


def _advance(progress: Progress, assignment: Assignment, outcome: Outcome) -> None:
    progress.advance(assignment, outcome.length)


def _may_share_terminal(plan: Sequence[Assignment]) -> bool:
    """Whether a bar can show while results go to standard output: not amid them, and not while someone types."""
    return not sys.stdout.isatty() and all(assignment.stamp for assignment in plan)
