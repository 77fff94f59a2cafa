"""Measure the tables of docs/results.md, and write them between their markers in that page.

    python scripts/measure/results.py DATA [NAME...]

A NAME is a part (harm, builtin, peers, gates, trained, systems, speed), a table, or a measurement such as `social-de`.
Without one, all run. Each finished measurement is kept in the work folder and not made again, so a killed run resumes.
Two runs side by side share out the work, but `speed` needs the machine to itself. After a change to the code or the
models, give --again or an empty work folder. `peers` and `speed` need the extra [scripts].
"""

import argparse
import fcntl
import json
import multiprocessing
import platform
import re
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

sys.path += [str(Path(__file__).parents[1] / "models"), str(Path(__file__).parent / "speed")]

import benchmark
import folders
import gates
from parts import builtin, checkers, harm, systems, trained
from parts.base import Measurement, Row, Setup, Table, as_line

from combine.run.atomic import replace_file

ROOT = Path(__file__).parents[2]
PARTS = {
    "harm": harm.TABLES,
    "builtin": builtin.TABLES,
    "peers": checkers.TABLES,
    "gates": [gates.TABLE],
    "trained": trained.TABLES,
    "systems": systems.TABLES,
    "speed": [benchmark.TABLE, folders.TABLE],
}
TABLES = [table for tables in PARTS.values() for table in tables]


def measurements_named(name: str) -> dict[str, Measurement]:
    """Those of a part or of a table, or the one of that name."""
    return {
        own: measurement
        for part, tables in PARTS.items()
        for table in tables
        for own, measurement in table.measurements.items()
        if name in (part, table.name, own)
    }


def kept_file(work: Path, name: str) -> Path:
    return work / "rows" / f"{name}.json"


def machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{processor[1] if processor else platform.machine()}, with Python {platform.python_version()}"


def measure(name: str, measurement: Measurement, setup: Setup) -> None:
    """Keeps its rows, unless they are there or another run is at work on them."""
    kept, start = kept_file(setup.work, name), time.monotonic()
    with kept.with_suffix(".lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        if kept.exists():
            return
        print(f"Measuring {name}", file=sys.stderr, flush=True)
        rows = list(measurement(setup))
        with replace_file(kept) as file:
            file.write(json.dumps({"machine": machine(), "rows": rows}).encode())
    print(*map(as_line, rows), f"{name} took {time.monotonic() - start:.0f} s", sep="\n", flush=True)


def measure_apart(name: str, measurement: Measurement, setup: Setup) -> bool:
    """In a process of its own, which inherits no warm cache and whose failure stops no other. True if all went well."""
    process = multiprocessing.get_context("fork").Process(target=measure, args=(name, measurement, setup))
    process.start()
    process.join()
    return process.exitcode == 0


def blocks(tables: Sequence[Table], work: Path) -> Iterator[tuple[str, list[str]]]:
    """The name and the lines of each table that has any kept rows, and then those that name the machine."""
    machines = set()
    for table in tables:
        files = {name: kept_file(work, name) for name in table.measurements}
        kept = {name: json.loads(file.read_bytes()) for name, file in files.items() if file.exists()}
        machines |= {one["machine"] for one in kept.values()}
        rows: list[Row] = [row for one in kept.values() for row in one["rows"]]
        missing = [f"`{name}`" for name in files if name not in kept]
        if not missing:
            yield table.name, table.markdown([*rows, table.summary(rows)] if table.summary else rows)
        elif kept:
            yield table.name, [*table.markdown(rows), "", f"Not measured: {', '.join(missing)}."]
    if machines:
        yield "machine", [f"Measured on: {'; '.join(sorted(machines))}."]


def write_page(page: Path, tables: Sequence[Table], work: Path) -> None:
    """A table of which nothing is kept stays as the page has it."""
    with (work / "page.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        text = page.read_text(encoding="utf-8")
        for name, lines in blocks(tables, work):
            opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
            before, _, rest = text.partition(opening)
            _, is_closed, after = rest.partition(closing)
            if not is_closed:
                sys.exit(f"{page}: has no place for a table; add the lines {opening} and {closing}")
            text = "\n".join([before + opening, "", *lines, "", closing + after])
        with replace_file(page) as file:
            file.write(text.encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("names", nargs="*", default=list(PARTS), metavar="NAME")
    parser.add_argument("--work", type=Path, default=ROOT / "build/results", help="default: build/results")
    parser.add_argument("--page", type=Path, default=ROOT / "docs/results.md", help="default: docs/results.md")
    parser.add_argument("--again", action="store_true", help="first forget the kept rows of the NAMEs")
    parser.add_argument("--short", action="store_true", help="time fewer rounds, beside symspellpy alone")
    parser.add_argument("--write-only", action="store_true", help="measure nothing, and write what is kept")
    parser.add_argument("--list-edits", action="store_true", help="only print the edits to whole documents, to read")
    args = parser.parse_intermixed_args()
    if not (args.data / "corpora").is_dir():
        parser.error(f"{args.data} is not the folder of the public data; see docs/data.md")
    if args.list_edits:
        print(*harm.listed_edits(args.data), sep="\n")
        return
    chosen: dict[str, Measurement] = {}
    for name in args.names:
        if not (named := measurements_named(name)):
            known = [*PARTS, *(own for table in TABLES for own in table.measurements)]
            parser.error(f"nothing is called '{name}'; choose from {', '.join(dict.fromkeys(known))}")
        chosen |= named

    setup, failed = Setup(args.data.resolve(), args.work.resolve(), args.short), []
    (setup.work / "rows").mkdir(parents=True, exist_ok=True)
    for name in chosen if args.again else ():
        kept_file(setup.work, name).unlink(missing_ok=True)
    write_page(args.page, TABLES, setup.work)
    for name, measurement in {} if args.write_only else chosen.items():
        if not measure_apart(name, measurement, setup):
            failed.append(name)
        write_page(args.page, TABLES, setup.work)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
