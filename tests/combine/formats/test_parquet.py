import csv
import json
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from combine.formats.base import Source
from combine.formats.records.parquet import ParquetReader
from combine.formats.records.rows import arrow

TEXTS, STANDARD = ["see u", None, "", "gonna", "you", "u"], ["see you", None, "", "going to", "you", "you"]


def varied_table(kind):
    columns = {
        "id": pa.array([2**63 + n for n in range(6)], pa.uint64()),
        "text": pa.array(TEXTS).cast(kind),
        "note": ["u"] * 6,
        "price": pa.array([Decimal("0.10")] * 6, pa.decimal128(5, 2)),
        "seen": pa.array([10**18 + 1] * 6, pa.timestamp("ns", "UTC")),
        "tags": [[{"day": date(2020, 1, 2)}], [], None] * 2,
        "image": [b"\xff\x00"] * 6,
    }
    schema = pa.table(columns).schema
    schema = schema.set(0, schema.field(0).with_nullable(False).with_metadata({"unit": "none"}))
    return pa.table(columns, schema.with_metadata({"made by": "a test"}))


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.dictionary(pa.int8(), pa.string())], ids=str)
@pytest.mark.parametrize(
    "options", [{"compression": "zstd"}, {"store_schema": False, "store_decimal_as_integer": True}]
)
def test_only_the_column_changes(combine, monkeypatch, kind, options):
    monkeypatch.setattr(arrow, "_BATCH_ROWS", 3)
    pq.write_table(varied_table(kind), "a.parquet", row_group_size=4, **options)
    assert combine("a.parquet -o b.parquet", {}) == ""
    old, new = pq.ParquetFile("a.parquet"), pq.ParquetFile("b.parquet")
    assert new.schema.equals(old.schema)
    assert new.schema_arrow.equals(old.schema_arrow, check_metadata=True)
    assert new.metadata.metadata == old.metadata.metadata
    assert new.read()["text"].to_pylist() == STANDARD
    assert new.read().drop_columns("text").equals(old.read().drop_columns("text"))
    groups = [new.metadata.row_group(number) for number in range(new.num_row_groups)]
    assert [group.num_rows for group in groups] == [4, 2]
    assert groups[0].column(1).compression == old.metadata.row_group(0).column(1).compression


def test_a_file_of_spark_keeps_its_far_dates_and_its_keys(combine):
    table = pa.table({"text": ["u"], "until": pa.array([datetime(9999, 12, 31, 1, 2, 3, 4)])})
    keys = {b"org.apache.spark.version": b"3", b"org.apache.spark.sql.parquet.row.metadata": b"{}"}
    with pq.ParquetWriter(
        "a.parquet", table.schema, store_schema=False, use_deprecated_int96_timestamps=True
    ) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(keys)
    assert combine("a.parquet -o b.parquet", {}) == combine("a.parquet --add-column -o c.parquet", {}) == ""
    assert pq.read_table("b.parquet", coerce_int96_timestamp_unit="us")["until"] == table["until"]
    assert pq.read_metadata("b.parquet").schema.column(1).physical_type == "INT96"
    assert pq.read_metadata("b.parquet").metadata == keys
    assert list(pq.read_metadata("c.parquet").metadata) == [b"org.apache.spark.version"]


def test_times_of_impala_keep_their_nanoseconds(combine):
    table = pa.table({"text": ["u"], "seen": pa.array([10**18 + 1], pa.timestamp("ns"))})
    pq.write_table(table, "a.parquet", store_schema=False, use_deprecated_int96_timestamps=True)
    assert combine("a.parquet -o b.parquet", {}) == ""
    assert pq.read_table("b.parquet")["seen"] == table["seen"]


def test_categories_keep_their_order(combine):
    column = pa.DictionaryArray.from_arrays([2, 0], ["u", "unused", "gonna"], ordered=True)
    pq.write_table(pa.table({"text": column}), "a.parquet")
    assert combine("a.parquet -o b.parquet", {}) == ""
    assert pq.read_table("b.parquet")["text"].chunk(0).dictionary.to_pylist() == ["you", "unused", "going to"]


def test_an_enum_of_polars_takes_no_new_values(combine):
    program = "import polars as pl; pl.DataFrame({'text': ['u']}, {'text': pl.Enum(['u'])}).write_parquet('a.parquet')"
    subprocess.run([sys.executable, "-c", program], check=True)  # its threads would linger here
    assert "give --add-column" in combine("a.parquet -o b.parquet", {})
    assert combine("a.parquet --add-column -o b.parquet", {}) == ""
    assert pq.read_table("b.parquet").to_pylist() == [{"text": "u", "text_normalized": "you"}]


def test_several_columns_with_added_ones_and_spans(combine):
    spans = pa.array([[{"start": 2, "end": 4}], None], pa.list_(pa.struct({"start": pa.int32(), "end": pa.int32()})))
    table = pa.table({"a.b": ["u ok", None], "c": ["gonna", "u"], "at": spans})
    pq.write_table(table, "a.parquet")
    assert combine("a.parquet --column a.b --column 2 --add-column --spans at --jobs 2 -o a.parquet", {}) == ""
    written = pq.read_table("a.parquet")
    assert written.select([0, 1, 2]).equals(table)
    assert written["normalized_at"].type == written["at"].type
    assert written.select([3, 4, 5]).to_pydict() == {
        "a.b_normalized": ["you ok", None],
        "c_normalized": ["going to", "you"],
        "normalized_at": [[{"start": 4, "end": 6}], None],
    }


