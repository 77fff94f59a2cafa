"""Folders in and folders out, --in-place, --diff and --check, with the built-in model."""

import gzip
import json
import os
import pty
import random
import shutil
import subprocess
import sys
import termios
from pathlib import Path

import pytest

from combine import Normalizer
from combine.run import delivery, runs

LINE, STANDARD, CLEAN = "pls call me b4 noon\n", "please call me before noon\n", "All is well.\n"
FILES = {
    "d/a.txt": LINE,
    "d/clean.txt": CLEAN,
    "d/deep/b.md": f"# Notes\n\n{LINE}\n`pls`\n",
    "d/deep/c.csv": f"id,text\n1,{LINE}",
    "d/deep/d.csv": f"text,id\n{LINE[:-1]},2\n",
    "d/empty.txt": "",
    "d/no end.txt": LINE[:-1],
}
NORMALIZED = {name[2:]: text.replace(LINE[:-1], STANDARD[:-1]) for name, text in FILES.items()}
both_job_counts = pytest.mark.parametrize("jobs", [1, 2])


@both_job_counts
def test_a_folder_becomes_a_folder(run, write, contents, jobs):
    write(FILES)
    assert run(f"d -o out --jobs {jobs}") == (0, "", "Files in out: 7; edits: 10\n")
    assert contents("out") == NORMALIZED


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("d/a.txt -o out/", ["a.txt"]),
        ("d/a.txt d/deep/b.md -o out/", ["a.txt", "deep/b.md"]),
        ("d/deep e -o out", ["d/deep/b.md", "d/deep/c.csv", "d/deep/d.csv", "e/f.txt.gz"]),
        ("d/deep -o out --to html", ["b.html", "c.html", "d.html"]),
    ],
)
def test_outputs_mirror_the_inputs(run, write, contents, arguments, names):
    write(FILES | {"e/f.txt.gz": gzip.compress(LINE.encode())})
    assert run(arguments).status == 0
    assert sorted(contents("out")) == names
    for path in (Path("out", name) for name in names):
        assert b"please" in (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())


def test_a_folder_can_share_one_output(run, write):
    write(FILES)
    assert run("d -o all.txt --exclude deep").status == 0
    assert Path("all.txt").read_text() == STANDARD + CLEAN + STANDARD[:-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("d", "give -o FOLDER/"),
        ("d -o d", "or give --in-place"),
        ("d -o d/a.txt/", "is a file"),
        ("-o out/", "standard input: is not a file"),
        ("--in-place", "standard input: is not a file"),
        ("d --in-place -o out", "drop -o"),
        ("d --in-place --diff", "--diff only prints"),
    ],
)
def test_mistakes_are_refused_before_anything_is_written(run, write, contents, arguments, message):
    write(FILES)
    status, _, messages = run(arguments)
    assert (status, contents(".")) == (2, FILES)
    assert message in messages


@both_job_counts
@pytest.mark.parametrize("bad", [{"d/b.txt": b"\0"}, {"d/b.jsonl": '{"text": "u"}\n{'}, {"d/b.docx": "no zip"}])
def test_a_bad_file_fails_alone_and_a_second_run_does_only_what_is_left(run, write, contents, jobs, bad):
    write(FILES | bad)
    status, _, messages = run(f"d -o out --jobs {jobs}")
    assert (status, contents("out")) == (2, NORMALIZED)
    assert f"1 of 8 files failed, and a second run does only those; the first: {next(iter(bad))}" in messages

    Path(*bad).unlink()
    first_written = Path("out/deep/b.md").stat().st_ino
    write({"d/a.txt": LINE * 2, "out/deep/c.csv": "id,te"})
    Path("out/clean.txt").unlink()
    assert "4 of 7 files are done already" in run("d -o out").messages
    assert contents("out") == NORMALIZED | {"a.txt": STANDARD * 2}
    assert Path("out/deep/b.md").stat().st_ino == first_written


def test_other_settings_or_damaged_receipts_start_over(run, write):
    for word, expected in (("pls", "pls call me before noon\n"), ("b4", "please call me b4 noon\n")):
        write({"d/a.txt": LINE} if word == "pls" else {})
        write({"d/keep.txt": word})
        assert "already" not in run("d -o out --keep d/keep.txt").messages
        assert Path("out/a.txt").read_text() == expected
    for journal in Path("out/.blocknorm").glob("*.receipts"):
        journal.write_bytes(journal.read_bytes()[:40])
    assert run("d -o out --keep d/keep.txt") == (0, "", "Files in out: 1; edits: 1\n")
    assert len(list(Path("out/.blocknorm").glob("*.receipts"))) == 1


