"""Time a folder of small files against the same text in one file, and one process against two. Linux only.

    python scripts/measure/speed/folders.py TEXT [--files 5000] [--words 200] [--times 3]

TEXT is plain text, which may be compressed, such as corpora/en.chat.txt.xz. Times include start-up. The files are
made in TMPDIR, whose file system therefore counts. Prints a table in Markdown.
"""

import argparse
import os
import shutil
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).parents[1]))

from parts.base import Row, Setup, Table
from timing import Task

from blockseg.textfile import read_lines

COMBINE = [sys.executable, "-m", "combine"]
FILES, WORDS, TIMES = 5000, 200, 3
FILES_IN_A_FOLDER = 500


def texts_of(path: Path, count: int, words: int) -> Iterator[str]:
    """So many texts of whole lines, each with at least so many words."""
    lines = read_lines(path)
    for _ in range(count):
        text = ""
        while len(text.split()) < words:
            if (line := next(lines, None)) is None:
                sys.exit(f"{path} is too short; give fewer --files or --words")
            text += line + "\n"
        yield text


def rows(source: Path, files: int, words: int, times: int) -> Iterator[Row]:
    texts = list(texts_of(source, files, words))
    names = [Path(str(number // FILES_IN_A_FOLDER), f"{number}.txt") for number in range(len(texts))]
    with TemporaryDirectory() as scratch:
        whole, folder, copy, out = (Path(scratch, name) for name in ("whole.txt", "in", "copy", "out"))
        whole.write_text("".join(texts), encoding="utf-8")
        for name, text in zip(names, texts, strict=True):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        commands = {
            "one file": ([whole, "-o", f"{out}.txt"], 1),
            "the folder": ([folder, "-o", out], 1),
            "the folder, `--jobs 2`": ([folder, "-o", out, "--jobs", "2"], 2),
            "the folder, `--summary`": ([folder, "-o", out, "--summary", f"{out}.html"], 1),
            "the folder, `--in-place`": ([copy, "--in-place"], 1),
        }
        Task(COMBINE, Path(os.devnull)).run()  # fills the model's cache
        seconds: dict[str, list[float]] = {name: [] for name in commands}
        for _ in range(times):
            for label, (arguments, cores) in commands.items():
                for used in (out, copy):
                    shutil.rmtree(used, ignore_errors=True)
                if copy in arguments:
                    shutil.copytree(folder, copy)
                os.sync()
                seconds[label].append(Task([*COMBINE, *map(str, arguments)], Path(os.devnull), cores).run().seconds)
                for written in filter(Path.exists, (out, copy)):
                    if b"".join((written / name).read_bytes() for name in names) != Path(f"{out}.txt").read_bytes():
                        print(f"{label}: the text differs from that of the one file", file=sys.stderr)
    medians = {label: round(statistics.median(own), 2) for label, own in seconds.items()}
    for label, median in medians.items():
        yield [label, f"{median:.2f}", f"{median / medians['one file']:.2f}", f"{medians['the folder'] / median:.2f}"]


def _chat_rows(setup: Setup) -> Iterator[Row]:
    return rows(setup.data / "corpora/en.chat.txt.xz", FILES, WORDS, 1 if setup.is_short else TIMES)


TABLE = Table(
    "folders",
    ["input"],
    ["seconds", "times as long as one file", "times as fast as the folder"],
    {"folders": _chat_rows},
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", type=Path)
    parser.add_argument("--files", type=int, default=FILES)
    parser.add_argument("--words", type=int, default=WORDS, help="in each file")
    parser.add_argument("--times", type=int, default=TIMES, help="the median of so many runs is shown")
    args = parser.parse_args()
    print(*TABLE.markdown(rows(args.text, args.files, args.words, args.times)), sep="\n")


if __name__ == "__main__":
    main()
