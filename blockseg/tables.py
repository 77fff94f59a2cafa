"""A folder of memory-mapped arrays, and the indexes that are made of them.

A system's `derive` saves its tables here, and its `load` maps them, so that opening a model parses nothing and
processes share its memory. The structures themselves are in native/tables.h and native/distance.h.
"""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from blockseg._native import Buckets, EditIndex, HashIndex, Strings, Trie
from blockseg.errors import InputError
from blockseg.numeric import np

MAX_EDITS = 2
"""How far an edit index can search, unless it was saved with another distance. The lexicon's is such an index."""
_NPY_HEADER = re.compile(
    rb"\x93NUMPY.{4}\{'descr': '[<|](?P<type>[iuf]\d)', 'fortran_order': False, "
    rb"'shape': \((?P<shape>[\d, ]+)\), \} *\n",
    re.DOTALL,
)
_TYPE_CODES: dict[bytes, Any] = {
    b"i1": "b",
    b"u1": "B",
    b"u2": "H",
    b"i4": "i",
    b"u4": "I",
    b"i8": "q",
    b"u8": "Q",
    b"f2": "H",
    b"f4": "f",
    b"f8": "d",
}


def map_file(path: Path) -> memoryview:
    with path.open("rb") as file:
        return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


def release_pages(mapped: memoryview) -> None:
    """Takes a table that has been read through out of the process's memory. What is read again comes back."""
    if isinstance(mapped.obj, mmap.mmap):
        mapped.obj.madvise(mmap.MADV_DONTNEED)


class KeyIndex:
    """Finds every position at which a list of strings holds a key."""

    def __init__(self, keys: Strings, buckets: Buckets) -> None:
        self.keys = keys
        self.buckets = buckets

    def find(self, key: str) -> list[int]:
        return self.buckets.find(self.keys, key)


class Tables:
    """Each `save_x` has an `x` that maps what it saved. All tables can be derived again from a model's sources."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __truediv__(self, name: str) -> Tables:
        return Tables(self.folder / name)

    def save_array(self, name: str, array: np.ndarray | memoryview) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        np.save(self.folder / f"{name}.npy", np.ascontiguousarray(array), allow_pickle=False)

    def array(self, name: str) -> np.ndarray:
        """`mapped`, for NumPy."""
        return np.asarray(self.mapped(name))

    def mapped(self, name: str) -> memoryview:
        """For compiled code. Half-precision floats come as their bits."""
        content = map_file(self.folder / f"{name}.npy")
        header = _NPY_HEADER.match(content)
        if not header:
            raise InputError(
                f"{self.folder / name}.npy: is no array that blocknorm saved; copy or train the model again"
            )
        values, shape = content[header.end() :], list(map(int, header["shape"].replace(b",", b" ").split()))
        code = _TYPE_CODES[header["type"]]
        return values.cast(code, shape) if all(shape) else values.cast(code)

    def save_strings(self, name: str, strings: Sequence[str]) -> None:
        letters = "".join(strings).encode("utf-32-le", "surrogatepass")
        self.save_array(f"{name}.letters", np.frombuffer(letters, "<u4"))
        self.save_array(f"{name}.starts", np.cumsum([0, *map(len, strings)], dtype=np.uint32))

    def strings(self, name: str) -> Strings:
        return Strings(self.mapped(f"{name}.letters"), self.mapped(f"{name}.starts"))

    def save_hash_index(self, name: str, keys: Iterable[str]) -> None:
        self.save_array(f"{name}.hashes", HashIndex.build(keys))

    def hash_index(self, name: str) -> HashIndex:
        """`find(key)` gives the key's index among distinct keys, or -1."""
        return HashIndex(self.mapped(f"{name}.hashes"))

    def save_trie(self, name: str, sorted_keys: Sequence[str]) -> None:
        self.save_array(f"{name}.trie", Trie.build(sorted_keys))

    def trie(self, name: str) -> Trie:
        return Trie(self.mapped(f"{name}.trie"))

    def save_key_index(self, name: str, keys: Sequence[str]) -> None:
        self.save_strings(name, keys)
        self._save_buckets(f"{name}.keys", Buckets.build(self.strings(name)))

    def key_index(self, name: str) -> KeyIndex:
        return KeyIndex(self.strings(name), self._buckets(f"{name}.keys"))

    def save_edit_index(self, name: str, max_distance: int = MAX_EDITS) -> None:
        """Index the strings already saved as `name`, for searches of up to `max_distance` edits."""
        self._save_buckets(f"{name}.edits", EditIndex.build(self.strings(name), max_distance))

    def edit_index(self, name: str, strings: Strings | None = None) -> EditIndex:
        """`near(text, max_distance)` gives (index, distance) pairs; a swap of neighbours is one edit.

        `strings` saves mapping them again.
        """
        return EditIndex(strings or self.strings(name), self._buckets(f"{name}.edits"))

    def _save_buckets(self, name: str, buckets: tuple[np.ndarray, np.ndarray]) -> None:
        starts, members = buckets
        self.save_array(f"{name}.starts", starts)
        self.save_array(f"{name}.members", members)

    def _buckets(self, name: str) -> Buckets:
        return Buckets(self.mapped(f"{name}.starts"), self.mapped(f"{name}.members"))