def test_a_large_row_group_streams(dictionary, tmp_path, monkeypatch):
    monkeypatch.setattr(arrow, "_BATCH_ROWS", 100)
    monkeypatch.setattr(arrow, "_ROW_GROUP_BYTES", 1000)
    pq.write_table(pa.table({"text": [f"row {number}" for number in range(1000)]}), tmp_path / "a.parquet")
    reader, read = ParquetReader(Source(tmp_path / "a.parquet")), []

    def rewritten():
        for chunk in reader.chunks():
            read.append(chunk.line)
            yield [reader.rewrite(passage) for passage in reader.parse(chunk)]

    output = [(len(read), content) for content in reader.assemble(rewritten())]
    assert len(read) == 10
    assert all(chunks_read <= 2 * number for number, (chunks_read, _) in enumerate(output, 1))
    assert pq.read_table(pa.BufferReader(b"".join(content for _, content in output))) == pq.read_table(
        reader.source.path
    )


def test_a_table_with_no_rows_keeps_its_columns(combine):
    pq.write_table(varied_table(pa.string()).slice(0, 0), "a.parquet")
    assert combine("a.parquet -o b.parquet", {}) == ""
    assert pq.read_table("b.parquet").equals(pq.read_table("a.parquet"), check_metadata=True)
    assert combine("a.parquet --to csv", {}) == "id,text,note,price,seen,tags,image\n"


def test_rows_become_records_and_csv_with_every_cell(combine):
    pq.write_table(varied_table(pa.string()), "a.parquet")
    cells = {"id": 2**63, "text": "see u", "note": "u", "price": "0.10", "seen": "2001-09-09 01:46:40.000000001Z"}
    cells |= {"tags": [{"day": "2020-01-02"}], "image": "/wA="}
    records = [json.loads(line, parse_float=str) for line in combine("a.parquet --to jsonl", {}).splitlines()]
    assert records[0] == cells | {"normalized": "see you", "edits": records[0]["edits"]}
    assert [record["text"] for record in records] == TEXTS
    rows = list(csv.DictReader(combine("a.parquet --to csv", {}).splitlines()))
    assert rows[0] == cells | {"id": str(2**63), "text": "see you", "tags": json.dumps(cells["tags"])}
    assert len(rows) == 6


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([None, 1, 2], [None, 1, 2]),
        ([1, 0.5], [1.0, 0.5]),
        ([[], [{"a": 1}], [{"b": "x"}]], [[], [{"a": 1, "b": None}], [{"a": None, "b": "x"}]]),
        ([1, "a", None], ["1", "a", None]),
        ([2**62 + 1, 0.5], [str(2**62 + 1), "0.5"]),
        ([10**30], [str(10**30)]),
        ([0.5, True], ["0.5", "true"]),
        ([{}], ["{}"]),
    ],
)
@pytest.mark.parametrize("batch_rows", [1, 100])
def test_a_field_gets_a_type_that_holds_all_its_values(combine, monkeypatch, batch_rows, values, expected):
    monkeypatch.setattr(arrow, "_BATCH_ROWS", batch_rows)
    content = "".join(json.dumps({"value": value, "text": "u"}) + "\n" for value in values)
    assert combine("a.jsonl -o b.parquet", {"a.jsonl": content}) == ""
    assert pq.read_table("b.parquet").to_pylist() == [{"text": "u", "normalized": "you", "value": v} for v in expected]


def test_csv_becomes_parquet_with_its_cells_as_they_were_written(combine):
    assert combine("a.csv -o b.parquet", {"a.csv": "zip,text\n007,u\n"}) == ""
    assert pq.read_table("b.parquet").to_pylist() == [{"zip": "007", "text": "you"}]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.parquet --column id", "the column 'id' holds uint64, not text; choose with --column from: text, note"),
        ("a.parquet --column body", "no column 'body'; choose with --column from: text, note"),
        ("a.parquet --spans note", "a.parquet, row 1: --spans finds no spans"),
        ("a.parquet a.parquet", "cannot share an output"),
        ("cut.parquet", "cut.parquet: not readable as Parquet"),
        ("--from parquet", "must be a file"),
    ],
)
def test_a_mistake_gets_one_line(combine, arguments, message):
    pq.write_table(varied_table(pa.string()), "a.parquet")
    outcome = combine(f"{arguments} -o b.parquet", {"cut.parquet": Path("a.parquet").read_bytes()[:-9]})
    assert outcome.startswith("2 combine: ")
    assert message in outcome
    assert not Path("b.parquet").exists()


@pytest.mark.parametrize("arguments", ["a.parquet -o b.csv", "a.csv -o b.parquet"])
def test_without_the_extra_the_error_names_it(combine, monkeypatch, arguments):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert "pip install 'blocknorm[parquet]'" in combine(arguments, {"a.parquet": "", "a.csv": "text\nu\n"})
