"""Tables, token files and JSON in the layouts that people have, and the names that outputs may be given."""

import csv
import json
import re
import unicodedata
from pathlib import Path

import pytest

from blockseg import textfile


def word(number, form, misc="_"):
    return f"{number}\t{form}\t_\tX\t_\t_\t_\t_\t_\t{misc}\n"


@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        ("a.tsv", "nr\ttext\tmood\n7\tsee u\tglad\n", "nr\ttext\tmood\n7\tsee you\tglad\n"),
        ("a.tsv", "Survey\n\nText\tmood\nu\tglad\n", "Survey\n\nText\tmood\nyou\tglad\n"),
        ("a.tsv", "id\ttext\n1\tu\n", "id\ttext\n1\tyou\n"),
        ("a.tsv", "id;text\n1;u\n", "id;text\n1;you\n"),
        ("a.tsv", "text\nu\n,\n", "text\ttext\nu\tyou\n,\t,\n"),
        ("a.tsv", "text\nsee u\n", "text\nsee you\n"),
        ("a.tsv", "text\tnormalized\nsee u\tsee you\n", "text\tnormalized\nsee you\tsee you\n"),
        ("a.tsv", "txt\ttext\nu\tyou\n2\tto\n", "txt\ttxt\nu\tyou\n2\t2\n"),
        ("a.tsv", "text\ttext\nu\tyou\n", "text\ttext\nu\tyou\n"),
        ("a.tsv", "da\tthe\nend\tend\n", "da\tda\nend\tend\n"),
        ("a.tsv", "to day\ttoday\n", "to day\tto day\n"),
        ("a.tsv", "raw\tnorm\nu\tyou\n", "raw\traw\nu\tyou\n"),
        ("a.tsv", "u\t_\nok\t_\n", "u\tyou\nok\tok\n"),
        ("a.tsv", '"u"\t"you"\n\n""""\t""""\n', 'u\tyou\n\n"\t"\n'),
        ("a.tsv", '"\t"\nu\tyou\n"a"\t"a"\n', '"\t"\nu\tyou\n"a"\t"a"\n'),
        ("a.tsv --from norm", "u\tPRON\n", "u\tyou\n"),
        ("a.csv --column 3", "1,3,u\n2,4,u\n", "1,3,you\n2,4,you\n"),
        ("a.csv --column 1", "0,1\nu,u\n", "0,1\nu,you\n"),
        ("a.csv --column 2020", "u,2020\nu,u\n", "u,2020\nu,you\n"),
        ("a.csv", '"Say, u\r\n\r\nthink?";text\nu;u\n', '"Say, u\r\n\r\nthink?";text\nu;you\n'),
        ("a.csv", '"An open title\nid,text\n1,u\n', '"An open title\nid,text\n1,you\n'),
        ("a.csv --column 2", '1,"u\nu"\n', '1,"you\nyou"\n'),
        (
            "a.json",
            '[{"n": 1.50, "text": "u\\n\\u0075 \\ud83d\\ude00 ie"},\n 3, {}]',
            '[{"n": 1.50, "text": "you\\nyou \\ud83d\\ude00 that, \\"is\\""},\n 3, {}]',
        ),
        ("a.json", '["u", null]', '["you", null]'),
        ("a.json", "[]", "[]"),
        (
            "a.json --field a.b",
            '{"a":[{"b":"u"},{"b":["u",{"c":"u"}]}]}',
            '{"a":[{"b":"you"},{"b":["you",{"c":"u"}]}]}',
        ),
        (
            "a.json --field a.b",
            '{\n"b": "u", "a": [{"b": "u"}, {"b": ["u"]}]}',
            '{\n"b": "u", "a": [{"b": "you"}, {"b": ["you"]}]}',
        ),
        ("a.json", '{\n "text": "u"\n}\n{\n "text": "u"\n}', '{\n "text": "you"\n}\n{\n "text": "you"\n}'),
        ("a.json --to text", '{"text": "u"}\n{"text": "u"}\n', "you\nyou\n"),
        ("a.conllu", word(1, "u", "SpaceAfter=No") + word(2, "r"), None),
        (
            "a.conllu",
            word(1, "is", "SpaceAfter=No") + word(2, "nt"),
            word(1, "is", "SpaceAfter=No") + word(2, "nt", "CorrectForm=n't"),
        ),
        (
            "a.conllu",
            word(1, "gon", "SpaceAfter=No") + word(2, "na"),
            word(1, "gon", "CorrectForm=going to|SpaceAfter=No") + word(2, "na", "CorrectForm=_"),
        ),
        ("a.conllu --to text", word(1, "wo") + word(2, "n't"), "won't\n"),
    ],
)
@pytest.mark.parametrize("size", [3, 1 << 15])
def test_nothing_is_lost(combine, monkeypatch, size, arguments, content, expected):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    assert combine(arguments, {arguments.split()[0]: content}) == (expected or content)


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        ("a.tsv", "1\tsee u\n2\tok\n", "--column"),
        ("a.tsv", "see u\tglad\nno way\tsad\n", "--column"),
        ("a.tsv", "u\tPRON\nrun\tVERB\n", "--from norm"),
        ("a.tsv", "u;you\nr;are\n", "--column"),
        ("a.tsv", "see u soon\nno way\n", "--column"),
        ("a.tsv", "u\t12\nok\t7\n", "--from norm"),
        ("a.tsv", "nr\tpost\n1\tu\n", "--column"),
        ("a.json", '[{"body": "u"}]', "line 1: no field 'text'; choose with --field from: body"),
        ("a.json", '[\n{"text": "u"},\n]', "line 3: not JSON"),
        ("a.json", '{"a": [{"b": "u"}], "c": 1}', "choose with --field from: a.b, c"),
        ("a.csv -o b.yaml", "text\nu\n", ".yaml files cannot be written"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.jsonl", '{"a":' * 100_000, "nested too deeply"),
        ("a.jsonl", '[{"text": "u"}]', "--from json"),
        ("evaluate a.json", "[" * 100_000, "a.json, line 1: JSON nested too deeply"),
        ("a.txt -o b.docx", "u", "text cannot become .docx"),
        ("a.csv -o b.xlsx", "text\nu", "csv cannot become .xlsx"),
        ("a.txt -o b.srt", "u", "text cannot become .srt"),
        ("a.txt -o b.tei", "u", "text cannot become .tei"),
        ("a.txt -o b.pdf", "u", ".pdf files cannot be written"),
        ("a.txt -o b.txt.xz", "u", ".xz files cannot be written"),
        ("a.txt --to jsonl -o b.csv", "u", "--to jsonl does not write .csv"),
        ("a.html a.html", "u", "cannot share an output"),
        ("a.txt --check -o b.txt", "u", "--check only lists"),
        ("a.txt --track-changes --from text", "u", "has no --track-changes"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_in_doubt_is_refused(combine, tmp_path, arguments, content, message):
    outcome = combine(arguments, {re.search(r"a\.\w+", arguments)[0]: content})
    assert outcome.startswith("2 combine: ")
    assert message in outcome
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        ("a.tsv -o a.tsv", "id\ttext\n1\tu\n", "id\ttext\n1\tyou\n"),
        ("a.tsv -o b.csv", 'id\ttext\n1,5\tu, "u"\n', 'id,text\n"1,5","you, ""you"""\n'),
        ("a.csv -o b.tsv", 'id;text\r\n"1;\t5";u, u', 'id\ttext\r\n"1;\t5"\tyou, you\n'),
        ("a.txt --to csv -o b.tsv", "u", 'text\tnormalized\n"u"\t"you"\n'),
        ("a.txt -o b.md", "u\r\n", "you\r\n"),
        ("a.md -o b.txt", "*u* `u`", "*you* `u`"),
        ("a.html -o b.htm", "<p>u", "<p>you"),
        ("a.html -o b.txt", "<p>u", "you\n"),
        ("a.html --from text -o b.html", "<u>", "<you>"),
    ],
)
def test_an_output_has_the_format_of_its_extension(combine, arguments, content, expected):
    assert combine(arguments, {arguments.split()[0]: content}) == ""
    assert Path(arguments.split()[-1]).read_bytes().decode() == expected