def test_an_output_folder_inside_the_input_is_not_read(run, write, contents):
    write(FILES | {"d/out/mine.txt": LINE})
    for _ in range(2):
        assert run("d -o d/out").status == 0
        assert contents("d/out") == NORMALIZED | {"mine.txt": LINE}


@pytest.mark.parametrize(
    ("link", "target"),
    [("deep", "../other"), ("a.txt", "../other/a.txt"), ("a.txt", "../other/new.txt"), (".blocknorm", "../other")],
)
def test_no_output_leaves_the_folder_through_a_link(run, write, contents, link, target):
    write(FILES | {"other/a.txt": "mine"})
    Path("out").mkdir()
    Path("out", link).symlink_to(target)
    status, _, messages = run("d -o out")
    assert (status, contents("other")) == (2, {"a.txt": "mine"})
    assert "symbolic link" in messages


def test_small_files_share_the_normalizers_batches(run, write, monkeypatch):
    sizes, normalize_many = [], Normalizer.normalize_many
    monkeypatch.setattr(
        Normalizer, "normalize_many", lambda self, texts: sizes.append(len(texts)) or normalize_many(self, texts)
    )
    write({f"d/{number}.{'md' if number % 2 else 'txt'}": LINE for number in range(40)})
    for arguments in ("-o out", "--check", "--to jsonl"):
        run(f"d {arguments} --no-adapt")  # a document that adapts to itself is scored alone
    assert sizes == [40] * 3


def test_a_long_file_among_short_ones_gives_the_same(run, write, contents, monkeypatch):
    write(FILES | {"d/b.txt": LINE * 20})
    listed = run("d --check")
    monkeypatch.setattr(runs, "_LONG_FILE", range(100, 200))
    assert run("d --check --jobs 2") == listed
    assert run("d -o out --jobs 2").status == 0
    assert contents("out") == NORMALIZED | {"b.txt": STANDARD * 20}


@both_job_counts
def test_in_place_touches_only_what_changes(run, write, contents, jobs):
    same = {"d/wide.txt": CLEAN.encode("utf-16"), "d/packed.txt.gz": gzip.compress(CLEAN.encode(), 1)}
    write(FILES | same | {"outside.txt": LINE})
    Path("d/link.txt").symlink_to("../outside.txt")
    Path("d/a.txt").chmod(0o640)
    before = {path: path.stat() for path in map(Path, [*same, "d/clean.txt", "d/empty.txt", "outside.txt"])}
    assert "Files changed: 5 of 9; edits: 10" in run(f"d --in-place --jobs {jobs}").messages
    assert {name: text for name, text in contents("d").items() if name in NORMALIZED} == NORMALIZED
    assert len(list(Path("d").iterdir())) == 8
    assert Path("d/a.txt").stat().st_mode & 0o777 == 0o640
    assert all((path.stat().st_ino, path.stat().st_mtime_ns) == (s.st_ino, s.st_mtime_ns) for path, s in before.items())


def test_in_place_spares_a_file_that_is_saved_meanwhile(run, write, monkeypatch):
    write({"a.txt": LINE})
    monkeypatch.setattr(delivery, "_differs", lambda *_: Path("a.txt").write_text("my new text"))
    status, _, messages = run("a.txt --in-place")
    assert (status, Path("a.txt").read_text()) == (2, "my new text")
    assert "was changed during the run" in messages


KILLED_AT_A_RENAME = """
import os, sys
from combine.cli import main
def replace(new, target, replace=os.replace):
    is_last = str(target).endswith("d/5.txt")
    if not is_last or sys.argv[1] == "after":
        replace(new, target)
    if is_last:
        os.killpg(0, 9)
os.replace = replace
main(sys.argv[2:])
"""


