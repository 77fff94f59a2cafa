"""`combine`: normalize files, folders or standard input."""

from __future__ import annotations

import os
import sys
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeGuard

from blockseg.errors import InputError
from blockseg.progress import log
from combine.cli import options
from combine.cli.reading import add_reading_arguments, formats_of, refuse_replacing
from combine.formats import FORMATS
from combine.formats.names import extension
from combine.run.atomic import replace_file
from combine.run.delivery import Checking, Comparing, Saving
from combine.run.finding import RECEIPTS
from combine.run.job import BaseJob, Job
from combine.run.plan import Assignment, plan_folder, plan_in_place
from combine.run.receipts import Receipts
from combine.run.repeats import note_repeats
from combine.run.routing import Formats
from combine.run.runs import Run

_BEAR_ON_NO_RESULT = {
    *("files", "exclude", "output", "is_folder", "jobs", "scheduler", "summary"),
    *("settings", "no_settings", "policy"),
}
"""A run is resumed whatever these are. A change of any other option makes it start over."""
_RESUMING = ", and a second run does only those"


class _Output(Action):
    """Remembers a slash at the end of the name, which a path would drop."""

    def __call__(self, parser: ArgumentParser, args: Namespace, name: Any, *_: Any) -> None:
        args.output, args.is_folder = None if name == "-" else Path(name), name.endswith(("/", "/."))


def add_arguments(parser: ArgumentParser) -> None:
    options.add_input_arguments(parser)
    options.add_model_arguments(parser)
    options.add_adapting_arguments(parser)
    group = parser.add_argument_group("formats")
    add_reading_arguments(group)
    group.add_argument("--to", dest="target", choices=FORMATS, help="default: by the extension of -o, else the input's")
    group.add_argument("--track-changes", action="store_true", help="write the edits to Word as revisions")
    group.add_argument("--comments", action="store_true", help="change no text in Word, but comment on it")
    group = parser.add_argument_group("output (default: standard output)")
    group.add_argument(
        "-o", dest="output", action=_Output, metavar="FILE|FOLDER/", help="write here, and only on success"
    )
    parser.set_defaults(is_folder=False)
    group.add_argument("--in-place", action="store_true", help="replace each file that changes")
    group.add_argument("--diff", action="store_true", help="only print the changes, as a unified diff")
    group.add_argument("--check", action="store_true", help="only list the edits; exit with 1 if there is one")
    group.add_argument("--summary", type=Path, metavar="FILE", help="also count what changed: .html, .json or .tsv")
    group = parser.add_argument_group("after `combine review`")
    group.add_argument("--decisions", type=Path, metavar="FILE", help="make the edits that the review page saved")
    group.add_argument("--reviewed-only", action="store_true", help="leave out those that nobody looked at")
    group = parser.add_argument_group("scale").add_mutually_exclusive_group()
    group.add_argument("--jobs", type=options.at_least(1), default=1, metavar="N", help="use N processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster; -o then names a folder")


def run(args: Namespace) -> None:
    """Each way of writing checks what it can before the model loads, so that a mistake shows at once."""
    _yield_to_flags(args)
    _refuse_conflicts(args)
    reviewed = _reviewed_job(args) if args.decisions or args.reviewed_only else None
    formats = reviewed.formats if reviewed else formats_of(args, options.model_language(args), {})
    inputs = options.input_paths(args, formats)
    if args.summary:
        _check_summary(args, inputs)

    def load() -> BaseJob:
        if reviewed:
            return reviewed
        job = _model_job(args, formats, inputs)
        return job if args.in_place else _adapted(args, job, inputs)

    if args.check or args.diff:
        _print_each(args, inputs, load)
    elif args.in_place:
        _replace_each(args, inputs, load)
    elif _writes_folder(args):
        _fill_folder(args, formats, inputs, load)
    else:
        _join(args, formats, inputs, load)


def _model_job(args: Namespace, formats: Formats, inputs: list[Path]) -> Job:
    by_default = options.adapts_documents(args)
    # For one document, --adapt asks for what it does anyway, in memory and with one parse.
    is_one_text = options.adapts_to_all(args) and len(inputs) == 1 and formats.reader(inputs[0]).is_one_text
    normalizer, tallies = options.load_normalizer(args), bool(args.summary)
    return Job(normalizer, formats, 1, tallies, adapts_documents=by_default or is_one_text, counts_repeats=by_default)


def _needs_first_pass(job: BaseJob, args: Namespace) -> TypeGuard[Job]:
    return isinstance(job, Job) and options.adapts_to_all(args) and not job.adapts_documents


