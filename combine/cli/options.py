"""Options that several commands share."""

from __future__ import annotations

import json
import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import STANDARD_INPUT
from combine.run.finding import Exclusion, find_files
from combine.run.routing import Formats

if TYPE_CHECKING:
    from combine.normalizer import Normalizer
    from combine.text.corpus import Corpus


def add_model_arguments(parser: ArgumentParser, *, many_systems: bool = False, decides: bool = True) -> None:
    """`args.systems` is a list of names or, with `many_systems`, a list of such lists; None if not given.

    `decides` adds the options that bear on whether a token changes at all.
    """
    group = parser.add_argument_group("model")
    group.add_argument("--model", default="en", metavar="NAME|DIR", help="a built-in or trained model (default: en)")
    group.add_argument(
        "--systems",
        type=comma_separated,
        action="append" if many_systems else "store",
        metavar="S,S",
        help="the systems that propose, such as mt,crf,spell" + ("; repeat it to compare" if many_systems else ""),
    )
    group.add_argument("--rank", metavar="R", help="the ranker: learned (default), rules, lm or fuzzy")
    group.add_argument("--engine", metavar="E", help="the decoder for mt and twostep: builtin or moses")
    group.add_argument("--replace", type=Path, action="append", metavar="FILE", help="your own pairs, applied as given")
    if decides:
        group.add_argument("--threshold", type=float, metavar="P", help="change only at this confidence, 0 to 1")
        group.add_argument("--keep", type=Path, action="append", metavar="FILE", help="words and phrases that stay")
        group.add_argument("--ignore", action="append", metavar="REGEX", help="what matches stays; repeatable")
        group.add_argument("--terms", type=Path, metavar="FILE", help="heed this table, as `combine terms` writes it")
        group.add_argument("--tag", action="store_true", help="find word classes for historical; needs [tagger]")
        group.add_argument("--only", type=_kinds, metavar="KIND,KIND", help="make only such edits, such as spelling")
        group.add_argument("--spelling", choices=("british", "american"), help="make one variety of English of both")
    else:
        parser.set_defaults(threshold=None, keep=None, ignore=None, terms=None, tag=False, only=None, spelling=None)


def add_adapting_arguments(parser: ArgumentParser) -> None:
    either = parser.add_argument_group("the whole text (default: each document adapts to itself)")
    add = either.add_mutually_exclusive_group().add_argument
    add("--adapt", action="store_true", help="first read all the inputs as one text, whatever their format")
    add("--no-adapt", action="store_true", help="judge each sentence alone, also in a document")


def adapts_to_all(args: Namespace) -> bool:
    """Whether all the inputs are one body of evidence. A flag wins over its opposite in the settings file."""
    if args.adapt and args.no_adapt and {"--adapt", "--no-adapt"} <= args.policy.only_in_file:
        raise InputError("adapt and no-adapt contradict each other; keep one")
    return args.adapt and not (args.no_adapt and "--adapt" in args.policy.only_in_file)


def adapts_documents(args: Namespace) -> bool:
    """Whether each document is its own body of evidence."""
    return not (args.adapt or args.no_adapt or args.terms)


def given_model_options(args: Namespace) -> list[str]:
    """The flags of `add_model_arguments` that the command line gives, other than --model."""
    parser = ArgumentParser()
    add_model_arguments(parser)
    defaults = vars(parser.parse_args([]))
    changed = [name for name, default in defaults.items() if name != "model" and getattr(args, name) != default]
    flags = ["--" + name.replace("_", "-") for name in changed]
    return [flag for flag in flags if flag not in args.policy.only_in_file]


def load_normalizer(args: Namespace, systems: Sequence[str] | None = None) -> Normalizer:
    """The normalizer that the options ask for. With `many_systems`, pass one of `args.systems` as `systems`."""
    from combine.normalizer import Normalizer, pipeline_of, with_terms
    from combine.rank.adjust.terms.table import read_terms

    normalizer = Normalizer.load(
        args.model,
        systems=systems or args.systems,
        rank=args.rank,
        threshold=args.threshold,
        keep=kept_words(args),
        engine=args.engine,
        tag=args.tag,
        replace=_replacements(args),
        ignore=args.ignore or (),
        only=args.only,
        spelling=args.spelling,
    )
    if not args.terms:
        return normalizer
    language = pipeline_of(normalizer).resources.lexicon.language
    return with_terms(normalizer, read_terms(args.terms, language, normalizer.lang, args.encoding))


