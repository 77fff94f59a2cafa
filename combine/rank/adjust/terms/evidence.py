"""What a text shows about its words. All sums are whole numbers, so that any split of the text gives the same."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import add
from typing import NamedTuple

from combine.rank.adjust.terms.sums import Sums
from combine.text.protection import rules
from combine.text.sites import ScoredSite
from combine.text.tokens import LOWER, MIXED, TITLE, Sentence, Token

LEAST_PROBABILITY = 0.02
"""A site whose changes are all less likely counts as one that was never doubted."""
UNIT = 1000
"""Probabilities and log odds are summed in such parts."""
_MOST_LOG_ODDS = 12.0
_LONGEST_HEADING = 10
_EXAMPLE_REACH = 6
"""Both in tokens."""
_LONGEST_CODE = 200
_WORD_IN_CODE = re.compile(r"[^\W\d_][^\W\d_A-Z]+")
_CODE_RULES = frozenset({rules.ADDRESS, rules.CODE, rules.INSIDE_CODE, rules.CODE_WORD, rules.INNER_MARKS})


class Usage(NamedTuple):
    """How often a folded form is used in each way."""

    times: int = 0
    """As a word that could change."""
    capitals: int = 0
    """With a capital inside a sentence."""
    in_code: int = 0
    """In code, a link, a path or an identifier."""
    in_headings: int = 0
    """In a short line that has a first capital and no full stop."""


class Doubt(NamedTuple):
    """The sites of one form at which one candidate was the best."""

    sites: int
    edits: int
    """Those at which it would be written if each line stood alone."""
    probability: int
    """The candidate's, summed."""
    log_odds: int
    """Of the candidate against the form, summed."""
    highest: int
    """The highest of those log odds."""
    example: str
    """The words around that site."""


Doubts = dict[str, tuple]
"""A form's `Doubt` for each candidate, as a plain tuple."""


class Counts(NamedTuple):
    """Those of a part of the text, which is small enough to send between processes."""

    usages: dict[str, tuple[int, ...]]
    """Each is a `Usage`."""
    doubts: dict[str, Doubts]


class Evidence:
    """The counts of a whole text. Its memory is bounded, however many different words the text has."""

    def __init__(self, parts: Iterable[Counts] = ()) -> None:
        self.words = 0
        self._usages = Sums[tuple[int, ...]](_add_usages)
        self._doubts = Sums[Doubts](_add_doubts)
        for counts in parts:
            self.add(counts)

    def add(self, counts: Counts) -> None:
        self.words += sum(usage[0] for usage in counts.usages.values())
        self._usages.update(counts.usages)
        self._doubts.update(counts.doubts)

    def usage(self, form: str) -> Usage:
        return Usage(*self._usages.get(form) or ())

    def doubts(self) -> Iterator[tuple[str, dict[str, Doubt]]]:
        """Each form that was doubted somewhere, with what its candidates came to."""
        for form, doubts in self._doubts.items():
            yield form, {word: Doubt(*doubt) for word, doubt in doubts.items()}


def count(
    sentences: Sequence[Sentence],
    sites: Iterable[ScoredSite],
    is_edit: Callable[[ScoredSite], bool],
    fold: Callable[[str], str],
) -> Counts:
    """What some sentences and their scored sites show. `is_edit` says whether a site would change as it is scored."""
    doubts: dict[str, Doubts] = {}
    for site in sites:
        best = site.candidates[0]
        if site.end - site.start > 1 or site.changes_only_case or best.score < LEAST_PROBABILITY:
            continue
        if len(site.token.split()) != 1:  # a ready token may hold a space, and a term is one word
            continue
        log_odds, known = round(UNIT * _log_odds(site)), doubts.setdefault(site.token, {})
        earlier = Doubt(*known[best.word]) if best.word in known else None
        example = "" if earlier and earlier.highest > log_odds else _example(sentences[site.sentence], site.start)
        doubt = 1, int(is_edit(site)), round(UNIT * best.score), log_odds, log_odds, example
        known[best.word] = _add_doubt(earlier, doubt) if earlier else doubt
    return Counts(_usages(sentences, fold), doubts)


def count_code(code: str, fold: Callable[[str], str]) -> Counts:
    """What a block of code shows. Its words are no words of the text."""
    words = Counter(map(fold, _WORD_IN_CODE.findall(code)))
    return Counts({word: tuple(Usage(in_code=times)) for word, times in words.items()}, {})


def _usages(sentences: Sequence[Sentence], fold: Callable[[str], str]) -> dict[str, tuple[int, ...]]:
    everywhere, capitals, in_headings = Counter[Token](), Counter[str](), Counter[str]()
    for sentence in sentences:
        everywhere.update(tokens := list(sentence.tokens))
        if _is_heading(tokens):
            in_headings.update(token.folded for token in tokens)
        elif not sentence.isolated:
            for position in [position for position, token in enumerate(tokens) if token.shape > LOWER]:
                if position and tokens[position].protection and not sentence.starts_at(position):
                    capitals[tokens[position].folded] += tokens[position].shape == TITLE or not sentence.shouts()
    times, in_code = defaultdict[str, int](int), Counter[str]()
    for token, occurrences in everywhere.items():
        if token.protection != rules.FIXED:
            times[token.folded] += occurrences
        if token.shape == MIXED or (token.protection != rules.OPEN and token.rule in _CODE_RULES):
            for word in _WORD_IN_CODE.findall(token.written[:_LONGEST_CODE]):
                in_code[fold(word)] += occurrences
    forms = {*times, *in_code, *in_headings}
    return {
        form: (times.get(form, 0), capitals.get(form, 0), in_code.get(form, 0), in_headings.get(form, 0))
        for form in forms
    }


def _is_heading(tokens: Sequence[Token]) -> bool:
    is_short = 0 < len(tokens) <= _LONGEST_HEADING
    return is_short and tokens[0].shape > LOWER and not any(token.ends_sentence for token in tokens)


def _log_odds(site: ScoredSite) -> float:
    best = site.candidates[0].score
    own = 1 - best if site.as_written is None else site.as_written
    return max(-_MOST_LOG_ODDS, min(_MOST_LOG_ODDS, math.log(best / own))) if own > 0 else _MOST_LOG_ODDS


def _example(sentence: Sentence, position: int) -> str:
    near = slice(max(position - _EXAMPLE_REACH, 0), position + _EXAMPLE_REACH + 1)
    pieces, end = [], None
    for token, offset in zip(sentence.tokens[near], sentence.offsets[near], strict=True):
        # The offsets of ready tokens count tokens, so those never seem to touch.
        touches = offset == end and not isinstance(sentence.offsets, range)
        pieces += ["" if touches else " ", token.written[:_LONGEST_CODE]]
        end = offset + len(token.written)
    return " ".join("".join(pieces).split())


def _add_usages(first: tuple[int, ...], second: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(add, first, second))


def _add_doubts(first: Doubts, second: Doubts) -> Doubts:
    return first | {word: _add_doubt(first[word], one) if word in first else one for word, one in second.items()}


def _add_doubt(first: tuple, second: tuple) -> tuple:
    """The sums are added, and the highest log odds keep their example."""
    sums = Doubt._fields.index("highest")
    return *map(add, first[:sums], second[:sums]), *max(first[sums:], second[sums:])
