"""`combine train`: make a model from pairs, from standard text, or from the decisions of a review."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log
from combine.cli.options import add_corpus_arguments, comma_separated, read_corpora
from combine.review.decisions import Decisions, is_decisions_file, read_decisions
from combine.text.corpus import Corpus


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "pairs",
        type=Path,
        nargs="*",
        metavar="PAIRS",
        help="files of `token TAB standard`, or a review's decisions",
    )
    add("--out", type=Path, required=True, metavar="DIR", help="the model's folder")
    add("--lang", metavar="CODE", help="the language (default: en)")
    add("--lexicon", type=Path, action="append", metavar="FILE", help="a word list or a Hunspell .dic; repeatable")
    add("--text", type=Path, action="append", metavar="FILE", help="sentences, CoNLL-U, ARPA or KenLM; repeatable")
    add("--minutes", type=float, metavar="N", help="the most time for the context network on --text (default: 2)")
    add("--systems", type=comma_separated, metavar="S,S", help="the systems to train (default: mt,crf,spell)")
    add("--config", type=Path, metavar="FILE", help="the systems' settings, as in moses_configs/")
    add("--base", metavar="NAME|DIR", help="add the pairs to this model")
    add("--no-ranker", action="store_true", help="train faster, and copy the English ranker")
    add_corpus_arguments(parser)


def run(args: Namespace) -> None:
    reviews = [path for path in args.pairs if is_decisions_file(path)]
    corpora = read_corpora([path for path in args.pairs if path not in reviews], args)
    saved = [read_decisions(path) for path in reviews]
    if saved:
        corpora += _from_decisions(saved, args)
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
    log.info("Saved the model in %s", args.out)
    if saved:
        from combine.normalizer import Normalizer
        from combine.review.checking import report_unrepeated

        report_unrepeated(Normalizer.load(args.out.resolve()), saved)


def _from_decisions(saved: list[Decisions], args: Namespace) -> list[Corpus]:
    from combine.model.opened import Model
    from combine.review.teaching import training_corpora

    if not args.base:
        name = saved[0].model.removeprefix("model:").partition("@")[0]
        raise InputError(
            f"{saved[0].name}: decisions add to a model; give the one that was reviewed, as in --base {name}"
        )
    base = Model(args.base)
    for decisions in saved:
        if decisions.lang != base.manifest.lang:
            raise InputError(
                f"{decisions.name}: is about '{decisions.lang}' text, but {args.base} is a model of "
                f"'{base.manifest.lang}'; give --base the model that was reviewed"
            )
    return training_corpora(saved, base)
