import codecs
import csv
import gzip
import io
import json
import random
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from blockseg import textfile
from combine.formats import FORMATS


def word(number, form, misc="_", word_class="X"):
    return f"{number}\t{form}\t_\t{word_class}\t_\t_\t_\t_\t_\t{misc}\n"


WRITERS = [name for name, format_ in FORMATS.items() if format_.module.WRITER]
SAMPLES = {
    "text": "see u, é\n\nto morrow\n",
    "norm": "see\tx\nu\tx\n\nto\tx\nmorrow\tx\n\n",
    "jsonl": '{"text": "see u, é"}\n{"text": "to morrow"}\n',
    "csv": 'id,text\n1,"see u, é\nbye"\n2,to morrow\n',
    "conllu": "# é\n" + word(1, "see") + word(2, "u") + "\n" + word(1, "to") + word(2, "morrow") + "\n",
}


@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        ("a.txt", "", ""),
        ("a.txt", " u\t u \r\n\r\nu\ru\u2028u\x0cu", " you\t you \r\n\r\nyou\ryou\u2028you\x0cyou"),
        (
            "a.txt --to norm",
            '"gonna go to morrow!" :)\n\n',
            '"\t"\ngonna\tgoing to\ngo\tgo\nto\ttomorrow\nmorrow\t\n!"\t!"\n:)\t:)\n\n',
        ),
        ("a.txt --to csv", '=u\n@a "u"\n', 'text,normalized\n"\'=u","\'=you"\n"\'@a ""u""","\'@a ""you"""\n'),
        ("a.norm", '\n\nu\tx\n"\t"\n#a\n\n\na b\t\n u \r\n', '\n\nu\tyou\n"\t"\n#a\t#a\n\n\na b\ta b\n u \tyou\n'),
        ("a.tsv", "to\tx\ty\nmorrow\ngonna", "to\ttomorrow\nmorrow\t\ngonna\tgoing to\n"),
        ("a.norm --to text", "to\nmorrow\nu\n\n\nok\n", "tomorrow you\nok\n"),
        (
            "a.csv",
            'u, "text" ,x\n"u",u,007\n\nu\n1, "u ""u""\r\nu" ,=u',
            'u, "text" ,x\n"u",you,007\n\nu\n1, "you ""you""\r\nyou" ,=u',
        ),
        (
            "a.csv --column Post",
            "Survey u;;\n\nid;post ;n\r\n1;u, u;1,5\r\n",
            "Survey u;;\n\nid;post ;n\r\n1;you, you;1,5\r\n",
        ),
        ("a.csv", "text\neq\n=u\n@a u\nie\n", 'text\n\'=1+1\n=u\n@a you\n"that, ""is"""\n'),
        ("a.csv --column 2", "u,u\nu,u\n", "u,you\nu,you\n"),
        ("a.csv --to text", 'id,text\n1,"u\nu"\n,\n2,\n', "you you\n\n"),
        ("a.tsv --column b", 'a\tb\nu\t"u\nu\t"u" u\nu\t"u', 'a\tb\nu\t"you\nu\t"you" you\nu\t"you'),
        (
            "a.conllu",
            word(1, "u", "SpaceAfter=No") + word(2, "u", "CorrectForm=U"),
            word(1, "u", "CorrectForm=you|SpaceAfter=No") + word(2, "u", "CorrectForm=U"),
        ),
        (
            "a.conllu",
            word("1-2", "gonna") + word(1, "u") + word(2, "u") + word("2.1", "u"),
            word("1-2", "gonna", "CorrectForm=going to") + word(1, "u") + word(2, "u") + word("2.1", "u"),
        ),
        (
            "a.conllu",
            word(1, "to") + word(2, "morrow"),
            word(1, "to", "CorrectForm=tomorrow") + word(2, "morrow", "CorrectForm=_"),
        ),
        ("a.conllu --to text", word(1, "u", "SpaceAfter=No") + word(2, "!") + word(3, "ok"), "you! ok\n"),
        ("a.jsonl --field a.b --to text", '{"a": {"b": "u"}}\n\n{"a": {"b": null}}\n', "you\n\n"),
        ("a.jsonl --to text --from text", "u\n", "you\n"),
    ],
)
def test_only_the_edits_change(combine, arguments, content, expected):
    assert combine(arguments, {arguments.split()[0]: content}) == expected


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        ("a.csv", "id,post\n1,u\n", "a.csv: no column 'text'; choose with --column from: id, post"),
        ("a.csv", "id,text\n1,u\n2,u, u\n", "a.csv, line 3: 3 cells"),
        ("a.csv", 'id,text\n1,"u\n2,u\n', "a.csv, line 2: a quotation mark is never closed"),
        ("a.csv --column 2", "1;u, u\n", "add a header"),
        ("a.jsonl", '{"text": "u"}\n{"text"\n', "a.jsonl, line 2: not a JSON object"),
        ("a.jsonl", '{"body": "u"}\n', "choose with --field from: body"),
        ("a.jsonl", '{"text": 1}\n', "not a string"),
        ("a.conllu", "# a\nu\tyou\n", "a.conllu, line 2: not CoNLL-U"),
        ("a.norm --column 2", "u\n", "has no --column"),
        ("a.txt --from pdf", "u\n", "invalid choice"),
        ("a.txt --jobs 0", "u\n", "--jobs"),
        ("a.txt missing.txt", "u\n", "missing.txt: no such file"),
        ("a.txt -o no/such.txt", "u\n", "no such file or directory"),
        ("a.txt --scheduler ADDRESS", "u\n", "-o FOLDER"),
    ],
)
def test_bad_input_gets_one_line(combine, arguments, content, message):
    outcome = combine(arguments, {arguments.split()[0]: content})
    assert outcome.startswith("2 combine: ")
    assert message in outcome


