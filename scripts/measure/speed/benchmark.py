"""Measure speed and memory beside symspellpy, aspell and Harper, and print the table of docs/results.md.

    python scripts/measure/speed/benchmark.py DATA [--only PART...] [--short] [--rounds N] [--megabytes N]

Needs Linux and the extra [scripts]. A checker that is not installed is skipped. docs/results.md gives the method.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

sys.path.append(str(Path(__file__).parents[1]))

from parts.base import Row, Setup, Table
from peers import installed_checkers
from timing import Run, Task, run_in_turns

from blockseg.textfile import read_lines
from combine.formats.lists.pairs import read_corpus

SCRIPTS = Path(__file__).parent
COMBINE, TIMED = [sys.executable, "-m", "combine"], [sys.executable, str(SCRIPTS / "timed.py")]
OURS, YARDSTICK = "blocknorm", "symspellpy"
PARTS = ("posts", "prose", "chat", "reviews", "start", "adapt", "threads", "memory")
ROUNDS, ROUNDS_IF_SHORT, MEGABYTES = 5, 3, 3.0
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


def compared(label: str, ours: Sequence[float], against: str, theirs: Sequence[float], digits: int) -> Row:
    """A row from each side's figure in each round. Its ratio is the quotient of the two medians as they are shown."""
    left, right = (round(median(side), digits) for side in (ours, theirs))
    ratios = [one / other for one, other in zip(ours, theirs, strict=True)]
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}" if len(ratios) > 1 else ""
    return [label, against, f"{left:,.{digits}f}", f"{right:,.{digits}f}", f"{left / right:.2f}", spread]


