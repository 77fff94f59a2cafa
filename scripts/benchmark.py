"""Measure speed and memory beside aspell and symspellpy, and print the table of docs/results.md.

    python scripts/benchmark.py DATA [--suggest-model DIR]

Needs Linux, the extra [scripts], and aspell with an English dictionary. Each time is the best of three runs.
"""

import argparse
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from combine.formats.pairs import read_corpus

COMBINE = [sys.executable, "-m", "combine"]
SYMSPELL = """
import sys
from importlib.resources import files
from symspellpy import SymSpell, Verbosity

checker = SymSpell(max_dictionary_edit_distance=2)
checker.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)

def correct(word):
    return checker.lookup(word.lower(), Verbosity.TOP, include_unknown=True)[0].term if word.isalpha() else word

for line in sys.stdin:
    print(*map(correct, line.split()))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def measure(command: Sequence[str], source: Path, cores: int = 1) -> Run:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    runs = []
    for _ in range(3):
        with source.open("rb") as text, tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdin=text, stdout=output, preexec_fn=lambda: os.sched_setaffinity(0, allowed)
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                raise subprocess.CalledProcessError(process.returncode, command)
            output.seek(0)
            runs.append(Run(seconds, usage.ru_maxrss / 1024, output.read()))
    return min(runs)


def saved(path: Path, lines: Sequence[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def varied(tweets: Sequence[str], copies: int) -> list[str]:
    """Further copies have a slip in one word in 25, so that new word types keep coming, as in a real corpus."""
    rng = random.Random(0)

    def slip(word: re.Match[str]) -> str:
        place = rng.randrange(len(word[0]))
        return word[0][:place] + rng.choice("aeiostnr") + word[0][place + 1 :] if rng.random() < 0.04 else word[0]

    return [*tweets, *(re.sub(r"[a-z]{3,}", slip, tweet) for _ in range(copies - 1) for tweet in tweets)]


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def running_text(data: Path, scratch: Path) -> None:
    corpus = read_corpus(data / "social/wnut2015.train.norm")
    tweets, count = [" ".join(token for token, _ in tweet) for tweet in corpus.sentences], len(corpus.tokens)
    line, once = saved(scratch / "line", ["c u 2moro"]), saved(scratch / "once", tweets)
    peer = [sys.executable, "-c", SYMSPELL]
    starts, wholes = ([measure(command, text) for command in (COMBINE, peer)] for text in (line, once))
    row("warm start, one line", *(f"{run.seconds:.2f} s" for run in starts))
    row(f"whole process, {count:,} tokens", *(f"{run.seconds:.2f} s" for run in wholes))
    rates = (count / (whole.seconds - start.seconds) for whole, start in zip(wholes, starts, strict=True))
    row("the same without start-up", *(f"{rate:,.0f} tokens/s" for rate in rates))
    row("peak memory", *(f"{run.megabytes:.0f} MB" for run in wholes))
    tenfold = measure(COMBINE, saved(scratch / "tenfold", varied(tweets, 10)))
    row("ten times the text: time", f"{tenfold.seconds / wholes[0].seconds:.1f} times", "")
    row("ten times the text: peak memory", f"{tenfold.megabytes / wholes[0].megabytes - 1:+.0%}", "")
    large = saved(scratch / "large", varied(tweets, 40))
    alone, together = measure(COMBINE, large), measure([*COMBINE, "--jobs", "2"], large, cores=2)
    sameness = "identical" if alone.output == together.output else "DIFFERENT"
    row(
        "`--jobs 2`, forty times the text",
        f"{alone.seconds / together.seconds:.2f} times as fast, {sameness} output",
        "",
    )


def suggestions(data: Path, scratch: Path, model: Path | None) -> None:
    if not shutil.which("aspell"):
        row("`suggest`", "skipped: aspell is not installed", "")
        return
    if model is None:
        model = scratch / "model"
        pairs = data / "pairs/pennell.train.tsv"
        subprocess.run([*COMBINE, "train", str(pairs), "--systems", "mt", "--out", str(model)], check=True)
    tokens = list(dict.fromkeys(token for token, _ in read_corpus(data / "pairs/liu.dev.tsv").tokens))
    # A caret keeps aspell from taking a line for a command.
    peer = measure(["aspell", "-a", "--lang=en"], saved(scratch / "marked", [f"^{token}" for token in tokens]))
    for rank in ("rules", "learned"):
        command = [*COMBINE, "suggest", "--model", str(model), "--systems", "mt", "--top", "20", "--rank", rank]
        start, whole = (measure(command, saved(scratch / "tokens", some)) for some in (tokens[:1], tokens))
        ours = f"{whole.seconds:.2f} s, of which {start.seconds:.2f} s start-up"
        row(f"`suggest --systems mt --rank {rank}`, {len(tokens):,} tokens", ours, f"aspell: {peer.seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--suggest-model", type=Path, help="a model trained on pennell.train.tsv (default: train one)")
    parser.add_argument("--only", choices=["text", "suggest"])
    args = parser.parse_args()
    if not args.data.is_dir():
        print(f"Skipped: no public data at {args.data}")
        return
    print("| measure | blocknorm | symspellpy |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        if args.only != "suggest":
            running_text(args.data, Path(scratch))
        if args.only != "text":
            suggestions(args.data, Path(scratch), args.suggest_model)


if __name__ == "__main__":
    main()
