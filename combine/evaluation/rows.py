"""Score a normalizer, or another tool's output, on a corpus. Only the `cased` measures heed letter case."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, islice
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from blockseg.errors import InputError
from combine.evaluation import measures
from combine.evaluation.lines import compare, normalized_lines, passages_of
from combine.evaluation.measures import Counts, Formula
from combine.result import standard_forms
from combine.text.corpus import Corpus, Labelled

if TYPE_CHECKING:
    from combine.normalizer import Normalizer

Kind = Literal["pairs", "text"]
_STRETCH = 20
"""The tokens that stand in for a sentence where the text marks none."""
_MISTAKES_KEPT = 25


class Mistake(NamedTuple):
    token: str
    answers: tuple[str, ...]
    guess: str
    cause: str
    times: int


@dataclass(frozen=True)
class Row:
    """One line of a comparison. A label and measures are enough, so published figures can stand beside ours."""

    label: str
    measures: dict[str, float]
    """By the keys of `measures.MEASURES`."""
    signature: str = ""
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    seen: dict[str, float] = field(default_factory=dict)
    """The measures of the tokens that occur in the training pairs; empty if those are unknown."""
    unseen: dict[str, float] = field(default_factory=dict)
    curve: list[float] = field(default_factory=list)
    """Top-1 to top-20, for a pair list."""
    mistakes: list[Mistake] = field(default_factory=list)
    """The most frequent ones."""


def kind_of(corpus: Corpus) -> Kind:
    return "pairs" if corpus.is_pair_list else "text"


def adapted_to_corpus(normalizer: "Normalizer", corpus: Corpus) -> "Normalizer":
    """One that has read the corpus as it was written, and none of its answers."""
    from combine.normalizer import pipeline_of, proposed_terms, with_terms
    from combine.terms import Evidence

    if corpus.lines:
        return normalizer.adapted_to(passages_of(corpus.lines.written))
    sentences = [[token for token, _ in sentence] for sentence in corpus.sentences]
    reading = pipeline_of(normalizer).read_tokens(sentences, None, listed=not corpus.has_breaks)
    return with_terms(normalizer, proposed_terms(normalizer, Evidence(reading.counts)))


def score_normalizer(label: str, normalizer: "Normalizer", corpus: Corpus, kind: Kind | None = None) -> Row:
    """Score the suggestions for a pair list, or the edits to running text. Without `kind`, the corpus decides."""
    kind = kind or kind_of(corpus)
    if kind == "text" and corpus.lines:
        output = normalized_lines(normalizer, corpus.lines.written)
        return score_lines(label, output, corpus, normalizer.signature, normalizer.has_seen)
    if kind == "pairs":
        suggestions = normalizer.suggest_many([token for token, _ in corpus.tokens], top=0)
        predictions = [[candidate.word for candidate in candidates] for candidates in suggestions]
    else:
        sentences = [[token for token, _ in sentence] for sentence in corpus.sentences]
        edited = zip(sentences, normalizer.edit_tokens(sentences, listed=not corpus.has_breaks), strict=True)
        predictions = [[form] for tokens, edits in edited for form in standard_forms(tokens, edits)]
    return score_predictions(label, predictions, corpus, kind, normalizer.signature, normalizer.has_seen)


def score_predictions(
    label: str,
    predictions: Iterable[Sequence[str]],
    corpus: Corpus,
    kind: Kind | None = None,
    signature: str = "",
    has_seen: Callable[[str], bool] | None = None,
) -> Row:
    """Score one list of forms for each token, best first. Running text takes the first; no form means a merge."""
    tokens = corpus.tokens
    if not tokens:
        raise InputError(f"{corpus.name}: no tokens to score; give lines of `token TAB standard`")
    seen = _seen(tokens, has_seen)
    if (kind or kind_of(corpus)) == "pairs":
        row = _score_lists(_lowered(tokens), [[form.lower() for form in forms if form] for forms in predictions], seen)
    else:
        lengths = [len(sentence) for sentence in sentences_of(corpus)]
        guesses = [forms[0] if forms else "" for forms in predictions]
        texts = _join(guesses, lengths), _join((answers[0] for _, answers in tokens), lengths)
        row = _with_overlaps(_score_text(tokens, guesses, lengths, seen), *texts)
    return replace(row, label=label, signature=signature)


def score_lines(
    label: str,
    output: Sequence[str],
    corpus: Corpus,
    signature: str = "",
    has_seen: Callable[[str], bool] | None = None,
) -> Row:
    """Score text that has a line for each line of a corpus from two parallel files."""
    if not corpus.lines:
        raise ValueError(f"{corpus.name} has no lines")
    tokens, (forms, lengths, guesses, answers) = corpus.tokens, compare(output, corpus.lines)
    row = _score_text(tokens, forms, lengths, _seen(tokens, has_seen))
    row = _with_overlaps(row, list(map(" ".join, guesses)), list(map(" ".join, answers)))
    row = _with(row, measures.match_measures, measures.match_counts(guesses, answers, corpus.lines.language.fold))
    return replace(row, label=label, signature=signature)


def _seen(tokens: Sequence[Labelled], has_seen: Callable[[str], bool] | None) -> np.ndarray | None:
    return np.array([has_seen(token) for token, _ in tokens]) if has_seen else None


def _lowered(tokens: Sequence[Labelled]) -> list[Labelled]:
    return [Labelled(token.lower(), tuple(answer.lower() for answer in answers)) for token, answers in tokens]


def sentences_of(corpus: Corpus) -> list[list[Labelled]]:
    """The sentences, or, where none are marked, stretches of about a sentence's length that cut no merge."""
    if corpus.has_breaks:
        return [sentence for sentence in corpus.sentences if sentence]
    stretches: list[list[Labelled]] = []
    for token in corpus.tokens:
        if not stretches or (len(stretches[-1]) >= _STRETCH and token.answers[0]):
            stretches.append([])
        stretches[-1].append(token)
    return stretches


