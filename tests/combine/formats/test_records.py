"""Tables and JSON: several texts in a record, added columns, and conversions that keep every cell."""

import csv
import io
import json
import random
import re
from pathlib import Path

import pytest

from blockseg import textfile
from combine.formats import text as plain_text
from combine.formats.documents import document

BOTH = "--column a --column b"
BOTH_FIELDS = "--field a --field b"


def run(combine, arguments, content):
    return combine(arguments, {arguments.split()[0]: content})


def without_edits(lines):
    def kept(members):
        return {key: value for key, value in members if not key.endswith("edits")}

    return [json.loads(line, object_pairs_hook=kept) for line in lines.splitlines()]


@pytest.mark.parametrize("size", [3, 1 << 15])
@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        (f"x.csv {BOTH}", 'b;u;a\r\n"u\nu";u;ie\r\nu\r\n', 'b;u;a\r\n"you\nyou";u;that, "is"\r\nyou\r\n'),
        ("x.csv --column 3 --column 1", "u,u,u\n", "you,u,you\n"),
        ("x.csv --column a --column 2", "a,u\nu,u\n", "a,u\nyou,you\n"),
        ("x.csv --column a --column A --column 1", "a,u\nu,u\n", "a,u\nyou,u\n"),
        (f"x.csv {BOTH} --to text", "a,b\nu,gonna\n", "you\ngoing to\n"),
        (f"x.csv {BOTH} --check", "a,b\nu,a u\n", "1 x.csv:2:1: u -> you\nx.csv:2:5: u -> you\n"),
        (
            "x.csv --add-column",
            "Title\nText,n\r\nie,1\r\n\r\n@a u\r\n=u,2,,\r\nok,3",
            'Title\nText,n,Text_normalized\r\nie,1,"that, ""is"""\r\n\r\n@a u,,@a you\r\n=u,2,\'=u,,\r\nok,3,ok',
        ),
        (f"x.tsv {BOTH} --add-column", "b\ta\nu\n", "b\ta\ta_normalized\tb_normalized\nu\t\t\tyou\n"),
        ("x.csv --column 2 --add-column", "1,u\n2,u,x\n", "1,u,you\n2,u,x,you\n"),
        (f"x.json {BOTH_FIELDS}", '[{"b": "u", "a": "u"},\n{"b": "u"}]', '[{"b": "you", "a": "you"},\n{"b": "you"}]'),
        (
            "x.json --field t --field c.t --add-column",
            '[{"c": [{"t": "u" }, {"t": null}], "t": "gonna"\n}]',
            '[{"c": [{"t": "u", "t_normalized": "you" }, {"t": null, "t_normalized": null}], "t": "gonna", '
            '"t_normalized": "going to"\n}]',
        ),
        ("x.json", '[{"text": 5}, {"text": "u"}, {"text": {}}]', '[{"text": 5}, {"text": "you"}, {"text": {}}]'),
        ("x.tsv", 'n\ttext\n1\t"u\tu"\n"2\t"\tu\n', 'n\ttext\n1\t"you\tyou"\n"2\t"\tyou\n'),
        ("x.tsv", 'n\ttext\tm\n1\t"u\n""u""\tu"\tu\n', 'n\ttext\tm\n1\t"you\n""you""\tyou"\tu\n'),
        ("x.tsv", 'text\tn\n"u\tu\nu"\tu\n', 'text\tn\n"you\tu\nyou"\tu\n'),
        ("x.tsv", 'n\ttext\nu\t"u\nu\tu\nu\tu"\n', 'n\ttext\nu\t"you\nu\tyou\nu\tyou"\n'),
        ("x.tsv --column text", 'text\tn\n"u\tu"\n', 'text\tn\n"you\tu"\n'),
    ],
)
def test_only_the_chosen_cells_change(combine, monkeypatch, size, arguments, content, expected):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    monkeypatch.setattr(document, "BLOCK_SIZE", size)
    assert run(combine, arguments, content) == expected


@pytest.mark.parametrize("size", [20, 1 << 15])
def test_a_table_with_quoted_tabs_is_read_as_the_csv_module_wrote_it(combine, monkeypatch, size):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    choose = random.Random(2).choices
    rows = [[str(n), "".join(choose([" u ", '"', "\t", ","], k=4)), choose(["u", "u\tu"])[0]] for n in range(300)]
    content = io.StringIO()
    csv.writer(content, delimiter="\t").writerows([["n", "text", "c"], *rows])
    output = csv.reader(io.StringIO(run(combine, "x.tsv", content.getvalue()), newline=""), delimiter="\t")
    assert list(output)[1:] == [[n, text.replace("u", "you"), last] for n, text, last in rows]


@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        (
            "x.csv --to jsonl",
            "Title\nid,text,,id\n007,u,a,b\n,,,\n8\n",
            [{"id": "007", "text": "u", "3": "a", "id_2": "b", "normalized": "you"}, {"id": "8"}],
        ),
        (
            "x.csv --column a --to jsonl",
            "a,text\nu,theirs\n",
            [{"a": "u", "input_text": "theirs", "text": "u", "normalized": "you"}],
        ),
        ("x.csv --column 2 --to jsonl", "7,u\n", [{"1": "7", "2": "u", "text": "u", "normalized": "you"}]),
        (
            f"x.csv {BOTH} --to jsonl",
            "a,b,c\nu,ok,u\n",
            [{"a": "u", "b": "ok", "c": "u", "a_normalized": "you", "b_normalized": "ok"}],
        ),
        (
            "x.jsonl --field a.b --field c",
            '{"a": {"b": "u"}, "c": 1}\n{"c": "u", "c_normalized": "gold"}\n',
            [
                {"a": {"b": "u", "b_normalized": "you"}, "c": 1},
                {"c": "u", "input_c_normalized": "gold", "c_normalized": "you"},
            ],
        ),
        ("x.jsonl --add-column", '{"text": "u"}\n', [{"text": "u", "text_normalized": "you"}]),
        (
            "x.json --field d.text --to jsonl",
            '{"d": [{"n": 1, "text": "u"}, {"n": 2, "text": "ok"}]}',
            [{"n": 1, "text": "u", "normalized": "you"}, {"n": 2, "text": "ok", "normalized": "ok"}],
        ),
    ],
)
def test_a_record_keeps_every_cell(combine, arguments, content, expected):
    assert without_edits(run(combine, arguments, content)) == expected


