"""blocknorm.toml, through the command line and with the built-in model."""

import os
from pathlib import Path

import pytest

from combine.cli import normalize
from combine.model.opened import find_model

LINE = "pls call me b4 noon\n"


@pytest.fixture
def with_settings(run, write):
    """Runs a command in a folder below that of the settings."""

    def command(settings, arguments="a.txt"):
        write({"blocknorm.toml": settings, "lists/keep.txt": "b4\n", "lists/words": "b4\n", "deep/a.txt": LINE})
        write({"deep/more.txt": "b4\n", "deep/pairs.tsv": "call\tphone\n", "deep/old/b.txt": LINE})
        os.chdir("deep")
        return run(arguments)

    return command


@pytest.mark.parametrize(
    ("settings", "flags", "expected"),
    [
        ("", "", "please call me before noon"),
        ('keep = ["pls", "TCP/IP"]', "", "pls call me before noon"),
        ('keep = "lists/keep.txt"', "", "please call me b4 noon"),
        ('keep = ["lists/words", "pls"]', "", "pls call me b4 noon"),
        ('keep = ["pls"]', "--keep more.txt", "pls call me b4 noon"),
        ('keep = ["pls"]', "--no-settings", "please call me before noon"),
        ("ignore = ['b\\d']\njobs = 1\nno_such = 1", "--settings /dev/null", "please call me before noon"),
        ("ignore = ['b\\d']", "", "please call me b4 noon"),
        ("threshold = 1", "", "pls call me b4 noon"),
        ("threshold = 1.0", "--threshold=0.5", "please call me before noon"),
        ('model = "de"', "--model en", "please call me before noon"),
        ('systems = ["mt", "spell"]\ntrack_changes = false\ntop = 3', "", "please call me before noon"),
        ('[replace]\ncall = "ring"\nnoon = "lunch"', "--replace pairs.tsv", "please phone me before lunch"),
        ('to = "xml"\ntrack-changes = true\nkeep = "b4"', "--check", "a.txt:1:1: pls -> please"),
        ('keep = ["pls"]\r\n'.encode("utf-16"), "", "pls call me before noon"),
    ],
)
def test_the_file_and_the_flags_together(with_settings, settings, flags, expected):
    assert with_settings(settings, f"a.txt {flags}")[1:] == (expected + "\n", "")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("# mine\ntreshold = 0.9", "blocknorm.toml, line 2: unknown key 'treshold'; the nearest is 'threshold'"),
        ("in_place = true", "line 1: a file cannot set in-place; give --in-place on the command line"),
        ('summary = "a.html"', "a file cannot set summary"),
        ('scheduler = "ADDRESS"', "a file cannot set scheduler"),
        ('output = "a.txt"', "give -o on the command line"),
        ("[tool.blocknorm]\njobs = 2", "line 1: the file has no sections"),
        ("model = de", "is not TOML: Invalid value (at line 1"),
        ('threshold = "high"', "line 1: threshold: expected a number, not 'high'"),
        ("threshold = 7", "(threshold is set in"),
        ('model = ""', "model: expected a value"),
        ("jobs = 0", "jobs: expected a whole number from 1 up"),
        ('tag = "false"', "tag: expected true or false"),
        ('model = ["de", "nl"]', "model: expected one value"),
        ('to = "pdf"', "to: expected one of"),
        ('keep = ["missing.txt"]', "keep: no such file"),
        ('[replace]\nu = "you"\njobs = 2', "'jobs' has no text to become"),
        ("track_changes = true\ntrack-changes = false", "is set twice"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(with_settings, settings, message):
    status, output, messages = with_settings(settings)
    assert (status, output, messages.count("\n"), Path("a.txt").read_text()) == (2, "", 1, LINE)
    assert message in messages


def test_patterns_start_from_the_files_folder_and_spare_a_named_file(with_settings, run):
    assert with_settings('exclude = ["deep/old", "m*.txt"]', ". --check").output.count("a.txt:") == 2
    assert "old" not in run(". --check").output
    assert "old/b.txt:" in run("old/b.txt --check").output


def test_info_shows_what_applies_and_from_where(with_settings, tmp_path):
    (tmp_path / "mine").symlink_to(find_model("en"))
    settings = 'model = "mine"\nthreshold = 0.9\nkeep = ["grafana"]\njobs = 2'
    lines = [line[12:] for line in with_settings(settings, "info --jobs 3 --keep more.txt").output.splitlines()]
    first = lines.index(f"read from {tmp_path}/blocknorm.toml")
    assert sorted(lines[first + 1 : first + 5]) == [
        "jobs = 3  # command line",
        'keep = ["grafana", "more.txt"]  # blocknorm.toml and command line',
        f'model = "{tmp_path}/mine"  # blocknorm.toml',
        "threshold = 0.9  # blocknorm.toml",
    ]


def test_each_command_takes_the_keys_that_it_knows(with_settings):
    assert with_settings('top = 1\nkeep = ["x"]\nto = "xml"', "suggest more.txt").output == "b4\tbefore\n"


def test_a_new_option_is_a_key(with_settings, monkeypatch):
    add_arguments, seen = normalize.add_arguments, []
    monkeypatch.setattr(normalize, "run", seen.append)
    monkeypatch.setattr(
        normalize, "add_arguments", lambda parser: (add_arguments(parser), parser.add_argument("--my-list", type=Path))
    )
    with_settings('my-list = "lists/words"')
    assert seen[0].my_list == Path.cwd().parent / "lists/words"


def test_a_strangers_file_in_an_open_folder_is_not_read(with_settings, monkeypatch, tmp_path, write):
    write({"blocknorm.toml": ""})
    tmp_path.chmod(0o777)
    if os.geteuid() == 0:
        os.chown("blocknorm.toml", 12345, -1)
    else:
        monkeypatch.setattr(os, "geteuid", lambda: 12345)
    _, output, messages = with_settings('keep = ["pls"]')
    assert output.startswith("please")
    assert "is another user's" in messages
