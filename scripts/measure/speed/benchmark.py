"""Measure speed and memory beside symspellpy, aspell and Harper, and print the table of docs/results.md.

    python scripts/measure/speed/benchmark.py DATA [--only PART...] [--runs N]

Needs Linux and the extra [scripts]. A checker that is not installed is skipped. It takes about a quarter of an hour.

Every command runs on one core, unless its row says otherwise, and no text has a line twice. Throughput leaves start-up
out. From the time of `combine`, the time that it takes for one line is subtracted. The checkers time themselves once
they have started, since symspellpy's start is so long that subtracting it would leave mostly noise.

The commands of a row take turns, for several rounds. A time is the median of the rounds. A ratio is taken within each
round, so that a slow minute of the machine falls on both sides, and is given as the median with the lowest and highest.
"""

import argparse
import lzma
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

sys.path.append(str(Path(__file__).parents[1]))

from peers import Aspell, installed_checkers
from timing import Run, Task, run_in_turns

from combine.formats.lists.pairs import read_corpus

SCRIPTS = Path(__file__).parent
COMBINE = [sys.executable, "-m", "combine"]
OURS, YARDSTICK = "blocknorm", "symspellpy"
PARTS = ("start", "posts", "prose", "memory", "threads", "suggest")
SAMPLE_BYTES = {"aspell": 200_000, "Harper": 100_000}
"""The slow checkers read only this much of each text."""


class Text(NamedTuple):
    path: Path
    tokens: int
    """Counted between spaces."""


def first_lines(lines: Iterable[str], size: float) -> Iterator[str]:
    """As many different lines as fill `size` bytes."""
    seen = set()
    for line in lines:
        if size <= 0:
            return
        if line not in seen:
            seen.add(line)
            size -= len(line.encode()) + 1
            yield line


