"""The progress bar. It appears only on a terminal, and only once the work has taken a while."""

import logging
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any, Self

from blockseg.progress import log
from combine.run.plan import Assignment

DELAY = 1.0
"""In seconds."""
_PACKED = (".gz", ".xz", ".parquet")
"""The size of such a file does not tell how long its text is."""


class Progress:
    """A context manager that counts the bytes of the inputs. If a long one has no known length, it shows no total."""

    def __init__(self, plan: Sequence[Assignment], *, is_wanted: bool = True) -> None:
        self.is_shown = is_wanted and sys.stderr.isatty()
        self._file_count, self._total = len(plan), sum(assignment.size for assignment in plan)
        self._is_open_ended = len(plan) == 1 and (not plan[0].stamp or plan[0].source.suffix.lower() in _PACKED)
        self._files_done = self._bytes_done = self._in_file = 0
        self._due = time.monotonic() + DELAY
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            log.removeFilter(self._clear_for)
            self._bar.close()

    def advance(self, assignment: Assignment, length: int) -> None:
        """Count a chunk of the present file, whose text has so many characters."""
        self._in_file += length
        if not self._is_open_ended:
            self._in_file = min(self._in_file, assignment.size)
        self._draw()

    def finish(self, assignment: Assignment) -> None:
        self._files_done += 1
        self._bytes_done, self._in_file = self._bytes_done + max(assignment.size, self._in_file), 0
        self._draw()

    def clear(self) -> None:
        """Take the bar off the terminal, so that something can be printed. The next step draws it again."""
        if self._bar is not None:
            self._bar.clear()

    def _clear_for(self, _: logging.LogRecord) -> bool:
        self._bar.clear()
        return True

    def _draw(self) -> None:
        if not self.is_shown or time.monotonic() < self._due:
            return
        done = self._bytes_done + self._in_file
        files = f"{self._files_done:,}/{self._file_count:,} files" if self._file_count > 1 else ""
        if self._bar is None:
            from tqdm import tqdm

            # Processes are forked while the bar shows, so it must keep no thread and share no lock.
            tqdm.monitor_interval = 0
            tqdm.set_lock(threading.RLock())
            looks = {"unit": "B", "unit_scale": True, "leave": False, "dynamic_ncols": True, "miniters": 1}
            self._bar = tqdm(desc=files, total=None if self._is_open_ended else self._total, initial=done, **looks)
            log.addFilter(self._clear_for)
        self._bar.set_description_str(files, refresh=False)
        self._bar.update(done - self._bar.n)
