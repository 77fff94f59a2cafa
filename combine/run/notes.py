"""Holds back the messages of some work, so that another process can show them, or nobody."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from blockseg.progress import log

_held = threading.local()


def _passes(record: logging.LogRecord) -> bool:
    notes = getattr(_held, "notes", None)
    if notes is not None:
        notes.append(record.getMessage())
    return notes is None


@contextmanager
def held_notes() -> Iterator[list[str]]:
    """Yield a list that takes what this thread logs. Other threads, as in a Dask worker, are not affected."""
    log.addFilter(_passes)
    _held.notes = []
    try:
        yield _held.notes
    finally:
        _held.notes = None
