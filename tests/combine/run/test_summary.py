"""--summary, through the command line and with the built-in model."""

import csv
import json
import random
import tracemalloc
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path

import pytest

from blockseg import textfile
from combine.formats.passage import Passage
from combine.formats.reports.summary import LISTED, Summary
from combine.formats.reports.tally import tally_of
from combine.result import Edit
from combine.run import runs

FILES = {
    "d/ann.txt": "pls call me b4 noon\nPls ask Zorblax - he knows\n",
    "d/bob.md": "Run `a qwzx b` in\nZorblax at www.qwzx.com, pls.\n",
    "d/empty.txt": "",
}


def summary_of(run, arguments):
    run(f"{arguments} --summary s.json")
    return json.loads(Path("s.json").read_text())


def test_what_is_counted(run, write):
    write(FILES | {"d/bad.txt": b"\0"})
    summary = summary_of(run, "d -o out")
    assert summary["totals"] == {"files": 3, "words": 19, "edits": 4, "unknown_words": 2}
    assert [(one["file"], one["words"], one["edits"]) for one in summary["files"]] == [
        ("d/ann.txt", 10, 3),
        ("d/bob.md", 9, 1),
        ("d/empty.txt", 0, 0),
    ]
    assert summary["kinds"] == {"informal": 4}
    assert [(one["original"], one["replacement"], one["count"], one["files"]) for one in summary["commonest"]] == [
        ("pls", "please", 3, 2),
        ("b4", "before", 1, 1),
    ]
    [unknown] = summary["unknown"]
    assert (unknown["word"], unknown["count"]) == ("Zorblax", 2)
    assert unknown["examples"][0] == {"file": "d/ann.txt", "line": 2, "text": "Pls ask Zorblax - he knows"}
    assert unknown["examples"][1]["line"] == 2
    assert [(one["file"], one["reason"][:13]) for one in summary["left_out"]] == [("d/bad.txt", "a binary file")]


def test_it_agrees_with_the_edits_however_the_run_is_made(run, write, monkeypatch):
    choose = random.Random(1).choices
    words = ["pls", "Pls", "call", "me", "b4", "noon", "teh", "Zorblax", "u", "dont", "freind", "\n"]
    write({f"d/{number}.txt": " ".join(choose(words, k=25 * number)) for number in range(6)})
    edits = [edit for line in run("d --to jsonl").output.splitlines() for edit in json.loads(line)["edits"]]
    summary = summary_of(run, "d -o out")
    assert summary["kinds"] == Counter(edit["type"] for edit in edits)
    counts = {(one["original"].lower(), one["replacement"].lower()): one["count"] for one in summary["commonest"]}
    assert counts == Counter((edit["original"].lower(), edit["replacement"].lower()) for edit in edits)
    lowest = [one["confidence"] for one in summary["least_certain"]]
    assert lowest == sorted(lowest)
    assert lowest[0] == pytest.approx(min(edit["confidence"] for edit in edits), abs=1e-3)

    run("d -o half --summary s.tsv --exclude [24].txt")
    run("d -o uncounted")
    monkeypatch.setattr(textfile, "BLOCK_SIZE", 64)
    monkeypatch.setattr(runs, "_LONG_FILE", range(300, 400))
    ways = ["-o out", "-o half", "-o uncounted", "-o new --jobs 2", "-o all.txt", "--check --jobs 2", "--diff"]
    for way in [*ways, "--in-place"]:
        assert summary_of(run, f"d {way}") == summary, way


def test_the_table_has_the_same_figures(run, write):
    write(FILES | {"d/cat.txt": '=pls "call"\tme'})
    run("d -o out --summary out/s.tsv")
    with Path("out/s.tsv").open(newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert [(row["file"], row["count"]) for row in rows if row["section"] == "file"][:2] == [
        ("d/ann.txt", "3"),
        ("d/bob.md", "1"),
    ]
    assert [row["original"] for row in rows if row["section"] == "unknown"] == ["Zorblax"]
    assert not any(cell.startswith("=") for row in rows for cell in row.values())


def test_text_stays_text_on_the_page(run, write):
    write({"d/<img>.jsonl": '{"text": "<script>a</script> \\ud83d pls call"}\n', "d/b.txt": "ok"})
    assert run("d -o out --summary s.html").status == 0
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed(Path("s.html").read_text())
    assert not {"script", "img", "link"} & set(tags)
    assert {"<img>.jsonl", "b.txt", "please", "Edits by file"} <= set(texts)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.html --summary s.pdf", "end its name in .html, .json or .tsv"),
        ("a.html --summary a.html", "would replace a file of this run"),
        ("a.html -o b.html --summary b.html", "would replace a file of this run"),
        ("a.html -o out/ --summary out/a.html", "would replace a file of this run"),
        ("a.html --in-place --summary no/s.html", "name a folder you can write in"),
    ],
)
def test_a_bad_name_is_refused_before_any_work(run, write, contents, arguments, message):
    write({"a.html": "<p>pls</p>"})
    assert message in run(arguments).messages
    assert contents(".") == {"a.html": "<p>pls</p>"}


def test_memory_does_not_grow_with_the_edits():
    def peak(chunk_count):
        tracemalloc.start()
        with Summary() as summary:
            for chunk in range(chunk_count):
                words = (f"w{chunk}x{number}" for number in range(200))
                edits = (Edit(0, len(word), word, "new", 0.9, (), (), "spelling") for word in words)
                summary.add("a.txt", tally_of([Passage(edit.original, 1, edits=[edit]) for edit in edits]))
            assert (summary.totals().edits, len(summary.commonest())) == (200 * chunk_count, LISTED)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(15)  # Python keeps the first few thousand tuples that are freed
    assert peak(40) < 1.2 * peak(4)
