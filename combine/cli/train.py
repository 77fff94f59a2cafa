"""`combine train`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from combine.cli.options import add_corpus_arguments, comma_separated, read_corpora


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("pairs", type=Path, nargs="+", metavar="PAIRS", help="files of `token TAB standard`")
    add("--out", type=Path, required=True, metavar="DIR", help="the model's folder")
    add("--lang", metavar="CODE", help="the language (default: en)")
    add("--lexicon", type=Path, action="append", metavar="FILE", help="a word list or a Hunspell .dic; repeatable")
    add("--text", type=Path, action="append", metavar="FILE", help="sentences, CoNLL-U, ARPA or KenLM; repeatable")
    add("--minutes", type=float, metavar="N", help="the most time for the context network on --text (default: 3)")
    add("--systems", type=comma_separated, metavar="S,S", help="the systems to train (default: mt,crf,spell)")
    add("--config", type=Path, metavar="FILE", help="the systems' settings, as in moses_configs/")
    add("--base", metavar="NAME|DIR", help="add the pairs to this model")
    add("--no-ranker", action="store_true", help="train faster, and use the built-in model's ranker")
    add_corpus_arguments(parser)


def run(args: Namespace) -> None:
    corpora = read_corpora(args.pairs, args)
    from combine.training import train

    train(
        corpora,
        args.out,
        lang=args.lang,
        systems=args.systems,
        lexicons=args.lexicon or (),
        texts=args.text or (),
        config=args.config,
        base=args.base,
        encoding=args.encoding,
        learn_ranker=not args.no_ranker,
        minutes=args.minutes,
    )
