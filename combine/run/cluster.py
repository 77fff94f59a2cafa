"""Work on bundles of files on a Dask cluster whose workers see the same paths as this machine."""

import logging
import pickle
from collections.abc import Generator, Sequence
from pathlib import Path

from blockseg.errors import EngineError, InputError
from blockseg.progress import log
from combine.run.delivery import Delivery, FileResult
from combine.run.job import BaseJob
from combine.run.plan import Assignment, bundles_of

_FEWEST_WORKERS = 4
"""Bundles are cut for at least so many, since workers may join later."""


def results_from_cluster(
    job: BaseJob, delivery: Delivery, plan: Sequence[Assignment], scheduler: str
) -> Generator[FileResult, None, None]:
    """One for each file, in the order in which they finish."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install 'blocknorm[dask]'") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # its tracebacks repeat our one-line errors
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {scheduler}; start one, or check the address") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            log.info("waiting for a worker to join the cluster")
        # As bytes, the job passes the scheduler unopened, so only the workers need the model.
        packed, here = pickle.dumps((job, delivery)), Path.cwd()
        futures = {}
        for bundle in bundles_of(plan, max(threads, _FEWEST_WORKERS)):
            sent = [assignment._replace(source=here / assignment.source) for assignment in bundle]
            futures[client.submit(_work, packed, pickle.dumps(sent), pure=False)] = bundle
        for future in as_completed(futures, loop=client.loop):
            bundle = futures.pop(future)
            if future.status not in ("finished", "error"):
                raise EngineError(f"lost the scheduler at {scheduler}; run the same command again to resume")
            if error := future.exception():
                kind = InputError if isinstance(error, InputError) else EngineError
                results, notes = [FileResult(one, error=kind(f"{one.name}: {error}")) for one in bundle], []
            else:
                results, notes = future.result()
            # While a result is wanted, Dask computes it again if the worker that holds it dies.
            future.release()
            for note in notes:
                log.warning("%s", note)
            for assignment, result in zip(bundle, results, strict=True):
                result.assignment = assignment
                yield result


def _work(packed: bytes, bundle: bytes) -> tuple[list[FileResult], list[str]]:
    """Safe to run twice, as Dask does when a worker dies."""
    job, delivery = pickle.loads(packed)
    return delivery.run_quietly(job, pickle.loads(bundle))