@pytest.mark.parametrize(("moment", "jobs"), [("before", 1), ("after", 1), ("after", 2)])
def test_a_kill_leaves_every_file_whole_and_a_second_run_changes_none_twice(run, write, contents, moment, jobs):
    write({f"d/{number}.txt": "one\n" for number in range(1, 60)} | {"pairs.tsv": "one\ttwo\ntwo\tthree\n"})
    arguments = f"d --in-place --replace pairs.tsv --jobs {jobs} --summary s.tsv"
    command = [sys.executable, "-c", KILLED_AT_A_RENAME, moment, *arguments.split()]
    assert subprocess.run(command, start_new_session=True).returncode == -9
    assert {text for name, text in contents("d").items() if name[0] != "."} == {"one\n", "two\n"}
    assert "files are done already" in run(arguments).messages
    assert list(contents("d").values()) == ["two\n"] * 59
    assert "total\t\t\t\t\t59\t59\t59\t" in Path("s.tsv").read_text()


@both_job_counts
def test_check_goes_on_after_a_bad_file(run, write, jobs):
    write({"d/a.txt": "ok b4 noon", "d/b.txt": b"\0", "d/c.txt": b"\0", "d/d.md": "ok\n\npls call"})
    status, output, messages = run(f"d --check --jobs {jobs}")
    assert (status, output) == (2, "d/a.txt:1:4: b4 -> before\nd/d.md:3:1: pls -> please\n")
    assert [name in messages for name in ("2 of 4 files failed", "d/b.txt", "d/c.txt")] == [True] * 3
    assert run("d --check --exclude [bc].txt")[:2] == (1, output)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_diff_makes_what_in_place_would(run, write, contents):
    lines = random.Random(1).choices([LINE, CLEAN, CLEAN, CLEAN, "\n", CLEAN.replace("\n", "\r\n")], k=200)
    write(FILES | {"d/long.txt": "".join(lines)})
    status, output, _ = run("d --diff")
    assert (status, run("d --diff --check")[:2]) == (0, (1, output))
    assert "clean.txt" not in output
    subprocess.run(["git", "apply"], input=output.encode(), check=True, capture_output=True)
    assert contents("d") == NORMALIZED | {"long.txt": "".join(lines).replace(LINE, STANDARD)}


def test_a_diff_of_a_word_file_shows_its_paragraphs(run, write):
    document = pytest.importorskip("docx").Document()
    for text in (CLEAN, LINE):
        document.add_paragraph(text.strip())
    document.save("a.docx")
    assert run("a.docx --diff").output == f"--- a/a.docx\n+++ b/a.docx\n@@ -1,2 +1,2 @@\n {CLEAN}-{LINE}+{STANDARD}"


def test_review_takes_a_folder_but_not_its_own_page(run, write):
    write({"d/a.txt": LINE, "d/deep/b.md": LINE})
    for _ in range(2):
        assert "Edits: 4" in run("review d -o d/page.html").messages


@pytest.mark.parametrize(("where", "folder"), [("-o out", "out"), ("--in-place", "d")])
def test_decisions_apply_to_a_folder(run, write, contents, where, folder):
    def reviewed(name, new):
        edit = {"line": 1, "old": "pls", "new": new, "verdict": "accepted", "passage": 1, "column": 1}
        return {"name": f"d/{name}", "sha256": "", "edits": [edit], "passages": [f"pls {name}"]}

    files = [reviewed("a.txt", "please"), reviewed("deep/b.md", "plus")]
    saved = {"blocknorm_decisions": 1, "model": "model:en@0", "lang": "en", "options": {}, "files": files}
    write({"d/a.txt": "pls a.txt", "d/deep/b.md": "pls deep/b.md", "saved.json": json.dumps(saved)})
    assert run(f"d --decisions saved.json {where} --jobs 2 --summary s.json").status == 0
    assert contents(folder) == {"a.txt": "please a.txt", "deep/b.md": "plus deep/b.md"}
    assert json.loads(Path("s.json").read_text())["totals"]["edits"] == 2


@pytest.mark.parametrize(("arguments", "shown"), [("d -o out", "/7 files"), ("d/a.txt -o b.txt", "%|")])
def test_a_terminal_gets_a_progress_bar(write, arguments, shown):
    write(FILES)
    program = "from combine.run import progress; progress.DELAY = 0; from combine.cli import main; main()"
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([sys.executable, "-c", program, *arguments.split()], stderr=terminal, check=True)
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as file:
        assert shown in file.read(1 << 16).decode()
