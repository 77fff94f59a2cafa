"""The command as a real process, with the built-in model: pipes, signals and faults."""

import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from subprocess import PIPE

import pytest

COMBINE = [sys.executable, "-m", "combine"]
LINE, STANDARD = b"pls call me b4 noon\n", b"please call me before noon\n"
both_job_counts = pytest.mark.parametrize("jobs", ["1", "2"])


def run(*arguments, **options):
    return subprocess.run([*COMBINE, *arguments], **{"stdout": PIPE, "stderr": PIPE, "timeout": 300} | options)


def heed_interrupts():
    """A shell starts a background job with SIGINT ignored, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start(*arguments):
    pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE}
    return subprocess.Popen([*COMBINE, *arguments], **pipes, start_new_session=True, preexec_fn=heed_interrupts)


def send(process, content):
    process.stdin.write(content)
    process.stdin.flush()


@pytest.fixture(scope="module", autouse=True)
def _warm_model():
    run(input=LINE, check=True)


@pytest.fixture
def old_output(tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    return tmp_path / "out"


@pytest.mark.parametrize(("option", "words"), [("--help", b"combine evaluate"), ("--version", b"blocknorm ")])
def test_help_and_version(option, words):
    assert words in run(option, check=True).stdout


def test_keep_list_in_a_legacy_encoding(tmp_path):
    (tmp_path / "keep").write_bytes("café\r\npls\r\n".encode("windows-1252"))
    result = run("--keep", tmp_path / "keep", "--encoding", "windows-1252", input=LINE)
    assert result.stdout == b"pls call me before noon\n"


def test_output_is_utf8_in_any_locale():
    line = "😀 “ok”\r\n".encode()
    assert run(input=line, env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}).stdout == line


@pytest.mark.parametrize(
    ("arguments", "question", "answer"),
    [
        ([], LINE, STANDARD),
        (["--jobs", "2"], LINE, STANDARD),
        (["--from", "norm"], b"pls\n\n", b"pls\tplease\n\n"),
        (["suggest", "--top", "1"], b"pls\n", b"pls\tplease\n"),
    ],
)
def test_a_pipe_is_answered_before_it_closes(arguments, question, answer):
    with start(*arguments) as process:
        for _ in range(2):
            send(process, question)
            assert process.stdout.read(len(answer)) == answer
        assert process.communicate() == (b"", b"")
    assert process.returncode == 0


@pytest.mark.parametrize("name", ["a.txt", "a.norm"])
def test_jobs_do_not_change_the_output(tmp_path, name):
    separator = " " if name == "a.txt" else "\n"
    (tmp_path / name).write_text(
        "".join(f"pls call {number} b4 noon\n" for number in range(4000)).replace(" ", separator)
    )
    assert run(tmp_path / name, "--jobs", "2", check=True).stdout == run(tmp_path / name, check=True).stdout


@both_job_counts
def test_a_closed_pipe_ends_quietly(jobs):
    with start("--jobs", jobs) as process:
        process.stdout.close()
        send(process, LINE)
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@both_job_counts
@pytest.mark.parametrize(("fault", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_signal_keeps_the_old_output(old_output, jobs, fault, status):
    with start("-o", old_output, "--jobs", jobs) as process:
        send(process, LINE)
        deadline = time.monotonic() + 120
        while not any(path.stat().st_size for path in old_output.parent.glob(".*partial")):
            assert process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.01)
        (os.killpg if fault == signal.SIGINT else os.kill)(process.pid, fault)
        # Standard error ends only when the workers have gone too.
        assert (process.stderr.read(), process.wait()) == (b"", status)
    assert old_output.read_bytes() == b"old"
    if fault == signal.SIGKILL:
        run("-o", old_output, input=LINE, check=True)
    assert list(old_output.parent.iterdir()) == [old_output]


def test_no_room_keeps_the_old_output(old_output):
    result = run(
        "-o", old_output, input=LINE * 100, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))
    )
    assert (result.returncode, result.stderr.decode()) == (1, f"combine: {old_output}: File too large\n")
    assert [path.read_bytes() for path in old_output.parent.iterdir()] == [b"old"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_gets_one_line():
    with Path("/dev/full").open("wb") as full:
        result = run(input=LINE, stdout=full)
    assert (result.returncode, result.stderr) == (1, b"combine: No space left on device\n")


def test_appending_to_the_input_is_refused(old_output):
    with old_output.open("ab") as same:
        assert run(old_output, stdout=same).returncode == 2
    assert old_output.read_bytes() == b"old"


def test_closed_standard_output_matters_only_if_it_is_needed(old_output):
    result = run("-o", old_output, input=LINE, preexec_fn=lambda: os.close(1))
    assert (result.returncode, result.stderr, old_output.read_bytes()) == (0, b"", STANDARD)
    result = run(input=LINE, preexec_fn=lambda: os.close(1))
    assert (result.returncode, result.stderr.count(b"\n")) == (1, 1)
    assert b"standard output is closed" in result.stderr


def test_closed_standard_error_keeps_messages_out_of_the_result():
    result = run("missing.txt", preexec_fn=lambda: os.close(2))
    assert (result.returncode, result.stdout) == (2, b"")


def test_a_repeated_option_keeps_its_last_value_and_says_so():
    result = run("--to", "xml", "--ignore", "pls", "--to=text", "--ignore", "b4", input=LINE, check=True)
    assert result.stdout == LINE
    assert result.stderr == b"--to is given 2 times, but takes one value; only the last counts\n"
