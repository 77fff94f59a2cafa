"""`combine suggest`: the likeliest standard forms of each token."""

import sys
from argparse import ArgumentParser, Namespace

from combine.cli import options
from combine.formats.base import Source
from combine.formats.records.norm import first_column
from combine.formats.records.token_files import unquoted_blocks

_BATCH_SIZE = 256
"""Full candidate lists are large, so a block of input is taken in parts."""


def add_arguments(parser: ArgumentParser) -> None:
    options.add_input_arguments(parser)
    options.add_model_arguments(parser, decides=False)
    parser.add_argument(
        "--top", type=options.at_least(0), default=20, metavar="N", help="forms for each token; 0 is all (default: 20)"
    )


def run(args: Namespace) -> None:
    inputs = options.input_paths(args)
    options.refuse_output_onto(inputs)
    normalizer = options.load_normalizer(args)
    sources = [Source(path, options.model_language(args), args.encoding) for path in inputs]
    for block in (block for source in sources for block in unquoted_blocks(source)):
        cells = [first_column(line) for line in block if not line.isspace()]
        for start in range(0, len(cells), _BATCH_SIZE):
            batch = cells[start : start + _BATCH_SIZE]
            found = iter(normalizer.suggest_many([cell.strip() for cell in batch if cell.strip()], top=args.top))
            rows = (
                [cell, *(candidate.word for candidate in next(found))] if cell.strip() else [cell] for cell in batch
            )
            sys.stdout.buffer.write("".join("\t".join(row) + "\n" for row in rows).encode())
        sys.stdout.buffer.flush()