@pytest.mark.parametrize("target", WRITERS)
@pytest.mark.parametrize("source", SAMPLES)
def test_every_pairing_works_however_the_input_arrives(combine, monkeypatch, source, target):
    arguments, files = f"a --from {source} --to {target}", {"a": SAMPLES[source]}
    whole = combine(arguments, files)
    assert "you" in whole
    assert "tomorrow" in whole
    for size in (1, 5):
        monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
        assert combine(arguments, files) == whole
    assert combine(arguments, {"a": SAMPLES[source].encode("utf-16")}) == whole
    if target in SAMPLES:
        assert "tomorrow" in combine(f"b --from {target} --to {target}", {"b": whole})


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.txt": "u", "b.txt": "", "c.txt": "u"}, "you\nyou"),
        ({"a.csv": "id,text\n1,u", "b.csv": "id,text\r\n2,u\n"}, "id,text\n1,you\n2,you\n"),
        ({"a.conllu": word(1, "a"), "b.conllu": word(1, "b")}, word(1, "a") + "\n" + word(1, "b")),
        (dict.fromkeys(["a.srt", "b.srt"], "0:1 --> 0:2\nu"), "0:1 --> 0:2\nyou\n\n0:1 --> 0:2\nyou"),
        ({"a.csv": "id,text\n", "b.csv": "text,id\n"}, "2 combine: b.csv: its header differs"),
        ({"a.txt": "u", "b.norm": "u"}, "2 combine: the files differ in format"),
    ],
)
def test_several_files(combine, files, expected):
    outcome = combine(" ".join(files), files)
    assert outcome.startswith(expected) if expected.startswith("2 ") else outcome == expected


@pytest.mark.parametrize("size", [7, 1 << 15])
@pytest.mark.parametrize(
    ("content", "calls"),
    [
        ("a\nb\n", [(2, True)]),
        ("\na\nb\n\nc", [(2, False), (1, False)]),
        ("a\n" * 2500 + "\n", [(1000, True), (1000, True), (500, True)]),
        ("a\n\n" + "a\n" * 1001, [(1, False), (1000, False), (1, False)]),
    ],
    ids=["list", "sentences", "long list", "long sentence"],
)
def test_lists_and_sentences_are_cut_alike_whatever_the_reads(combine, dictionary, monkeypatch, size, content, calls):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    assert combine("a.norm", {"a.norm": content}).count("\t") == sum(length for length, _ in calls)
    assert [(len(tokens), listed) for tokens, _, listed in dictionary.calls] == calls


def test_word_classes_reach_the_model(combine, dictionary):
    combine("a.conllu", {"a.conllu": word("1-2", "del") + word(1, "de", "_", "ADP") + word(2, "el") + word(3, "mar")})
    assert dictionary.calls == [(["del", "mar"], ["ADP", "X"], False)]


def test_jsonl_keeps_other_fields(combine):
    line = '{"id": 12345678901234567890, "body": "😀\\ud83d\\u2028 u", "text": "theirs"}\n'
    output = combine("a.jsonl --field body", {"a.jsonl": line})
    edit = {"start": 4, "end": 5, "original": "u", "replacement": "you", "confidence": 0.9}
    edit |= {"alternatives": ["other"], "systems": ["mt"], "type": "informal", "review": False}
    assert json.loads(output) == json.loads(line) | {
        "input_text": "theirs",
        "text": "😀\ud83d\u2028 u",
        "normalized": "😀\ud83d\u2028 you",
        "edits": [edit],
    }
    assert len(output.splitlines()) == 1
    assert combine("b.jsonl", {"b.jsonl": output}) == output


