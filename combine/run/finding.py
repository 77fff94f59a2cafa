"""Turns the FILE and FOLDER arguments of a command into files."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import STANDARD_INPUT, read_start
from combine.formats import FORMATS
from combine.formats.base import Reader
from combine.formats.names import extension
from combine.run.notes import held_notes
from combine.run.routing import Formats

RECEIPTS = ".blocknorm"
"""The hidden folder by which an output folder is known."""

_HIDDEN = (".", "~$")
"""Word and Excel mark an open file with a twin that starts with the second."""
_FOR_PROGRAMS = re.compile(r"(?i)(.*requirements([-_.].*)?|constraints|cmakelists|cmakecache|robots)\.txt")
_PROSE_ELEMENT = re.compile(r"<(\w+:)?(TEI|p|para|l|s|text|body)[\s>]")
_XML_SAMPLE = 1 << 16
_LACKS_TEXT = re.compile(r"choose (another )?with --(column|field)")
"""The remedy that a reader gives when a table or JSON file has no text under the usual name."""


class Exclusion(NamedTuple):
    """A pattern in the language of `.gitignore`."""

    pattern: str
    base: Path | None = None
    """The folder that a pattern with a slash starts from. None is both the working folder and the one being walked."""


class _Patterns:
    def __init__(self, base: Path, lines: Iterable[str]) -> None:
        from pathspec import GitIgnoreSpec

        self._prefix = str(base).rstrip(os.sep) + os.sep
        self._spec = GitIgnoreSpec.from_lines(lines)

    def verdict(self, path: str) -> bool | None:
        """Whether they rule out this absolute path, which for a folder ends in a slash. None if they say nothing."""
        inside = path.removeprefix(self._prefix)
        return self._spec.check_file(inside).include if inside and inside != path else None


def find_files(
    paths: Sequence[Path], formats: Formats, exclusions: Sequence[Exclusion] = (), skipped: Iterable[Path] = ()
) -> list[Path]:
    """The named files, and in each folder's place the files below it that hold prose, by name.

    A note counts what was passed over. `skipped` are the command's own files and folders, such as its output.
    """
    for path in paths:
        if path != STANDARD_INPUT and not path.exists():
            raise InputError(f"{path}: no such file; name a file or a folder, or send the text to standard input")
    walk = _Walk(formats, exclusions, skipped)
    files: list[Path] = []
    for path in paths:
        if path != STANDARD_INPUT and path.is_dir():
            files += walk.files(path)
        elif path == STANDARD_INPUT or not walk.excludes_named(path):
            files.append(path)
    if not files:
        names = ", ".join(map(str, paths))[:200]
        counts = f" (passed over: {walk.account()})" if walk.passed_over else ""
        raise InputError(f"{names}: no files to read{counts}; name the files themselves")
    if walk.passed_over:
        log.info("Passed over: %s", walk.account())
    return files


def absolute(path: Path) -> Path:
    """Without `..`, but with its links as they are."""
    return Path(os.path.normpath(path.absolute()))


class _Walk:
    def __init__(self, formats: Formats, exclusions: Sequence[Exclusion], skipped: Iterable[Path]) -> None:
        self.passed_over: Counter[str] = Counter()
        self._formats, self._exclusions = formats, exclusions
        self._skipped = {str(path.resolve()) for path in skipped}
        self._seen: set[str] = set()
        self._readers: dict[str, list[type[Reader]]] = {}

    def account(self) -> str:
        return ", ".join(f"{times:,} {why}" for why, times in sorted(self.passed_over.items()))

    def excludes_named(self, path: Path) -> bool:
        """Only the command line's own patterns rule out a file that it names, as with `*.md --exclude README.md`."""
        if not self._exclusions:
            return False
        full = absolute(path)
        patterns = self._typed if full.is_relative_to(Path.cwd()) else self._excluding(Path(full.anchor), None)
        if is_excluded := bool(patterns.verdict(str(full))):
            self.passed_over["excluded"] += 1
        return is_excluded

    @cached_property
    def _typed(self) -> _Patterns:
        return self._excluding(Path.cwd(), None)

    def _excluding(self, start: Path, base: Path | None) -> _Patterns:
        anchor = re.compile(rf"^(\.|{re.escape(str(start))})/")  # people write `./drafts` and whole paths too
        try:
            return _Patterns(start, [anchor.sub("/", one.pattern) for one in self._exclusions if one.base == base])
        except ValueError as error:
            raise InputError(f"--exclude: {error}; write it as a line of .gitignore") from None

    def files(self, folder: Path) -> Iterator[Path]:
        real = folder.resolve()
        excluding = []
        for base in {one.base for one in self._exclusions}:
            if base:
                excluding += _sparing(real, [self._excluding(base, base)])
            else:
                excluding += [self._excluding(real, None), *_sparing(real, [self._typed])]
        return self._below(folder, str(real), excluding, _sparing(real, _ignored_above(real)))

    def _below(self, folder: Path, real: str, excluding: list[_Patterns], ignoring: list[_Patterns]) -> Iterator[Path]:
        """`ignoring` has the nearest `.gitignore` first, since that overrules the others."""
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError:
            yield folder  # reading it reports the fault, as for any bad file
            return
        if any(entry.name == ".gitignore" for entry in entries):
            ignoring = [*_read_ignored(Path(real), ".gitignore"), *ignoring]
        for entry in entries:
            place, is_folder = f"{real.rstrip(os.sep)}{os.sep}{entry.name}", entry.is_dir(follow_symlinks=False)
            if place in self._skipped or place in self._seen:
                continue
            path, marked = folder / entry.name, place + os.sep * is_folder
            verdicts = (patterns.verdict(marked) for patterns in ignoring)
            if entry.name.startswith(_HIDDEN):
                self.passed_over["hidden"] += 1
            elif any(patterns.verdict(marked) for patterns in excluding):
                self.passed_over["excluded"] += 1
            elif next((verdict for verdict in verdicts if verdict is not None), False):
                self.passed_over["ignored by git"] += 1
            elif entry.is_symlink():
                self.passed_over["linked from elsewhere"] += 1
            elif is_folder and (path / RECEIPTS).is_dir():
                self.passed_over["written by an earlier run"] += 1
            elif is_folder:
                yield from self._below(path, place, excluding, ignoring)
            elif reason := self._reason_to_pass(path) if entry.is_file() else "in other formats":
                self.passed_over[reason] += 1
            else:
                self._seen.add(place)
                yield path

    def _reason_to_pass(self, path: Path) -> str | None:
        """Only what surely holds no prose is passed over. A damaged file is taken, so that its fault is reported."""
        suffix = extension(path)
        if suffix not in self._readers:
            self._readers[suffix] = self._fitting_readers(suffix)
        readers = self._readers[suffix]
        if not readers or _FOR_PROGRAMS.fullmatch(path.name):
            return "in other formats"
        if self._formats.source or all(reader.is_plain_text for reader in readers):
            return None
        try:
            name = self._formats.of_input(path)
            # Normalizing it would overwrite its second column, and any table without a header looks like one.
            if name == "norm":
                return "with a token a line (--from norm takes them)"
            if suffix == ".xml" and not _PROSE_ELEMENT.search(read_start(path, "latin-1", _XML_SAMPLE)):
                return "in XML without paragraphs (--from xml takes them)"
            if {"column", "field"} & set(FORMATS[name].module.READER.options) and not self._chosen_options():
                _read_first_text(self._formats.reader(path))
        except InputError as error:
            if _LACKS_TEXT.search(str(error)):
                return "with no column or field named text"
        return None

    def _fitting_readers(self, suffix: str) -> list[type[Reader]]:
        """Those for this extension that heed what the user gave: --column takes only tables, for example."""
        source = self._formats.source
        names = [name for name, one in FORMATS.items() if suffix in (*one.extensions, *one.misnomers)]
        if source:
            may_be_txt = suffix == ".txt" and not FORMATS[source].module.READER.is_binary
            names = [source] if source in names or may_be_txt else []
        readers = [FORMATS[name].module.READER for name in names]
        return [reader for reader in readers if self._chosen_options() <= set(reader.options)]

    def _chosen_options(self) -> set[str]:
        """Of the options that only some formats have, those that the user gave."""
        given = {field.name for field in fields(self._formats) if getattr(self._formats, field.name)} - {"lang"}
        if given <= {"source", "target", "encoding"}:
            return set()  # and no format need be imported
        return given & {option for one in FORMATS.values() for option in one.module.READER.options}


