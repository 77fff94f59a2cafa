"""`combine`: normalize files or standard input."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from blockseg.errors import InputError
from combine.cli import options
from combine.run.job import READERS, WRITERS, Formats, Job


def add_arguments(parser: ArgumentParser) -> None:
    options.add_input_arguments(parser)
    options.add_model_arguments(parser)
    group = parser.add_argument_group("formats")
    group.add_argument("--from", dest="source", choices=READERS, help="default: by the file's extension, else text")
    group.add_argument("--to", dest="target", choices=WRITERS, help="default: by the extension of -o, else the input's")
    group.add_argument("--column", metavar="NAME|N", help="the CSV or TSV column to normalize (default: text)")
    group.add_argument("--field", metavar="NAME", help="the JSON Lines field to normalize (default: text)")
    group.add_argument("-o", dest="output", type=Path, metavar="FILE", help="write here, and only on success")
    group = parser.add_argument_group("scale").add_mutually_exclusive_group()
    group.add_argument("--jobs", type=options.at_least(1), default=1, metavar="N", help="use N processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster; -o then names a folder")


def run(args: Namespace) -> None:
    inputs = options.input_paths(args)
    formats = Formats(args.source, args.target, args.column, args.field, args.encoding)
    if args.scheduler:
        _run_on_cluster(args, formats)
        return
    target = formats.of_output(inputs, args.output)  # before the model loads, so that a mistake shows at once
    job = Job(options.load_normalizer(args), formats, args.jobs)
    if args.output and args.output != Path("-"):
        job.save(inputs, args.output)
    else:
        options.refuse_output_onto(inputs)
        job.write(inputs, target, sys.stdout.buffer)


def _run_on_cluster(args: Namespace, formats: Formats) -> None:
    from combine.run.cluster import run_on_cluster

    if not args.files or not args.output:
        raise InputError("--scheduler needs input files and a folder for the results; add FILE... -o FOLDER")
    normalizer = options.load_normalizer(args)
    settings = ascii((normalizer.signature, sorted(options.kept_words(args)), formats))
    run_on_cluster(Job(normalizer, formats), args.files, args.output, args.scheduler, settings)