@pytest.mark.parametrize(
    ("files", "texts"),
    [
        ({"a.txt": ""}, []),
        ({"a.txt": "", "b.txt": "u\nok\n", "c.csv": "text\nu\n"}, ["you", "ok", "you"]),
        ({"a.jsonl": '{"id": 1}\n\n{"text": "u"}\n'}, [None, "you"]),
    ],
)
def test_a_json_file_that_is_made_is_one_array(combine, files, texts):
    assert combine(f"{' '.join(files)} -o out.json", files) == ""
    assert [record.get("normalized") for record in json.loads(Path("out.json").read_text())] == texts


def test_json_lines_keep_the_name_json_only_if_they_came_with_it(combine):
    files = {"a.json": '{"text": "u"}\n{"text": "u"}\n', "a.txt": "u"}
    assert "name it .jsonl" in combine("a.txt --to jsonl -o out.json", files)
    assert combine("a.json -o out.json", files) == ""
    assert [json.loads(line)["normalized"] for line in Path("out.json").read_text().splitlines()] == ["you", "you"]


@pytest.mark.parametrize("lines", [["", '{"text": "u"}', "", "", '{"id": 1}', ""], ["", ""]])
def test_jsonl_keeps_its_blank_lines(combine, lines):
    output = combine("a.jsonl", {"a.jsonl": "\n".join(lines) + "\n"})
    assert list(map(bool, output.splitlines())) == list(map(bool, lines))


def test_xml_offsets_point_into_the_file(combine):
    text = "😀 <a> & \x07 u\r\n\r\n]]> to morrow lt\n"
    root = ElementTree.fromstring(combine("a.txt --to xml", {"a.txt": text}))
    found = [
        (text[int(devs.get("begin")) : int(devs.get("end"))], devs.get("original"), devs.find("proposals")[0].text)
        for devs in root.iter("devs")
    ]
    assert found == [("u", "u", "you"), ("to morrow", "to morrow", "tomorrow"), ("lt", "lt", "<b>&")]
    assert root.find(".//text").text == "😀 <a> & \ufffd u"


def test_text_stays_text_in_html(combine):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed(combine("<img>.txt --to html", {"<img>.txt": "<script>lt</script>\n"}))
    assert not {"script", "img", "link"} & set(tags)
    assert {"<img>.txt", "<script>", "<b>&", "90%", "or other"} <= set(texts)


@pytest.mark.parametrize("delimiter", ",;")
def test_random_tables_keep_their_other_cells(combine, monkeypatch, delimiter):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", 50)
    choose = random.Random(1).choices
    rows = [["".join(choose([" u ", '"', ",", ";", "\n", "\r\n", "é", "\t"], k=4)) for _ in "abc"] for _ in range(500)]
    content = io.StringIO()
    csv.writer(content, delimiter=delimiter).writerows([["a", "text", "c"], *rows])
    output = csv.reader(io.StringIO(combine("a.csv", {"a.csv": content.getvalue()}), newline=""), delimiter=delimiter)
    assert list(output)[1:] == [[first, text.replace("u", "you"), last] for first, text, last in rows]


@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        ("a.txt -o a.txt", b"u\n", b"you\n"),
        ("a.txt -o b.norm", b"u\n", b"u\tyou\n\n"),
        ("a.norm -o b.txt", b"u\n", b"u\tyou\n"),
        ("a.csv -o b.csv", "text\nu é\n".encode("utf-16"), codecs.BOM_UTF8 + "text\nyou é\n".encode()),
        ("a.csv -o b.csv", "text\nu café\n".encode("windows-1252"), codecs.BOM_UTF8 + "text\nyou café\n".encode()),
        ("a.norm.gz -o a.norm.gz", gzip.compress(b"u\n", mtime=0), b"u\tyou\n"),
    ],
)
def test_output_file(combine, arguments, content, expected):
    source, _, output = arguments.split()
    assert combine(arguments, {source: content}) == ""
    written = Path(output).read_bytes()
    assert (gzip.decompress(written) if output.endswith(".gz") else written) == expected


def test_late_error_keeps_the_old_output(combine, tmp_path):
    assert "line 20001" in combine("a.txt -o b.txt", {"a.txt": b"ok u\n" * 20000 + b"caf\xc3\n", "b.txt": "old"})
    assert Path("b.txt").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(("top", "rest"), [(1, ""), (0, "\tother")])
def test_suggest_writes_a_row_for_each_line(combine, top, rest):
    output = combine(f"suggest a.tsv --top {top}", {"a.tsv": 'u\tx\n\n"\na b\tc\n\tx\n u\r\n'})
    assert output == f'u\tyou{rest}\n"\na b\n\n u\tyou{rest}\n'


def test_public_files_keep_their_first_column(combine, public_files):
    for path in public_files:
        content = path.read_text(encoding="utf-8")
        columns = [
            [line.split("\t")[0] for line in text.split("\n")]
            for text in (content, combine(path.name, {path.name: content}))
        ]
        assert columns[0] == columns[1]
