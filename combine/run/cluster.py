"""Run a job over many files on a Dask cluster whose workers see the same paths as this machine.

Each finished output has a receipt in the hidden folder `.blocknorm`. It records the input and the settings, so a
second run does only what is missing or out of date.
"""

import hashlib
import logging
import os
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import EngineError, InputError
from blockseg.progress import log
from combine.formats import FORMATS
from combine.run.job import Job
from combine.run.routing import Formats


class _Assignment(NamedTuple):
    source: Path
    output: Path
    receipt: Path


def run_on_cluster(job: Job, inputs: Sequence[Path], folder: Path, scheduler: str, settings: str) -> None:
    """Write one output for each input into `folder`. `settings` must change whenever the results would."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install 'blocknorm[dask]'") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # its tracebacks repeat our one-line errors
    plan = _plan(job.formats, inputs, folder)
    waiting = [assignment for assignment in plan if not _is_done(assignment, settings)]
    if len(waiting) < len(plan):
        log.info("%d of %d files are done already", len(plan) - len(waiting), len(plan))
    if not waiting:
        return
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {scheduler}; start one, or check the address") from None
    failures: dict[Path, BaseException] = {}
    with client:
        if not client.nthreads():
            log.info("waiting for a worker to join the cluster")
        # As bytes, the job passes the scheduler unopened, so only the workers need the model.
        packed = pickle.dumps(job)
        futures = {
            client.submit(_process, packed, *assignment, settings, pure=False): assignment for assignment in waiting
        }
        for count, future in enumerate(as_completed(futures, loop=client.loop), 1):
            source = futures.pop(future).source
            if future.status not in ("finished", "error"):
                raise EngineError(f"lost the scheduler at {scheduler}; run the same command again to resume")
            if error := future.exception():
                failures[source] = error
            # While a result is wanted, Dask computes it again if the worker that holds it dies.
            future.release()
            log.info("%d/%d %s%s", count, len(waiting), source, f" failed: {error}" if error else "")
    if failures:
        first = failures[min(failures)]
        kind = InputError if all(isinstance(error, InputError) for error in failures.values()) else EngineError
        raise kind(f"{len(failures)} of {len(plan)} files failed, and a second run does only those; the first: {first}")


def _plan(formats: Formats, inputs: Sequence[Path], folder: Path) -> list[_Assignment]:
    """Outputs mirror the inputs' paths below the folder that holds them all."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; with --scheduler, -o names a folder")
    sources = dict.fromkeys(Path(os.path.normpath(path.absolute())) for path in inputs)
    real_sources, root = {path.resolve() for path in sources}, os.path.commonpath([path.parent for path in sources])
    folder = folder.resolve()
    plan: dict[Path, _Assignment] = {}
    for source in sources:
        if not source.is_file():
            raise InputError(f"{source}: not a file; --scheduler needs files that every worker can open")
        name, target = source.relative_to(root), formats.of_output([source])
        name = name.with_suffix("") if name.suffix == ".xz" else name  # read, but not written
        if target != formats.of_input(source):
            name = Path(str(name).removesuffix(".gz")).with_suffix(FORMATS[target].extensions[0])
        output = folder / name
        if output.resolve() in real_sources:
            raise InputError(f"{output}: an output would replace this input; name another folder with -o")
        if output in plan:
            raise InputError(f"{plan[output].source} and {source} would both become {output}; rename one")
        plan[output] = _Assignment(source, output, folder / ".blocknorm" / f"{name}.done")
    return list(plan.values())


def _is_done(assignment: _Assignment, settings: str) -> bool:
    source, output, receipt = assignment
    return output.is_file() and receipt.is_file() and receipt.read_bytes() == _fingerprint(source, settings)


def _fingerprint(source: Path, settings: str) -> bytes:
    status = source.stat()
    return hashlib.sha256(ascii((status.st_size, status.st_mtime_ns, settings)).encode()).hexdigest().encode()


def _process(packed: bytes, source: Path, output: Path, receipt: Path, settings: str) -> None:
    """Safe to run twice, as Dask does when a worker dies."""
    if _is_done(_Assignment(source, output, receipt), settings):
        return
    fingerprint = _fingerprint(source, settings)
    for path in (output, receipt):
        path.parent.mkdir(parents=True, exist_ok=True)
    receipt.unlink(missing_ok=True)
    pickle.loads(packed).save([source], output)
    receipt.write_bytes(fingerprint)