class Benchmark:
    """Each of `PARTS` is a method that gives rows of the table."""

    def __init__(self, data: Path, scratch: Path, checkers: Iterable[str], rounds: int, megabytes: float) -> None:
        self._data, self._scratch, self._rounds, self._megabytes = data, scratch, rounds, megabytes
        self._checkers = {name: [sys.executable, str(SCRIPTS.parent / "peers.py"), name] for name in checkers}
        self._line = self._saved("line", ["c u 2moro"]).path
        Task(COMBINE, self._line).run()  # fills the cache, so that every timed start but the first use is warm

    def posts(self) -> Iterator[Row]:
        corpora = [read_corpus(self._data / f"social/{name}.norm") for name in ("wnut2015.train", "reddit.dev")]
        lines = (" ".join(token for token, _ in post) for corpus in corpora for post in corpus.sentences)
        return self._throughput("posts", lines)

    def prose(self) -> Iterator[Row]:
        return self._throughput("Wikipedia", self._wikipedia())

    def chat(self) -> Iterator[Row]:
        return self._throughput("chat", read_lines(self._data / "corpora/en.chat.txt.xz"))

    def reviews(self) -> Iterator[Row]:
        return self._throughput("app reviews", self._reviews())

    def start(self) -> Iterator[Row]:
        tasks = {name: Task(command, self._line) for name, command in {OURS: COMBINE, **self._checkers}.items()}
        runs = run_in_turns(tasks | {"first": Task(COMBINE, self._line, has_empty_cache=True)}, self._rounds)
        for name in self._checkers:
            yield compared("start-up, seconds", _seconds(runs[OURS]), name, _seconds(runs[name]), 2)
        if YARDSTICK in runs:
            yield compared("first use, seconds", _seconds(runs["first"]), YARDSTICK, _seconds(runs[YARDSTICK]), 2)

    def adapt(self) -> Iterator[Row]:
        path = self._saved("reviews.txt", first_lines(self._reviews(), self._megabytes * 1e6)).path
        flags = {"whole": ["--adapt"], "lines": []}
        tasks = {name: Task([*COMBINE, str(path), *own], Path(os.devnull)) for name, own in flags.items()}
        whole, lines = map(_seconds, run_in_turns(tasks, self._rounds).values())
        yield compared("app reviews with `--adapt`, seconds with start-up", whole, "line by line", lines, 2)

    def threads(self) -> Iterator[Row]:
        if not _has_two_cores():
            return
        text = self._saved("threads", first_lines(self._wikipedia(), self._megabytes * 1e6))
        runs = run_in_turns({count: Task([*TIMED, count], text.path, cores=2) for count in "21"}, self._rounds)
        _require_same_output([*runs["2"], *runs["1"]])
        two, one = (_rates(text, own) for own in runs.values())
        yield compared("Wikipedia in two threads on two cores, tokens/s", two, "one thread", one, 0)

    def memory(self) -> Iterator[Row]:
        """The long text runs only once on one core, and once on two."""
        short, long = (
            self._saved(f"times-{times}", first_lines(self._wikipedia(), times * self._megabytes * 1e6)).path
            for times in (1, 10)
        )
        base, alone = Task(COMBINE, short).run(), Task(COMBINE, long).run()
        label = f"{long.stat().st_size / 1e6:.3g} MB of Wikipedia"
        yield compared(f"{label}, peak MB", [alone.megabytes], "a tenth of it", [base.megabytes], 0)
        if _has_two_cores():
            together = Task([*COMBINE, "--jobs", "2"], long, cores=2).run()
            _require_same_output([alone, together])
            label += " with `--jobs 2` on two cores, seconds with start-up"
            yield compared(label, [together.seconds], "one process", [alone.seconds], 2)

    def _throughput(self, label: str, source: Iterable[str]) -> Iterator[Row]:
        lines, commands = list(first_lines(source, self._megabytes * 1e6)), {OURS: TIMED, **self._checkers}
        texts = {name: self._saved(name, first_lines(lines, SAMPLE_BYTES.get(name, 1e12))) for name in commands}
        runs = run_in_turns({name: Task(commands[name], text.path) for name, text in texts.items()}, self._rounds)
        rates = {name: _rates(texts[name], own) for name, own in runs.items()}
        for name in self._checkers:
            yield compared(f"{label} ({texts[OURS].tokens:,} tokens), tokens/s", rates[OURS], name, rates[name], 0)
        if YARDSTICK in runs:
            ours, theirs = ([max(run.megabytes for run in runs[name])] for name in (OURS, YARDSTICK))
            yield compared(f"{label}, peak MB", ours, YARDSTICK, theirs, 0)

    def _wikipedia(self) -> Iterable[str]:
        return read_lines(self._data / "corpora/en.wikipedia.txt.xz")

    def _reviews(self) -> Iterable[str]:
        return read_lines(self._data / "documents/reviews.dev.txt")

    def _saved(self, name: str, lines: Iterable[str]) -> Text:
        lines = list(lines)
        (self._scratch / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return Text(self._scratch / name, sum(len(line.split()) for line in lines))


def _seconds(runs: Iterable[Run]) -> list[float]:
    return [run.seconds for run in runs]


def _rates(text: Text, runs: Iterable[Run]) -> list[float]:
    """In tokens a second, by the time that each program reports last."""
    return [text.tokens / float(run.messages.split()[-1]) for run in runs]


def _require_same_output(runs: Iterable[Run]) -> None:
    if len({run.output for run in runs}) > 1:
        sys.exit("Failed: two cores gave another text than one")


def _has_two_cores() -> bool:
    if not (enough := len(os.sched_getaffinity(0)) > 1):
        print("Skipped: a row that needs two cores", file=sys.stderr)
    return enough


def rows(part: str, setup: Setup, rounds: int | None = None, megabytes: float = MEGABYTES) -> Iterator[Row]:
    checkers = [name for name in installed_checkers() if name == YARDSTICK or not setup.is_short]
    rounds = rounds or (ROUNDS_IF_SHORT if setup.is_short else ROUNDS)
    with tempfile.TemporaryDirectory() as scratch:
        yield from getattr(Benchmark(setup.data, Path(scratch), checkers, rounds, megabytes), part)()


TABLE = Table(
    "benchmark",
    ["measure", "compared with"],
    [OURS, "the other", "ratio", "in single rounds"],
    {f"speed-{part}": partial(rows, part) for part in PARTS},
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="`memory` has the row of --jobs too")
    parser.add_argument("--short", action="store_true", help=f"{ROUNDS_IF_SHORT} rounds, beside symspellpy alone")
    parser.add_argument("--rounds", "--runs", type=int, help=f"default: {ROUNDS}")
    parser.add_argument("--megabytes", type=float, default=MEGABYTES, help="the most that a text holds (default: 3)")
    args = parser.parse_args()
    if (args.rounds is not None and args.rounds < 1) or args.megabytes <= 0:
        parser.error("--rounds and --megabytes must be positive")
    if not args.data.is_dir():
        parser.error(f"{args.data} is not the folder of the public data; see docs/data.md")
    setup = Setup(args.data, Path(), args.short)
    measured = [row for part in args.only for row in rows(part, setup, args.rounds, args.megabytes)]
    print(*TABLE.markdown(measured), sep="\n")


if __name__ == "__main__":
    main()
