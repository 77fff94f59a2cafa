"""The built-in models. They ship as source files, and their tables are derived into the user's cache at first use."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from blockseg.errors import EngineError, InputError
from blockseg.modelfiles import read_json, write_json
from blockseg.progress import log
from blockseg.tables import Tables
from combine.model.manifest import FORMAT, NAME, Manifest, file_sizes, first_damage, read_manifest

FOLDER = Path(__file__).parents[1] / "data"


def builtin_names() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob(f"*/{NAME}"))


def cache_folder() -> Path:
    if chosen := os.environ.get("BLOCKNORM_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("blocknorm")


def cached_tables(folder: Path, manifest: Manifest) -> Tables:
    tables = cache_folder() / f"{folder.name}-{FORMAT}-{manifest.checksum}"
    if not _is_whole(tables):
        from filelock import FileLock

        try:
            tables.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(f"{tables}.lock"):
                if not _is_whole(tables):
                    log.warning(
                        "First use of '%s': building its tables in %s (about half a minute)", folder.name, tables
                    )
                    _derive_apart(folder, tables)
        except (PermissionError, NotADirectoryError, FileExistsError) as error:
            raise InputError(f"{tables.parent}: {error.strerror}; set BLOCKNORM_CACHE to a writable folder") from None
    return Tables(tables)


def _is_whole(tables: Path) -> bool:
    try:
        return not first_damage(tables, read_json(tables / NAME))
    except (OSError, ValueError):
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
    write_json(partial / NAME, file_sizes(partial))
    partial.rename(tables)


if __name__ == "__main__":
    from combine.model.layout import derive_tables

    source = read_manifest(Path(sys.argv[1]))
    try:
        derive_tables(Path(sys.argv[1]), source.lang, source.systems, Tables(Path(sys.argv[2])))
    except (OSError, KeyboardInterrupt) as failure:
        sys.exit(str(failure))
