"""Notices a file that is missing, cut short or changed. Compiled code trusts its tables, so this comes first."""

from collections.abc import Mapping
from pathlib import Path

import xxhash

_BLOCK_BYTES = 1 << 18
"""Small enough to be hashed while it is still in the processor's cache."""
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


def file_sizes(folder: Path, *, but: str) -> dict[str, int]:
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path != folder / but)
    return {path.relative_to(folder).as_posix(): path.stat().st_size for path in files}


def content_hash(path: Path) -> str:
    digest, block = xxhash.xxh3_64(), memoryview(bytearray(_BLOCK_BYTES))
    with path.open("rb", buffering=0) as file:
        while length := file.readinto(block):
            digest.update(block[:length])
    return digest.hexdigest()


def first_damage(folder: Path, sizes: Mapping[str, int], hashes: Mapping[str, str]) -> str | None:
    """What is wrong with the first bad file, if any is. Files without a hash are checked by size alone."""
    for name, size in sizes.items():
        path = folder / name
        try:
            if (found := path.stat().st_size) != size:
                return f"{path}: is truncated or changed ({found} bytes, not {size})"
            if name in hashes and content_hash(path) != hashes[name]:
                return f"{path}: is damaged (its content has changed since it was saved)"
        except FileNotFoundError:
            return f"{path}: is missing"
        except OSError as error:
            return f"{path}: {str(error.strerror).lower()}"
    return None


def stamp(folder: Path, hashes: Mapping[str, str]) -> str:
    """Stands for these files with these hashes, until one is written to or the machine starts again.

    Every write moves a file's ctime, which no program can set back. A crash can spoil a file and leave its ctime.
    """
    states = [(state.st_ino, state.st_size, state.st_ctime_ns) for state in ((folder / name).stat() for name in hashes)]
    return xxhash.xxh3_64_hexdigest(ascii((_BOOT_ID.read_text(), hashes, states)).encode())
