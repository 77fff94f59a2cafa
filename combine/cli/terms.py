"""`combine terms`: write the table of a text's doubtful words, with a verdict on each."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log
from combine.cli import options
from combine.cli.reading import add_reading_arguments, formats_of, refuse_replacing
from combine.formats.base import encode
from combine.normalizer import pipeline_of, terms_of
from combine.rank.adjust.terms.table import VERDICTS, Term, first_remark, read_terms, table_lines
from combine.run.adapting import terms_of_files
from combine.run.atomic import replace_file

_DELIMITERS = {".tsv": "\t", ".txt": "\t", "": "\t", ".csv": ","}


def add_arguments(parser: ArgumentParser) -> None:
    options.add_input_arguments(parser)
    add = parser.add_argument
    add("-o", dest="output", type=Path, metavar="TERMS.tsv", help="or .csv; if it exists, its verdicts stay")
    add("--jobs", type=options.at_least(1), default=1, metavar="N", help="use N processes")
    options.add_model_arguments(parser)
    add_reading_arguments(parser.add_argument_group("formats"))


def run(args: Namespace) -> None:
    output, formats = args.output, formats_of(args, options.model_language(args), {})
    delimiter = _DELIMITERS.get(output.suffix.lower() if output else "")
    if not delimiter:
        raise InputError(f"{output}: the terms are a table of text; end its name in .tsv or .csv")
    inputs = options.input_paths(args, formats)
    if output:
        refuse_replacing(output, inputs)
    with replace_file(output) if output else nullcontext(sys.stdout.buffer) as file:
        normalizer = options.load_normalizer(args)
        earlier = list(terms_of(normalizer))
        if output and output.is_file() and output.stat().st_size:
            if remark := first_remark(output, normalizer.lang, args.encoding):
                raise InputError(
                    f"{output}: {remark} would be lost; name a new file with -o, and this one with --terms"
                )
            language = pipeline_of(normalizer).resources.lexicon.language
            earlier += read_terms(output, language, normalizer.lang, args.encoding)
        terms = _with_earlier_verdicts(terms_of_files(normalizer, formats, inputs, args.jobs), earlier)
        file.writelines(map(encode, table_lines(terms, delimiter)))
    if output:
        verdicts = Counter(term.verdict for term in terms)
        log.info("Wrote %s. Forms: %s", output, ", ".join(f"{verdicts[one]:,} {one}" for one in VERDICTS))
    if earlier:
        log.info("Earlier verdicts that stay: %s", f"{len({term.form for term in earlier}):,}")


def _with_earlier_verdicts(proposed: Sequence[Term], earlier: Sequence[Term]) -> list[Term]:
    """Nothing tells a verdict that a person has chosen from one that was proposed, so all stay. The counts are new."""
    settled, terms = {term.form: term for term in earlier}, []
    for term in proposed:
        old = settled.pop(term.form, term)
        terms.append(term._replace(verdict=old.verdict, replacements=old.replacements, confidence=old.confidence))
    return [*terms, *settled.values()]
