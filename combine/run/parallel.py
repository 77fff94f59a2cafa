"""Spread a stream of work over processes, keeping its order."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from queue import Queue
from typing import TYPE_CHECKING, Any, TypeVar, cast

from blockseg.errors import EngineError

if TYPE_CHECKING:
    from concurrent.futures import Future

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_STOP = signal.SIGUSR1
"""Ends a worker, but only while it computes: half a result in the pipe would hang the pool."""

_function: Callable[[Any], Any]
"""What a worker process applies. It is handed over once, so that its caches last."""


def ordered_map(
    function: Callable[[Item], Outcome], items: Iterable[Item], processes: int, ahead: int = 4
) -> Generator[Outcome, None, None]:
    """Like `map`. Only `ahead` items are read ahead for each process, and no result waits for the next to arrive."""
    if processes == 1:
        # With `map`, a StopIteration from inside `function` would pass for the end of the items.
        for item in items:
            yield function(item)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # A forked worker starts with the model open. Elsewhere than on Linux, forking is not safe.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    earlier_children = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(processes, context, _start_worker, (function,))
    queue: Queue[Future[Outcome] | Exception | None] = Queue(ahead * processes)

    def feed() -> None:
        try:
            for item in items:
                queue.put(pool.submit(_apply, item))
            queue.put(None)
        except Exception as error:
            queue.put(error)

    try:
        pool.submit(int).result()  # forks the workers while this is the only thread
        threading.Thread(target=feed, daemon=True).start()
        while (entry := queue.get()) is not None:
            if isinstance(entry, Exception):
                raise entry
            yield entry.result()
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - earlier_children:
            with suppress(ProcessLookupError):
                os.kill(cast(int, worker.pid), _STOP)
        if isinstance(error, BrokenProcessPool):
            raise EngineError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent deals with it
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_BLOCK, [_STOP])
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _apply(item: Any) -> Any:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [_STOP])
    try:
        return _function(item)
    finally:
        signal.pthread_sigmask(signal.SIG_BLOCK, [_STOP])
