"""The whole text's evidence on the command line, with the built-in model and forests that anyone can predict."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import docx
import openpyxl
import pytest

from combine import Normalizer
from combine.normalizer import pipeline_of
from combine.pipeline import Pipeline
from combine.run import repeats

SLIP, WORD = "photograpgh", "photograph"
LINE = f"She took a {SLIP} of the old house.\n"
OFTEN = LINE * 4
HEADER = "form\tverdict\treplacement\n"


@pytest.fixture(autouse=True)
def forests(monkeypatch):
    """A form stays if the text has it four times, or once in code."""
    keep = {"columns": ["times", "in_code"], "trees": [[0, 3.5, [1, 0.5, -1, 2], 2]]}
    monkeypatch.setattr("combine.normalizer._term_forests", lambda: {"keep": keep, "change": keep | {"trees": [-2]}})


def rows_of(name, delimiter="\t"):
    return {row["form"]: row for row in csv.DictReader(Path(name).read_text().splitlines(), delimiter=delimiter)}


DOCUMENTS = {
    "a.md": f"{LINE}\n" * 4,
    "a.html": f"<p>{LINE}</p>" * 4,
    "a.xml": f"<text>{f'<p>{LINE}</p>' * 4}</text>",
    "a.srt": f"1\n00:00:01,000 --> 00:00:02,000\n{LINE}\n" * 4,
    "a.txt --from prose": f"{LINE}\n" * 4,
}
RECORDS = {
    "a.txt": OFTEN,
    "a.csv": f"text\n{OFTEN}",
    "a.jsonl": (json.dumps({"text": LINE}) + "\n") * 4,
    "a.json": json.dumps([{"text": LINE}] * 4),
    "a.norm": "".join(f"{word}\n" for word in [*LINE.split(), ""]) * 4,
}


@pytest.mark.parametrize("arguments", [*DOCUMENTS, *RECORDS])
def test_only_a_document_adapts_unasked(write, run, arguments):
    write({arguments.split()[0]: (DOCUMENTS | RECORDS)[arguments], "empty.tsv": HEADER})
    changes = {
        option: run(f"{arguments} --check {option}").output.count(f"-> {WORD}")
        for option in ("", "--no-adapt", "--adapt", "--terms empty.tsv")
    }
    assert changes == {"": 4 * (arguments in RECORDS), "--no-adapt": 4, "--adapt": 0, "--terms empty.tsv": 4}


def test_word_adapts_and_excel_does_not(run):
    document, book = docx.Document(), openpyxl.Workbook()
    book.active.append(["text"])
    for _ in range(4):
        document.add_paragraph(LINE.strip())
        book.active.append([LINE.strip()])
    document.save("a.docx")
    book.save("a.xlsx")
    counts = [run(f"{one} --check").output.count(WORD) for one in ("a.docx", "a.xlsx", "a.xlsx --adapt")]
    assert counts == [0, 4, 0]


@pytest.mark.parametrize("options", ["--to text", "--to text --jobs 2", "--to csv", "--check", "--check --jobs 2"])
def test_documents_are_apart_unless_they_are_to_adapt_together(write, run, options):
    write({"in/a.md": f"{LINE}\n" * 4, "in/b.md": LINE, "in/c.txt": LINE, "in/empty.md": ""})
    assert run(f"in {options}").output.count(WORD) == 2
    assert run(f"in {options} --adapt").output.count(WORD) == 0


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", f"{LINE}\n```\nx = load_{SLIP}()\n```\n"),
        ("a.md", f"{LINE}\n    import {SLIP}\n"),
        ("a.html", f"<p>{LINE}</p><pre>{'import os; ' * 9}import {SLIP}</pre>"),
    ],
)
def test_a_block_of_code_is_evidence(write, run, name, text):
    write({name: text})
    assert (run(name).output, run(f"{name} --no-adapt").output) == (text, text.replace(SLIP, WORD, 1))


def test_a_long_document_is_one_text_in_any_number_of_processes(write, run, monkeypatch):
    monkeypatch.setattr("combine.formats.documents.document.BLOCK_SIZE", 30)
    write({"a.md": f"{LINE}\n" * 4 + "pls call me\n"})
    assert run("a.md").output == run("a.md --jobs 2").output == f"{LINE}\n" * 4 + "please call me\n"


@pytest.mark.parametrize("arguments", ["a.md", "a.txt --adapt", "a.md a.txt a.norm --adapt -o out/"])
def test_nothing_is_scored_twice(write, run, monkeypatch, arguments):
    write({"a.md": LINE, "a.txt": f"So {LINE}", "a.norm": "pls\ncall\n\n"})
    scored, score = [], Pipeline._score
    monkeypatch.setattr(
        Pipeline, "_score", lambda self, batch, least: scored.extend(batch.sources) or score(self, batch, least)
    )
    assert run(arguments).status == 0
    assert len(scored) == arguments.count("a.")


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_unedited_table_gives_what_adapting_gives(write, run, contents, monkeypatch, jobs):
    monkeypatch.setattr("combine.run.adapting._LONG_FILE", 100)
    write({"in/a.txt": LINE * 3 + "pls see teh freind\n", "in/b.md": LINE, "in/c.csv": "text\nthe goverment sayd\n"})
    assert run(f"terms in -o terms.tsv --jobs {jobs}").status == 0
    assert Path("terms.tsv").read_text() == run("terms in").output
    assert [rows_of("terms.tsv")[SLIP][name] for name in ("count", "verdict", "replacement")] == ["4", "keep", WORD]
    run(f"in --adapt --to jsonl -o adapted/ --jobs {jobs}")
    run("in --terms terms.tsv --to jsonl -o by-table/")
    assert contents("adapted") == contents("by-table")
    assert "please" in contents("adapted")["a.jsonl"]


def test_standard_input_is_read_twice(write):
    """In a process of its own, and so with the real forests."""
    write({"a.txt": OFTEN * 5 + "pls call me\n"})
    command = [sys.executable, "-m", "combine", "--adapt"]
    piped = subprocess.run(command, input=Path("a.txt").read_bytes(), capture_output=True, check=True)
    assert piped.stdout == subprocess.run([*command, "a.txt"], capture_output=True, check=True).stdout
    assert piped.stdout.endswith(b"please call me\n")


def test_a_bad_file_fails_alone_and_notes_come_once(write, run):
    write({"in/a.txt": OFTEN, "in/bad.txt": b"\0", "in/old.txt": "The café was a naïve idea.\n".encode("cp1252")})
    status, _, messages = run("in --adapt -o out/")
    assert (status, messages.count("not UTF-8"), Path("out/a.txt").read_text()) == (2, 1, OFTEN)
    assert "1 of 3 files failed" in messages
    assert run("terms in -o terms.tsv").status == 2
    assert not Path("terms.tsv").exists()


def test_a_resumed_run_notices_evidence_that_has_changed_in_another_file(write, run):
    write({"in/a.txt": LINE, "in/b.txt": "Nothing here.\n"})
    run("in --adapt -o out/")
    assert "2 of 2 files are done already" in run("in --adapt -o out/").messages
    assert WORD in Path("out/a.txt").read_text()
    write({"in/b.txt": OFTEN})
    run("in --adapt -o out/")
    assert Path("out/a.txt").read_text() == LINE


def test_a_run_in_place_resumes_with_the_evidence_that_it_has_since_changed(write, run):
    write({"in/a.txt": "pls call me\n", "in/bad.txt": b"\0"})
    assert run("in --adapt --in-place").status == 2
    assert "1 of 2 files are done already" in run("in --adapt --in-place").messages
    write({"in/bad.txt": OFTEN})
    assert run("in --adapt --in-place").status == 0
    assert (Path("in/a.txt").read_text(), Path("in/bad.txt").read_text()) == ("please call me\n", OFTEN)


def test_a_table_is_read_in_the_given_encoding_and_wins_over_the_text(write, run):
    table = f"{HEADER}{SLIP}\tchange\tcliché\n"
    write({"a.txt": OFTEN, "terms.tsv": table.encode("mac-roman")})
    assert run("a.txt --terms terms.tsv --adapt --encoding mac-roman").output == OFTEN.replace(SLIP, "cliché")


def test_writing_a_table_again_keeps_its_verdicts(write, run):
    write({"a.txt": OFTEN + "pls call\n", "t.csv": f"form,verdict,replacement\n{SLIP},change,picture\nzork,keep,\n"})
    assert "Earlier verdicts that stay: 2" in run("terms a.txt -o t.csv").messages
    rows = rows_of("t.csv", ",")
    assert [rows[SLIP][name] for name in ("count", "verdict", "replacement")] == ["4", "change", "picture"]
    assert {"zork", "pls"} < set(rows)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.tsv", "form\tverdict\twhy\nzork\tkeep\ta game\n", "its column 'why' would be lost"),
        ("t.tsv", f"{HEADER}# games\nzork\tkeep\n", "the remark on line 2 would be lost"),
        ("t.tsv", f"Our terms\n{HEADER}", "the remark on line 1 would be lost"),
        ("t.tsv", f"{HEADER}zork\tkeep\t\tsic\n", "the remark on line 2 would be lost"),
        ("t.tsv", "other\tdata\n", "has no header"),
        ("t.xlsx", "", "end its name in .tsv or .csv"),
        ("a.txt", LINE, "would replace this input"),
    ],
)
def test_a_table_replaces_nothing_that_it_cannot_keep(write, run, name, content, message):
    write({"a.txt": LINE, name: content})
    status, _, messages = run(f"terms a.txt -o {name}")
    assert (status, message in messages, Path(name).read_text()) == (2, True, content)


@pytest.mark.parametrize(
    ("settings", "flag", "changes"),
    [("adapt", "", 0), ("adapt", "--no-adapt", 4), ("no-adapt", "--adapt", 0), ("no-adapt", "", 4)],
)
def test_a_flag_wins_over_its_opposite_in_the_settings(write, run, settings, flag, changes):
    write({"a.md": DOCUMENTS["a.md"], "blocknorm.toml": f"{settings} = true\n"})
    assert run(f"a.md {flag}").output.count(WORD) == changes


@pytest.mark.parametrize(
    ("arguments", "notes"),
    [
        ("a.txt b.txt", 1),
        ("a.txt b.txt --check", 1),
        ("a.txt b.txt -o out/ --jobs 2", 1),
        ("a.txt", 0),
        ("a.txt b.txt --no-adapt", 0),
        ("a.txt b.txt --replace pairs.tsv", 0),
    ],
)
def test_one_note_tells_of_an_unlisted_word_that_changed_many_times(write, run, arguments, notes):
    half = LINE * (repeats.MANY_TIMES // 2) + "pls call me\n" * 20
    write({"a.txt": half, "b.txt": half, "pairs.tsv": f"{SLIP}\t{WORD}\n"})
    messages = run(arguments).messages
    assert messages.count("--adapt") == notes
    assert len(re.findall(f"'{SLIP}' became '{WORD}' 10 times\\..*--keep", messages)) == notes


@pytest.mark.parametrize(
    ("arguments", "edits"), [("a.md", 0), ("a.md --no-adapt", 4), ("a.txt", 4), ("a.txt --adapt", 0)]
)
def test_a_review_uses_the_evidence_and_shows_it(write, run, arguments, edits):
    write({"a.md": DOCUMENTS["a.md"], "a.txt": OFTEN})
    assert f"Edits: {edits};" in run(f"review {arguments} -o page.html").messages
    assert ("It stays everywhere: the text has it 4 times" in Path("page.html").read_text()) == (not edits)


def test_explain_shows_the_evidence(write, run):
    write({"a.txt": OFTEN, "terms.tsv": f"{HEADER}{SLIP}\tchange\tpicture\n"})
    assert "whole text" not in run(f"explain {SLIP}").output
    adapted = run(f"explain {SLIP} --adapt-to a.txt").output
    assert re.search("(?s)whole text +it stays everywhere: the text has it 4 times.*gate terms.*unchanged", adapted)
    assert f"{SLIP} -> picture" in run(f"explain {SLIP} --terms terms.tsv").output


@pytest.mark.parametrize("gold", ["gold.norm", "a.txt --standard b.txt"])
def test_evaluate_adapts_to_the_text_as_it_was_written(write, run, gold):
    tokens = "".join(f"{word}\t{word}\n" for word in LINE.split()) + "\n"
    write({"gold.norm": tokens * 4, "a.txt": OFTEN, "b.txt": OFTEN, "terms.tsv": f"{HEADER}{SLIP}\tkeep\n"})

    def accuracy(option):
        return json.loads(run(f"evaluate {gold} --kind text --json {option}").output)["rows"][0]["accuracy"]

    assert accuracy("") < accuracy("--adapt") == accuracy("--terms terms.tsv") == 100


def test_scores_that_are_kept_give_the_edits_that_fresh_ones_give():
    texts = [LINE, "pls call me b4 noon", "", "Teh goverment is to morrow"]
    pipeline = pipeline_of(Normalizer.load().adapted_to(texts))
    assert pipeline.edit_texts(texts, pipeline.read_texts(texts).scores) == pipeline.edit_texts(texts)
