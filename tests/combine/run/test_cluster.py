"""A real Dask cluster on loopback, with the built-in model."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from blockseg.progress import log
from combine.cli import main

distributed = pytest.importorskip("distributed")

LINE, STANDARD = "pls call me b4 noon\n", "please call me before noon\n"


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as running:
        yield running


@pytest.fixture
def combine(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, output="out"):
        try:
            main([*arguments, "--scheduler", cluster.scheduler_address, "-o", output])
        except SystemExit as stop:
            return stop.code, capsys.readouterr().err
        return 0, capsys.readouterr().err

    return run


def test_a_second_run_does_only_what_is_left(combine):
    names = ["a.txt", "deep/a.txt", "bad.txt", "changed.txt"]
    Path("deep").mkdir()
    for name in names:
        Path(name).write_bytes(b"\0" if name == "bad.txt" else LINE.encode())
    status, messages = combine(*names)
    assert status == 2
    assert "1 of 4 files failed" in messages
    first_written = Path("out/a.txt").stat().st_mtime_ns

    Path("bad.txt").write_text(LINE)
    Path("changed.txt").write_text(LINE * 2)
    status, messages = combine(*names)
    assert status == 0
    assert "2 of 4 files are done already" in messages
    assert [Path("out", name).read_text() for name in names] == [STANDARD] * 3 + [STANDARD * 2]
    assert Path("out/a.txt").stat().st_mtime_ns == first_written

    Path("keep").write_text("pls\n")
    assert combine(*names, "--keep", "keep")[0] == 0
    assert Path("out/a.txt").read_text() == "pls call me before noon\n"

    for word in ("ring", "phone"):
        Path("pairs").write_text(f"call\t{word}\n")
        assert combine("a.txt", "--replace", "pairs", "--ignore", "b4")[0] == 0
        assert Path("out/a.txt").read_text() == f"please {word} me b4 noon\n"


@pytest.mark.parametrize(
    ("arguments", "output", "message"),
    [(["a.txt"], ".", "would replace this input"), (["a.txt", "a.norm", "--to", "xml"], "out", "would both become")],
)
def test_no_file_is_overwritten_by_mistake(combine, arguments, output, message):
    for name in ("a.txt", "a.norm"):
        Path(name).write_text(LINE)
    status, messages = combine(*arguments, output=output)
    assert status == 2
    assert message in messages


def test_the_cluster_forgets_a_finished_file(cluster, combine, monkeypatch):
    """Dask would do again, after a worker's death, any file whose result it still holds."""
    held = []

    class Client(distributed.Client):
        def __enter__(self):
            monkeypatch.setattr(log, "info", lambda *_: (time.sleep(0.1), held.append(len(self.futures))))
            return super().__enter__()

    monkeypatch.setattr(distributed, "Client", Client)
    for name in "abc":
        Path(name).write_text(LINE)
    assert combine(*"abc")[0] == 0
    assert held[:3] == [2, 1, 0]


def test_a_worker_killed_in_mid_run_loses_nothing(cluster, tmp_path):
    inputs = [tmp_path / f"{number}.txt" for number in range(16)]
    for path in inputs:
        path.write_text(LINE * 500)
    with distributed.Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
    command = [
        sys.executable,
        "-m",
        "combine",
        *inputs,
        "--scheduler",
        cluster.scheduler_address,
        "-o",
        tmp_path / "out",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("1/16"))
        os.kill(victim, signal.SIGKILL)
        process.communicate()
    assert process.returncode == 0
    assert list((tmp_path / "out").glob(".*partial")) == []
    written = {path.name: path.read_text() for path in (tmp_path / "out").glob("[!.]*")}
    assert written == {path.name: STANDARD * 500 for path in inputs}


def test_a_run_on_this_machine_and_one_on_the_cluster_resume_each_other(combine, run, write):
    write({f"d/{number}.txt": LINE * number + "the zorblax\n" for number in range(6)})
    assert run("d -o alone --summary alone.json").status == 0
    assert run("d -o out --summary part.json --exclude [0-2].txt").status == 0
    assert "3 of 6 files are done already" in combine("d", "--summary", "both.json")[1]
    assert "6 of 6 files are done already" in run("d -o out").messages
    assert Path("both.json").read_text() == Path("alone.json").read_text()


def test_adapting_and_a_table_give_on_a_cluster_what_they_give_here(combine, contents):
    Path("in").mkdir()
    for name in ("a.txt", "b.md"):
        Path("in", name).write_text(f"{LINE}\n" + "We asked the Zorkle team about the photograpgh.\n\n" * 9)
    main(["terms", "in", "-o", "terms.tsv"])
    for name, options in {"apart": [], "adapt": ["--adapt"], "table": ["--terms", "terms.tsv"]}.items():
        main(["in", *options, "--to", "jsonl", "-o", f"here-{name}/"])
        assert combine("in", *options, "--to", "jsonl", output=name)[0] == 0
        assert contents(name) == contents(f"here-{name}")
    assert contents("adapt") == contents("table")
