"""A scratch folder in which Moses' programs run, each step with its own log."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import subprocess_tee

from blockseg.errors import EngineError, InputError
from blockseg.modelfiles import write_text
from smt.moses.installation import giza_home, moses_home

_QUOTED_LINES = 8
"""How much of the end of a failed step's log an error repeats."""
_SHELL_SAFE_PATH = re.compile(r"[\w/.-]+", re.ASCII)
"""Moses' scripts paste paths into shell commands without quotes."""


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        kept = os.environ.get("BLOCKNORM_MOSES_LOGS")
        self._logs = Path(kept).absolute() / folder.name if kept else folder

    def write(self, name: str, lines: Iterable[str]) -> Path:
        write_text(self.folder / name, "".join(f"{line}\n" for line in lines))
        return self.folder / name

    def stage_scripts(self) -> Path:
        """Mirror the installation here, and return the folder of its training scripts.

        They paste their own path into shell commands unquoted, and see through links, so they must be copied.
        """
        (self.folder / "bin").symlink_to(moses_home() / "bin")
        (self.folder / "tools").symlink_to(giza_home())
        for part in ("scripts/training", "scripts/generic"):
            shutil.copytree(moses_home() / part, self.folder / part, ignore_dangling_symlinks=True)
        return self.folder / "scripts" / "training"

    def run(self, step: str, *arguments: object, makes: Path, cwd: Path | None = None) -> None:
        """Moses' scripts ignore some failures, so a step must also leave the file that it `makes`."""
        command = [str(argument) for argument in arguments]
        # GIZA++ crashes without USER. The hash seed fixes the order in which the scripts write.
        environment = os.environ | {"USER": "blocknorm", "PERL_HASH_SEED": "0", "TMPDIR": str(self.folder)}
        path = self._logs / f"{step}.log"
        path.parent.mkdir(parents=True, exist_ok=True)
        # subprocess-tee starts an event loop, which it cannot do in a thread that has one, as a notebook's does.
        with path.open("w", encoding="utf-8", buffering=1) as log, ThreadPoolExecutor(1) as thread:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            running = thread.submit(subprocess_tee.run, command, cwd=cwd or self.folder, env=environment, **streams)
            try:
                status = running.result().returncode
            except OSError as error:
                raise EngineError(f"Moses step '{step}' could not start {command[0]}: {error.strerror}") from None
        if status or not makes.is_file():
            cause = f"signal {-status}" if status < 0 else f"exit status {status}" if status else f"no {makes.name}"
            ending = path.read_text(encoding="utf-8").strip().split("\n")[-_QUOTED_LINES:]
            raise EngineError("\n  ".join([f"Moses step '{step}' failed ({cause}). The end of {path}:", *ending]))


@contextmanager
def workspace(purpose: str) -> Iterator[Workspace]:
    """The folder is removed afterwards, unless a step failed: then its files are the evidence."""
    folder = Path(tempfile.mkdtemp(prefix=f"blocknorm-{purpose}-", dir=_plain_temporary_folder()))
    failed = False
    try:
        yield Workspace(folder)
    except EngineError:
        failed = True
        raise
    finally:
        if not failed:
            shutil.rmtree(folder, ignore_errors=True)


def _plain_temporary_folder() -> Path:
    """One whose path a shell reads as a single word."""
    for name in (tempfile.gettempdir(), "/tmp", "/var/tmp"):
        folder = Path(name).resolve()
        if _SHELL_SAFE_PATH.fullmatch(str(folder)) and os.access(folder, os.W_OK):
            return folder
    raise InputError(f"{tempfile.gettempdir()}: Moses cannot work in this path; set TMPDIR to one without spaces")
