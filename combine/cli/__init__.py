"""The `combine` command: picks the subcommand, and turns failures into one line and an exit status."""

import argparse
import atexit
import errno
import gc
import importlib
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from blockseg.errors import EngineError, InputError
from blockseg.progress import log
from combine.cli.flags import note_repeats
from combine.cli.settings import Policy, add_settings_arguments, resolve
from combine.version import installed_version

_SUBCOMMANDS = {
    "suggest": "list standard forms for each token",
    "explain": "show why a token changes or stays",
    "review": "write a page on which to accept, reject and correct the edits",
    "terms": "write a table of a text's doubtful words, with a verdict on each to check",
    "train": "build a model from token pairs or standard text, or add to one",
    "evaluate": "score a model against labelled data",
    "info": "describe a model, the settings and this installation",
}
_WITHOUT_SETTINGS = ("train", "evaluate")
"""A model or a score depends on its command line alone, so that it can be made again anywhere."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


class _ShowVersion(argparse.Action):
    """Unlike argparse's own action, looks the version up only when asked, which keeps the start short."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print("blocknorm", installed_version() or "(not installed)")
        parser.exit()


def main(argv: Sequence[str] | None = None) -> None:
    output_is_closed = _fill_closed_streams()
    progress = logging.StreamHandler()
    log.addHandler(progress)
    log.setLevel(logging.INFO)
    # As an exception, a polite kill lets unfinished output be cleared away.
    on_terminate = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        _drop_output()
        sys.exit(141)
    except InputError as error:
        _fail(str(error), 2)
    except EngineError as error:
        _fail(str(error), 1)
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        if output_is_closed and isinstance(error, OSError) and error.errno == errno.EBADF:
            _fail("standard output is closed; redirect it, or write to a file with -o", 1)
        if isinstance(error, OSError) and error.strerror:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else error.strerror, 1)
        _fail(f"{type(error).__name__}: {error} (PYTHONDEVMODE=1 shows the traceback)", 1)
    finally:
        signal.signal(signal.SIGTERM, on_terminate)
        log.removeHandler(progress)


def _run(arguments: list[str]) -> None:
    name = arguments.pop(0) if arguments and arguments[0] in _SUBCOMMANDS else "normalize"
    if name in ("normalize", "suggest", "review", "terms"):
        # These make many small objects but no cycles, and multiply no matrices.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)  # or Python would look for cycles once more
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    parser = _parser_of(name)
    args = parser.parse_intermixed_args(arguments)
    note_repeats(parser, arguments)
    args.policy = Policy()
    if name not in _WITHOUT_SETTINGS:
        others = (other for other in ("normalize", *_SUBCOMMANDS) if other not in (name, *_WITHOUT_SETTINGS))
        args.policy = resolve(parser, arguments, args, map(_parser_of, others))
    try:
        importlib.import_module(f"combine.cli.{name}").run(args)
    except InputError as error:
        raise InputError(f"{error}{args.policy.hint_for(str(error))}") from error


def _parser_of(name: str) -> argparse.ArgumentParser:
    if name in _SUBCOMMANDS:
        parser = _Parser(f"combine {name}", description=_SUBCOMMANDS[name].capitalize() + ".", allow_abbrev=False)
    else:
        parser = _Parser(
            "combine",
            description="Turn non-standard spelling into standard spelling.",
            epilog="other commands, each with its own --help:\n"
            + "\n".join(f"  combine {command:<13} {summary}" for command, summary in _SUBCOMMANDS.items()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    importlib.import_module(f"combine.cli.{name}").add_arguments(parser)
    if name not in _WITHOUT_SETTINGS:
        add_settings_arguments(parser)
    return parser


def _fill_closed_streams() -> bool:
    """Open each standard stream that came closed, or the next file would get its number. True if output was one.

    Messages are then dropped, and reading the input or writing a result fails.
    """
    output_is_closed = sys.stdout is None
    for name, mode, access in (("stdin", "r", os.O_WRONLY), ("stdout", "w", os.O_RDONLY), ("stderr", "w", os.O_WRONLY)):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode))
    return output_is_closed


def _fail(message: str, status: int) -> NoReturn:
    try:
        sys.stdout.flush()
    except OSError:
        _drop_output()
    print("combine:", " ".join(message.splitlines()), file=sys.stderr)
    sys.exit(status)


def _drop_output() -> None:
    """Keep Python from trying again, noisily, to flush standard output as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
