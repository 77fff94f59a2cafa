import logging
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from blockseg.errors import InputError
from combine.run.finding import Exclusion, find_files
from combine.run.routing import Formats


def found(*paths, exclude=(), skipped=(), **options):
    files = find_files(list(map(Path, paths)), Formats(**options), list(map(Exclusion, exclude)), map(Path, skipped))
    return " ".join(map(str, files))


MIXED = {
    "d/a.txt": "u",
    "d/B.MD": "u",
    "d/deep/c.txt.gz": "u",
    "d/posts.csv": "id,text\n1,u\n",
    "d/posts.jsonl": '{"text": "u"}\n',
    "d/play.xml": "<doc><p>u</p></doc>",
    "d/prices.csv": "id,body\n1,u\n",
    "d/package.json": '{"name": "u"}',
    "d/pom.xml": "<project><name>u</name></project>",
    "d/pairs.tsv": "u\tyou\nr\tare\n",
    "d/requirements-dev.txt": "u",
    "d/code.py": "u",
    "d/.hidden/a.txt": "u",
    "d/~$open.docx": "u",
}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "d/B.MD d/a.txt d/deep/c.txt.gz d/play.xml d/posts.csv d/posts.jsonl"),
        ({"source": "xml"}, "d/a.txt d/deep/c.txt.gz d/play.xml d/pom.xml"),
        ({"sheet": "2"}, None),
    ],
)
def test_a_walk_takes_what_holds_prose(write, options, expected):
    write(MIXED)
    if expected:
        assert found("d", **options) == expected
    else:
        with pytest.raises(InputError, match=r"d: no files to read \(passed over: 2 hidden, 12 in other formats"):
            found("d", **options)


def test_a_column_takes_only_tables(run, write):
    write(MIXED | {"d/posts.csv": "body\ntmrw\n", "d/prices.csv": "id,body\n1,pls\n"})
    assert [line.split(":")[0] for line in run("d --column body --check").output.splitlines()] == [
        "d/posts.csv",
        "d/prices.csv",
    ]


def test_a_note_counts_what_was_passed_over(write, caplog):
    write(MIXED | {"d/.gitignore": "deep\n"})
    Path("d/link.txt").symlink_to("a.txt")
    Path("d/loop").symlink_to(".")
    os.mkfifo("d/pipe.txt")
    with caplog.at_level(logging.INFO, "blocknorm"):
        assert found("d", exclude=["*.xml"]) == "d/B.MD d/a.txt d/posts.csv d/posts.jsonl"
    assert caplog.messages == [
        "Passed over: 2 excluded, 3 hidden, 1 ignored by git, 3 in other formats, 2 linked from elsewhere, "
        "1 with a token a line (--from norm takes them), 2 with no column or field named text"
    ]


@pytest.mark.parametrize(
    ("arguments", "pattern", "expected"),
    [
        ("d", "a.txt", "d/b.md"),
        ("d", "old", "d/a.txt d/b.md"),
        ("d", "old/*", "d/a.txt d/b.md"),
        ("d", "d/old/*.txt", "d/a.txt d/b.md"),
        ("d", "./d/old/", "d/a.txt d/b.md"),
        ("d", "{here}/d/old", "d/a.txt d/b.md"),
        ("d", "/a.txt", "d/b.md d/old/a.txt"),
        ("d/old", "old", "d/old/a.txt"),
        ("d/a.txt d/b.md", "*.md", "d/a.txt"),
    ],
)
def test_exclude(write, arguments, pattern, expected):
    write(dict.fromkeys(["d/a.txt", "d/b.md", "d/old/a.txt"], ""))
    assert found(*arguments.split(), exclude=[pattern.format(here=Path.cwd())]) == expected


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("folder", [".", "docs", "docs/deep"])
def test_ignored_files_are_those_that_git_ignores(write, folder):
    subprocess.run(["git", "init", "-q"], check=True)
    names = [f"{place}{name}" for place in ("", "docs/", "docs/deep/", "docs/build/") for name in ("a.md", "b.txt")]
    write(dict.fromkeys([*names, "docs/local.md", "docs/deep/local.md"], ""))
    write({".gitignore": "*.txt\r\nbuild/\n/docs/a.md\n", "docs/deep/.gitignore": "!b.txt\n!\n"})
    write({".git/info/exclude": "local.md\n", "docs/build/.gitignore": "!*\n"})
    listing = subprocess.check_output(["git", "ls-files", "-o", "--exclude-standard", folder], text=True)
    assert sorted(found(folder).split()) == [name for name in listing.split() if not name.endswith(".gitignore")]


def test_a_named_folder_is_walked_even_if_git_ignores_it(write):
    write({".git/HEAD": "", ".gitignore": "data/\n", "data/a.txt": ""})
    assert found("data") == "data/a.txt"


def test_no_file_is_found_twice_and_none_of_the_commands_own(write):
    write(
        dict.fromkeys(["d/a.txt", "d/keep.txt", "d/deep/b.txt", "d/out/a.txt", "d/old/.blocknorm/x", "d/old/a.txt"], "")
    )
    assert found("d/deep", "d", skipped=["d/keep.txt", "d/out"]) == "d/deep/b.txt d/a.txt"
