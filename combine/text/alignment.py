"""Token pairs from a line as written and the same line in another spelling. Both are cut as normalizing cuts them.

`im gonna go to morrow!` beside `i'm going to go tomorrow!` gives im/i'm, gonna/going to, go/go, to/tomorrow with
`morrow` merged into it, and !/!. Words and marks that were only added or dropped are not spelling, and give no change.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Indel, Levenshtein

from blockseg.languages import Language
from combine.text.protection import rules
from combine.text.protection.rules import Rule
from combine.text.tokenizer import JOINER, Tokenizer, joiners_of
from combine.text.tokens import Token

MOST_DIFFERING_WORDS = 200
"""In a row. The time to align them grows with the square of their number."""
_LONGEST_SLIP = 20
"""In words of both sides. After a longer difference, marks that both sides have are trusted to correspond."""
_STEPS = [(1, 1), (1, 2), (1, 3), (1, 4), (2, 1), (3, 1), (1, 0), (0, 1)]
"""How many words of each side one step takes."""


class Word(NamedTuple):
    """A token, or the tokens of a compound such as `well-meant`, whose hyphen may be the very thing that changes."""

    written: str
    folded: str
    tokens: Sequence[Token]
    is_mark: bool
    opens_sentence: bool

    def keeps_joiners(self, answer: str) -> bool:
        """Whether `answer` has a part for each of its parts."""
        return JOINER.findall(answer) == JOINER.findall(self.written) and all(JOINER.split(answer))

    def pairs(self, answer: str, whole: Container[str]) -> Iterator[tuple[str, str, Rule]]:
        """Each token with its share of `answer` and its rule. A compound that is in `whole` is one token."""
        if len(self.tokens) == 1:
            yield self.written, answer, self.tokens[0].rule
        elif self.folded in whole:
            yield self.written, answer, rules.INNER_MARKS
        else:
            shares = JOINER.split(answer) if self.keeps_joiners(answer) else [answer, *[""] * (len(self.tokens) - 1)]
            for token, share in zip(self.tokens, shares, strict=True):
                yield token.written, share, token.rule


class Aligner:
    def __init__(self, language: Language) -> None:
        self._tokenizer = Tokenizer(language)

    def words(self, line: str) -> list[Word]:
        """The words and marks of a line."""
        return [
            _word(tokens, opens_sentence=not number)
            for sentence in self._tokenizer.sentences(line)
            for number, tokens in enumerate(_compounds(list(sentence.tokens), sentence.offsets))
        ]

    def answers(self, words: Sequence[Word], line: str) -> list[str]:
        """What each of `words` has become in `line`. An empty answer merges a word into the one before."""
        others = self.words(line)
        answers: list[str] = []
        for own, other, shared in _stretches(words, others):
            answers += _cheapest_answers(own, other)
            answers += [word.written for word in shared]
        return answers

    def longest_difference(self, words: Sequence[Word], line: str) -> int:
        """The most words in a row, of either side, that the other side lacks."""
        return max(max(len(own), len(other)) for own, other, _ in _stretches(words, self.words(line)))


def _word(tokens: Sequence[Token], *, opens_sentence: bool) -> Word:
    written, folded = "".join(token.written for token in tokens), "".join(token.folded for token in tokens)
    return Word(written, folded, tokens, not any(map(str.isalnum, written)), opens_sentence)


def _compounds(tokens: Sequence[Token], offsets: Sequence[int]) -> Iterator[Sequence[Token]]:
    """The tokens in groups: those of a compound together, and every other alone."""
    joiners = set(joiners_of(tokens, offsets))
    starts = [position for position in range(len(tokens)) if position not in joiners and position - 1 not in joiners]
    return (tokens[start:end] for start, end in pairwise([*starts, len(tokens)]))


def _stretches(
    words: Sequence[Word], others: Sequence[Word]
) -> Iterator[tuple[Sequence[Word], Sequence[Word], Sequence[Word]]]:
    """Some words of each side that differ, then those of `others` that both sides share, and so on to the end."""
    start = other_start = 0
    folded = [[word.folded for word in side] for side in (words, others)]
    for end, other_end, size in Indel.opcodes(*folded).as_matching_blocks():
        own, other, shared = words[start:end], others[other_start:other_end], others[other_end : other_end + size]
        # A comma that was moved would hold the words around it out of step.
        is_out_of_step = len(own) != len(other) and len(own) + len(other) < _LONGEST_SLIP
        if is_out_of_step and shared and all(word.is_mark for word in shared):
            continue
        yield own, other, shared
        start, other_start = end + size, other_end + size


def _cheapest_answers(words: Sequence[Word], others: Sequence[Word]) -> list[str]:
    """One answer for each word, such that the fewest letters change."""
    if max(len(words), len(others)) > MOST_DIFFERING_WORDS:
        # Another tool's output may be anything. Such words are paired off in their order.
        return [(others[i] if i < len(others) else word).written for i, word in enumerate(words)]
    best: dict[tuple[int, int], tuple[float, list[str]]] = {(0, 0): (0, [])}
    for i in range(len(words) + 1):
        for j in range(len(others) + 1):
            cost, answers = best[i, j]
            for taken, given in _STEPS:
                source, target = words[i : i + taken], others[j : j + given]
                if len(source) < taken or len(target) < given or not _may_become(source, target):
                    continue
                total = cost + Levenshtein.distance(*("".join(w.folded for w in side) for side in (source, target)))
                total += (taken != given) / 2 + (not taken or not given)
                if total < best.get((i + taken, j + given), (float("inf"),))[0]:
                    step = [word.written for word in source]
                    if taken and given:
                        step = [" ".join(word.written for word in target), *[""] * (taken - 1)]
                    best[i + taken, j + given] = total, answers + step
    return best[len(words), len(others)][1]


def _may_become(source: Sequence[Word], target: Sequence[Word]) -> bool:
    """A mark may become a mark or words, as `&` does. It merges with nothing, and no word becomes a mark."""
    if not source or not target:
        return True
    if len(source) == 1 and source[0].is_mark:
        return len(target) == 1 or not any(word.is_mark for word in target)
    return not any(word.is_mark for word in (*source, *target))
