"""`combine explain`: why a token changes, or why it stays."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from blockseg.errors import InputError
from combine.cli import options
from combine.cli.sections import print_sections
from combine.normalizer import pipeline_of
from combine.pipeline import Pipeline
from combine.rank.trace import trace
from combine.text.tokens import Sentence


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("token", metavar="TOKEN")
    parser.add_argument("--in", dest="sentence", metavar="SENTENCE", help="its context (default: the token alone)")
    options.add_model_arguments(parser)
    options.add_encoding_argument(parser)


def run(args: Namespace) -> None:
    text = args.token if args.sentence is None else args.sentence
    pipeline = pipeline_of(options.load_normalizer(args))
    found = list(_occurrences(pipeline, args.token, text))
    if not found:
        where = "give a token" if args.sentence is None else "give a sentence that holds it as a whole token"
        raise InputError(f"'{args.token}' is no token of '{text}'; {where}")
    [edits] = pipeline.edit_texts([text])
    for number, (sentence, position) in enumerate(found):
        if number:
            print()
        covering = [edit for edit in edits if edit.start <= sentence.offsets[position] < edit.end]
        verdict = pipeline.explain(sentence, position)
        print_sections(trace(pipeline.resources, sentence.tokens[position], verdict, covering[0] if covering else None))


def _occurrences(pipeline: Pipeline, wanted: str, text: str) -> Iterator[tuple[Sentence, int]]:
    """What the user calls a token may be several, such as `well-meant`."""
    fold = pipeline.resources.lexicon.language.fold
    parts = [token.folded for sentence in pipeline.tokenizer.sentences(wanted) for token in sentence.tokens]
    for sentence in pipeline.user_rules.on_text(text).sentences:
        words = [fold(token.written) for token in sentence.tokens]
        for position, word in enumerate(words):
            if word == fold(wanted):
                yield sentence, position
            elif words[position : position + len(parts)] == parts:
                yield from ((sentence, position + offset) for offset in range(len(parts)))
