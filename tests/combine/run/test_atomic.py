import errno
import shutil
import subprocess
import sys

import pytest

from blockseg.errors import InputError
from combine.run import atomic
from combine.run.atomic import replace_directory, replace_file


def is_model(folder):
    return (folder / "manifest").exists()


def contents(folder):
    return {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model").mkdir()
    (tmp_path / "model" / "manifest").write_text("old")
    return tmp_path / "model"


def test_file_keeps_its_link_and_mode(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    with replace_file(link) as file:
        file.write(b"new")
    assert (real.read_text(), real.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


def test_two_runs_on_one_file_leave_each_other_alone(tmp_path):
    with replace_file(tmp_path / "a") as slow:
        with replace_file(tmp_path / "a") as quick:
            quick.write(b"quick")
        slow.write(b"slow")
    assert contents(tmp_path) == {"a": "slow"}


@pytest.mark.parametrize("can_exchange", [True, False])
def test_directory_is_swapped(model, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(atomic, "_exchange", lambda *_: False)
    with replace_directory(model, is_model) as new:
        (new / "table").write_text("new")
        assert contents(model) == {"manifest": "old"}
    assert contents(model.parent) == {"model/table": "new"}


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError])
def test_failure_keeps_the_old_directory(model, fault):
    with pytest.raises(fault), replace_directory(model, is_model) as new:
        (new / "manifest").write_text("new")
        raise fault
    assert contents(model.parent) == {"model/manifest": "old"}


@pytest.mark.parametrize("name", [".", "model/manifest"])
def test_other_peoples_files_are_refused(model, name):
    with pytest.raises(InputError, match="new or empty folder"), replace_directory(model.parent / name, is_model):
        pytest.fail("the work must not start")
    assert contents(model.parent) == {"model/manifest": "old"}


@pytest.mark.parametrize("last_step", ["pass", "model.rename(new.parent / 'old')"], ids=["writing", "swapping"])
def test_next_run_clears_up_after_a_kill(model, last_step):
    script = f"""
import os, pathlib, sys
from combine.run.atomic import replace_directory
model = pathlib.Path(sys.argv[1])
with replace_directory(model, bool) as new:
    (new / "manifest").write_text("half")
    {last_step}
    os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", script, model]).returncode == -9
    with pytest.raises(KeyboardInterrupt), replace_directory(model, is_model):
        raise KeyboardInterrupt
    assert contents(model.parent) == {"model/manifest": "old"}


@pytest.mark.parametrize(
    ("fault", "free", "words"),
    [
        (OSError("900 requested and 700 written"), 0, "No space left on device"),
        (ValueError("Invalid model file"), 0, "No space left on device"),
        (OSError("900 requested and 700 written"), 1 << 40, "TMPDIR"),
        (OSError(errno.ENOSPC, "No space left on device"), 1 << 40, "TMPDIR"),
    ],
)
def test_a_full_disk_is_named_however_a_library_reports_it(model, monkeypatch, fault, free, words):
    usage = shutil.disk_usage(model)._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(OSError, match=words) as raised, replace_directory(model, is_model):
        raise fault
    assert (raised.value.errno, raised.value.filename) == (errno.ENOSPC, str(model))
