"""`combine explain`: why a token changes, or why it stays."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from blockseg.errors import InputError
from combine.cli import options
from combine.cli.reading import add_reading_arguments, formats_of
from combine.cli.sections import print_sections
from combine.normalizer import pipeline_of, terms_of, with_terms
from combine.pipeline import Pipeline
from combine.rank.trace import trace
from combine.run.adapting import terms_of_files
from combine.run.finding import find_files
from combine.text.tokens import Sentence


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("token", metavar="TOKEN")
    parser.add_argument("--in", dest="sentence", metavar="SENTENCE", help="its context (default: the token alone)")
    options.add_model_arguments(parser)
    options.add_encoding_argument(parser)
    group = parser.add_argument_group("the whole text")
    group.add_argument(
        "--adapt-to", type=Path, action="append", metavar="FILE|FOLDER", help="read this as evidence; repeatable"
    )
    add_reading_arguments(group)


def run(args: Namespace) -> None:
    text = args.token if args.sentence is None else args.sentence
    normalizer = options.load_normalizer(args)
    if args.adapt_to:
        formats = formats_of(args, normalizer.lang, {})
        normalizer = with_terms(normalizer, terms_of_files(normalizer, formats, find_files(args.adapt_to, formats)))
    pipeline, terms = pipeline_of(normalizer), {term.form: term for term in terms_of(normalizer)}
    found = list(_occurrences(pipeline, args.token, text))
    if not found:
        where = "give a token" if args.sentence is None else "give a sentence that holds it as a whole token"
        raise InputError(f"'{args.token}' is no token of '{text}'; {where}")
    [edits] = pipeline.edit_texts([text])
    for number, (sentence, position) in enumerate(found):
        if number:
            print()
        covering = [edit for edit in edits if edit.start <= sentence.offsets[position] < edit.end]
        token, verdict = sentence.tokens[position], pipeline.explain(sentence, position)
        edit = covering[0] if covering else None
        print_sections(trace(pipeline.resources, token, verdict, edit, terms.get(token.folded)))


def _occurrences(pipeline: Pipeline, wanted: str, text: str) -> Iterator[tuple[Sentence, int]]:
    """What the user calls a token may be several, such as `well-meant`, or a word inside inline code."""
    fold = pipeline.resources.lexicon.language.fold
    parts = [token.folded for sentence in pipeline.tokenizer.sentences(wanted) for token in sentence.tokens]
    for sentence in pipeline.user_rules.on_text(text).sentences:
        words = [fold(token.written) for token in sentence.tokens]
        for position, word in enumerate(words):
            in_code = sentence.tokens[position].rule.is_one_token and fold(wanted) in re.split(r"[\s`]+", word)
            if word == fold(wanted) or in_code:
                yield sentence, position
            elif words[position : position + len(parts)] == parts:
                yield from ((sentence, position + offset) for offset in range(len(parts)))