def test_kinds_of_plain_text_share_an_output(combine):
    assert combine("a.md b.txt", {"a.md": "u `u`", "b.txt": "`u`"}) == "you `u`\n`you`"


@pytest.mark.parametrize("name", ["a.jsonl", "a.json"])
def test_json_lines_keep_the_text_of_other_fields_and_records(combine, name):
    numbers = f'"a":0.10,"a":-1E999,"b":{"9" * 5000},"c":"\\u00e9"'
    records = ['{"gone":{"id":2.0}}', f'{{{numbers},"text":"u"}}', "{}"]
    content = "\n".join(records) if name == "a.jsonl" else "[" + ",\n".join(records) + "]"
    first, second, third = combine(f"{name} --to jsonl --jobs 2", {name: content}).splitlines()
    assert (first, third) == (records[0], "{}")
    assert second.startswith(f'{{{numbers},"text":"u", "normalized": "you"')
    assert combine.notes == f"{name}: passed over 2 records without the field 'text'\n"


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ('{"body": "u"}\n{"body": "a"}\n', "--from jsonl --field"),
        ('[\n {"body": "u"}]', "--from json --field"),
        ("<!DOCTYPE html><p>u", "--from html"),
        ("id\ttext\tlabel\n1\tu\tu\n", "--from csv"),
        ("text, u", None),
        ("{u} and more", None),
    ],
)
def test_another_format_without_its_extension_gets_a_hint(combine, content, hint):
    assert "you" in combine("dump", {"dump": content})
    assert hint in combine.notes if hint else not combine.notes
    combine("dump --from text", {})
    assert not combine.notes


