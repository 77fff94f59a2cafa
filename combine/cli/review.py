"""`combine review`: write the page on which to accept, reject and correct edits."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log
from combine.cli import options
from combine.cli.reading import add_reading_arguments, formats_of, refuse_replacing
from combine.review.commands import next_steps
from combine.review.decisions import OPTIONS, Decision, Decisions, read_decisions
from combine.review.page import render_page
from combine.review.placing import OtherTextError, decisions_for
from combine.review.proofs import Proof, make_proof
from combine.review.word_types import add_suggestions, word_types
from combine.run.adapting import adapted_to_files
from combine.run.atomic import replace_file


def add_arguments(parser: ArgumentParser) -> None:
    options.add_input_arguments(parser)
    add = parser.add_argument
    add("-o", dest="output", type=Path, required=True, metavar="PAGE.html", help="the page to write")
    add("--decisions", type=Path, metavar="FILE", help="start with the decisions that an earlier page saved")
    add("--jobs", type=options.at_least(1), default=1, metavar="N", help="use N processes")
    options.add_model_arguments(parser)
    options.add_adapting_arguments(parser)
    add_reading_arguments(parser.add_argument_group("formats"))


def run(args: Namespace) -> None:
    inputs = list(dict.fromkeys(options.input_paths(args)))
    if args.output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{args.output}: a browser would not open this as a page; end the name in .html")
    refuse_replacing(args.output, [*inputs, args.decisions])
    saved = read_decisions(args.decisions) if args.decisions else None
    formats = formats_of(args, options.model_language(args), saved.options if saved else {})
    readers = [formats.reader(path) for path in inputs]
    with replace_file(args.output) as file:
        normalizer, scores, adapts = options.load_normalizer(args), None, options.adapts_documents(args)
        if options.adapts_to_all(args):
            normalizer, scores = adapted_to_files(normalizer, formats, inputs, args.jobs)
        proofs = [make_proof(normalizer, one, args.jobs, adapts_documents=adapts, scores=scores) for one in readers]
        if not any(proof.passages for proof in proofs):
            raise InputError(f"{', '.join(proof.name for proof in proofs)}: no text to review; name a file with some")
        earlier = _carried_over(saved, proofs) if saved else [[] for _ in proofs]
        types = word_types(normalizer, proofs)
        add_suggestions(normalizer, types)
        given = {name: value for name in OPTIONS if (value := getattr(formats, name))}
        model, lang, steps = normalizer.signature, normalizer.lang, next_steps(inputs, args.model)
        file.write(render_page(proofs, types, earlier, model=model, lang=lang, options=given, next_steps=steps))
    edit_counts = [len(word_type.edits) for word_type in types if word_type.edits]
    log.info("Wrote %s. Edits: %s; word types: %s", args.output, f"{sum(edit_counts):,}", f"{len(edit_counts):,}")


def _carried_over(saved: Decisions, proofs: list[Proof]) -> list[list[Decision]]:
    """The decisions on each file. Some files may be new to the review, but not all."""
    earlier: list[list[Decision]] = []
    refusals = {}
    for proof in proofs:
        try:
            earlier.append(decisions_for(saved, proof.name, proof.sha256, [one.text for one in proof.passages]))
        except OtherTextError as error:
            earlier.append([])
            refusals[proof.name] = error
    if len(refusals) == len(proofs):
        raise refusals[proofs[0].name]
    for name in refusals:
        log.warning("%s: %s has no decisions on it, so it starts unreviewed", name, saved.name)
    return earlier