def _adapted(args: Namespace, job: BaseJob, inputs: list[Path]) -> BaseJob:
    """The job after the first pass of --adapt, if it needs one."""
    if not _needs_first_pass(job, args):
        return job
    from combine.run.adapting import adapted_to_files

    normalizer, scores = adapted_to_files(job.normalizer, job.formats, inputs, args.jobs)
    return replace(job, normalizer=normalizer, scores=None if args.scheduler else scores)


def _yield_to_flags(args: Namespace) -> None:
    """Drop what the settings file says of the output where a flag asks for another kind."""
    if "--to" in args.policy.only_in_file and (args.check or args.diff or args.in_place):
        args.target = None
    in_file = args.policy.only_in_file
    if "--track-changes" in in_file and (args.check or args.diff or (args.comments and "--comments" not in in_file)):
        args.track_changes = False
    if "--comments" in in_file and (
        args.check or args.diff or (args.track_changes and "--track-changes" not in in_file)
    ):
        args.comments = False


def _refuse_conflicts(args: Namespace) -> None:
    elsewhere = args.output or args.target or args.scheduler
    writes = elsewhere or args.track_changes or args.comments or args.in_place
    remedy = f"drop -o, --to, {'--comments' if args.comments else '--track-changes'}, --in-place and --scheduler"
    if args.check and writes:
        raise InputError(f"--check only lists the edits; {remedy}")
    if args.diff and writes:
        raise InputError(f"--diff only prints the changes; {remedy}")
    if args.comments and args.track_changes:
        raise InputError("--comments changes no text, and --track-changes does; drop one")
    if args.in_place and elsewhere:
        raise InputError("--in-place writes each file back, here and in its own format; drop -o, --to and --scheduler")
    if args.decisions and args.scheduler:
        raise InputError("--decisions loads no model, and so needs no cluster; drop --scheduler")
    if args.scheduler and not (args.files and args.output):
        raise InputError("--scheduler needs input files and a folder for the results; add FILE... -o FOLDER")


def _writes_folder(args: Namespace) -> bool:
    """A new name without a slash is a folder only if a folder is read, and if it does not look like a format's."""
    output = args.output
    if not output or args.is_folder or args.scheduler or output.exists():
        return bool(output and (args.is_folder or args.scheduler or output.is_dir()))
    names_a_format = any(extension(output) in one.extensions for one in FORMATS.values())
    return any(path.is_dir() for path in args.files) and not names_a_format


def _join(args: Namespace, formats: Formats, inputs: list[Path], load: Callable[[], BaseJob]) -> None:
    try:
        routes = formats.routes(inputs, args.output)
    except InputError as error:
        if any(path.is_dir() for path in args.files):
            raise InputError(f"{error}; or, for an output for each file, give -o FOLDER/") from None
        raise
    if args.output:
        with _running(args, load()) as running, replace_file(args.output) as file:
            running.join(routes, file, args.output)
        return
    if sys.stdout.isatty() and any(reader.is_binary and not writer for reader, writer in routes):
        raise InputError(f"{routes[0].reader.name}: the result is no text to show; add -o FILE, --check or --to text")
    options.refuse_output_onto(inputs)
    with _running(args, load()) as running:
        running.join(routes, sys.stdout.buffer)


def _print_each(args: Namespace, inputs: list[Path], load: Callable[[], BaseJob]) -> None:
    options.refuse_output_onto(inputs)
    with _running(args, load()) as running:
        report = running.print_each((Comparing if args.diff else Checking)(bool(args.summary)), inputs)
    report.raise_errors()
    if args.check and report.edit_count:
        sys.exit(1)


def _fill_folder(args: Namespace, formats: Formats, inputs: list[Path], load: Callable[[], BaseJob]) -> None:
    plan, folder = plan_folder(formats, args.files or inputs, inputs, args.output), args.output.resolve()
    if args.summary:
        _check_summary(args, [Path(assignment.output) for assignment in plan])
    job = load()
    receipts = Receipts(folder / RECEIPTS, _fingerprint(args, job))
    receipts.prepare()  # which makes the folder, where the summary may go too
    with _running(args, job) as running:
        report = running.save_each(Saving(bool(args.summary), receipts, folder), plan)
    log.info("Files in %s: %s; edits: %s", args.output, f"{report.written_count:,}", f"{report.edit_count:,}")
    report.raise_errors(_RESUMING)