@pytest.mark.parametrize("size", [1, 7, 1 << 15])
def test_a_hyphenated_word_reaches_the_normalizer_whole(combine, dictionary, monkeypatch, size):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    lines = ["u struc-", "ture u de\xad", "sign u", "u -", "u end-"]
    records = [json.loads(line) for line in combine("a.txt --to jsonl", {"a.txt": "\r\n".join(lines)}).splitlines()]
    assert dictionary.texts == ["\n".join(lines[:2]), "\n".join(lines[:3]), "\n".join(lines[1:3]), *lines[3:]]
    assert [record["text"] for record in records] == lines
    assert [[edit["start"] for edit in record["edits"]] for record in records] == [[0], [5], [5], [0], [0]]


def test_endless_hyphens_still_stream(combine, dictionary):
    assert combine("a.txt", {"a.txt": "u a-\n" * 20_000}) == "you a-\n" * 20_000
    assert max(map(len, dictionary.texts)) == len("u a-\n") * 3 - 1


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "ok\n😀 u gonna\n"),
        ("a.csv", 'id,text\n"1\n2","a ""b"" u\r\n gonna"\n'),
        ("a.jsonl", '{"text": "ok"}\n {"a": "u", "text": "\\"\\ud83d\\ude00\\n u \\t gonna"}\n'),
        ("a.json", '[{"text": "\\" u"},\n {"text": "gonna"}]'),
        ("a.norm", "ok\n\nok\nu\ngonna\n"),
        ("a.conllu", "# a\n" + word(1, "u") + word(2, "gonna")),
        ("a.md", "> a &amp; *u*\r\n> b gonna"),
        ("a.html", "<p>a</p><p>&lt; u\n <b>gonna</b>"),
        ("a.xml", "<a>é\n<b>é u</b> <b>gonna</b></a>"),
        ("a.srt", "1\n00:01,0 --> 00:02,0\n<i>u</i>\na gonna\n"),
    ],
)
def test_check_points_at_each_word(combine, name, content):
    status, listing = combine(f"{name} --check", {name: content}).split(" ", 1)
    found = [re.fullmatch(rf"{name}:(\d+):(\d+): (\w+) -> (.+)", line).groups() for line in listing.splitlines()]
    assert (status, [(old, new) for *_, old, new in found]) == ("1", [("u", "you"), ("gonna", "going to")])
    assert all(content.splitlines()[int(line) - 1].startswith(old, int(column) - 1) for line, column, old, _ in found)
    assert combine(f"{name} --check", {name: re.sub(r"\b(u|gonna)\b", "ok", content)}) == ""


def test_written_conllu_follows_the_format(combine):
    output = combine("a.html b.txt --to conllu", {"a.html": "<p>u,\xa0cafe\u0301!<p>gonna", "b.txt": "u  ok\n"})
    assert unicodedata.is_normalized("NFC", output)
    sentences = [sentence.split("\n") for sentence in output.removesuffix("\n\n").split("\n\n")]
    assert [sentence[0] for sentence in sentences] == ["# sent_id = 1-1", "# sent_id = 1-2", "# sent_id = 2-1"]
    for _, text, *words in sentences:
        rows = list(csv.reader(words, delimiter="\t"))
        assert "# text = " + "".join(row[1] + " " * ("SpaceAfter=No" not in row[9]) for row in rows).strip() == text
