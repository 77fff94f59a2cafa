"""The user's cache of tables, for models that hold none to use: the built-in ones, and those of an older format."""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from blockseg.errors import EngineError, InputError
from blockseg.modelfiles import read_json, write_json
from blockseg.progress import log
from blockseg.tables import Tables
from combine.model.integrity import content_hash, file_sizes, first_damage
from combine.model.layout import MANIFEST, derive_tables
from combine.model.manifest import Manifest, read_manifest
from combine.model.migrations import FORMAT


def cache_folder() -> Path:
    if chosen := os.environ.get("BLOCKNORM_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("blocknorm")


def cached_tables(folder: Path, manifest: Manifest) -> Tables:
    name = f"{folder.name}-{FORMAT}-{manifest.checksum}"
    try:
        return _whole_tables(folder, cache_folder() / name)
    except OSError as error:
        problem = f"{cache_folder()}: {error.strerror}; set BLOCKNORM_CACHE to a writable folder"
    if manifest.blocknorm_format == FORMAT:
        raise InputError(problem)
    # The release that saved it needed no cache, so it must open without one.
    log.warning("%s, or the tables of %s are built again on every run", problem, folder)
    return _whole_tables(folder, _temporary_cache() / name)


@cache
def _temporary_cache() -> Path:
    folder = tempfile.mkdtemp(prefix="blocknorm-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _whole_tables(folder: Path, tables: Path) -> Tables:
    if not _is_whole(tables):
        from filelock import FileLock

        tables.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{tables}.lock"):
            if not _is_whole(tables):
                why = "Damaged cache for" if tables.exists() else "First use of"
                log.warning("%s '%s': building its tables in %s (about half a minute)", why, folder.name, tables)
                _derive_apart(folder, tables)
    return Tables(tables)


def _is_whole(tables: Path) -> bool:
    try:
        listing = read_json(tables / MANIFEST)
        sizes, hashes = listing["files"], listing["hashes"]
        return bool(sizes) and sizes.keys() == hashes.keys() and not first_damage(tables, sizes, hashes)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return False


def _derive_apart(folder: Path, tables: Path) -> None:
    """Another process does the work, so that this one is not left holding its memory."""
    partial = tables.with_name(f"{tables.name}.partial-{os.getpid()}")
    for stale in [tables, *tables.parent.glob(f"{tables.name}.partial-*")]:
        shutil.rmtree(stale, ignore_errors=True)
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-m", __name__, str(folder), str(partial)]
    if subprocess.run(command, stdin=subprocess.DEVNULL, env=environment, check=False).returncode:
        shutil.rmtree(partial, ignore_errors=True)
        raise EngineError(f"{tables}: could not be built; it needs 200 MB, and BLOCKNORM_CACHE names another folder")
    sizes = file_sizes(partial, but=MANIFEST)
    write_json(partial / MANIFEST, {"files": sizes, "hashes": {name: content_hash(partial / name) for name in sizes}})
    partial.rename(tables)


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    try:
        saved = read_manifest(source)
        derive_tables(source, saved.lang, saved.language, saved.systems, Tables(target))
    except (OSError, InputError, KeyboardInterrupt) as failure:
        sys.exit(str(failure))
