"""The readable files of a model: rows of text, compressed if the name ends in .gz, and JSON."""

import gzip
import json
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from blockseg.errors import InputError

Parsed = TypeVar("Parsed")

_GZIP_LEVEL = 4
"""From 1 (fastest) to 9 (smallest). Another level changes the bytes of saved files."""


def write_text(path: Path, text: str) -> None:
    content = text.encode("utf-8", "surrogatepass")
    path.parent.mkdir(parents=True, exist_ok=True)
    # No time stamp, so that the same training gives the same bytes.
    path.write_bytes(gzip.compress(content, _GZIP_LEVEL, mtime=0) if path.suffix == ".gz" else content)


def _read_bytes(path: Path) -> bytes:
    content = path.read_bytes()
    return gzip.decompress(content) if path.suffix == ".gz" else content


def parsed(path: Path, parse: Callable[[bytes], Parsed]) -> Parsed:
    """For a parser whose `ValueError` names the line."""
    try:
        return parse(_read_bytes(path))
    except ValueError as error:
        raise InputError(f"{path}: {error}; copy or train the model again") from None


def read_text(path: Path) -> str:
    return _read_bytes(path).decode("utf-8", "surrogatepass")


def write_rows(path: Path, rows: Iterable[Iterable[object]]) -> None:
    write_text(path, "".join("\t".join(map(str, row)) + "\n" for row in rows))


def read_rows(path: Path) -> Iterator[list[str]]:
    return (line.split("\t") for line in read_text(path).split("\n") if line)


def read_columns(path: Path, count: int) -> list[list[str]]:
    """Quicker than `read_rows`, for a long file whose rows all have `count` cells."""
    cells = read_text(path).replace("\n", "\t").split("\t")[:-1]
    return [cells[column::count] for column in range(count)]


def write_json(path: Path, value: object) -> None:
    write_text(path, json.dumps(value, ensure_ascii=False, indent=None if path.suffix == ".gz" else 1) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(read_text(path))
