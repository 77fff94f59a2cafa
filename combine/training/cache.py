"""Keeps the files of each finished stage of training under a hash of all that shaped them.

A stage's key has its inputs by value, and the source code that it runs. So a build that was killed resumes, a change
repeats only the stages that it reaches, and two models whose networks have the same text and settings share one.
"""

import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from blockseg.progress import log
from combine.model.layout import is_table
from combine.run.atomic import replace_directory
from combine.systems import SYSTEMS
from combine.text.examples import Example
from combine.training.fingerprint import code_fingerprint, files_in, fingerprint

_ROOT = Path(__file__).parents[2]
_COMPILED = "combine/_native*.so"
_TEXT_CODE = ("blockseg", "combine/text", "combine/context", _COMPILED)
_RANKER_CODE = (*_TEXT_CODE, "smt", "crf", "spell", "combine/systems.py", "combine/rank")


class Stage(NamedTuple):
    name: str
    code: Sequence[str]
    """The files and folders of source code that it runs, as patterns."""


WORD_MODELS = Stage("word-models", (*_RANKER_CODE, "combine/training"))
NETWORK = Stage(
    "network",
    # It takes hours, so only the arithmetic counts. The code that cuts and numbers the text shows in its input.
    (
        *(f"combine/context/network/{name}.py" for name in ("fit", "layers")),
        *(f"combine/native/context/{name}.h" for name in ("embeddings", "vocabulary", "window")),
    ),
)
WORD_FORMS = Stage("word-forms", _TEXT_CODE)
CONFUSIONS = Stage("confusions", _RANKER_CODE)
RANKERS = Stage("rankers", (*_RANKER_CODE, "combine/training"))
TRIAGE = Stage("triage", (*_RANKER_CODE, "combine/training/shortcuts.py"))
DRAFT = Stage("draft", _TEXT_CODE)
_STAGES = (WORD_MODELS, NETWORK, WORD_FORMS, CONFUSIONS, RANKERS, TRIAGE, DRAFT)


def system_stage(name: str) -> Stage:
    return Stage(name, ("blockseg", SYSTEMS[name].module.partition(".")[0]))


class StageCache:
    def __init__(self, folder: Path | None = None) -> None:
        """Without a `folder`, nothing is kept and nothing is hashed."""
        self._folder = folder
        # Now, since the files may be edited while a long build still runs the old code.
        stages = (*_STAGES, *map(system_stage, SYSTEMS))
        patterns = {pattern for stage in stages for pattern in stage.code} if folder else ()
        self._code = {pattern: _code_hashes(pattern) for pattern in patterns}

    def run(self, stage: Stage, folder: Path, inputs: Callable[[], object], work: Callable[[], object]) -> None:
        """Adds to `folder` the files that `work` adds to it, from the cache if they are there. Tables are not kept.

        `inputs` gives all that `work` reads, as `fingerprint` takes it.
        """
        if self._folder is None:
            work()
            return
        key = fingerprint([inputs(), [self._code[pattern] for pattern in stage.code]])
        kept = self._folder / f"{stage.name}-{key}"
        if kept.is_dir():
            log.info("Reusing %s", kept.name)
            _copy(source_files(kept), folder)
            return
        before = source_files(folder)
        work()
        # Another build may finish the same stage meanwhile, with the same files.
        with replace_directory(kept, lambda _: True) as new:
            _copy({name: path for name, path in source_files(folder).items() if name not in before}, new)
        log.info("Finished %s", kept.name)


def source_files(folder: Path) -> dict[str, Path]:
    """What the stages have written into a model's folder so far, without the tables that are derived from it."""
    return {name: path for name, path in files_in(folder).items() if not is_table(name)}


def as_written(examples: Iterable[Example]) -> Iterator[object]:
    """For a key: the text and the answers, from which the rest of each example follows."""
    for sentence, _, answers in examples:
        yield [token.written for token in sentence.tokens], list(sentence.offsets), sentence.isolated, answers


def _code_hashes(pattern: str) -> list[str]:
    paths = sorted(_ROOT.glob(pattern))
    if not paths:
        raise FileNotFoundError(f"{__file__} names {pattern}, which is not there")
    return [code_fingerprint(file) for path in paths for file in files_in(path).values()]


def _copy(files: dict[str, Path], folder: Path) -> None:
    for name, path in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)
