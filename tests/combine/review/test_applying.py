"""`combine FILE --decisions D`, and the reader of D."""

import io
import json
import random
import re
from pathlib import Path

import docx
import pytest

from combine.review.decisions import Decision, ReviewedFile, Verdict
from combine.review.placing import place

DECISIONS = ("accepted loue>love", "rejected hart>heart", "corrected doe>do", "unreviewed vs>us")
CONLLU = "1\tloue\t_\t_\t_\t_\t_\t_\t_\t{}\n2\thart\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><l>{} hart</l></text></TEI>'


@pytest.mark.parametrize(
    ("name", "options", "content", "expected"),
    [
        ("a.txt", {}, "loue vs\r\n\r\n😀 doe, hart", "love us\r\n\r\n😀 do, hart"),
        ("a.md", {}, "# loue\n\n*doe* hart\nvs\n", "# love\n\n*do* hart\nus\n"),
        ("a.html", {}, '<p title="loue"><b>l</b>oue hart</p>', '<p title="loue"><b>l</b>ove hart</p>'),
        ("a.xml", {}, TEI.format("loue"), TEI.format("<choice><orig>loue</orig><reg>love</reg></choice>")),
        ("a.csv", {"column": "post"}, "id,post\nloue,loue hart\n", "id,post\nloue,love hart\n"),
        ("a.json", {"field": "body"}, '[\n{"body": "doe hart"}]', '[\n{"body": "do hart"}]'),
        ("a.norm", {}, "loue\nhart\n\nvs\n", "loue\tlove\nhart\thart\n\nvs\tus\n"),
        ("a.conllu", {}, CONLLU.format("_"), CONLLU.format("CorrectForm=love")),
        ("a.dat", {"source": "srt"}, "1\n0:00:01,000 --> 0:00:02,000\nvs\n", "1\n0:00:01,000 --> 0:00:02,000\nus\n"),
    ],
)
def test_each_format_comes_back_as_reviewed_with_no_option_repeated(combine, decide, name, options, content, expected):
    decide({name: content}, *DECISIONS, **options)
    assert combine(f"{name} --decisions d.json") == expected
    assert "changed" not in combine.notes


@pytest.mark.parametrize("tracked", [False, True])
def test_word_keeps_its_formatting(combine, decide, tracked):
    document, content = docx.Document(), io.BytesIO()
    document.add_paragraph("my hart, ").add_run("loue").bold = True
    document.save(content)
    decide({"a.docx": content.getvalue()}, *DECISIONS)
    assert combine("a.docx --decisions d.json -o b.docx" + " --track-changes" * tracked) == ""
    [paragraph] = docx.Document("b.docx").paragraphs
    if tracked:
        assert paragraph._p.xpath("w:del//w:delText/text() | w:ins//w:t/text()") == ["loue", "love"]
    else:
        assert [(run.text, run.bold) for run in paragraph.runs] == [("my hart, ", None), ("love", True)]


def test_unreviewed_edits_are_counted_and_can_be_left_out(combine, decide):
    decide({"a.txt": "loue vs\n"}, *DECISIONS)
    edits = json.loads(combine("a.txt --decisions d.json --to jsonl"))["edits"]
    assert [(edit["replacement"], edit["systems"], edit["review"]) for edit in edits] == [
        ("love", ["review"], False),
        ("us", [], True),
    ]
    assert "nobody reviewed 1 of its 2 edits" in combine.notes
    assert combine("a.txt --decisions d.json --reviewed-only --check") == "1 a.txt:1:1: loue -> love\n"


def test_files_are_known_by_content_and_then_by_name(combine, decide):
    decide({"a.txt": "loue me\n", "b.txt": "see vs\n"}, *DECISIONS)
    assert combine("a.txt c.txt --decisions d.json", {"a.txt": "see vs\n", "c.txt": "loue me\n"}) == "see us\nlove me\n"
    assert "changed" not in combine.notes


