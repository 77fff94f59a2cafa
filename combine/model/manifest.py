"""`manifest.json`: what a model is, and the files that make it whole."""

import dataclasses
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from blockseg.errors import InputError
from blockseg.languages import Language, profile
from blockseg.modelfiles import read_json, write_json
from combine.model.integrity import content_hash, file_sizes, first_damage
from combine.model.layout import MANIFEST, REQUIRED_FILES, TABLE_LAYOUT, is_table
from combine.model.migrations import FORMAT, migrated
from combine.model.settings import UnknownKeyError, WrongValueError, read_settings
from combine.systems import SYSTEMS
from combine.text.analogies import is_analogy
from combine.text.casing import ACTIONS
from combine.text.policy import SETTLED_WORDS, EditPolicy

_REMEDY = "copy or train the model again"
_DEEPEST = 1000
"""More candidates from each system than any model could want."""


@dataclass(frozen=True)
class Manifest:
    lang: str
    systems: list[str]
    default_systems: list[str]
    settings: dict[str, Any]
    trained_on: list[dict[str, Any]]
    policy: EditPolicy
    build: dict[str, Any] = field(default_factory=dict)
    """How a built-in model was built from its recipe; scripts/models/build.py says what it holds."""
    files: dict[str, int] = field(default_factory=dict)
    """Every file's size in bytes."""
    hashes: dict[str, str] = field(default_factory=dict)
    """Every file's XXH3 hash. Format 1 has none."""
    checksum: str = ""
    """Of the source files together. It identifies the model in signatures and in the cache."""
    table_layout: int = 0
    blocknorm_format: int = FORMAT
    """As the model was saved."""

    @property
    def language(self) -> Language:
        return profile(self.lang).for_format_1() if self.blocknorm_format == 1 else profile(self.lang)

    @property
    def has_tables(self) -> bool:
        """Whether the model holds tables that this release can use."""
        return self.table_layout == TABLE_LAYOUT and any(map(is_table, self.files))


def is_model(folder: Path) -> bool:
    try:
        return "blocknorm_format" in read_json(folder / MANIFEST)
    except (OSError, ValueError, TypeError, RecursionError):
        return False


def write_manifest(folder: Path, manifest: Manifest) -> None:
    files = file_sizes(folder, but=MANIFEST)
    hashes = {name: content_hash(folder / name) for name in files}
    checksum = _checksum(folder, files)
    whole = dataclasses.replace(manifest, files=files, hashes=hashes, checksum=checksum, table_layout=TABLE_LAYOUT)
    content = dataclasses.asdict(whole)
    del content["blocknorm_format"]
    write_json(folder / MANIFEST, {"blocknorm_format": FORMAT, **content})


def read_manifest(folder: Path) -> Manifest:
    """Refuses a model whose manifest makes no sense, or any of whose files is not as it was saved."""
    path = folder / MANIFEST
    try:
        content = read_json(path)
        version = content["blocknorm_format"]
        if version > FORMAT:
            raise InputError(f"{folder}: has format {version}, newer than this release's {FORMAT}; upgrade blocknorm")
        manifest = read_settings(Manifest, migrated(content, version))
        wrong = [key for key, is_valid in _checks(manifest) if not is_valid]
    except InputError:
        raise
    except UnknownKeyError as key:
        raise InputError(f"{path}: has the setting '{key}', so it is from a newer release; upgrade blocknorm") from None
    except WrongValueError as key:
        wrong = [str(key)]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path}: is damaged or not a blocknorm manifest; {_REMEDY}") from None
    if wrong:
        raise InputError(f"{path}: is damaged, for '{wrong[0]}' has a value that no model can have; {_REMEDY}")
    if unknown := [name for name in manifest.systems if name not in SYSTEMS]:
        raise InputError(f"{path}: names the system '{unknown[0]}', so it is from a newer release; upgrade blocknorm")
    if problem := first_damage(folder, manifest.files, manifest.hashes):
        raise InputError(f"{problem}; {_REMEDY}")
    if not manifest.hashes and _checksum(folder, manifest.files) != manifest.checksum:
        raise InputError(f"{folder}: is damaged (a file has changed since it was saved); {_REMEDY}")
    return manifest


def _checksum(folder: Path, names: Iterable[str]) -> str:
    checksum = 0
    for name in names:
        if not is_table(name):
            checksum = zlib.crc32((folder / name).read_bytes(), checksum)
    return f"{checksum:08x}"


def _checks(manifest: Manifest) -> Iterator[tuple[str, bool]]:
    """Each key, with whether its value is valid."""
    policy, files = manifest.policy, manifest.files
    yield "lang", manifest.lang.isalpha()
    yield "systems", _is_list_of_names(manifest.systems)
    yield "default_systems", _is_list_of_names(manifest.default_systems)
    yield "default_systems", all(name in manifest.systems for name in manifest.default_systems)
    yield "settings", all(isinstance(table, dict) for table in manifest.settings.values())
    yield "trained_on", all({"file", "tokens", "use"} <= source.keys() for source in manifest.trained_on)
    yield "files", all(name in files for name in REQUIRED_FILES)
    yield "files", all(type(size) is int and _is_inside(name) for name, size in files.items())
    yield "hashes", manifest.hashes.keys() == files.keys() or manifest.blocknorm_format == 1
    yield "checksum", manifest.checksum.isalnum()
    yield "settled_words", policy.settled_words in SETTLED_WORDS
    yield "scripts", all(isinstance(script, str) for script in policy.scripts)
    yield "never_written", all(isinstance(word, str) for word in policy.never_written)
    yield "obscenities", all(isinstance(word, str) for word in policy.obscenities)
    yield "regional_words", all(isinstance(word, str) for word in policy.regional_words)
    if building := policy.building:
        letters = [*building.linking_letters, *building.respellings, *building.respellings.values()]
        yield "building", building.shortest_part > 0 and all(isinstance(one, str) and one for one in letters)
    yield "analogies", all(map(is_analogy, policy.analogies))
    yield "depth", 0 < policy.depth <= _DEEPEST
    for key in ("least_for_numbers", "least_for_words", "taught_confidence", "settled_confidence"):
        yield key, 0 <= getattr(policy, key) <= 1
    yield "case_rules", all(action in ACTIONS and 0 <= share <= 1 for action, share in policy.case_rules.values())


def _is_list_of_names(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(name, str) for name in value)


def _is_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts
