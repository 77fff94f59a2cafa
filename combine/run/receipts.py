"""What lets a second run do only the files that are missing or out of date, on one machine or on a cluster.

Each bundle of files gets a journal of its own, so no two processes ever write to one. A journal has a line for each
finished file, its receipt, and before that the file's tallies if a summary is wanted. A receipt is written just before
the output takes its place, and counts only while the output has the size and time that it states. So a kill at any
moment leaves no output that is wrongly taken for done, and no finished one that would be normalized a second time.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from blockseg.errors import InputError
from combine.formats.reports.tally import Tally
from combine.run.atomic import create_locked, remove_if_unlocked
from combine.run.plan import Assignment, Stamp, stamp_of

_SUFFIX = ".receipts"
_TALLY, _RECEIPT = b"tally ", b"done "


class Receipt(NamedTuple):
    output: str
    output_stamp: Stamp | None
    source_name: str
    source_stamp: Stamp | None
    """What a later run must find. For a file that was replaced in place, it is `output_stamp`."""
    settings: str
    edit_count: int
    is_written: bool
    """False if the file was left untouched."""
    journal: str
    """Its name in the folder of receipts."""
    tally_span: tuple[int, int] | None
    """Where the file's tallies start and end in the journal."""


class Journal:
    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self.name = file, name

    @property
    def position(self) -> int:
        return self._file.tell()

    def add_tally(self, tally: Tally) -> None:
        self._file.write(_TALLY + json.dumps(tally).encode() + b"\n")

    def add_receipt(self, receipt: Receipt) -> None:
        self._file.write(_RECEIPT + json.dumps(receipt).encode() + b"\n")
        self._file.flush()


@dataclass(frozen=True)
class Receipts:
    folder: Path
    settings: str
    """It must change whenever the results would."""

    def prepare(self) -> None:
        if self.folder.is_symlink():
            raise InputError(f"{self.folder}: is a symbolic link, which could lead out of the folder; remove it")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            if ignore_all := create_locked(str(self.folder / ".gitignore")):
                with ignore_all:
                    ignore_all.write(b"*\n")
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            cause = str(error.strerror).lower()
            raise InputError(f"{self.folder.parent}: {cause}; name a folder you can write in") from None

    @contextmanager
    def journal(self) -> Iterator[Journal]:
        file = None
        while not file:
            name = os.urandom(8).hex() + _SUFFIX
            file = create_locked(str(self.folder / name))
        with file:
            yield Journal(file, name)

    def of_finished(self, plan: Sequence[Assignment]) -> dict[str, Receipt]:
        """The receipts that still hold, by output. Journals that tell of no existing output are removed."""
        wanted = {assignment.output: assignment for assignment in plan}
        finished: dict[str, Receipt] = {}
        for path in sorted(self.folder.glob(f"*{_SUFFIX}")):
            current = [one for one in _read_receipts(path) if one.output_stamp == stamp_of(one.output)]
            if not current:
                remove_if_unlocked(str(path))
            for receipt in current:
                if not (assignment := wanted.get(receipt.output)):
                    continue
                expected = (assignment.source.name, assignment.stamp, self.settings, path.name)
                if (receipt.source_name, receipt.source_stamp, receipt.settings, receipt.journal) == expected:
                    finished[receipt.output] = receipt
        return finished

    def tallies(self, receipt: Receipt) -> Iterator[Tally]:
        start, end = receipt.tally_span or (0, 0)
        with (self.folder / receipt.journal).open("rb") as file:
            file.seek(start)
            while file.tell() < end:
                try:
                    yield Tally.from_json(json.loads(file.readline().removeprefix(_TALLY)))
                except (ValueError, TypeError):
                    raise InputError(f"{file.name}: is damaged; delete it, and run the same command again") from None


def _read_receipts(path: Path) -> Iterator[Receipt]:
    """A line that was cut short or damaged is no receipt, so its file is done again."""
    with suppress(OSError), path.open("rb") as file:
        for line in file:
            if line.startswith(_RECEIPT):
                with suppress(ValueError, TypeError):
                    cells = json.loads(line.removeprefix(_RECEIPT))
                    receipt = Receipt._make(tuple(cell) if isinstance(cell, list) else cell for cell in cells)
                    if isinstance(receipt.output, str):
                        yield receipt
