"""The built-in `en` beside symspellpy, aspell and Harper. A checker that is not installed gets empty cells."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from peers import CHECKERS, Checker, installed_checkers

from blockseg.textfile import read_lines
from combine import Normalizer
from combine.evaluation import rows
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus
from parts.base import Row, Setup, Table
from parts.scoring import TITLES, changed_by, words_changed

NOT_FITTED_ON = ("social/reddit.dev.norm", "student/holbrook.dev.norm", "student/jfleg.dev.norm", "pairs/liu.dev.tsv")
FITTED_ON_TRAINING_SPLIT = ("social/en.dev.norm", "student/toefl.dev.tsv")
CLEAN = ("clean/edited.dev.txt", "clean/ewt.dev.txt")


def _checkers() -> dict[str, Checker]:
    return {name: CHECKERS[name]() for name in installed_checkers()}


def _score(checker: Checker, corpus: Corpus, normalizer: Normalizer) -> rows.Row:
    """Its tokens are split into seen and unseen ones as those of `normalizer` are."""
    if corpus.is_pair_list:
        guesses = [checker.suggest(token) for token, _ in corpus.tokens]
    else:
        sentences = ([token for token, _ in sentence] for sentence in corpus.sentences)
        guesses = [[form] for tokens in sentences for form in checker.correct_tokens(tokens)]
    return rows.score_predictions("", guesses, corpus, has_seen=normalizer.has_seen)


def _scores(files: Sequence[str], setup: Setup) -> Iterator[Row]:
    normalizer, checkers = Normalizer.load("en"), _checkers()
    for file in files:
        corpus = read_corpus(setup.data / file)
        ours = rows.score_normalizer("", normalizer, corpus)
        theirs = {name: _score(checker, corpus, normalizer) for name, checker in checkers.items()}
        measure, errors = ("top1", ["tokens"]) if corpus.is_pair_list else ("err", ["justified", "wrong", "missed"])
        labels = [f"`{Path(file).name}`", TITLES[measure]]
        for tokens, part in (("all", "measures"), ("seen", "seen"), ("unseen", "unseen")):
            count = sum(getattr(ours, part)[kind] for kind in errors)
            scores = [ours, *map(theirs.get, CHECKERS)]
            yield [*labels, tokens, f"{count:,.0f}", *(f"{getattr(s, part)[measure]:.1f}" if s else "" for s in scores)]
            labels = ["", ""]


def _damage(setup: Setup) -> Iterator[Row]:
    normalizer, checkers = Normalizer.load("en"), _checkers()
    for file in CLEAN:
        lines = list(read_lines(setup.data / file))
        shares = {"blocknorm": changed_by(normalizer, lines)}
        for name, checker in checkers.items():
            shares[name] = words_changed(lines, [" ".join(checker.correct_tokens(line.split())) for line in lines])
        words = sum(len(line.split()) for line in lines)
        yield [f"`{Path(file).name}`", f"{words:,}", *(f"{shares[n]:.2f}%" if n in shares else "" for n in _TOOLS)]


_TOOLS = ["blocknorm", *CHECKERS]
TABLES = [
    *(
        Table(name, ["file", "measure", "tokens"], ["errors", *_TOOLS], {name: partial(_scores, files)})
        for name, files in (("peers-new", NOT_FITTED_ON), ("peers-fitted", FITTED_ON_TRAINING_SPLIT))
    ),
    Table("peers-clean", ["file"], ["words", *_TOOLS], {"peers-clean": _damage}),
]
