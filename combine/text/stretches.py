"""Cuts a line where protection begins or ends, before it is cut at its spaces.

Some things cannot be told from one chunk: the `u` of `x = u + 1` is code, and the `a)` of `a) here` is a label.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise

from combine.text.lines import CHUNK
from combine.text.protection import patterns, rules
from combine.text.protection.rules import Rule

Stretch = tuple[int, int, Rule | None]
"""A start, an end, and the rule for all tokens between them if there is one."""

TELLTALE_MARKS = "`={<$_\x1b"
"""A line without any of them is a single stretch, unless it has a hyphen that opens a capitalized word, an apostrophe
that ends a word in `n`, or a closing bracket and no opening one. native/bindings/sentences.h looks for all these."""

# In `'keep talkin'` the last mark closes a quote, so on a line that opens one, a chunk ends before such a mark.
_OPENING_QUOTE = re.compile(r"‘|(?<!\w)'(?!em\b|cause\b|till?\b|bout\b)\w")
_CLOSING_QUOTE = re.compile(r"['’](?<=[iI][nN].)(?!\w)")


def stretches_of(line: str) -> Iterable[Stretch]:
    """They cover the whole line, in order."""
    stretches: Iterable[Stretch] = _protected(line)
    if _may_close_a_quote(line) and _CLOSING_QUOTE.search(line) and _OPENING_QUOTE.search(line):
        stretches = _cut_at(stretches, [match.start() for match in _CLOSING_QUOTE.finditer(line)])
    return _with_labels(stretches, line) if patterns.lists_items(line) else stretches


def _may_close_a_quote(line: str) -> bool:
    """Far quicker than the pattern."""
    return ("'" in line and ("n'" in line or "N'" in line)) or ("’" in line and ("n’" in line or "N’" in line))


def _protected(line: str) -> list[Stretch]:
    stretches: list[Stretch] = []
    position = 0
    for start, end, rule in patterns.protected_spans(line):
        if end > position:
            stretches += [(position, start, None), (max(start, position), end, rule)]
            position = end
    return [*stretches, (position, len(line), None)]


def _cut_at(stretches: Iterable[Stretch], places: list[int]) -> Iterator[Stretch]:
    for start, end, rule in stretches:
        inside = places[bisect_right(places, start) : bisect_left(places, end)]
        for first, last in pairwise([start, *inside, end]):
            yield first, last, rule


def _with_labels(stretches: Iterable[Stretch], line: str) -> Iterator[Stretch]:
    for start, end, rule in stretches:
        position = start
        for chunk in () if rule else CHUNK.finditer(line, start, end):
            if chunk[0][1:] == ")":
                yield position, chunk.start(), None
                yield *chunk.span(), rules.LABEL
                position = chunk.end()
        yield position, end, rule
