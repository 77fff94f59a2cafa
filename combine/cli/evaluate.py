"""`combine evaluate`: score a model, or another tool's output, against right answers."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import display_name
from combine.cli import options
from combine.evaluation.learning import Step, learning_curve
from combine.evaluation.predictions import read_predicted_lines, read_predictions
from combine.evaluation.report import html_report
from combine.evaluation.rows import (
    Kind,
    Row,
    adapted_to_corpus,
    kind_of,
    score_lines,
    score_normalizer,
    score_predictions,
)
from combine.evaluation.tables import json_document, terminal_tables
from combine.run.atomic import replace_file
from combine.text.corpus import Corpus

if TYPE_CHECKING:
    from combine.normalizer import Normalizer


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("gold", type=Path, metavar="GOLD", help="tokens with their right answers")
    options.add_model_arguments(parser, many_systems=True)
    parser.set_defaults(model=None)  # so that --predictions alone loads none
    parser.add_argument("--adapt", action="store_true", help="first read all of GOLD's text, without the answers")
    options.add_corpus_arguments(parser)
    for flag, metavar, purpose in (
        ("--predictions", "FILE", "score another tool's `token TAB best TAB second ...`; with --standard, its text"),
        ("--learning-curve", "PAIRS", "also train on growing shares of these pairs"),
    ):
        parser.add_argument(flag, type=Path, action="append", default=[], metavar=metavar, help=purpose)
    parser.add_argument(
        "--kind", choices=get_args(Kind), help="measure a pair list or running text (default: as GOLD looks)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a page with curves and errors")


def run(args: Namespace) -> None:
    gold, *training = options.read_corpora([args.gold, *args.learning_curve], args)
    kind = args.kind or kind_of(gold)
    inputs = [args.gold, *args.predictions, *args.learning_curve, *(args.standard or [])]
    inputs += [*(args.keep or []), *(args.replace or []), *filter(None, [args.terms])]
    if kind == "pairs" and (args.adapt or args.terms):
        raise InputError(f"{gold.name}: is scored as a list of pairs, which has no text to adapt to; give --kind text")
    if args.report and args.report.resolve() in {path.resolve() for path in inputs}:
        raise InputError(f"{args.report}: the report would overwrite this input; name another file")
    # Opened first, so that a bad path shows before the long work.
    with replace_file(args.report) if args.report else nullcontext() as report:
        rows, steps = _score(args, gold, kind, training)
        if report:
            report.write(html_report(f"Evaluation on {gold.name}", rows, steps).encode(errors="replace"))
    output = json_document(rows, steps, gold=gold.name, kind=kind) if args.json else terminal_tables(rows, steps)
    sys.stdout.buffer.write(output.encode(errors="replace"))


def _score(args: Namespace, gold: Corpus, kind: Kind, training: list[Corpus]) -> tuple[list[Row], list[Step]]:
    outputs = {display_name(path): _scorer(path, gold, kind, args) for path in args.predictions}

    def other_tools(has_seen: Callable[[str], bool] | None) -> list[Row]:
        return [scorer(name, has_seen=has_seen) for name, scorer in outputs.items()]

    if outputs and not training and args.model is None and not (args.adapt or options.given_model_options(args)):
        return other_tools(None), []

    args.model = "en" if args.model is None else args.model
    normalizers = _load(args, args.model)

    def score(labelled: dict[str, "Normalizer"]) -> list[Row]:
        log.info("scoring %s on %s", "; ".join(labelled), gold.name)
        if args.adapt:
            labelled = {label: adapted_to_corpus(normalizer, gold) for label, normalizer in labelled.items()}
        return [score_normalizer(label, normalizer, gold, kind) for label, normalizer in labelled.items()]

    first = next(iter(normalizers.values()))
    rows = score(normalizers) + other_tools(first.has_seen)
    if not training:
        return rows, []

    from combine.training import train

    systems = list(dict.fromkeys(name for normalizer in normalizers.values() for name in normalizer.systems))
    train_share = partial(train, lang=first.lang, systems=systems, learn_ranker=args.rank in (None, "learned"))
    return rows, learning_curve(training, train_share, lambda model: score(_load(args, str(model))))


def _scorer(path: Path, gold: Corpus, kind: Kind, args: Namespace) -> Callable[..., Row]:
    """Reads another tool's output, so that its faults show before a model is loaded. Takes a label and `has_seen`."""
    lang = options.model_language(args)
    if gold.lines and kind == "text":
        return partial(
            score_lines, output=read_predicted_lines(path, gold.lines, args.encoding, lang=lang), corpus=gold
        )
    predictions = read_predictions(path, gold, args.encoding, lang=lang)
    return partial(score_predictions, predictions=predictions, corpus=gold, kind=kind)


def _load(args: Namespace, model: str) -> dict[str, "Normalizer"]:
    """A normalizer for each `--systems`, by the label of its row."""
    with_model = Namespace(**vars(args) | {"model": model})
    loaded = [options.load_normalizer(with_model, systems) for systems in args.systems or [None]]
    return {",".join(normalizer.systems): normalizer for normalizer in loaded}
