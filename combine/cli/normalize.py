"""`combine`: normalize files or standard input."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log
from combine.cli import options
from combine.cli.reading import add_reading_arguments, formats_of, refuse_replacing
from combine.formats import FORMATS
from combine.run.job import BaseJob, Job
from combine.run.routing import Formats, Route


def add_arguments(parser: ArgumentParser) -> None:
    options.add_input_arguments(parser)
    options.add_model_arguments(parser)
    group = parser.add_argument_group("formats")
    add_reading_arguments(group)
    group.add_argument("--to", dest="target", choices=FORMATS, help="default: by the extension of -o, else the input's")
    group.add_argument("--track-changes", action="store_true", help="write the edits to Word as revisions")
    group.add_argument("--check", action="store_true", help="only list the edits; exit with 1 if there is one")
    group.add_argument("-o", dest="output", type=Path, metavar="FILE", help="write here, and only on success")
    group = parser.add_argument_group("after `combine review`")
    group.add_argument("--decisions", type=Path, metavar="FILE", help="make the edits that the review page saved")
    group.add_argument("--reviewed-only", action="store_true", help="leave out those that nobody looked at")
    group = parser.add_argument_group("scale").add_mutually_exclusive_group()
    group.add_argument("--jobs", type=options.at_least(1), default=1, metavar="N", help="use N processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster; -o then names a folder")


def run(args: Namespace) -> None:
    inputs = options.input_paths(args)
    output = None if args.output == Path("-") else args.output
    reviewed = _reviewed_job(args) if args.decisions or args.reviewed_only else None
    formats = reviewed.formats if reviewed else formats_of(args, options.model_language(args), {})
    if args.scheduler and not args.check:
        _run_on_cluster(args, formats)
        return
    # Before the model loads, so that a mistake shows at once.
    routes = _check_routes(args, formats, inputs) if args.check else formats.routes(inputs, output)
    if not output and sys.stdout.isatty() and any(reader.is_binary and not writer for reader, writer in routes):
        raise InputError(f"{routes[0].reader.name}: the result is no text to show; add -o FILE, --check or --to text")
    job = reviewed or Job(options.load_normalizer(args), formats, args.jobs)
    if output:
        job.save(inputs, output)
        return
    options.refuse_output_onto(inputs)
    edit_count = job.write(routes, sys.stdout.buffer)
    if args.check and edit_count:
        sys.exit(1)


def _reviewed_job(args: Namespace) -> BaseJob:
    from combine.review.applying import ReviewedJob
    from combine.review.decisions import read_decisions

    if not args.decisions:
        raise InputError("--reviewed-only chooses among the edits of a review; add --decisions FILE")
    if args.scheduler:
        raise InputError("--decisions loads no model, and so needs no cluster; drop --scheduler")
    if args.output:
        refuse_replacing(args.output, [args.decisions])
    # --model gets no note, since people repeat it from the command that made the page.
    if unused := options.given_model_options(args):
        log.warning("%s: --decisions takes every edit from its file; `combine review` heeds these", ", ".join(unused))
    decisions = read_decisions(args.decisions)
    return ReviewedJob(decisions, formats_of(args, decisions.lang, decisions.options), args.reviewed_only)


def _check_routes(args: Namespace, formats: Formats, inputs: list[Path]) -> list[Route]:
    from combine.formats.reports.markup import CheckWriter

    if args.output or args.target or args.scheduler or args.track_changes:
        raise InputError("--check only lists the edits; drop -o, --to, --track-changes and --scheduler")
    return [Route(reader, CheckWriter(reader)) for reader in map(formats.reader, inputs)]


def _run_on_cluster(args: Namespace, formats: Formats) -> None:
    from combine.run.cluster import run_on_cluster

    if not args.files or not args.output:
        raise InputError("--scheduler needs input files and a folder for the results; add FILE... -o FOLDER")
    normalizer = options.load_normalizer(args)
    settings = ascii((normalizer.signature, sorted(options.kept_words(args)), formats))
    run_on_cluster(Job(normalizer, formats), args.files, args.output, args.scheduler, settings)
