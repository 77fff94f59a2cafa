"""Which output each input gets, and which files are worked on together."""

import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import BLOCK_SIZE, STANDARD_INPUT, display_name
from combine.formats import FORMATS
from combine.run.routing import Formats

_MOST_IN_A_BUNDLE = 250
_BUNDLE_BYTES = range(BLOCK_SIZE // 8, 2 * BLOCK_SIZE)
_BUNDLES_FOR_A_WORKER = 3

Stamp = tuple[int, int]
"""A file's size and the time of its last change, by which a later change shows."""


class Assignment(NamedTuple):
    source: Path
    """As the user would write it."""
    stamp: Stamp | None
    """None for a pipe, and for a file that cannot be seen."""
    output: str = ""
    """An absolute path. It is empty if the result is printed."""

    @property
    def name(self) -> str:
        return display_name(self.source)

    @property
    def size(self) -> int:
        return self.stamp[0] if self.stamp else 0


def stamp_of(file: Path | str | int) -> Stamp | None:
    """Of a regular file, by its path or its descriptor."""
    with suppress(OSError):
        status = os.stat(file)  # noqa: PTH116
        return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None
    return None


def plan_printing(files: Iterable[Path]) -> list[Assignment]:
    return [Assignment(path, None if path == STANDARD_INPUT else stamp_of(path)) for path in files]


def plan_in_place(files: Iterable[Path]) -> list[Assignment]:
    """A named link leads to the file that is replaced. A file that is reached twice is done once."""
    places, plan = _RealPlaces(), dict[str, Assignment]()
    for assignment in plan_printing(files):
        _refuse_pipe(assignment, "--in-place")
        real = places.of(str(assignment.source))
        plan.setdefault(real, assignment._replace(output=real))
    return list(plan.values())


def plan_folder(formats: Formats, named: Sequence[Path], files: Iterable[Path], folder: Path) -> list[Assignment]:
    """Outputs mirror the files' paths below the folder that holds all of `named`, the FILE and FOLDER arguments."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; name a folder for the outputs")
    places, real_folder, here = _RealPlaces(), folder.resolve(), str(Path.cwd())

    def full(path: Path) -> str:
        return os.path.normpath(os.path.join(here, path))  # noqa: PTH118

    root = os.path.commonpath([full(path if path.is_dir() else path.parent) for path in named])
    assignments = {full(one.source): one for one in plan_printing(files)}
    real_sources = {places.of(str(one.source)) for one in assignments.values()}
    plan: dict[str, Assignment] = {}
    for source, assignment in assignments.items():
        _refuse_pipe(assignment, "a folder of outputs")
        name = _output_name(formats, assignment.source, source.removeprefix(root).lstrip(os.sep))
        output = os.path.join(real_folder, name)  # noqa: PTH118
        if places.of(output) in real_sources:
            remedy = "name another folder with -o, or give --in-place"
            raise InputError(f"{folder / name}: an output would replace this input; {remedy}")
        if output in plan:
            raise InputError(f"{plan[output].name} and {assignment.name} would both become {folder / name}; rename one")
        plan[output] = assignment._replace(output=output)
    return list(plan.values())


def _output_name(formats: Formats, source: Path, name: str) -> str:
    name = name.removesuffix(".xz")  # read, but not written
    with suppress(InputError):  # it is raised again in the file's turn, and does not stop the others
        if formats.target and formats.target != formats.of_input(source):
            return str(Path(name.removesuffix(".gz")).with_suffix(FORMATS[formats.target].extensions[0]))
    return name


def _refuse_pipe(assignment: Assignment, what: str) -> None:
    source = assignment.source
    if not assignment.stamp and (source == STANDARD_INPUT or source.is_fifo() or source.is_char_device()):
        raise InputError(f"{assignment.name}: is not a file, as {what} needs; name files or folders")


class _RealPlaces:
    """Resolves links, in each folder only once."""

    def __init__(self) -> None:
        self._folders: dict[str, str] = {}

    def of(self, path: str) -> str:
        if os.path.islink(path):  # noqa: PTH114
            return os.path.realpath(path)
        folder, name = os.path.split(path)
        if folder not in self._folders:
            self._folders[folder] = os.path.realpath(folder)
        return os.path.join(self._folders[folder], name)  # noqa: PTH118


def bundles_of(assignments: Sequence[Assignment], workers: int) -> Iterator[list[Assignment]]:
    """Runs of files that together fill a batch of the normalizer.

    For several workers they shrink towards the end, so that all finish at about the same time.
    """
    left = sum(assignment.size for assignment in assignments)
    shares = _BUNDLES_FOR_A_WORKER * workers if workers > 1 else 1
    least = min(_BUNDLE_BYTES.start, left / shares)
    bundle: list[Assignment] = []
    size = 0
    for assignment in assignments:
        most = min(max(left / shares, least), _BUNDLE_BYTES.stop)
        if bundle and (size + assignment.size > most or len(bundle) == _MOST_IN_A_BUNDLE):
            yield bundle
            bundle, size, left = [], 0, left - size
        bundle.append(assignment)
        size += assignment.size
    if bundle:
        yield bundle