def _read_first_text(reader: Reader) -> None:
    with held_notes():
        for chunk in reader.chunks():
            if any(not passage.is_filler for passage in reader.parse(chunk)):
                return


def _sparing(folder: Path, patterns: list[_Patterns]) -> list[_Patterns]:
    """Those that do not rule out the folder itself. The user has named it, and so wants what is in it."""
    return [one for one in patterns if not one.verdict(f"{folder}{os.sep}")]


def _ignored_above(folder: Path) -> list[_Patterns]:
    """The patterns that a repository sets outside this folder of it, the nearest first."""
    chain = [folder, *folder.parents]
    depth = next((depth for depth, one in enumerate(chain) if os.path.lexists(one / ".git")), None)
    if depth is None:
        return []
    nearer = [patterns for one in chain[1 : depth + 1] for patterns in _read_ignored(one, ".gitignore")]
    return [*nearer, *_read_ignored(chain[depth], ".git/info/exclude")]


def _read_ignored(folder: Path, name: str) -> list[_Patterns]:
    """As git does, it passes over a file that cannot be read and a line that is no pattern."""
    from pathspec import GitIgnoreSpec

    try:
        lines = (folder / name).read_text("utf-8-sig", "surrogateescape").splitlines()
    except OSError:
        return []
    valid = []
    for line in lines:
        with suppress(ValueError, re.error):
            GitIgnoreSpec.from_lines([line])
            valid.append(line)
    return [_Patterns(folder, valid)]
