"""What a parser's options are, and which of them a command line gives. Only this module looks inside argparse."""

import argparse
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import takewhile

from blockseg.progress import log


def options_of(parser: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    """By each of their flags, such as `--model`."""
    return {flag: action for action in parser._actions for flag in action.option_strings}


def adopt(parser: argparse.ArgumentParser, options: Iterable[argparse.Action], title: str) -> None:
    """Give a parser those of another's options that it lacks."""
    group, known = parser.add_argument_group(title), options_of(parser)
    for option in options:
        if option.option_strings[0] not in known:
            group._add_action(option)


def is_switch(option: argparse.Action) -> bool:
    return option.nargs == 0


def is_repeatable(option: argparse.Action) -> bool:
    return isinstance(option, argparse._AppendAction)


def given_flags(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> Counter[str]:
    """How often each flag stands among arguments that the parser has accepted. It takes no flag for a value."""
    known = options_of(parser)
    words = takewhile(lambda word: word != "--", arguments)
    flags = (word.partition("=")[0] if word.startswith("--") else word[:2] for word in words)
    return Counter(flag for flag in flags if flag in known)


def note_repeats(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> None:
    """Warn of each option that takes one value and got several. It is no error, since scripts override that way."""
    known = options_of(parser)
    for flag, times in given_flags(parser, arguments).items():
        if times > 1 and not is_switch(known[flag]) and not is_repeatable(known[flag]):
            log.warning("%s is given %d times, but takes one value; only the last counts", flag, times)
