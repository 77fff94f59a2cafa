"""`manifest.json`: what a model is, and the files that make it whole."""

import dataclasses
import json
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from blockseg.errors import InputError
from blockseg.modelfiles import read_json, write_json

FORMAT = 1
NAME = "manifest.json"
TABLES = "tables"


@dataclass(frozen=True)
class Habits:
    """What the training data showed about the text, beyond what the trees hold."""

    settled_words: str = "none"
    """Which words need no thought unless remembered otherwise: `dictionary` ones, the whole `lexicon`, or `none`."""
    names_stay: bool = True
    """A capitalized word inside a sentence changes only as the training pairs did."""
    unknown_words_change: bool = False
    """Most words outside the lexicon needed a change, as in historical text."""
    merges: bool = True
    unbroken_text: bool = False
    """It had running text without sentence breaks, so such input is not taken for a list."""
    depth: int = 8
    """How many candidates each system gives for a token in running text."""
    least_for_words: float = 0.0
    """The confidence that it takes to change standard words or a number, unless the user sets a threshold."""
    case_rules: dict[str, tuple[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Manifest:
    lang: str
    systems: list[str]
    default_systems: list[str]
    settings: dict[str, Any]
    trained_on: list[dict[str, Any]]
    habits: Habits
    files: dict[str, int] = field(default_factory=dict)
    """Every file's size in bytes."""
    checksum: str = ""
    """Of the source files. It identifies the model in signatures and in the cache."""


def is_model(folder: Path) -> bool:
    try:
        return "blocknorm_format" in read_json(folder / NAME)
    except (OSError, ValueError, TypeError):
        return False


def file_sizes(folder: Path) -> dict[str, int]:
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path != folder / NAME)
    return {path.relative_to(folder).as_posix(): path.stat().st_size for path in files}


def write_manifest(folder: Path, manifest: Manifest) -> None:
    files, checksum = file_sizes(folder), 0
    for name in files:
        if not name.startswith(f"{TABLES}/"):
            checksum = zlib.crc32((folder / name).read_bytes(), checksum)
    whole = dataclasses.replace(manifest, files=files, checksum=f"{checksum:08x}")
    write_json(folder / NAME, {"blocknorm_format": FORMAT, **dataclasses.asdict(whole)})


def read_manifest(folder: Path) -> Manifest:
    remedy = "copy or train the model again"
    try:
        content = read_json(folder / NAME)
        version = content.pop("blocknorm_format")
        if version > FORMAT:
            raise InputError(f"{folder}: has format {version}, newer than this release's {FORMAT}; upgrade blocknorm")
        manifest = Manifest(**{**content, "habits": Habits(**content["habits"])})
    except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError, AttributeError):
        raise InputError(f"{folder / NAME}: is damaged or not a blocknorm manifest; {remedy}") from None
    if problem := first_damage(folder, manifest.files):
        raise InputError(f"{problem}; {remedy}")
    return manifest


def first_damage(folder: Path, sizes: dict[str, int]) -> str | None:
    for name, size in sizes.items():
        try:
            found = (folder / name).stat().st_size
        except OSError:
            return f"{folder / name}: is missing"
        if found != size:
            return f"{folder / name}: is truncated or changed ({found} bytes, not {size})"
    return None
