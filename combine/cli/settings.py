"""`blocknorm.toml`, and how it and the flags become one set of settings.

The keys are the long options of the commands' own parsers, and each value passes the same check as on the command
line. So a new option is a key without more ado. One that writes files or sends text away belongs in `_FLAGS_ONLY`.
"""

# Unlike those of pathlib, these tests of a name raise nothing if it is too long or its user is unknown.
# ruff: noqa: PTH110, PTH111, PTH112, PTH113

import os
import re
import stat
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from combine.cli.flags import given_flags, is_repeatable, is_switch, options_of

FILE_NAME = "blocknorm.toml"

_FLAGS_ONLY = {
    *("in-place", "summary", "scheduler", "check", "diff", "decisions", "reviewed-only"),
    *("settings", "no-settings", "help", "version"),
}
"""A file that is merely found must not choose what a command does, which files it writes or where the text goes."""
_ADDING_UP = {"keep", "replace", "ignore", "exclude"}
"""Their flags add to the file's values, so that one more word to keep does not expose all the others."""
_LIKE_A_PATH = re.compile(r"(?i)\.{0,2}/.*|~/.*|.+\.(txt|tsv|csv|dic|list|lst|json|md|xlsx|gz|xz)")


class Setting(NamedTuple):
    key: str
    value: Any
    """As the option's parser gives it."""
    is_from_file: bool
    is_from_flag: bool


@dataclass(frozen=True)
class Policy:
    """What is not left to its default, and where it comes from. The values are in the command's arguments too."""

    file: Path | None = None
    settings: Sequence[Setting] = field(default_factory=tuple)

    @property
    def only_in_file(self) -> set[str]:
        """The flags, such as `--model`, that the file has set and the command line has not."""
        return {f"--{setting.key}" for setting in self.settings if not setting.is_from_flag}

    def hint_for(self, message: str) -> str:
        """What to add to an error that speaks of an option which the user did not type."""
        for key, value, is_from_file, _ in self.settings:
            word = f"--{key}" if len(key) <= len("from") else key  # the short ones are everyday words
            if is_from_file and (word in message or (isinstance(value, str) and f"{value}:" in message)):
                return f" ({key} is set in {self.file}; --no-settings ignores that file)"
        return ""


def add_settings_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(f"settings (default: the nearest {FILE_NAME}, here or above)")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--settings", type=Path, metavar="FILE", help="take the long options from this TOML file")
    either.add_argument("--no-settings", action="store_true", help="read no such file")


def resolve(
    parser: ArgumentParser, arguments: Sequence[str], args: Namespace, other_parsers: Iterable[ArgumentParser]
) -> Policy:
    """Complete `args`, which `parser` has made of `arguments`, from the settings file.

    A key that only `other_parsers` know is for another command, and is passed over.
    """
    path = None if args.no_settings else args.settings or find_settings(Path.cwd())
    table, given, known = _read(path) if path else {}, given_flags(parser, arguments), keys_of(parser)
    if path and (foreign := [key for key in table if key not in known]):
        _refuse_unknown(path, foreign, set(known), other_parsers)
    settings = []
    for key, option in known.items():
        is_from_flag = f"--{key}" in given
        is_from_file = key in table and (not is_from_flag or key in _ADDING_UP)
        if path and key in table:
            value = _checked(path, key, option, table[key])  # also if a flag wins, so that a mistake shows at once
            if is_from_file:
                setattr(args, option.dest, value + getattr(args, option.dest) if is_from_flag else value)
        if is_from_file or is_from_flag:
            settings.append(Setting(key, getattr(args, option.dest), is_from_file, is_from_flag))
    return Policy(path, tuple(settings))


def find_settings(folder: Path) -> Path | None:
    """The nearest settings file, unless a stranger has left it where anyone can write, as in /tmp."""
    for place in (folder, *folder.parents):
        path = place / FILE_NAME
        if not os.path.lexists(path):
            continue
        if place.stat().st_mode & stat.S_IWOTH and path.lstat().st_uid not in (os.geteuid(), 0):
            log.warning("%s: is another user's, in a folder open to all, and so not read; --settings reads it", path)
            return None
        return path
    return None


def keys_of(parser: ArgumentParser) -> dict[str, Action]:
    """The options that a file can set, by their keys."""
    long_options = {flag[2:]: option for flag, option in options_of(parser).items() if flag.startswith("--")}
    return {key: option for key, option in long_options.items() if key not in _FLAGS_ONLY}


def _read(path: Path) -> dict[str, Any]:
    """The file's values by key. A key may have `_` for `-`."""
    import tomllib

    from blockseg.textfile import read_lines

    try:
        table = tomllib.loads("\n".join(read_lines(path)) + "\n")
    except tomllib.TOMLDecodeError as error:
        remedy = "write lines such as model = \"de\", with plain spaces and quotes, and 'single quotes' around a \\"
        raise InputError(f"{path}: is not TOML: {error}; {remedy}") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply; a value is a word, a number or a list of words") from None
    values = {key.replace("_", "-"): value for key, value in table.items()}
    if len(values) < len(table):
        twice = next(key for key in table if "_" in key and key.replace("_", "-") in table)
        raise InputError(f"{_place(path, twice)}: {twice} is set twice, once with hyphens; keep one")
    return values


