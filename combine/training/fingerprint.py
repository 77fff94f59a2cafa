"""Hashes of data and of source code that are the same in every process and under every version of Python."""

import ast
import dataclasses
import json
import re
from collections.abc import Iterable, Mapping, Set
from pathlib import Path

import numpy as np
import xxhash

from blockseg.lexicon import Lexicon
from combine.model.integrity import content_hash

_CPP_COMMENT_OR_STRING = re.compile(r"""//[^\n]*|/\*.*?\*/|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')""", re.DOTALL)
_TYPE_HINTS = ("annotation", "returns")


def fingerprint(value: object) -> str:
    """A hash of `value`, which may nest dataclasses, collections, iterators, arrays, lexicons and paths.

    A path stands for its content, wherever it lies. An iterator is used up.
    """
    return xxhash.xxh3_128_hexdigest(json.dumps(value, default=_as_json).encode())


def _as_json(value: object) -> object:
    if isinstance(value, Path):
        return {name: content_hash(path) for name, path in files_in(value).items()}
    if isinstance(value, np.ndarray | memoryview):
        return xxhash.xxh3_128_hexdigest(np.ascontiguousarray(value).data)
    if isinstance(value, Lexicon):
        return value.lang, list(map(value.written, value.words)), value.prior, value.kinds
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Set):
        return sorted(value)
    if isinstance(value, Iterable):
        digest = xxhash.xxh3_128()
        for item in value:
            digest.update(f"{json.dumps(item, default=_as_json)}\n".encode())
        return digest.hexdigest()
    raise TypeError(f"cannot hash a {type(value).__name__}")


def files_in(path: Path) -> dict[str, Path]:
    """The files under a folder by their names within it, sorted, without hidden ones and bytecode. A file is `.`."""
    if not path.is_dir():
        return {".": path}
    found = {file.relative_to(path).as_posix(): file for file in path.rglob("*") if file.is_file()}
    return {name: found[name] for name in sorted(found) if not re.search(r"(^|/)(\.|__pycache__/)", name)}


def code_fingerprint(path: Path) -> str:
    """A hash of what a source file does. Comments and layout do not count, nor do Python's imports and type hints."""
    if path.suffix == ".py":
        return fingerprint(_syntax(ast.parse(path.read_bytes(), path)))
    if path.suffix in (".h", ".cpp"):
        return fingerprint(_CPP_COMMENT_OR_STRING.sub(r"\1", path.read_text(encoding="utf-8")).split())
    return content_hash(path)


def _syntax(node: object) -> object:
    """Empty fields are left out, since newer versions of Python have more of them."""
    if isinstance(node, list):
        return [_syntax(child) for child in node if not _does_nothing(child)]
    if isinstance(node, ast.AST):
        fields = {name: value for name, value in ast.iter_fields(node) if name not in _TYPE_HINTS}
        return type(node).__name__, {name: _syntax(value) for name, value in fields.items() if value not in (None, [])}
    return ascii(node)


def _does_nothing(node: object) -> bool:
    """A docstring, or an import, which changes whenever another file moves."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or isinstance(node, ast.Import | ast.ImportFrom)
