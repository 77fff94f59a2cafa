"""The time and peak memory of whole commands, each held to some cores. Linux only."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import NamedTuple

# Linux counts a parent's memory into its child's peak, so a bare interpreter starts the command, and not this one.
_LAUNCHER = """
import os, sys, time
report, cores, *command = sys.argv[1:]
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(cores)])
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
with open(report, "w") as file:
    print(time.perf_counter() - start, usage.ru_maxrss / 1024, file=file)
sys.exit(status != 0)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes
    messages: bytes


class Task(NamedTuple):
    command: Sequence[str]
    source: Path
    """Its standard input."""
    cores: int = 1
    has_empty_cache: bool = False
    """blocknorm's, in every run."""

    def run(self) -> Run:
        with self.source.open("rb") as text, NamedTemporaryFile("r") as report, TemporaryDirectory() as cache:
            launch = [sys.executable, "-I", "-S", "-c", _LAUNCHER, report.name, str(self.cores), *self.command]
            # An installed package has its bytecode, so a checkout may keep its own too.
            environment = {**os.environ, "PYTHONUTF8": "1", "PYTHONDONTWRITEBYTECODE": ""}
            if self.has_empty_cache:
                environment["BLOCKNORM_CACHE"] = cache
            done = subprocess.run(launch, stdin=text, capture_output=True, env=environment, check=False)
            if done.returncode:
                sys.exit(f"Failed: {' '.join(self.command)}\n{done.stderr.decode(errors='replace')}")
            seconds, megabytes = map(float, report.read().split())
        return Run(seconds, megabytes, done.stdout, done.stderr)


def run_in_turns(tasks: Mapping[str, Task], times: int) -> dict[str, list[Run]]:
    """Taking turns keeps a slow minute of the machine from falling on one task alone."""
    rounds = [{name: task.run() for name, task in tasks.items()} for _ in range(times)]
    return {name: [one[name] for one in rounds] for name in tasks}
