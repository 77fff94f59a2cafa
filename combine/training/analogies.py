"""Extends to other words the changes of the labelled text that no system can learn.

The systems see one token at a time, and rewrite a few letters at a time. So they do not propose `ankara'da` for
`ankara da`, `anak-anak` for `anak2` or `ja` for `jajjajaj`, however many such pairs they were trained on. Where the
labels show such a pattern, this module lists its other pairs for the memory, as hints.
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations, product

from blockseg.lexicon import Entry
from blockseg.system import Pair
from combine.text.examples import Examples

_JOINERS = "'-"
_FEWEST_PAIRS = 4
"""Different ones, for a pattern to be believed."""
_MOST_WORDS = 10_000
"""The commonest, for each pattern."""
_LAUGH_LENGTHS, _MOST_STUTTERS = range(4, 21), 2
"""In letters, and how many of them may be typed twice."""


def analogies(examples: Examples, general: Mapping[str, Entry]) -> list[Pair]:
    changes = set(_changes(examples))
    return sorted({*_joined(changes, general), *_doubled(changes, general), *_laughs(changes)})


def _changes(examples: Examples) -> Iterator[tuple[str, str]]:
    """Of one token, or of two that merge."""
    for example in examples.sentences:
        tokens = [token.folded for token in example.sentence.tokens]
        for length in (1, 2):
            for start in range(len(tokens) - length + 1):
                written, answer = " ".join(tokens[start : start + length]), example.answer(start, start + length)
                if written != answer:
                    yield written, answer


def _joined(changes: set[tuple[str, str]], general: Mapping[str, Entry]) -> Iterator[Pair]:
    """Known words with a joiner, written with a space in its place."""
    for joiner in _JOINERS:
        if sum(written.replace(" ", joiner) == answer for written, answer in changes) >= _FEWEST_PAIRS:
            words = [word for word in general if word.count(joiner) == 1 and all(map(str.isalpha, word.split(joiner)))]
            yield from (Pair(word.replace(joiner, " "), word) for word in _commonest(words, general))


def _doubled(changes: set[tuple[str, str]], general: Mapping[str, Entry]) -> Iterator[Pair]:
    """A word that is said twice, written once with a sign after it, or twice without its hyphen."""
    endings: Counter[str | None] = Counter()  # None stands for the word again
    for written, answer in changes:
        word, _, again = answer.partition("-")
        if word == again and written.startswith(word):
            endings[None if written == f"{word} {word}" else written.removeprefix(word)] += 1
    for ending, count in endings.items():
        if count >= _FEWEST_PAIRS and ending != "":
            for word in _commonest(list(filter(str.isalpha, general)), general):
                yield Pair(word + (ending or f" {word}"), f"{word}-{word}")


def _laughs(changes: set[tuple[str, str]]) -> Iterator[Pair]:
    """Two letters in turn, at any length, where the labels give many such tokens one answer."""
    answers = Counter(
        answer
        for written, answer in changes
        if len(set(answer)) == 2 and set(written) == set(answer) and written.count(answer[:2]) > 1
    )
    for answer in (answer for answer, count in answers.items() if count >= _FEWEST_PAIRS):
        for length, first in product(_LAUGH_LENGTHS, (0, 1)):
            letters = (answer[:2] * length)[first : first + length]
            for twice in (some for count in range(_MOST_STUTTERS + 1) for some in combinations(range(length), count)):
                if (token := "".join(letter * (1 + (at in twice)) for at, letter in enumerate(letters))) != answer:
                    yield Pair(token, answer)


def _commonest(words: list[str], general: Mapping[str, Entry]) -> list[str]:
    return heapq.nlargest(_MOST_WORDS, words, key=lambda word: general[word].prior)
