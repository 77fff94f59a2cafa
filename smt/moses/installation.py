"""Finds Moses through MOSES_HOME, and GIZA++ through GIZA_HOME or in `tools/` under it."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from blockseg.errors import InputError

_TRAINING_PROGRAMS = ("lmplz", "symal", "extract", "score", "consolidate", "lexical-reordering-score")
# mert-moses.pl refuses to start without all five, though it runs only two.
_MERT_PROGRAMS = ("mert", "extractor", "pro", "kbmira", "evaluator")
_ALTERNATIVE = 'or use the built-in engine (engine = "builtin" in a config, --engine builtin to decode)'


def moses_home() -> Path:
    """An installation that can decode."""
    if not (name := os.environ.get("MOSES_HOME")):
        raise InputError(f"Moses is not set up; set MOSES_HOME to its folder, {_ALTERNATIVE}")
    return _require_programs("MOSES_HOME", Path(name), ["bin/moses"])


def has_moses() -> bool:
    try:
        moses_home()
    except InputError:
        return False
    return True


def giza_home() -> Path:
    folder = Path(os.environ.get("GIZA_HOME") or moses_home() / "tools")
    cooccurrences = "snt2cooc" if (folder / "snt2cooc").exists() else "snt2cooc.out"
    return _require_programs("GIZA_HOME", folder, ["GIZA++", "mkcls", cooccurrences])


def require_training(*, mert: bool) -> None:
    programs = [f"bin/{name}" for name in _TRAINING_PROGRAMS + _MERT_PROGRAMS * mert]
    scripts = ["scripts/training/train-model.perl", *["scripts/training/mert-moses.pl"] * mert]
    _require_programs("MOSES_HOME", moses_home(), programs + scripts)
    giza_home()
    if not shutil.which("perl"):
        raise InputError(f"Moses' training scripts need Perl; install it, {_ALTERNATIVE}")


def describe() -> str:
    """One line on what was found."""
    try:
        home = moses_home()
    except InputError as error:
        return str(error)
    try:
        require_training(mert=False)
    except InputError as error:
        return f"Moses at {home} decodes but cannot train: {error}"
    return f"Moses at {home}, GIZA++ at {giza_home()}"


def _require_programs(variable: str, folder: Path, programs: Iterable[str]) -> Path:
    folder = folder.absolute()
    for program in programs:
        if not shutil.which(folder / program):
            raise InputError(f"{folder}: has no executable {program}; point {variable} at a full build, {_ALTERNATIVE}")
    return folder
