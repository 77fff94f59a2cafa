"""Train a model on each public set with the default settings, and print the accuracy table of docs/results.md.

    python scripts/measure/accuracy_table.py DATA WORK [--only START] [--jobs N]

WORK keeps the models; one that is there already is not trained again. It takes up to an hour on two cores.
peer_accuracy.py has the main figures of the built-in `en`.
"""

import argparse
import difflib
import os
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import NamedTuple

sys.path.append(str(Path(__file__).parents[1] / "models"))

from corpora import split_corpus, write_lines

from blockseg.textfile import read_lines
from combine import Normalizer
from combine.evaluation.rows import score_normalizer, score_predictions
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus

SOCIAL = ("da", "de", "en", "es", "hr", "iden", "it", "nl", "sl", "sr", "tr", "trde")
MIXED_LANGUAGES = {"iden": "id", "trde": "tr"}
BUILT_IN, FROM_TEXT_ALONE = ("de", "es", "nl"), ("es", "tr")
HISTORICAL = ("de", "es", "sl", "sv")
TITLES = {
    "err": "error reduction",
    "top1": "top-1",
    "top20": "top-20",
    "f1": "F1",
    "accuracy": "accuracy",
    "bleu": "BLEU",
}


class Trial(NamedTuple):
    name: str
    dev: Path
    measures: Sequence[str]
    pairs: Path | None = None
    """With neither these nor a corpus, `name` is a built-in model."""
    options: Sequence[str | Path] = ()
    system: str | None = None
    """To score one system as published, not the defaults."""
    rank: str | None = None
    corpus: str | None = None
    """The language whose corpus is given as --text."""
    clean: str | None = None
    """The language whose standard text should stay as it is."""


class Figure(NamedTuple):
    model: str
    file: str
    measure: str
    value: float
    baseline: float | None = None


def trials(data: Path, work: Path) -> Iterator[Trial]:
    yield Trial("en-historical", data / "historical/folio.dev.norm", ["err"])
    yield Trial("en-historical", data / "historical/kjv.dev.norm", ["err"])
    yield Trial("en-historical", data / "historical/en.dev.tsv", ["top1"])
    for name in BUILT_IN:
        yield Trial(name, data / f"social/{name}.dev.norm", ["err"], clean=name)
    yield Trial("pennell", data / "pairs/liu.dev.tsv", ["top1", "top20"], data / "pairs/pennell.train.tsv")
    tweets = (data / "social/wnut2015.train.norm").read_text(encoding="utf-8").strip("\n").split("\n\n")
    for part, held_back in (("train", False), ("fifth", True)):
        chosen = [tweet for number, tweet in enumerate(tweets) if (number % 5 == 4) == held_back]
        (work / f"wnut2015.{part}.norm").write_text("\n\n".join(chosen) + "\n\n", encoding="utf-8")
    yield Trial("wnut2015", work / "wnut2015.fifth.norm", ["f1"], work / "wnut2015.train.norm")
    for name in SOCIAL:
        lang = MIXED_LANGUAGES.get(name, name)
        dev, pairs = (data / f"social/{name}.{part}.norm" for part in ("dev", "train"))
        yield Trial(f"social-{name}", dev, ["err"], pairs, ["--lang", lang], corpus=lang, clean=lang)
    for name in FROM_TEXT_ALONE:
        dev = data / f"social/{name}.dev.norm"
        yield Trial(f"text-alone-{name}", dev, ["err"], None, ["--lang", name], corpus=name, clean=name)
    for name in HISTORICAL:
        dev, pairs, words = (data / f"historical/{name}.{part}" for part in ("dev.norm", "train.norm", "words.txt"))
        yield Trial(f"historical-{name}", dev, ["accuracy"], pairs, ["--lang", name, "--lexicon", words])
    yield Trial("en", data / "student/toefl.dev.tsv", ["top1"], system="gestalt", rank="rules")
    yield Trial("en-historical", data / "historical/en.dev.tsv", ["top1"], system="historical", rank="rules")
    yield Trial("nl", data / "social/nl.dev.norm", ["err", "bleu"], system="rewrite", rank="fuzzy")
    yield Trial("es", data / "social/es.dev.norm", ["err"], rank="lm")
    dutch = data / "social/nl.dev.norm", ["err", "bleu"], data / "social/nl.train.norm"
    options: list[str | Path] = ["--lang", "nl", "--systems", "rewrite", "--text", data / "text/nl.txt"]
    yield Trial("rewrite-nl", *dutch, options, "rewrite", "fuzzy")
    german = data / "historical/de.dev.norm", ["accuracy"], data / "historical/de.train.norm"
    yield Trial("nmt-de", *german, ["--lang", "de", "--systems", "nmt", "--no-ranker"], "nmt", "rules")


