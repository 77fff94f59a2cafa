"""Score the built-in `en`, symspellpy, aspell and Harper on the same files, and print the tables of docs/results.md.

    python scripts/measure/peer_accuracy.py DATA

Needs the extra [scripts]. A checker that is not installed is skipped. It takes about three minutes.

Every score is given again for the tokens that the training pairs of `en` hold, and for the rest. The checkers' scores
are split by the same tokens, so that each row compares like with like.
"""

import argparse
from collections.abc import Iterable, Mapping
from pathlib import Path

from accuracy_table import TITLES, words_changed
from peers import CHECKERS, Checker, installed_checkers

from combine import Normalizer
from combine.evaluation.rows import Row, score_normalizer, score_predictions
from combine.formats.lists.pairs import read_corpus
from combine.model.layout import MEMORY
from combine.model.opened import find_model
from combine.text.corpus import Corpus
from combine.text.memory import read_memory

NOT_FITTED_ON = ("social/reddit.dev.norm", "student/holbrook.dev.norm", "student/jfleg.dev.norm", "pairs/liu.dev.tsv")
FITTED_ON_TRAINING_SPLIT = ("social/en.dev.norm", "student/toefl.dev.tsv")
CLEAN = ("clean/edited.dev.txt", "clean/ewt.dev.txt")


def print_row(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_heading(title: str, labels: list[str], figures: list[str]) -> None:
    print(f"\n{title}\n")
    print_row(labels + figures)
    print("|---" * len(labels) + "|--:" * len(figures) + "|")


def score_checker(checker: Checker, corpus: Corpus, normalizer: Normalizer) -> Row:
    if corpus.is_pair_list:
        guesses = [checker.suggest(token) for token, _ in corpus.tokens]
    else:
        sentences = ([token for token, _ in sentence] for sentence in corpus.sentences)
        guesses = [[form] for tokens in sentences for form in checker.correct_tokens(tokens)]
    return score_predictions("", guesses, corpus, has_seen=normalizer.has_seen)


def print_scores(path: Path, normalizer: Normalizer, checkers: Mapping[str, Checker]) -> None:
    corpus = read_corpus(path)
    rows = [score_normalizer("", normalizer, corpus)]
    rows += [score_checker(checker, corpus, normalizer) for checker in checkers.values()]
    measure = "top1" if corpus.is_pair_list else "err"
    labels = [f"`{path.name}`", TITLES[measure]]
    for part, name in (("measures", "all"), ("seen", "seen"), ("unseen", "unseen")):
        scores = [getattr(row, part) for row in rows]
        kinds = ("tokens",) if corpus.is_pair_list else ("justified", "wrong", "missed")
        errors = sum(scores[0][kind] for kind in kinds)
        print_row([*labels, name, f"{errors:,.0f}", *(f"{score[measure]:.1f}" for score in scores)])
        labels = ["", ""]


def print_damage(path: Path, normalizer: Normalizer, checkers: Mapping[str, Checker]) -> None:
    lines = path.read_text(encoding="utf-8").splitlines()
    outputs = [[result.text for result in normalizer.normalize_many(lines)]]
    outputs += [[" ".join(checker.correct_tokens(line.split())) for line in lines] for checker in checkers.values()]
    words = sum(len(line.split()) for line in lines)
    print_row([f"`{path.name}`", f"{words:,}", *(f"{words_changed(lines, output):.2f}" for output in outputs)])


def print_remembered(path: Path) -> None:
    remembered = {(entry.token, entry.standard) for entry in read_memory(find_model("en") / MEMORY)}
    pairs = read_corpus(path).tokens
    count = sum(any((token.lower(), answer.lower()) in remembered for answer in answers) for token, answers in pairs)
    print(f"`en` remembers {count:,} of the {len(pairs):,} pairs of `{path.name}` with a right answer.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    if not data.is_dir():
        print(f"Skipped: no public data at {data}")
        return
    normalizer, checkers = Normalizer.load("en"), {name: CHECKERS[name]() for name in installed_checkers()}
    tools = ["blocknorm", *checkers]
    for title, names in (
        ("Corpora that `en` was not fitted on", NOT_FITTED_ON),
        ("Corpora whose training splits fitted its ranker", FITTED_ON_TRAINING_SPLIT),
    ):
        print_heading(title, ["file", "measure", "tokens"], ["errors", *tools])
        for name in names:
            print_scores(data / name, normalizer, checkers)
    print_heading("Words changed in standard text, in percent", ["file"], ["words", *tools])
    for name in CLEAN:
        print_damage(data / name, normalizer, checkers)
    print()
    for name in (*NOT_FITTED_ON, *FITTED_ON_TRAINING_SPLIT):
        if name.endswith(".tsv"):
            print_remembered(data / name)


if __name__ == "__main__":
    main()
