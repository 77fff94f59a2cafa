"""Parquet, which streams in batches of rows. The chosen columns are normalized, and all others stay as they are.

A chunk holds only the columns that the work needs. To write the file back, `assemble` reads it a second time. All that
needs PyArrow is in `rows/arrow.py`, which is imported only for a Parquet file.
"""

from collections.abc import Callable, Iterable, Iterator
from importlib.util import find_spec
from itertools import chain, islice
from typing import Any, NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import MAX_LINE_LENGTH
from combine.formats.base import Chunk, Reader, Source, TableWriter
from combine.formats.names import DEFAULT_NAME, column_index, no_such_column
from combine.formats.passage import Passage
from combine.formats.records.rows.fields import Field, added_columns, as_record, distinct_names, record_ending_at
from combine.formats.records.rows.spans import mapped_spans


class _Batch(NamedTuple):
    names: list[str]
    """Of the columns with texts."""
    texts: list[list[str | None]]
    spans: list[list[Any]]
    """These two have the values of each column."""
    json_objects: list[str]
    """The whole rows, if they go into another format."""


class ParquetReader(Reader):
    """A passage's `line` is the number of its row, from 1."""

    options = ("column", "add_column", "spans")
    is_binary = has_records = is_table = True

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        _require_pyarrow(self.name)

    def _columns(self, table: Any) -> tuple[list[int], list[int]]:
        """The places of the columns with texts, and of those with spans."""

        def place_of(name: str) -> int:
            if (place := column_index(table.names, name)) is not None:
                return place
            if name.isdecimal() and 0 < int(name) <= len(table.names):
                return int(name) - 1
            is_spans = name in self.source.span_fields
            raise no_such_column(self.name, name, table.names if is_spans else table.text_names, is_spans=is_spans)

        texts = list(dict.fromkeys(map(place_of, self.source.columns or [DEFAULT_NAME])))
        for place in texts:
            table.require_text(place)
        return texts, list(dict.fromkeys(map(place_of, self.source.span_fields)))

    def chunks(self) -> Iterator[Chunk]:
        from combine.formats.records.rows import arrow

        with arrow.InputTable(self.source) as table:
            texts, spans = self._columns(table)
            self.column_names = names = distinct_names(table.names)
            row = 1
            for batch, columns in table.batches(texts + spans, whole=self.source.is_converted):
                values = [column.to_pylist() for column in columns]
                objects = arrow.json_objects(batch, names) if self.source.is_converted else []
                chosen = [names[place] for place in texts]
                yield Chunk([], row, _Batch(chosen, values[: len(texts)], values[len(texts) :], objects))
                row += batch.num_rows

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        batch: _Batch = chunk.context
        for place, texts in enumerate(zip(*batch.texts, strict=True)):
            row = chunk.line + place
            if any(text and len(text) > MAX_LINE_LENGTH for text in texts):
                raise InputError(f"{self.name}, row {row}: a cell of over {MAX_LINE_LENGTH:,} characters; cut it up")
            fields = [
                Field(text or "", row, path=(name,), is_null=text is None)
                for name, text in zip(batch.names, texts, strict=True)
            ]
            fields[-1].record = [column[place] for column in batch.spans]
            yield from as_record(fields, batch.json_objects[place] if batch.json_objects else "")

    def rewrite(self, passage: Passage) -> list[Any] | None:
        """For the last field of a row: its normalized texts, then its mapped spans."""
        if not (fields := record_ending_at(passage)):
            return None
        spans = [mapped_spans(one, fields[0], f"{self.name}, row {passage.line}") for one in passage.record]
        return [None if field.is_null else field.normalized for field in fields] + spans

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        from combine.formats.records.rows import arrow

        rows = filter(None, chain.from_iterable(rewritten))
        with arrow.InputTable(self.source) as table:
            texts, spans = self._columns(table)
            added = added_columns(self.source, table.names, texts, spans)
            replaced, copied = ([], texts + spans) if self.source.add_column else (texts, spans)
            yield from table.rewritten(
                replaced, dict(zip(added, copied, strict=True)), lambda count: list(islice(rows, count))
            )
        if next(rows, None):
            raise InputError(f"{self.name}: changed while it was read; run the command again")


class ParquetWriter(TableWriter):
    def __init__(self, reader: Reader) -> None:
        super().__init__(reader)
        _require_pyarrow(str(reader.source.output or "--to parquet"))

    def table(self, columns: list[str], rows: Callable[[], Iterator[dict[str, str]]]) -> Iterator[bytes]:
        from combine.formats.records.rows import arrow

        return arrow.new_file(columns, rows)


def _require_pyarrow(name: str) -> None:
    if not find_spec("pyarrow"):
        raise InputError(f"{name}: Parquet needs PyArrow; install it with: pip install 'blocknorm[parquet]'")


READER, WRITER = ParquetReader, ParquetWriter