def most_frequent_replacement(pairs: Corpus, dev: Corpus) -> dict[str, float]:
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for token, answers in pairs.tokens:
        seen[token.lower()][answers[0].lower()] += 1
    guesses = [[word for word, _ in seen[token.lower()].most_common(1)] or [token] for token, _ in dev.tokens]
    return score_predictions("", guesses, dev).measures


def train(trial: Trial, data: Path, work: Path) -> Path:
    model = work / trial.name
    if not model.exists():
        sources: list[str | Path] = [trial.pairs] if trial.pairs else []
        if trial.corpus:
            sources += ["--text", write_lines(work / f"{trial.name}.txt", split_corpus(data, trial.corpus).training)]
        command = [sys.executable, "-m", "combine", "train", *sources, "--out", model, *trial.options]
        subprocess.run(list(map(str, command)), check=True, env={**os.environ, "OMP_NUM_THREADS": "1"})
    return model


def run(trial: Trial, data: Path, work: Path) -> list[Figure]:
    is_trained, dev = trial.pairs or trial.corpus, read_corpus(trial.dev)
    model = train(trial, data, work) if is_trained else trial.name
    normalizer = Normalizer.load(model, systems=trial.system, rank=trial.rank)
    found = score_normalizer("", normalizer, dev).measures
    baseline = most_frequent_replacement(read_corpus(trial.pairs), dev) if trial.pairs and not dev.is_pair_list else {}
    label = trial.name if is_trained else f"built-in `{trial.name}`"
    if trial.rank:
        label += f", `{trial.system}` with `--rank {trial.rank}`" if trial.system else f" with `--rank {trial.rank}`"
    figures = [Figure(label, trial.dev.name, TITLES[name], found[name], baseline.get(name)) for name in trial.measures]
    for name, lines in clean_texts(data, trial.clean) if trial.clean else ():
        output = [result.text for result in normalizer.normalize_many(lines)]
        figures.append(Figure(label, name, "words changed", words_changed(lines, output)))
    return figures


def clean_texts(data: Path, lang: str) -> Iterator[tuple[str, list[str]]]:
    yield "held-back lines", split_corpus(data, lang).test
    if (path := data / f"clean/{lang}.dev.txt").exists():
        yield path.name, list(read_lines(path))


def caution(data: Path) -> Iterator[Figure]:
    """How little the built-in models damage, and how far a confidence can be trusted."""
    for model, name in (("en", "foreign"), ("en-historical", "edited")):
        path = data / f"clean/{name}.dev.txt"
        lines = path.read_text(encoding="utf-8").splitlines()
        output = [result.text for result in Normalizer.load(model).normalize_many(lines)]
        yield Figure(f"built-in `{model}`", path.name, "words changed", words_changed(lines, output))
    for name in ("social/en", "social/reddit", "student/holbrook", "student/jfleg"):
        path = data / f"{name}.dev.norm"
        sure = score_normalizer("", Normalizer.load("en", threshold=0.9), read_corpus(path))
        yield Figure("built-in `en`", path.name, "precision at confidence 0.9", sure.measures["precision"])


def words_changed(lines: Sequence[str], output: Sequence[str]) -> float:
    """In percent. A change of capitals counts."""
    sides = [(before.split(), after.split()) for before, after in zip(lines, output, strict=True)]
    kept = sum(
        block.size
        for a, b in sides
        for block in difflib.SequenceMatcher(None, a, b, autojunk=False).get_matching_blocks()
    )
    return 100 - 100 * kept / sum(len(a) for a, _ in sides)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--only", default="", help="only the models whose name starts with this")
    parser.add_argument("--jobs", type=int, default=2, help="trainings at once (default: 2)")
    args = parser.parse_args()
    if not (args.data / "corpora").is_dir():
        print(f"Skipped: no public data with corpora/ at {args.data}")
        return
    args.work.mkdir(parents=True, exist_ok=True)
    chosen = [trial for trial in trials(args.data, args.work) if trial.name.startswith(args.only)]
    with ThreadPoolExecutor(args.jobs) as pool:
        figures = [
            figure for some in pool.map(lambda trial: run(trial, args.data, args.work), chosen) for figure in some
        ]
    if "en".startswith(args.only):
        figures[:0] = caution(args.data)
    social = [figure for figure in figures if figure.model.startswith("social") and figure.baseline is not None]
    if len(social) == len(SOCIAL):
        means = mean(f.value for f in social), mean(f.baseline or 0 for f in social)
        last = max(number for number, figure in enumerate(figures) if figure.model == social[-1].model)
        figures.insert(last + 1, Figure("social, mean of 12", "", TITLES["err"], *means))
    print("| model | scored on | measure | blocknorm | most frequent replacement |\n|---|---|---|--:|--:|")
    for *labels, value, baseline in figures:
        print("|", " | ".join([*labels, f"{value:.2f}", "" if baseline is None else f"{baseline:.2f}"]), "|")


if __name__ == "__main__":
    main()