def _replace_each(args: Namespace, inputs: list[Path], load: Callable[[], BaseJob]) -> None:
    """The receipts stay out of the user's folders, and go when every file is done."""
    import shutil
    import tempfile

    from combine.model.cache import cache_folder

    plan, job = plan_in_place(inputs), load()
    name = _digest(sorted(str(path.resolve()) for path in args.files))
    receipts = Receipts(cache_folder() / "in-place" / name, _fingerprint(args, job))
    try:
        receipts.prepare()
    except (InputError, OSError):
        log.warning("%s cannot be written, so this run could not be resumed", cache_folder())
        receipts = Receipts(Path(tempfile.mkdtemp(prefix="blocknorm-")), receipts.settings)
    if _needs_first_pass(job, args):
        job = _adapted_in_place(args, job, plan, receipts)
        receipts = replace(receipts, settings=_fingerprint(args, job))
    with _running(args, job) as running:
        report = running.save_each(Saving(bool(args.summary), receipts, None), plan)
    counts = (report.written_count, report.file_count, report.edit_count)
    log.info("Files changed: %s of %s; edits: %s", *(f"{number:,}" for number in counts))
    report.raise_errors(_RESUMING)
    shutil.rmtree(receipts.folder, ignore_errors=True)


def _adapted_in_place(args: Namespace, job: Job, plan: list[Assignment], receipts: Receipts) -> Job:
    """A stopped run has changed the evidence itself. So its terms hold for the rest, unless an input has changed."""
    from combine.normalizer import terms_of, with_terms
    from combine.run.adapting import adapted_to_files
    from combine.run.saved_terms import SavedTerms

    saved = SavedTerms(receipts)
    if (terms := saved.terms()) is not None:
        resumed = replace(job, normalizer=with_terms(job.normalizer, terms))
        if saved.hold_for(plan, replace(receipts, settings=_fingerprint(args, resumed)).of_finished(plan)):
            return resumed
    normalizer, scores = adapted_to_files(job.normalizer, job.formats, [one.source for one in plan], args.jobs)
    saved.write(terms_of(normalizer), plan)
    return replace(job, normalizer=normalizer, scores=scores)


@contextmanager
def _running(args: Namespace, job: BaseJob) -> Iterator[Run]:
    """Yield the run, and then write its summary, if one is wanted, and its note on repeated changes."""
    if not args.summary:
        yield (running := Run(job, args.jobs, args.scheduler))
        note_repeats(running.repeats)
        return
    from combine.formats.reports.summary import Summary
    from combine.formats.reports.summary_files import write_summary

    with replace_file(args.summary) as file, Summary() as summary:
        yield (running := Run(job, args.jobs, args.scheduler, summary))
        note_repeats(running.repeats)
        write_summary(summary, job.signature, args.summary.suffix, file, knows_words=isinstance(job, Job))


def _check_summary(args: Namespace, files: list[Path]) -> None:
    """It must not take the place of one of the files, or of one that another option names."""
    from combine.formats.reports.summary_files import SUFFIXES

    if args.summary.suffix.lower() not in SUFFIXES:
        raise InputError(f"{args.summary}: a summary is a page, JSON or a table; end its name in .html, .json or .tsv")
    others = [*files, *options.named_paths(Namespace(**{**vars(args), "summary": None}))]
    name, place = args.summary.resolve().name, args.summary.resolve()
    if any(path.resolve() == place for path in others if path.name == name or path.is_symlink()):
        raise InputError(f"{args.summary}: the summary would replace a file of this run; give --summary another name")


def _fingerprint(args: Namespace, job: BaseJob) -> str:
    """Changes whenever the results would: with the model, with an option, or with a file that an option names.

    With --adapt, the job's signature has the verdicts on all the inputs. So it changes if any input changes a verdict.
    """
    bearing = Namespace(**{name: value for name, value in vars(args).items() if name not in _BEAR_ON_NO_RESULT})
    contents = [
        _digest(path.read_bytes()) if path.is_file() else os.urandom(8) for path in options.named_paths(bearing)
    ]
    return _digest((job.signature, sorted(vars(bearing).items()), contents))


def _digest(value: object) -> str:
    import hashlib

    return hashlib.sha256(value if isinstance(value, bytes) else ascii(value).encode()).hexdigest()[:20]


def _reviewed_job(args: Namespace) -> BaseJob:
    from combine.review.applying import ReviewedJob
    from combine.review.decisions import read_decisions

    if not args.decisions:
        raise InputError("--reviewed-only chooses among the edits of a review; add --decisions FILE")
    if args.output:
        refuse_replacing(args.output, [args.decisions])
    # --model gets no note, since people repeat it from the command that made the page.
    adapting = ["--adapt"] if args.adapt and "--adapt" not in args.policy.only_in_file else []
    if unused := options.given_model_options(args) + adapting:
        log.warning("%s: --decisions takes every edit from its file; `combine review` heeds these", ", ".join(unused))
    decisions = read_decisions(args.decisions)
    return ReviewedJob(decisions, formats_of(args, decisions.lang, decisions.options), args.reviewed_only)
