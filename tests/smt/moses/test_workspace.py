import asyncio
import shutil
import sys
import tempfile

import pytest

from blockseg.errors import EngineError
from smt.moses.workspace import workspace

WRITES_USER = "import os; print('working'); open('out', 'w').write(os.environ['USER'])"


@pytest.mark.parametrize(
    ("ending", "cause"),
    [("exit(3)", "exit status 3"), ("import os; os.kill(os.getpid(), 9)", "signal 9"), ("", "no out")],
)
def test_a_failure_names_the_step_quotes_its_log_and_keeps_the_files(ending, cause):
    with pytest.raises(EngineError) as failure, workspace("test") as work:
        program = f"print(*range(100, 200), sep='\\n', flush=True); {ending}"
        work.run("giza", sys.executable, "-c", program, makes=work.folder / "out")
    first, *quoted = str(failure.value).split("\n")
    assert first.startswith(f"Moses step 'giza' failed ({cause})") and str(work.folder / "giza.log") in first
    assert quoted[-1].strip() == "199" and len(quoted) < 20
    assert (work.folder / "giza.log").read_text().startswith("100\n")
    shutil.rmtree(work.folder)


def test_a_program_that_cannot_start_is_named(tmp_path):
    with workspace("test") as work, pytest.raises(EngineError, match=r"'lm' could not start .*lmplz"):
        work.run("lm", tmp_path / "lmplz", makes=tmp_path / "out")


def test_success_leaves_only_the_logs_that_were_asked_for(tmp_path, monkeypatch):
    monkeypatch.delenv("USER", raising=False)
    monkeypatch.setenv("BLOCKNORM_MOSES_LOGS", str(tmp_path / "my logs"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "my logs"))
    with workspace("test") as work:
        work.run("lm", sys.executable, "-c", WRITES_USER, makes=work.folder / "out")
        assert (work.folder / "out").read_text() and " " not in str(work.folder)
    assert not work.folder.exists()
    assert [path.read_text() for path in tmp_path.rglob("lm.log")] == ["working\n"]


def test_steps_run_inside_an_event_loop():
    async def in_notebook():
        with workspace("test") as work:
            work.run("lm", sys.executable, "-c", WRITES_USER, makes=work.folder / "out")
            return (work.folder / "out").exists()

    assert asyncio.run(in_notebook())
