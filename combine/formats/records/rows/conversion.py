"""Makes one table of the records of one or more files, with a column for every key that any record has.

A late record may bring a new key, or a value of another type, and a pipe cannot be read twice. So the rows wait in a
temporary file until the last has come.
"""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO, Any

from combine.formats.base import Chunk, Reader, TableWriter
from combine.formats.passage import Passage
from combine.formats.records import json_spans
from combine.formats.records.rows.fields import PLAIN_COLUMNS, record_ending_at
from combine.formats.records.rows.results import names_results, with_results
from combine.result import Edit

Cells = dict[str, str]
"""The JSON text of each cell of a row, by its column."""


class Spool:
    """The rows of one output, kept on disk."""

    def __init__(self, writer: TableWriter) -> None:
        self._writer = writer
        self._columns: dict[str, None] = {}
        self._file: IO[bytes] | None = None

    def add_columns(self, names: Iterable[str]) -> None:
        self._columns |= dict.fromkeys(names)

    def add_rows(self, rows: list[Cells]) -> None:
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        for row in rows:
            self.add_columns(row)
        pickle.dump(rows, self._file)

    def table(self) -> Iterator[bytes]:
        """The whole output. The spool is empty afterwards."""
        try:
            yield from self._writer.table(list(self._columns), self._rows)
        finally:
            if self._file:
                self._file.close()
            self._columns, self._file = {}, None

    def _rows(self) -> Iterator[Cells]:
        if file := self._file:
            end = file.seek(0, 2)
            file.seek(0)
            while file.tell() < end:
                yield from pickle.load(file)


class Conversion(Reader):
    """Reads a file as its own reader does, and writes the records as rows of a table.

    `in_place` says that a normalized text takes the place of its original. `is_binary` is said of the output.
    """

    def __init__(self, reader: Reader, spool: Spool | None = None, *, in_place: bool, is_binary: bool = False) -> None:
        super().__init__(reader.source)
        self._reader, self._spool, self._in_place = reader, spool, in_place
        # What is read decides how the text is judged, and what is written whether a terminal can show it.
        vars(self).update(is_document=reader.is_document, has_records=reader.has_records, is_binary=is_binary)
        vars(self).update(is_one_text=reader.is_one_text)

    def __reduce__(self) -> tuple[Any, ...]:
        """The spool stays in the process that writes."""
        return partial(type(self), in_place=self._in_place), (self._reader,)

    def chunks(self) -> Iterator[Chunk]:
        """Files need not agree in their headers."""
        return (chunk._replace(heading=None) for chunk in self._reader.chunks())

    def parse(self, chunk: Chunk) -> Iterable[Passage]:
        return self._reader.parse(chunk)

    def admits(self, passage: Passage, edit: Edit) -> bool:
        return self._reader.admits(passage, edit)

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        return self._reader.positions(passage, offsets)

    def rewrite(self, passage: Passage) -> Cells | None:
        if not (fields := record_ending_at(passage)):
            return None
        written = with_results(passage.json_object, fields, self._reader, in_place=self._in_place, edits=False)
        if not written:
            return None
        written = json_spans.on_one_line(written)
        return {member.key: written[member.start : member.end] for member in json_spans.members(written, 0)}

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        assert self._spool
        if not (self._in_place or names_results(self.source)):
            self._spool.add_columns(PLAIN_COLUMNS)
        for rows in rewritten:
            self._spool.add_rows([row for row in rows if row is not None])
        self._spool.add_columns(self._reader.column_names)  # a table with no rows still has these
        if self.source.number == self.source.file_count:
            yield from self._spool.table()
