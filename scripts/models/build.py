"""Build the built-in models from their recipes, or check that they were.

    python scripts/models/build.py DATA [NAME] [--out FOLDER]
    python scripts/models/build.py --check [NAME] [--out FOLDER]

DATA is the folder of public data. It only fits numbers (the network, word counts and the forests): no sentence or
labelled pair of it enters a model. README.md, beside this file, says more.
"""

import os

# Before NumPy and LightGBM are loaded. A sum that is shared among threads depends on how many there are.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import logging
import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from inputs import SCOWL, Inputs
from provenance import RECORD, load_recipe, needed_models, recipe_hash, recipe_names, shipped_files, staleness

from blockseg.errors import InputError
from blockseg.modelfiles import write_json
from blockseg.progress import log
from combine.model.layout import TABLES
from combine.model.manifest import is_model, read_manifest, write_manifest
from combine.model.opened import builtin_folder
from combine.run.atomic import replace_directory
from combine.training.fingerprint import files_in
from combine.training.garbage import rare_collections
from combine.training.stages import build

CACHE = Path(__file__).resolve().parents[2] / "build" / "stages"


def build_model(name: str, inputs: Inputs, recipe_id: str, target: Path, cache: Path) -> None:
    """Replaces the folder `target` only if all goes well."""
    log.info("Building %s", name)
    shipped = shipped_files(name)

    def may_replace(folder: Path) -> bool:
        return files_in(folder).keys() <= {*shipped, RECORD} if shipped else is_model(folder)

    with replace_directory(target, may_replace) as folder, rare_collections():
        if needed := needed_models(name):
            models = {model: _finished(model, target.parent) for model in needed}
            load_recipe(name).write(inputs, models, folder)
        else:
            build(replace(load_recipe(name).recipe(inputs), has_time_limit=False), folder, cache)
        record = {"recipe": recipe_id, "data": dict(sorted(inputs.checksums.items()))}
        if shipped:
            _keep_only(shipped, folder)
            write_json(folder / RECORD, {"build": record})
        else:
            manifest = read_manifest(folder)
            # They are many times the size of the rest, so the first use derives them.
            shutil.rmtree(folder / TABLES)
            write_manifest(folder, replace(manifest, build=record))
    log.info("Wrote %s", target)


def _finished(name: str, out: Path) -> Path:
    """The model that has been built beside this one, or else the shipped one."""
    return out / name if (out / name).is_dir() else builtin_folder(name)


def _keep_only(names: Sequence[str], folder: Path) -> None:
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.is_file() and path.relative_to(folder).as_posix() not in names:
            path.unlink()
        elif path.is_dir() and not any(path.iterdir()):
            path.rmdir()


def build_models(names: Sequence[str], data: Path, scowl: Path, out: Path, cache: Path) -> None:
    if not data.is_dir():
        raise InputError(f"{data}: no such folder; give the public data, which docs/data.md describes")
    # All first, so that a missing file does not come to light after hours, and a later edit is not taken for built.
    inputs = {name: Inputs(load_recipe(name).SOURCES, load_recipe(name).DATA, data, scowl) for name in names}
    hashes = {name: recipe_hash(name) for name in names}
    for name in names:
        build_model(name, inputs[name], hashes[name], out / name, cache)


def check_models(names: Sequence[str], out: Path) -> bool:
    """Prints a line for each model, and returns whether all were built from their present recipes."""
    problems = {name: staleness(name, out / name) for name in names}
    for name, problem in problems.items():
        print(f"{name}: {problem or 'was built from its recipe'}")
    return not any(problems.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    known = recipe_names()
    parser.add_argument("data", nargs="?", metavar="DATA")
    parser.add_argument("name", nargs="?", metavar="NAME", help=f"one of {', '.join(known)} (default: all)")
    parser.add_argument("--check", action="store_true", help="exit 1 if a model was not built from its present recipe")
    parser.add_argument("--out", type=Path, default=builtin_folder(""), help="holds the models (default: combine/data)")
    parser.add_argument("--cache", type=Path, default=CACHE, help="holds finished stages (default: build/stages)")
    parser.add_argument("--scowl", type=Path, default=SCOWL, help="holds SCOWL's lists (default: %(default)s)")
    args = parser.parse_intermixed_args()
    if args.check and args.name:
        parser.error("--check needs no DATA; give at most a NAME")
    if not args.check and not args.data:
        parser.error("give DATA, the folder of public data, or --check")
    name = args.data if args.check else args.name
    if name and name not in known:
        parser.error(f"no recipe is named '{name}'; choose from {', '.join(known)}")
    names = [name] if name else known
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    try:
        if not args.check:
            build_models(names, Path(args.data), args.scowl, args.out, args.cache)
        elif not check_models(names, args.out):
            sys.exit(1)
    except InputError as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()
