"""`combine review`, as far as it can be seen without a browser."""

import json
import re
from pathlib import Path

import pytest

from combine import Normalizer
from combine.review.proofs import make_proof
from combine.review.word_types import word_types
from combine.run.routing import Formats

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><l>{}</l></text></TEI>'


def proof_of(model, path, content, **options):
    path.write_text(content, "utf-8")
    normalizer = Normalizer.load(model, **options)
    return normalizer, make_proof(normalizer, Formats(lang="und").reader(path))


@pytest.mark.parametrize(
    ("name", "content", "options", "expected"),
    [
        ("a.txt", "we loue, @me to-day http://loue.org", {}, "we+ [loue] to+ day"),
        ("a.txt", "we  see her: come home", {"keep": ["her"], "ignore": "come"}, "we see home"),
        ("a.md", "we `see` **my** old son", {}, "we my old+ son"),
        ("a.xml", TEI.format("we <foreign>vs</foreign> <hi>my lo</hi>ue vs"), {}, "we my [vs]"),
        ("a.norm", "we\nloue\n,\nNew York\n\n", {}, "we+ [loue] New York"),
        ("a.csv", "text\n=we loue\nwe\n", {}, "we"),
    ],
)
def test_only_what_can_change_is_offered(model, tmp_path, name, content, options, expected):
    """An edit is in brackets, and a word that could merge with the next has a plus."""
    _, proof = proof_of(model, tmp_path / name, content, **options)
    offered = [
        ("[{}]" if edit else "{}").format(passage.text[start:end]) + "+" * joins
        for passage in proof.passages
        for start, end, edit, joins in passage.occurrences
    ]
    assert " ".join(offered) == expected


def test_types_ignore_capitals_and_the_least_certain_comes_first(model, tmp_path):
    normalizer, proof = proof_of(model, tmp_path / "a.txt", "Loue the sonne\nwe loue the xqzzk, 12\n")
    types = word_types(normalizer, [proof])
    assert [(one.folded, len(one.edits), one.count) for one in types[:3]] == [
        ("sonne", 1, 1),
        ("loue", 2, 2),
        ("the", 0, 2),
    ]
    assert [one.folded for one in types if one.is_unknown] == ["xqzzk"]


def test_no_text_can_leave_the_data_of_the_page(combine, model):
    text = "loue </script><!-- <script> {{script}} \u2028 \\u003c"
    assert combine(f"review a.txt --model {model} -o page.html", {"a.txt": text}) == ""
    [data] = re.findall(r'<script id="data"[^>]*>([^<]*)</script>', Path("page.html").read_text("utf-8"))
    assert json.loads(data)["files"][0]["passages"][0][1] == text


def test_the_page_is_the_same_with_several_processes(combine, model):
    combine(f"review a.txt --model {model} -o one.html", {"a.txt": "we loue the olde sonne\n" * 1500})
    assert combine.notes == "Wrote one.html. Edits: 4,500; word types: 3\n"
    combine(f"review a.txt --model {model} --jobs 2 -o two.html")
    assert Path("one.html").read_bytes() == Path("two.html").read_bytes()


def test_a_file_may_join_a_review_but_another_text_is_refused(combine, decide, model):
    decide({"a.txt": "we loue"}, "rejected loue>love")
    assert combine(f"review a.txt b.txt --decisions d.json --model {model} -o page.html", {"b.txt": "see vs"}) == ""
    assert "b.txt: d.json has no decisions on it" in combine.notes
    assert "is not a file that d.json" in combine(f"review b.txt --decisions d.json --model {model} -o page.html")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.html", "the following arguments are required: -o"),
        ("a.html -o a.html", "a.html: the output would replace this input"),
        ("a.html -o page.txt", "page.txt: a browser would not open this as a page"),
        ("empty.txt -o page.html", "empty.txt: no text to review"),
        ("none.txt -o page.html", "none.txt: no such file"),
    ],
)
def test_refusals(combine, model, arguments, message):
    result = combine(f"review {arguments} --model {model}", {"a.html": "<p>loue</p>", "empty.txt": "\n"})
    assert result.startswith(f"2 combine: {message}")
    assert (Path("a.html").read_text(), Path("page.html").exists()) == ("<p>loue</p>", False)
