"""Replace a file or a directory only when its successor is complete.

The new content grows in a hidden, locked workspace beside the target. If the process is killed, the lock dies with
it, and the next run on that target removes the workspace.
"""

import ctypes
import errno
import glob
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from blockseg.errors import InputError

_SUFFIX = ".blocknorm-partial"


@contextmanager
def replace_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a file whose content becomes that of `path` if the block succeeds."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path}: is read-only; name another file")
    if path.exists() and (not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd"))):
        with path.open("ab") as device:
            yield device
        return
    target = path.resolve()
    with _workspace(target) as workspace:
        with (workspace / "new").open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, workspace / "new")
        (workspace / "new").replace(target)


@contextmanager
def replace_directory(path: Path, may_replace: Callable[[Path], bool]) -> Iterator[Path]:
    """Yield an empty directory that takes the place of `path` if the block succeeds."""
    target = path.resolve()

    def check() -> None:
        if target.exists() and not target.is_dir():
            raise InputError(f"{path}: is a file; name a new or empty folder")
        if target.exists() and any(target.iterdir()) and not may_replace(target):
            raise InputError(f"{path}: holds other files, which would be lost; name a new or empty folder")
        if os.path.ismount(target) or target == Path.cwd():
            raise InputError(f"{path}: the current folder or a mount point cannot be replaced; name a folder in it")

    check()
    with suppress(OSError):  # _workspace reports it
        target.parent.mkdir(parents=True, exist_ok=True)
    with _workspace(target) as workspace:
        new = workspace / "new"
        new.mkdir()
        yield new
        for written in filter(Path.is_file, new.rglob("*")):
            with written.open("rb") as file:
                os.fsync(file.fileno())
        check()  # files may have arrived during a long run
        if not target.exists():
            new.rename(target)
        elif not _exchange(new, target):
            target.rename(workspace / "old")
            new.rename(target)


@contextmanager
def _workspace(target: Path) -> Iterator[Path]:
    prefix = f".{target.name[:50]}."
    for other in target.parent.glob(f"{glob.escape(prefix)}{'?' * 8}{_SUFFIX}"):
        # Its owner takes the lock before it creates `new`, so a run that is just starting is left alone.
        if (other / "new").exists():
            with suppress(OSError), FileLock(other / "lock", timeout=0):
                _discard(other, target)
    try:
        workspace = Path(tempfile.mkdtemp(_SUFFIX, prefix, target.parent))
    except (FileNotFoundError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{target.parent}: {str(error.strerror).lower()}; name a folder you can write in") from None
    try:
        with FileLock(workspace / "lock"):
            yield workspace
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            error.filename = str(target)  # a failed write does not say which file it was
        raise
    finally:
        _discard(workspace, target)


def _discard(workspace: Path, target: Path) -> None:
    if (workspace / "old").exists() and not target.exists():  # stopped between the two renames
        (workspace / "old").rename(target)
    shutil.rmtree(workspace, ignore_errors=True)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two paths in one step, if the system and the file system can."""
    if sys.platform not in ("linux", "darwin"):
        return False
    libc, current_directory, swap = ctypes.CDLL(None), -100, 2
    if hasattr(libc, "renameat2"):
        return libc.renameat2(current_directory, bytes(first), current_directory, bytes(second), swap) == 0
    return hasattr(libc, "renamex_np") and libc.renamex_np(bytes(first), bytes(second), swap) == 0