BEFORE = "so we loue the doe\nmy hart and all of vs\nso we loue the doe\n"


@pytest.mark.parametrize(
    ("after", "expected", "note"),
    [
        ("new loue\n" + BEFORE, "new loue\nso we love the doe\nmy hart and all of us\nso we love the do\n", "still"),
        (BEFORE.replace("\n", "\r\n"), "so we love the doe\r\nmy hart and all of us\r\nso we love the do\r\n", "still"),
        (
            "so we loue the doe my hart and\nall of vs so we loue the doe",
            "so we love the doe my hart and\nall of us so we love the do",
            "every edit still fits",
        ),
        (
            BEFORE.replace("my hart", "a deer"),
            "so we love the doe\na deer and all of us\nso we love the do\n",
            "1 of its 5 edits no longer fit, and any new text is unreviewed\n  lost, from line 2: hart stays\n",
        ),
        (BEFORE[:-1] + "'s\n", "so we love the doe\nmy hart and all of us\nso we love the doe's\n", "3: doe -> do"),
    ],
)
def test_a_changed_file_is_reported_and_gets_the_edits_that_fit(combine, decide, after, expected, note):
    decide({"a.txt": BEFORE}, "accepted loue>love", "rejected hart>heart", "corrected doe>do 2", "unreviewed vs>us")
    assert combine("a.txt --decisions d.json", {"a.txt": after}) == expected
    assert "a.txt: has changed since it was reviewed" in combine.notes
    assert note in combine.notes


@pytest.mark.parametrize("seed", range(30))
def test_decisions_follow_their_own_words_through_random_changes(seed):
    rng = random.Random(seed)
    old = [" ".join(f"w{line}x{column}" for column in range(rng.randint(4, 9))) for line in range(30)]
    decisions = [
        Decision(number, text.index(word), word, "new", Verdict.ACCEPTED)
        for number, text in enumerate(old)
        for word in [rng.choice(text.split())]
    ]
    new = [rng.choice([text, text, f"added {text}", f"{text} added", "other"]) for text in old]
    new.insert(0, new.pop(rng.choice([number for number, text in enumerate(new) if text in old])))
    placed, lost = place(ReviewedFile("a", "", old, decisions), new)
    assert all(new[one.passage][one.start : one.end] == one.old for one in placed)
    assert lost == [one for one in decisions if one.old not in " ".join(new).split()]


def test_an_edit_that_the_markup_cannot_hold_is_reported(combine, decide):
    decide({"a.html": "<p>\n<b>to</b> day &amp; loue</p>"}, "corrected to day>today", "corrected loue><love>")
    assert combine("a.html --decisions d.json") == "<p>\n<b>to</b> day &amp; &lt;love&gt;</p>"
    assert "cannot hold these edits; make them in the file\n  line 2: to day -> today" in combine.notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "other.txt --decisions d.json",
            "other.txt: is not a file that d.json was saved for; name one of those: a.txt",
        ),
        ("sub/a.txt --decisions d.json", "has changed since it was reviewed, and none of the edits in d.json fits"),
        ("a.txt --decisions a.txt", "a.txt: not a decisions file"),
        ("a.txt --decisions none.json", "none.json: no such file"),
        ("a.txt --decisions d.json -o d.json", "d.json: the output would replace this input"),
        ("a.txt --decisions d.json --scheduler here", "drop --scheduler"),
        ("a.txt --reviewed-only", "add --decisions"),
    ],
)
def test_mistakes_on_the_command_line(combine, decide, arguments, message):
    saved = decide({"a.txt": BEFORE}, *DECISIONS).read_text()
    Path("sub").mkdir()
    result = combine(arguments, {"other.txt": "a loue song\n", "sub/a.txt": "a loue song\n"})
    assert result.startswith("2 ") and message in result
    assert Path("d.json").read_text() == saved