def _place(path: Path, key: str) -> str:
    """The file's name, and the line that sets a key, which tomllib does not tell."""
    from blockseg.textfile import read_lines

    start = re.compile(rf"""[\s\["']*{"[-_]".join(map(re.escape, re.split("[-_]", key)))}["']?\s*[=.\]]""")
    lines = (number for number, line in enumerate(read_lines(path), 1) if start.match(line))
    return f"{path}, line {line}" if (line := next(lines, None)) else str(path)


def _refuse_unknown(path: Path, keys: list[str], known: set[str], other_parsers: Iterable[ArgumentParser]) -> None:
    for parser in other_parsers:  # each takes time to make
        known = known | keys_of(parser).keys()
        if known.issuperset(keys):
            return
    from difflib import get_close_matches

    for key in keys:
        if key in _FLAGS_ONLY or key in ("o", "output"):
            flag = "-o" if key not in _FLAGS_ONLY else f"--{key}"
            raise InputError(f"{_place(path, key)}: a file cannot set {key}; give {flag} on the command line")
        if key in ("tool", "blocknorm", "combine"):
            raise InputError(f"{_place(path, key)}: the file has no sections; remove this heading")
        if key not in known:
            [nearest] = get_close_matches(key.lower(), sorted(known), 1, cutoff=0)
            raise InputError(f"{_place(path, key)}: unknown key '{key}'; the nearest is '{nearest}'")


def _checked(path: Path, key: str, option: Action, value: Any) -> Any:
    """The value as the parser would have stored it."""
    try:
        return _converted(key, option, value, path.absolute().parent)
    except (ArgumentTypeError, InputError) as error:
        raise InputError(f"{_place(path, key)}: {key}: {error}") from None


def _converted(key: str, option: Action, value: Any, folder: Path) -> Any:
    if is_switch(option):
        if not isinstance(value, bool):
            raise ArgumentTypeError(f"expected true or false, without quotes, not {value!r}")
        return option.const if value else option.default
    if is_repeatable(option):
        return [_entry(key, option, one, folder) for one in (value if isinstance(value, list) else [value])]
    if isinstance(value, list) and "," in str(option.metavar) and all(isinstance(one, str) for one in value):
        value = ",".join(value)
    return _single(option, value, folder)


def _entry(key: str, option: Action, value: Any, folder: Path) -> Any:
    """One of an option's several values. Words to keep and pairs to replace can stand in the file itself."""
    if key == "keep" and isinstance(value, str) and value and not _LIKE_A_PATH.fullmatch(value):
        # `TCP/IP` is a word and `lists/terms` a file. So is `Makefile`, but more likely meant as a word.
        is_file = os.path.isfile(folder / value)
        if is_file and "/" not in value and value.islower():
            log.warning("%s: keep takes '%s' as a word; for the file of that name, write ./%s", FILE_NAME, value, value)
        if not is_file or "/" not in value:
            return value
    if key == "replace" and isinstance(value, Mapping):
        if wrong := [written for written, standard in value.items() if not isinstance(standard, str)]:
            raise ArgumentTypeError(
                f"{wrong[0]!r} has no text to become; quote a word with a dot, and put other keys above [replace]"
            )
        return dict(value)
    if key == "exclude":
        return _single(option, value, folder)._replace(base=folder.resolve())
    return _single(option, value, folder)


def _single(option: Action, value: Any, folder: Path) -> Any:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ArgumentTypeError(f"expected one value, as for {option.option_strings[-1]}, not {value!r}")
    if value == "" or "\0" in str(value):
        raise ArgumentTypeError(f"expected a value, not {value!r}; remove it to get the default")
    try:
        result: Any = option.type(str(value)) if callable(option.type) else str(value)
    except ValueError:
        raise ArgumentTypeError(f"expected a number, not {value!r}") from None
    if option.choices is not None and result not in option.choices:
        raise ArgumentTypeError(f"expected one of {', '.join(map(str, option.choices))}, not {value!r}")
    if isinstance(result, Path):
        result = folder / os.path.expanduser(result)
        if not os.path.exists(result):
            raise ArgumentTypeError(f"no such file: {result}; a path starts from the folder of the settings file")
    elif re.search("DIR|FOLDER", str(option.metavar)) and _names_a_model_folder(result, folder):
        result = str(folder / os.path.expanduser(result))
    return result


def _names_a_model_folder(name: str, folder: Path) -> bool:
    """Or else it is a model's name. A folder of German texts called `de` does not hide the model of that name."""
    from combine.model.opened import builtin_names

    return name.startswith((".", "~")) or (name not in builtin_names() and os.path.isdir(folder / name))
