"""The user's cache of tables, for models that hold none to use: the built-in ones, and those of an older format.

Each version of a model has its own folder. None is ever removed, since another installation may still be using it.
"""

import atexit
import gc
import os
import shutil
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from blockseg.errors import EngineError, InputError
from blockseg.modelfiles import read_json, write_json
from blockseg.progress import log
from blockseg.tables import Tables
from combine.model.integrity import content_hash, file_sizes, first_damage, stamp
from combine.model.layout import MANIFEST, SHARED, TABLE_LAYOUT, derive_tables, is_table, table_folders
from combine.model.manifest import Manifest, read_manifest
from combine.model.migrations import FORMAT


def cache_folder() -> Path:
    if chosen := os.environ.get("BLOCKNORM_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("blocknorm")


def cached_tables(folder: Path, manifest: Manifest, systems: Sequence[str]) -> Tables:
    """The tables of other systems are not derived until a run asks for them."""
    name, parts = f"{folder.name}-{FORMAT}.{TABLE_LAYOUT}-{manifest.checksum}", [SHARED, *systems]
    try:
        return _whole_tables(folder, cache_folder() / name, parts)
    except OSError as error:
        problem = f"{cache_folder()}: {error.strerror}; set BLOCKNORM_CACHE to a writable folder"
    if not any(map(is_table, manifest.files)):
        raise InputError(problem)
    # The release that saved it needed no cache, so it must open without one.
    log.warning("%s, or the tables of %s are built again on every run", problem, folder)
    return _whole_tables(folder, _temporary_cache() / name, parts)


@cache
def _temporary_cache() -> Path:
    folder = tempfile.mkdtemp(prefix="blocknorm-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _whole_tables(folder: Path, tables: Path, parts: Sequence[str]) -> Tables:
    if not all(_is_whole(tables, part) for part in parts):
        from filelock import FileLock

        tables.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{tables}.lock"):
            if missing := [part for part in parts if not _is_whole(tables, part)]:
                is_damaged = any(_listing(tables, part).exists() for part in missing)
                what = f"'{folder.name}'" + ("" if SHARED in missing else f" with {', '.join(missing)}")
                why = "Damaged cache for" if is_damaged else "First use of"
                log.warning("%s %s: building its tables in %s (some seconds)", why, what, tables)
                _derive_apart(folder, tables, missing)
    return Tables(tables)


def _listing(tables: Path, part: str) -> Path:
    """It is written last, so a part whose building was interrupted has none."""
    return tables / f"{part}.json"


def _is_whole(tables: Path, part: str) -> bool:
    try:
        listing = read_json(_listing(tables, part))
        sizes, hashes = listing["files"], listing["hashes"]
        is_listed = bool(sizes or part != SHARED) and sizes.keys() == hashes.keys()
        return is_listed and _is_undamaged(tables, part, sizes, hashes)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return False


def _is_undamaged(tables: Path, part: str, sizes: Mapping[str, int], hashes: Mapping[str, str]) -> bool:
    """Reading all the tables takes a tenth of a start, so a stamp remembers that they were found whole."""
    record, current = tables / f"{part}.checked", None
    with suppress(OSError, ValueError):
        current = stamp(tables, hashes)
        if record.read_text() == current:
            return True
    if first_damage(tables, sizes, hashes):
        return False
    if current:
        with suppress(OSError):  # in a cache that is read-only, every start reads the tables
            record.write_text(current)
    return True


def _derive_apart(folder: Path, tables: Path, parts: Sequence[str]) -> None:
    """Another process does the work, so that this one is not left holding its memory."""
    import subprocess

    _remove(tables, parts)
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-m", __name__, str(folder), str(tables), *parts]
    if subprocess.run(command, stdin=subprocess.DEVNULL, env=environment, check=False).returncode:
        _remove(tables, parts)
        raise EngineError(f"{tables}: could not be built; it needs 200 MB, and BLOCKNORM_CACHE names another folder")
    every_size = file_sizes(tables, but=MANIFEST)
    for part in parts:
        sizes = {name: size for name, size in every_size.items() if name.partition("/")[0] in table_folders(part)}
        hashes = {name: content_hash(tables / name) for name in sizes}
        write_json(_listing(tables, part), {"files": sizes, "hashes": hashes})


def _remove(tables: Path, parts: Sequence[str]) -> None:
    for part in parts:
        _listing(tables, part).unlink(missing_ok=True)
        for name in table_folders(part):
            shutil.rmtree(tables / name, ignore_errors=True)


if __name__ == "__main__":
    gc.disable()  # millions of objects are made here, and looking for cycles among them takes seconds
    _, source, target, *wanted = sys.argv
    try:
        saved = read_manifest(Path(source))
        derive_tables(Path(source), saved.lang, saved.language, wanted, Tables(Path(target)))
    except (OSError, InputError, KeyboardInterrupt) as failure:
        sys.exit(str(failure))
    gc.freeze()  # Python looks for cycles once more as it exits, even with the collector off
