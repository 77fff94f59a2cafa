"""Finds in the labelled text the patterns of change that no system can learn.

Those of one token are named in the model's policy; text/analogies.py has them. Those that merge two tokens, like
`ankara'da` for `ankara da`, are listed for the memory as hints, since only listed pairs of tokens are ever looked at.
"""

import heapq
from collections.abc import Iterator, Mapping

from blockseg.lexicon import Entry
from blockseg.spelling import VOWELS
from blockseg.system import Pair
from combine.text.analogies import by_analogy, is_analogy
from combine.text.examples import Examples

_JOINERS = "'-"
_FEWEST_PAIRS = 4
"""Different ones, for a pattern to be believed."""
_MOST_WORDS = 10_000
"""The commonest, for each pattern of merging."""


def learn_analogies(examples: Examples) -> list[str]:
    changes = set(_changes(examples, 1))
    signs = {token.removeprefix(answer.partition("-")[0]) for token, answer in changes if "-" in answer}
    # Laughs that differ only in their vowel are one pattern.
    answers = {answer for token, answer in changes if set(answer) == set(token)}
    laughs = {"".join("a" if letter in VOWELS else letter for letter in answer) for answer in answers}
    possible = ["marks-apart", *(f"doubled {sign}" for sign in signs), *(f"laugh {one}" for one in laughs)]
    return [
        analogy
        for analogy in sorted(filter(is_analogy, possible))
        if sum([answer] == by_analogy(token, [analogy]) for token, answer in changes) >= _FEWEST_PAIRS
    ]


def merging_hints(examples: Examples, general: Mapping[str, Entry]) -> list[Pair]:
    changes = set(_changes(examples, 2))
    return sorted({*_joined(changes, general), *_repeated(changes, general)})


def _changes(examples: Examples, length: int) -> Iterator[tuple[str, str]]:
    """Of one token, or of two that merge."""
    for example in examples.sentences:
        tokens = [token.folded for token in example.sentence.tokens]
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


def _repeated(changes: set[tuple[str, str]], general: Mapping[str, Entry]) -> Iterator[Pair]:
    """A word that is said twice, written without its hyphen."""

    def pair(word: str) -> tuple[str, str]:
        return f"{word} {word}", f"{word}-{word}"

    if sum(change == pair(change[0].partition(" ")[0]) for change in changes) >= _FEWEST_PAIRS:
        yield from (Pair(*pair(word)) for word in _commonest(list(filter(str.isalpha, general)), general))


def _commonest(words: list[str], general: Mapping[str, Entry]) -> list[str]:
    return heapq.nlargest(_MOST_WORDS, words, key=lambda word: general[word].prior)
