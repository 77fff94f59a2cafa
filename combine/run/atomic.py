"""Replace a file or a directory only when its successor is complete.

The new content grows under a hidden name beside the target, and is locked meanwhile. If the process is killed, the
lock dies with it, and the next run on that target removes what was left.
"""

# ruff: noqa: PTH105, PTH108, PTH116, PTH118, PTH123

import errno
import fcntl
import glob
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from blockseg.errors import InputError

_SUFFIX = ".blocknorm-partial"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SHORT_WRITE = re.compile(r"\d+ requested and \d+ written")
"""All that NumPy says of a full disk."""
_NEARLY_FULL = 1 << 20
"""In free bytes."""


class NewFile:
    """The successor of a regular file, or of none. As a context manager, it is dropped unless it was committed.

    A link at `target` is itself replaced. This works on plain strings, since a folder may hold very many files.
    """

    def __init__(self, target: str) -> None:
        self.target, self._is_committed = target, False
        try:
            self._old: os.stat_result | None = os.stat(target)
        except (FileNotFoundError, NotADirectoryError, PermissionError):
            self._old = None
        if self._old and stat.S_ISDIR(self._old.st_mode):
            raise InputError(f"{target}: is a folder; name a file")
        if self._old and not os.access(target, os.W_OK):
            raise InputError(f"{target}: is read-only; name another file")
        folder, name = os.path.split(target)
        for number in count():  # another run may be writing the same target
            self.path = os.path.join(folder, f".{name[:50]}.{number}{_SUFFIX}")
            try:
                file = create_locked(self.path)
                if not file and remove_if_unlocked(self.path):
                    file = create_locked(self.path)
            except (FileNotFoundError, NotADirectoryError, PermissionError) as error:
                raise _unwritable(folder, error) from None
            if file:
                break
        assert file
        self.file: BinaryIO = file
        if self._old:
            with suppress(OSError):  # only some users may, and only on some file systems
                os.fchown(file.fileno(), self._old.st_uid if os.geteuid() == 0 else -1, self._old.st_gid)
            with suppress(PermissionError):
                os.fchmod(file.fileno(), stat.S_IMODE(self._old.st_mode))

    def commit(self, *, syncs_if_new: bool = True) -> None:
        """Take the target's place. Old content is given up only when the new is on the disk."""
        self.file.flush()
        if self._old or syncs_if_new:
            os.fsync(self.file.fileno())
        os.replace(self.path, self.target)
        self._is_committed = True

    def __enter__(self) -> "NewFile":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if self._is_committed:
            self.file.close()
            return
        with suppress(OSError):
            os.unlink(self.path)
        with suppress(OSError):  # it tries once more to write what did not fit
            self.file.close()
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            error.filename = self.target  # a failed write does not say which file it was


def create_locked(path: str) -> BinaryIO | None:
    """A new file, which `remove_if_unlocked` spares while it is open. None if the name is taken."""
    try:
        file = open(path, "xb", buffering=1 << 16)  # noqa: SIM115
    except FileExistsError:
        return None
    if _holds(file.fileno(), path):
        return file
    file.close()
    return None


def remove_if_unlocked(path: str) -> bool:
    """Remove a file unless a living process has it from `create_locked`. Returns whether it was removed."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_WRONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
        try:
            if _holds(descriptor, path):
                os.unlink(path)
                return True
        finally:
            os.close(descriptor)
    return False


def _holds(descriptor: int, path: str) -> bool:
    """Take the file's lock, and see that nobody has removed or renamed it before that."""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return os.path.samestat(os.fstat(descriptor), os.lstat(path))
    except (BlockingIOError, FileNotFoundError):
        return False


@contextmanager
def replace_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a file whose content becomes that of `path` if the block succeeds. A link stays, and a device is fed."""
    if path.exists() and not path.is_dir() and (not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd"))):
        with path.open("ab") as device:
            yield device
        return
    with NewFile(str(path.resolve() if path.is_symlink() else path)) as new:
        yield new.file
        new.commit()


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
    from filelock import FileLock

    prefix = f".{target.name[:50]}."
    for other in target.parent.glob(f"{glob.escape(prefix)}{'?' * 8}{_SUFFIX}"):
        # Its owner takes the lock before it creates `new`, so a run that is just starting is left alone.
        if (other / "new").exists():
            with suppress(OSError), FileLock(other / "lock", timeout=0):
                _discard(other, target)
    try:
        workspace = Path(tempfile.mkdtemp(_SUFFIX, prefix, target.parent))
    except (FileNotFoundError, NotADirectoryError, PermissionError) as error:
        raise _unwritable(target.parent, error) from None
    try:
        with FileLock(workspace / "lock"):
            yield workspace
    except Exception as error:
        if named := _lack_of_room(error, target):
            raise named from error
        raise
    finally:
        _discard(workspace, target)


def _unwritable(folder: Path | str, error: OSError) -> InputError:
    return InputError(f"{folder or '.'}: {str(error.strerror).lower()}; name a folder you can write in")


def _lack_of_room(error: Exception, target: Path) -> OSError | None:
    """An error that names the full disk, if that is the cause. Libraries report it in many ways, or as damage later."""
    number = error.errno if isinstance(error, OSError) else None
    if number in (errno.EDQUOT, errno.EFBIG):
        return OSError(number, os.strerror(number), str(target))
    is_reported = number == errno.ENOSPC or (isinstance(error, OSError) and _SHORT_WRITE.search(str(error)))
    if shutil.disk_usage(target.parent).free < _NEARLY_FULL and not isinstance(error, InputError):
        return OSError(errno.ENOSPC, "No space left on device; free some, or name a folder elsewhere", str(target))
    if is_reported:  # the scratch files are gone by now, so their disk no longer looks full
        where = f"here or in {tempfile.gettempdir()}, which holds the scratch files"
        return OSError(errno.ENOSPC, f"No space left {where}; free some, or set TMPDIR", str(target))
    return None


def _discard(workspace: Path, target: Path) -> None:
    if (workspace / "old").exists() and not target.exists():  # stopped between the two renames
        (workspace / "old").rename(target)
    shutil.rmtree(workspace, ignore_errors=True)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two paths in one step, if the system and the file system can."""
    if sys.platform not in ("linux", "darwin"):
        return False
    import ctypes

    libc, current_directory, swap = ctypes.CDLL(None), -100, 2
    if hasattr(libc, "renameat2"):
        return libc.renameat2(current_directory, bytes(first), current_directory, bytes(second), swap) == 0
    return hasattr(libc, "renamex_np") and libc.renamex_np(bytes(first), bytes(second), swap) == 0