def _score_lists(gold: list[Labelled], lists: list[list[str]], seen: np.ndarray | None) -> Row:
    ranks = [
        next((rank for rank, word in enumerate(words, 1) if word in answers), 0)
        for (_, answers), words in zip(gold, lists, strict=True)
    ]
    counts = measures.list_counts(ranks, [len(words) for words in lists])
    # Pair lists seldom repeat a token, so among equally frequent mistakes the worst come first.
    failures = sorted((i for i, rank in enumerate(ranks) if rank != 1), key=lambda i: (ranks[i] > 0, -ranks[i]))
    mistakes = [(*gold[i], "".join(lists[i][:1]), f"rank {ranks[i]}" if ranks[i] else "not listed") for i in failures]
    at_rank = Counter(ranks)
    within = accumulate(at_rank[rank] for rank in range(1, measures.CUTS[-1] + 1))
    return replace(
        _token_row(measures.list_measures, counts, seen, mistakes),
        intervals=measures.bootstrap(measures.list_measures, counts),
        curve=[round(100 * hits / len(ranks), 2) for hits in within],
    )


def _score_text(gold: list[Labelled], guesses: list[str], lengths: list[int], seen: np.ndarray | None) -> Row:
    """`lengths` has the number of tokens in each sentence."""
    judged = [
        (token, answers[:1], guess, measures.outcome(token, answers[0], guess))
        for (token, answers), guess in zip(_lowered(gold), map(str.lower, guesses), strict=True)
    ]
    is_exact = [guess == answers[0] for (_, answers), guess in zip(gold, guesses, strict=True)]
    counts = measures.change_counts([outcome for *_, outcome in judged], is_exact)
    mistakes = [case for case in judged if case[-1] not in ("kept", "justified")]
    row = _token_row(measures.change_measures, counts, seen, mistakes)

    # The tokens of a sentence are not independent, so whole sentences are resampled.
    starts = [0, *accumulate(lengths[:-1])]
    by_sentence = {name: np.add.reduceat(column.astype(int), starts) for name, column in counts.items()}
    return replace(row, intervals=measures.bootstrap(measures.change_measures, by_sentence))


def _with_overlaps(row: Row, guesses: list[str], answers: list[str]) -> Row:
    """Adds the measures that compare whole sentences, whose words are separated by spaces."""
    from combine.text.overlap import nist

    texts = [guess.lower() for guess in guesses], [answer.lower() for answer in answers]
    row = _with(row, measures.sentence_measures, measures.sentence_counts(*texts))
    return replace(row, measures=row.measures | {"nist": measures.rounded("nist", nist(*texts))})


def _with(row: Row, formula: Formula, counts: Counts) -> Row:
    """Adds more measures, and their intervals."""
    return replace(
        row,
        measures=row.measures | measures.measure(formula, counts),
        intervals=row.intervals | measures.bootstrap(formula, counts),
    )


def _token_row(
    formula: Formula, counts: Counts, seen: np.ndarray | None, mistakes: list[tuple[str, tuple[str, ...], str, str]]
) -> Row:
    def part(chosen: np.ndarray) -> dict[str, float]:
        return measures.measure(formula, {name: column[chosen] for name, column in counts.items()})

    frequent = [Mistake(*case, times) for case, times in Counter(mistakes).most_common(_MISTAKES_KEPT)]
    row = Row("", measures.measure(formula, counts), mistakes=frequent)
    return row if seen is None else replace(row, seen=part(seen), unseen=part(~seen))


def _join(forms: Iterable[str], lengths: list[int]) -> list[str]:
    stream = iter(forms)
    return [" ".join(filter(None, islice(stream, length))) for length in lengths]
