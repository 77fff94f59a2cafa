"""Reads and writes Parquet with PyArrow, never holding more than a few megabytes of rows."""

import base64
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from typing import Any, Self

import pyarrow as pa
import pyarrow.parquet as pq

from blockseg.errors import InputError
from combine.formats.base import Source
from combine.formats.records.rows.results import to_json

_BATCH_BYTES, _BATCH_ROWS = 1 << 18, 2048
"""A batch has at most about this size."""
_ROW_GROUP_BYTES = 1 << 23
"""A row group is held until it is written, so one that takes more memory than this is written as several."""
_ARROW_SCHEMA = b"ARROW:schema"
_POLARS_ENUM = b"_PL_ENUM_VALUES"
"""A column's key that starts so lists its only values. Polars reads any other as null."""
_SPARK_SCHEMA = b"org.apache.spark.sql.parquet.row.metadata"
"""Spark trusts this key over the file's own schema, and would not see an added column."""
_CODECS = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}
"""Where a file's metadata and the writer name a compression differently."""
_UNFIT = (pa.ArrowException, OverflowError, TypeError, ValueError)
"""What PyArrow raises for values that have no one type."""

Rows = Callable[[], Iterator[dict[str, str]]]


class InputTable:
    """An open Parquet file."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        if not source.path.is_file():
            raise InputError(f"{self._name}: Parquet is read from its end, so it must be a file; name one")
        with self._reading():
            self._file = self._open(source, "ns")
            if not self._times_fit(source):
                self._file.close()
                self._file = self._open(source, "us")
            self._schema = self._file.schema_arrow
        self.names: list[str] = self._schema.names
        self.text_names = [field.name for field in self._schema if _is_text(field.type)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    @staticmethod
    def _open(source: Source, time_unit: str) -> Any:
        # With a buffer, pages are read as they are needed, and not a whole row group at once.
        return pq.ParquetFile(source.path, buffer_size=1 << 16, pre_buffer=False, coerce_int96_timestamp_unit=time_unit)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError) as error:
            cause = str(error).partition("\n")[0].partition(". ")[0][:120]
            raise InputError(f"{self._name}: not readable as Parquet ({cause}); copy or export it again") from None

    def _leaves(self) -> list[Any]:
        return [self._file.schema.column(place) for place in range(self._file.metadata.num_columns)]

    def _times_fit(self, source: Source) -> bool:
        """Whether Spark's INT96 times all lie between 1677 and 2262. In nanoseconds, others would wrap round."""
        if not (paths := [leaf.path for leaf in self._leaves() if leaf.physical_type == "INT96"]):
            return True
        with self._open(source, "us") as coarse:
            try:
                both = (file.iter_batches(columns=paths, use_threads=False) for file in (coarse, self._file))
                for in_microseconds, in_nanoseconds in zip(*both, strict=True):
                    in_microseconds.cast(in_nanoseconds.schema)
            except pa.ArrowInvalid:
                return False
        return True

    def require_text(self, place: int) -> None:
        field = self._schema.field(place)
        if not (_is_text(field.type) or pa.types.is_null(field.type)):
            choices = ", ".join(self.text_names)[:200]
            remedy = f"choose with --column from: {choices}" if choices else "cast it to string first"
            raise InputError(f"{self._name}: the column {field.name!r} holds {field.type!s:.60}, not text; {remedy}")

    def _group(self, number: int, names: list[str] | None = None) -> Iterator[Any]:
        """The batches of one row group."""
        group = self._file.metadata.row_group(number)
        size = max(1, min(_BATCH_ROWS, _BATCH_BYTES * group.num_rows // max(1, group.total_byte_size)))
        with self._reading():
            for batch in self._file.iter_batches(size, [number], names, use_threads=False):
                batch.validate(full=True)
                yield batch

    def batches(self, places: Sequence[int], *, whole: bool) -> Iterator[tuple[Any, list[Any]]]:
        """Each batch, with its columns at these places. It has all the others only if it must be `whole`."""
        names = [self.names[place] for place in places]
        # PyArrow chooses columns by name, and takes a dot for a step into a struct.
        whole = whole or any("." in name or self.names.count(name) > 1 for name in names)
        for number in range(self._file.num_row_groups):
            for batch in self._group(number, None if whole else list(dict.fromkeys(names))):
                yield batch, [batch.column(key) for key in (places if whole else names)]

    def rewritten(
        self, replaced: Sequence[int], added: dict[str, int], next_rows: Callable[[int], list[list[Any]]]
    ) -> Iterator[bytes]:
        """The file with new values in the `replaced` columns, and with `added` ones, each typed like the one named.

        `next_rows(count)` gives the values of so many more rows, for those columns in that order.
        """
        schema, models = self._schema, [*replaced, *added.values()]
        for field in map(schema.field, replaced):
            if any(key.startswith(_POLARS_ENUM) for key in field.metadata or ()):
                raise InputError(
                    f"{self._name}: the column {field.name!r} is an Enum of fixed values; give --add-column"
                )
        for name, model in added.items():
            schema = schema.append(pa.field(name, schema.field(model).type))

        def changed(batch: Any) -> Any:
            rows, columns = next_rows(batch.num_rows), batch.columns
            if len(rows) < batch.num_rows:
                raise InputError(f"{self._name}: changed while it was read; run the command again")
            new = [_like(columns[model], values) for model, values in zip(models, zip(*rows, strict=True), strict=True)]
            for place, column in zip(replaced, new, strict=False):
                columns[place] = column
            return pa.RecordBatch.from_arrays(columns + new[len(replaced) :], schema=schema)

        metadata = dict(self._file.metadata.metadata or {})
        # Arrow's own copy of the schema stays as it is, unless it must be written again with the added columns.
        renews_schema = bool(added and metadata.pop(_ARROW_SCHEMA, None))
        if added:
            metadata.pop(_SPARK_SCHEMA, None)
            schema = schema.with_metadata(metadata)
        groups = (map(changed, self._group(number)) for number in range(self._file.num_row_groups))
        return _written(schema, groups, metadata, store_schema=renews_schema, **self._storage())

    def _storage(self) -> dict[str, Any]:
        """The options of the writer that store the columns as this file does."""
        leaves, metadata = self._leaves(), self._file.metadata
        codec = metadata.row_group(0).column(0).compression if metadata.num_row_groups else "SNAPPY"
        decimals = [leaf.physical_type for leaf in leaves if leaf.logical_type.type == "DECIMAL"]
        return {
            "compression": _CODECS.get(codec, codec),
            "store_decimal_as_integer": any(kind.startswith("INT") for kind in decimals),
            "use_deprecated_int96_timestamps": any(leaf.physical_type == "INT96" for leaf in leaves),
            "use_compliant_nested_type": not any(".list.item" in leaf.path for leaf in leaves),
        }


def _is_text(kind: Any) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_string_view(kind)


def _like(model: Any, values: Sequence[Any]) -> Any:
    """A column of the model's type. Categories keep their order, which may mean something."""
    if not pa.types.is_dictionary(model.type):
        return pa.array(values, model.type)
    renamed = dict(zip(model.to_pylist(), values, strict=True))
    categories = [renamed.get(old, old) for old in model.dictionary.to_pylist()]
    names = dict.fromkeys(name for name in [*categories, *values] if name is not None)
    places = {name: place for place, name in enumerate(names)}
    indices = pa.array([places.get(value) for value in values], model.type.index_type)
    return pa.DictionaryArray.from_arrays(
        indices, pa.array([*names], model.type.value_type), ordered=model.type.ordered
    )


def _written(
    schema: Any, groups: Iterable[Iterable[Any]], metadata: dict[bytes, bytes], **options: Any
) -> Iterator[bytes]:
    """The bytes of a Parquet file, as the batches of its row groups come."""
    sink = io.BytesIO()

    def drained() -> bytes:
        content = sink.getvalue()
        sink.seek(0)
        sink.truncate()
        return content

    # PyArrow counts the bytes that it writes, so the sink may be emptied under it.
    with pq.ParquetWriter(sink, schema, **options) as writer:
        for batches in groups:
            for run in _runs(batches):
                table = pa.Table.from_batches(run, schema)
                writer.write_table(table, row_group_size=table.num_rows)
                yield drained()
        if metadata:
            writer.add_key_value_metadata(metadata)
    yield drained()


def _runs(batches: Iterable[Any]) -> Iterator[list[Any]]:
    run, size = [], 0
    for batch in batches:
        run.append(batch)
        size += batch.nbytes
        if size >= _ROW_GROUP_BYTES:
            yield run
            run, size = [], 0
    if run:
        yield run


def json_objects(batch: Any, names: Sequence[str]) -> list[str]:
    """Each row as the text of a JSON object."""
    columns = [column.cast(_without_times(column.type)).to_pylist() for column in batch.columns]
    return [_json(dict(zip(names, row, strict=True))) for row in zip(*columns, strict=True)]


def _without_times(kind: Any) -> Any:
    """The type with strings for dates and times, since Python's own have no nanoseconds and end at the year 9999."""
    if pa.types.is_temporal(kind):
        return pa.string()
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_without_times(field.type)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        return pa.large_list(_without_times(kind.value_type))
    return kind


def _json(value: Any) -> str:
    """A decimal keeps its digits, bytes become Base64, and NaN and infinity, which JSON lacks, become strings."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{to_json(key)}: {_json(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_json, value)) + "]"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, bytes):
        return to_json(base64.b64encode(value).decode())
    if isinstance(value, float) and not math.isfinite(value):
        return f'"{to_json(value)}"'
    return to_json(value if value is None or isinstance(value, str | int | float) else str(value))


def new_file(columns: list[str], rows: Rows) -> Iterator[bytes]:
    """A Parquet file of JSON values. A column whose values fit no one type without loss holds them as text."""
    kinds: dict[str, Any] = dict.fromkeys(columns, pa.null())
    for batch in _batched(rows()):
        for name, kind in kinds.items():
            kinds[name] = kind and _widened(kind, [row.get(name, "null") for row in batch])
    # A type that suits late values may not suit early ones: a float cannot hold every 64-bit integer.
    for batch in _batched(rows()):
        for name, kind in kinds.items():
            kinds[name] = kind if kind and _holds(kind, [row.get(name, "null") for row in batch]) else None
    schema = pa.schema([(name, kind or pa.string()) for name, kind in kinds.items()])
    batches = (
        pa.record_batch([_column([row.get(name, "null") for row in batch], kinds[name]) for name in columns], schema)
        for batch in _batched(rows())
    )
    return _written(schema, [batches], {})


def _batched(rows: Iterator[dict[str, str]]) -> Iterator[list[dict[str, str]]]:
    return iter(lambda: list(islice(rows, _BATCH_ROWS)), [])


def _widened(kind: Any, cells: list[str]) -> Any:
    """The type that has room for these cells too, or None."""
    try:
        schemas = [pa.schema([("column", one)]) for one in (kind, pa.array(map(json.loads, cells)).type)]
        return pa.unify_schemas(schemas, promote_options="permissive").field(0).type
    except _UNFIT:
        return None


def _holds(kind: Any, cells: list[str]) -> bool:
    """Parquet has no place for an empty object, and PyArrow would take `true` among numbers for 1."""
    if "struct<>" in str(kind) or (not pa.types.is_boolean(kind) and {"true", "false"}.intersection(cells)):
        return False
    try:
        _column(cells, kind)
    except _UNFIT:
        return False
    return True


def _column(cells: list[str], kind: Any) -> Any:
    if kind:
        return pa.array([json.loads(cell) for cell in cells], kind)
    texts = (None if cell == "null" else json.loads(cell) if cell.startswith('"') else cell for cell in cells)
    return pa.array([text and text.encode(errors="backslashreplace") for text in texts], pa.string())