def test_each_of_several_fields_has_its_edits_and_a_second_run_adds_nothing(combine):
    output = run(combine, f"x.jsonl {BOTH_FIELDS}", '{"a": "u", "b": "a u"}\n\n{"a": "ok"}\n')
    record = json.loads(output.splitlines()[0])
    assert [[edit["start"] for edit in record[name]] for name in ("a_edits", "b_edits")] == [[0], [2]]
    assert combine.notes == "x.jsonl: passed over 1 record without the field 'b'\n"
    assert run(combine, f"y.jsonl {BOTH_FIELDS} --jobs 2", output) == output


@pytest.mark.parametrize("value", ["5", "true", '{"a": "u"}', '["u"]'])
def test_a_field_that_is_no_string_passes_through_and_is_counted(combine, value):
    odd = f'{{"text": {value}}}'
    lines = run(combine, "x.jsonl", f'{odd}\n{{"text": "u"}}\n{odd}\n').splitlines()
    assert (lines[0], json.loads(lines[1])["normalized"], lines[2]) == (odd, "you", odd)
    assert combine.notes == "x.jsonl: passed over 2 records whose field 'text' is not a string\n"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_table_has_a_column_for_every_key_of_every_file(combine, monkeypatch, jobs):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", 5)
    files = {
        "a.jsonl": '{"n": -0.10, "text": "u", "who": "@a"}\n{"gone": null, "tags": [1, "a"], "who": "=f()"}\n',
        "b.json": '[{"text": "-u", "late": true, "tags": [2,\n  3]}]',
        "c.txt": "u",
        "d.csv": "n,text\n1,u\n",
    }
    assert combine(f"a.jsonl b.json c.txt d.csv --to csv -o out.csv --jobs {jobs}", files) == ""
    assert list(csv.reader(Path("out.csv").read_text().splitlines())) == [
        ["text", "normalized", "n", "who", "gone", "tags", "late"],
        ["u", "you", "-0.10", "@a", "", "", ""],
        ["", "", "", "'=f()", "", '[1, "a"]', ""],
        ["'-u", "'-you", "", "", "", "[2, 3]", "true"],
        ["u", "you", "", "", "", "", ""],
        ["u", "you", "1", "", "", "", ""],
    ]


def test_the_texts_of_one_row_get_distinct_ids_in_conllu(combine):
    output = run(combine, f"x.csv {BOTH} --to conllu", "a,b\nu,u\n")
    assert re.findall("sent_id = (.*)", output) == ["1-2-a", "1-2-b"]


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        (f"x.csv {BOTH}", "a,c\nu,u\n", "x.csv: no column 'b'; choose with --column from: a, c"),
        (f"x.jsonl {BOTH_FIELDS}", '{"a": "u"}\n', "line 1: no field 'b'"),
        (f"x.json {BOTH_FIELDS}", '[{"a": "u"},\n{"b": 1}]', "line 2: the field 'b' is not a string"),
        ("x.csv --add-column", "text,text_normalized\nu,a\n", "has a column 'text_normalized' already"),
        ("x.json --add-column", '["u"]', "drop --add-column"),
        ("x.csv --add-column --to text", "text\nu\n", "text has no place for --add-column"),
        ("x.csv --field a", "a\nu\n", "has no --field; give --column"),
        ("x.html --add-column", "u", "has no --add-column; drop it"),
        ("x.tsv", 'n\ttext\n1\tu\t"u"\n', "line 2: 3 cells"),
    ],
)
def test_a_mistake_gets_one_line(combine, arguments, content, message):
    outcome = run(combine, arguments, content)
    assert outcome.startswith("2 combine: ")
    assert message in outcome


@pytest.mark.parametrize(
    ("name", "layout"), [("x.jsonl", '\n{{"text": "{}"}}'), ("x.json", '[\n{{"text": "{}"}}]'), ("x.txt", "\n{}")]
)
def test_the_limit_of_a_line_holds_for_json(combine, monkeypatch, name, layout):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", 16)
    monkeypatch.setattr(textfile, "MAX_LINE_LENGTH", 100)
    monkeypatch.setattr(plain_text, "MAX_LINE_LENGTH", 100)
    assert "you" in run(combine, name, layout.format("u " * 20))
    assert f"{name}, line 2: over 100 characters" in run(combine, name, layout.format("u " * 60))


def test_a_format_needs_no_extension(combine):
    assert run(combine, "x.txt --from prose -o y.txt", "see\nu\n\n    u = 1\n") == ""
    assert Path("y.txt").read_text() == "see\nyou\n\n    u = 1\n"
    assert "name the output .txt" in combine("x.txt --from prose -o y.pdf", {})
    assert combine("x.txt --from prose --to prose -o z.txt", {}) == ""
    assert "text cannot become prose" in combine("x.txt --to prose", {})