def test_options_of_the_model_are_said_to_do_nothing(combine, decide):
    decide({"a.txt": "loue\n"}, *DECISIONS)
    assert combine("a.txt --decisions d.json --model gone --threshold 1") == "love\n"
    assert combine.notes.startswith("--threshold: --decisions takes every edit from its file")


SAVED = """{"blocknorm_decisions": 1, "model": "m", "lang": "en", "files": [
{"name": "a.txt", "edits": [
{"old": "loue", "new": "love", "verdict": "accepted", "passage": 1, "column": 1},
{"old": "vs", "new": "us", "verdict": "unreviewed", "confidence": 0.5, "passage": 1, "column": 6}],
"passages": ["loue vs"]}]}
"""


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ('"accepted"', '" Rejected"', "loue us\n"),
        ('"love"', '"lové "', "lové us\n"),
        ('"column": 6', '"column": 6.0', "love us\n"),
        ('{"blocknorm', '// mine\n{"blocknorm', "line 1: not JSON"),
        ('"accepted"', '"yes"', "line 3: the verdict 'yes' is none of accepted, rejected"),
        ('"love"', '""', "line 3: 'new' is empty"),
        ('"us"', '"u\\ns"', "line 4: 'new' is empty, or holds a line break"),
        ('"new": "us", ', "", "line 4: 'new' is missing"),
        ('"column": 6', '"column": "6"', "line 4: 'column' must be a whole number"),
        ('"column": 6', '"column": 5', "line 4: passage 1 does not have 'vs' at column 5"),
        ('"passage": 1, "column": 1', '"passage": 0, "column": 1', "line 3: passage 0 does not have"),
        ('"old": "loue"', '"old": "loue vs"', "line 4: this edit overlaps the one on line 3"),
        ("0.5", "NaN", "line 4: 'confidence' must be from 0 to 1"),
        ('["loue vs"]', "[7]", "line 5: a passage must be text"),
        ('"edits": [', '"edits": [null,', "line 2: an object in braces is expected"),
        ('"column": 1},', '"column": 1}', "line 4: not JSON"),
        ('"lang": "en"', '"lang": "en", "options": {"source": "pdf"}', "line 1: 'pdf' is no format"),
        ('decisions": 1', 'decisions": 2', "has format 2, and this release reads 1; update blocknorm"),
    ],
)
def test_a_file_edited_by_hand_works_or_names_the_line(combine, old, new, result):
    assert result in combine("a.txt --decisions d.json", {"a.txt": "loue vs\n", "d.json": SAVED.replace(old, new)})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_windows_saves_it(combine, encoding):
    saved = SAVED.replace("\n", "\r\n").encode(encoding)
    assert combine("a.txt --decisions d.json", {"a.txt": "loue vs\n", "d.json": saved}) == "love us\n"


def test_the_encoding_of_the_document_is_not_that_of_the_decisions(combine):
    files = {"a.txt": "loue vs\n".encode("utf-16-be"), "d.json": SAVED}
    assert combine("a.txt --decisions d.json --encoding utf-16-be", files) == "love us\n"


@pytest.mark.parametrize(
    ("verdict", "confidence", "note"),
    [
        ("unreviewed", 0.9996, "us unreviewed spelling 99%"),
        ("unreviewed", 0.696, "us less sure spelling 69%"),
        ("unreviewed", 0.29, "us less sure spelling 29%"),
        ("accepted", 0.29, "us spelling 100%"),
    ],
)
def test_the_page_of_changes_says_why_to_check_and_rounds_down(combine, decide, verdict, confidence, note):
    path = decide({"a.txt": "see vs\n"}, f"{verdict} vs>us")
    path.write_text(path.read_text().replace('"verdict"', f'"confidence": {confidence}, "verdict"'))
    [item] = re.findall("<li.*</li>", combine("a.txt --decisions d.json --to html"))
    assert " ".join(re.sub("<.*?>", " ", item).split()) == f"vs → {note}"