def model_language(args: Namespace) -> str:
    """The language of the model that the command uses or trains, which is needed before that model is loaded."""
    if tag := getattr(args, "lang", None):
        return re.split("[-_]", tag.lower())[0]
    from combine.model.layout import MANIFEST
    from combine.model.opened import Model, find_model

    name = getattr(args, "model", None) or getattr(args, "base", None) or "en"
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        return str(json.loads((find_model(name) / MANIFEST).read_bytes())["lang"])
    return Model(name).manifest.lang  # slower, since it checks every file, but it names the fault


def kept_words(args: Namespace) -> list[str]:
    """Those of the files that --keep names, and those that stand in the settings file."""
    if not args.keep:
        return []
    from combine.formats.lists.wordlists import read_word_list

    lang = model_language(args)
    lists = {path: read_word_list(path, args.encoding, lang=lang) for path in args.keep if isinstance(path, Path)}
    for path, words in lists.items():
        if not words:
            log.warning("%s: holds no words, so nothing is kept", path)
    return [word for entry in args.keep for word in lists.get(entry, [entry])]


def _replacements(args: Namespace) -> dict[str, str]:
    """A later file overrides an earlier one. The settings file may hold pairs of its own."""
    if not args.replace:
        return {}
    from combine.formats.lists.replacements import read_replacements

    lang = model_language(args)
    files = [one if isinstance(one, dict) else read_replacements(one, args.encoding, lang=lang) for one in args.replace]
    return {written: standard for pairs in files for written, standard in pairs.items()}


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE|FOLDER", help="default: standard input")
    parser.add_argument(
        "--exclude", type=Exclusion, action="append", metavar="GLOB", help="pass over these, as .gitignore would"
    )
    add_encoding_argument(parser)


def input_paths(args: Namespace, formats: Formats | None = None) -> list[Path]:
    """The files that FILE|FOLDER stand for. A missing one is reported before any work is done.

    A folder's files are chosen by `formats`, or else by the reading options in `args`. No walk takes a file or folder
    that another option names, such as the output or a list of words to keep.
    """
    if formats is None:
        from combine.cli.reading import formats_of

        formats = formats_of(args, model_language(args), {}) if "source" in args else Formats()
    return find_files(args.files or [STANDARD_INPUT], formats, args.exclude or (), named_paths(args))


def named_paths(args: Namespace) -> list[Path]:
    """The files and folders that options name, apart from the inputs."""
    values = [value if isinstance(value, list) else [value] for name, value in vars(args).items() if name != "files"]
    return [path for paths in values for path in paths if isinstance(path, Path)]


def refuse_output_onto(inputs: Sequence[Path]) -> None:
    """`combine FILE >> FILE` would read its own output until the disk is full."""
    with suppress(OSError):  # standard output need not be a file at all
        output = os.fstat(sys.stdout.fileno())
        for path in inputs:
            if path.is_file() and os.path.samestat(path.stat(), output):
                raise InputError(f"{path}: is both input and standard output; write elsewhere, or use -o")


def add_encoding_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="NAME", help="of files that are not UTF-8 (default: by the language)")


def add_corpus_arguments(parser: ArgumentParser) -> None:
    add_encoding_argument(parser)
    parser.add_argument(
        "--standard",
        type=Path,
        action="append",
        metavar="FILE",
        help="the corrected lines of a plain text file; give one for each file",
    )
    parser.add_argument(
        "--columns", type=_two_columns, metavar="A,B", help="names or numbers of the token and standard columns"
    )


def read_corpora(paths: Sequence[Path], args: Namespace) -> list[Corpus]:
    from combine.formats.lists.pairs import read_corpus

    standards = args.standard or [None] * len(paths)
    if len(standards) != len(paths):
        raise InputError(f"{len(paths)} files but {len(standards)} --standard; give one for each, in the same order")
    lang = model_language(args)
    return [
        read_corpus(Path(path), encoding=args.encoding, standard=standard, columns=args.columns, lang=lang)
        for path, standard in zip(paths, standards, strict=True)
    ]


def comma_separated(value: str) -> list[str]:
    names = [name.strip() for name in value.split(",") if name.strip()]
    if not names:
        raise ArgumentTypeError("expected names separated by commas")
    return names


def _kinds(value: str) -> list[str]:
    from combine.text.edits import checked_kinds

    try:
        return list(checked_kinds(comma_separated(value)))
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None


def at_least(minimum: int) -> Callable[[str], int]:
    def whole_number(value: str) -> int:
        if not value.isdecimal() or int(value) < minimum:
            raise ArgumentTypeError(f"expected a whole number from {minimum} up, not {value!r}")
        return int(value)

    return whole_number


def _two_columns(value: str) -> tuple[str, str]:
    names = comma_separated(value)
    if len(names) != 2:
        raise ArgumentTypeError("expected two names or numbers, such as raw,norm or 2,3")
    return names[0], names[1]