class Benchmark:
    """Each of `PARTS` is a method that prints rows of the table."""

    def __init__(self, data: Path, scratch: Path, runs: int, megabytes: float, suggest_model: Path | None) -> None:
        self._data, self._scratch, self._runs = data, scratch, runs
        self._megabytes, self._suggest_model = megabytes, suggest_model
        self._commands = {OURS: COMBINE} | {
            name: [sys.executable, str(SCRIPTS.parent / "peers.py"), name] for name in installed_checkers()
        }
        self._line = self._saved("line", ["c u 2moro"]).path
        Task(COMBINE, self._line).run()  # fills the cache, so that every timed start but the first use is warm

    def heading(self) -> None:
        self._row("measure", {name: name for name in self._commands}, "ratio")
        print("|---" + "|--:" * len(self._commands) + "|---|")

    def start(self) -> None:
        tasks = {name: Task(command, self._line) for name, command in self._commands.items()}
        runs = run_in_turns(tasks | {"first": Task(COMBINE, self._line, has_empty_cache=True)}, self._runs)
        seconds = {name: [run.seconds for run in own] for name, own in runs.items()}
        self._row("warm start, one line", {name: f"{median(seconds[name]):.2f} s" for name in tasks}, _ratio(seconds))
        first = f"{median(seconds['first']):.2f} s, {_peak(runs['first'])}"
        self._row("first use, with an empty cache", {OURS: first}, _ratio(seconds | {OURS: seconds["first"]}))

    def posts(self) -> None:
        corpora = [read_corpus(self._data / f"social/{name}.norm") for name in ("wnut2015.train", "reddit.dev")]
        lines = (" ".join(token for token, _ in post) for corpus in corpora for post in corpus.sentences)
        self._throughput("posts", list(first_lines(lines, self._megabytes * 1e6)))

    def prose(self) -> None:
        self._throughput(f"{self._megabytes:g} MB of Wikipedia", self._wikipedia(self._megabytes))

    def memory(self) -> None:
        """The long text runs only once on one core, and once on two."""
        short, long = (self._saved(f"times-{n}", self._wikipedia(n * self._megabytes)).path for n in (1, 10))
        base, alone = Task(COMBINE, short).run(), Task(COMBINE, long).run()
        label = f"{long.stat().st_size / 1e6:.3g} MB of Wikipedia"
        growth = f"{alone.megabytes / base.megabytes:.2f} × the peak for a tenth of it"
        self._row(f"{label}: peak memory", {OURS: f"{alone.megabytes:.0f} MB"}, growth)
        if _has_two_cores():
            together = Task([*COMBINE, "--jobs", "2"], long, cores=2).run()
            gain = _gain([alone.seconds], [together.seconds], same=alone.output == together.output)
            self._row(f"{label}: `--jobs 2` on two cores, with start-up", {OURS: f"{together.seconds:.1f} s"}, gain)

    def threads(self) -> None:
        if not _has_two_cores():
            return
        text = self._saved("threads", self._wikipedia(self._megabytes))
        tasks = {n: Task([sys.executable, str(SCRIPTS / "benchmark_threads.py"), n], text.path, cores=2) for n in "12"}
        reports = [[run.output.split() for run in runs] for runs in run_in_turns(tasks, self._runs).values()]
        alone, together = ([float(seconds) for seconds, _ in runs] for runs in reports)
        checksums = {checksum for runs in reports for _, checksum in runs}
        self._row(
            f"{self._megabytes:g} MB of Wikipedia: two threads on one `Normalizer`, on two cores",
            {OURS: f"{text.tokens / median(together):,.0f} tokens/s"},
            _gain(alone, together, same=len(checksums) == 1),
        )

    def suggest(self) -> None:
        model = self._suggest_model or self._scratch / "model"
        if not self._suggest_model:
            pairs = self._data / "pairs/pennell.train.tsv"
            subprocess.run([*COMBINE, "train", str(pairs), "--systems", "mt", "--out", str(model)], check=True)
        tokens = list(dict.fromkeys(token for token, _ in read_corpus(self._data / "pairs/liu.dev.tsv").tokens))
        one, every = self._saved("token", tokens[:1]).path, self._saved("tokens", tokens).path
        for rank in ("rules", "learned"):
            command = [*COMBINE, "suggest", "--model", str(model), "--systems", "mt", "--top", "20", "--rank", rank]
            tasks = {"start": Task(command, one), OURS: Task(command, every)}
            if "aspell" in self._commands:
                tasks["aspell"] = Task(Aspell.command, self._saved("questions", map(Aspell.question, tokens)).path)
            runs = run_in_turns(tasks, self._runs)
            cells = {name: f"{median(run.seconds for run in runs[name]):.2f} s" for name in tasks}
            cells[OURS] += f", of which {cells['start']} start-up"
            self._row(f"`suggest --systems mt --rank {rank}`, {len(tokens):,} tokens", cells)

    def _throughput(self, label: str, lines: list[str]) -> None:
        texts = {
            name: self._saved(name, first_lines(lines, SAMPLE_BYTES[name]) if name in SAMPLE_BYTES else lines)
            for name in self._commands
        }
        tasks = {name: Task(self._commands[name], text.path) for name, text in texts.items()}
        runs = run_in_turns(tasks | {"start": Task(COMBINE, self._line)}, self._runs)
        seconds = {name: [float(run.messages) for run in runs[name]] for name in tasks if name != OURS}
        start = median(run.seconds for run in runs["start"])
        seconds[OURS] = [run.seconds - start for run in runs[OURS]]
        rates = {name: [texts[name].tokens / time for time in own] for name, own in seconds.items() if min(own) > 0}
        cells = {
            name: f"{median(rates[name]):,.0f} tokens/s" if name in rates else "too short to time" for name in tasks
        }
        self._row(f"{label}, {texts[OURS].tokens:,} tokens, without start-up", cells, _ratio(rates))
        self._row(f"{label}: peak memory", {name: _peak(runs[name]) for name in tasks})

    def _wikipedia(self, megabytes: float) -> list[str]:
        with lzma.open(self._data / "corpora/en.wikipedia.txt.xz", "rt", encoding="utf-8") as lines:
            return list(first_lines(map(str.strip, lines), megabytes * 1e6))

    def _saved(self, name: str, lines: Iterable[str]) -> Text:
        lines = list(lines)
        (self._scratch / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return Text(self._scratch / name, sum(len(line.split()) for line in lines))

    def _row(self, label: str, cells: Mapping[str, str], ratio: str = "") -> None:
        print("|", " | ".join([label, *(cells.get(name, "") for name in self._commands), ratio]), "|", flush=True)


def _peak(runs: Iterable[Run]) -> str:
    return f"{max(run.megabytes for run in runs):.0f} MB"


def _times(figures: Sequence[float], others: Sequence[float]) -> str:
    """Each has a figure for each round."""
    ratios = [figure / other for figure, other in zip(figures, others, strict=True)]
    spread = f" ({min(ratios):.2f} to {max(ratios):.2f})" if len(ratios) > 1 else ""
    return f"{median(ratios):.2f}{spread} ×"


def _ratio(figures: Mapping[str, Sequence[float]]) -> str:
    return f"{_times(figures[OURS], figures[YARDSTICK])} {YARDSTICK}" if {OURS, YARDSTICK} <= figures.keys() else ""


def _gain(alone: Sequence[float], together: Sequence[float], *, same: bool) -> str:
    return f"{_times(alone, together)} the speed of one, {'identical' if same else 'DIFFERENT'} output"


def _has_two_cores() -> bool:
    if not (enough := len(os.sched_getaffinity(0)) > 1):
        print("Skipped: a row that needs two cores", file=sys.stderr)
    return enough


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="`memory` has the row of --jobs too")
    parser.add_argument("--runs", type=int, default=5, help="the number of rounds (default: 5)")
    parser.add_argument("--megabytes", type=float, default=3, help="the most that a text holds (default: 3)")
    parser.add_argument("--suggest-model", type=Path, help="a model trained on pennell.train.tsv (default: train one)")
    args = parser.parse_args()
    if args.runs < 1 or args.megabytes <= 0:
        parser.error("--runs and --megabytes must be positive")
    if not args.data.is_dir():
        print(f"Skipped: no public data at {args.data}")
        return
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(args.data, Path(scratch), args.runs, args.megabytes, args.suggest_model)
        benchmark.heading()
        for part in args.only:
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
