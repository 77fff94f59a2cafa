"""Phrase extraction and scoring, and the phrase table in Moses' text format.

`y e s t er d ay` aligned with `ystrdy` yields `r ||| er`, `t r d ||| t er d`, `d y EOW ||| d ay EOW` and so on.
Alignments are monotone and every source letter belongs to a unit, so each run of units is one phrase.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from blockseg.modelfiles import parsed, write_text
from blockseg.numeric import np
from smt._native import PhraseRows
from smt.escaping import bounded, line, unescape

Units = tuple[str, ...]
Phrase = tuple[str, Units, Sequence[float]]
"""Source letters, target units, and Moses' four scores: p(source|target), its lexical weight, and both reversed."""

_SMOOTHING = 4.0
"""A phrase's estimate leans on its units' as if they were this many observations."""
_DISCOUNT = 0.5
"""Taken from every phrase's count, which weakens the rare ones most."""
_MAX_EXTRA_LETTERS = 3
"""A phrase's source may have this many more letters than the longest target has units."""


def score_phrases(
    aligned: Iterable[tuple[Sequence[str], Sequence[str]]], inventory: Iterable[str], max_length: int
) -> Iterator[Phrase]:
    """`aligned` has each word's units and the letters they became. Every unit of `inventory` may also stay as it is."""
    counts: Counter[tuple[Units, Units]] = Counter(((unit,), (unit,)) for unit in bounded(inventory))
    for units, chunks in aligned:
        target, source = tuple(bounded(units)), tuple(bounded(chunks))
        for length in range(1, max_length + 1):
            counts.update((source[i : i + length], target[i : i + length]) for i in range(len(target) - length + 1))

    joint: Counter[tuple[str, Units]] = Counter()
    of_source: Counter[str] = Counter()
    of_target: Counter[Units] = Counter()
    likeliest: dict[tuple[str, Units], Units] = {}
    for (pieces, target), count in counts.most_common():
        letters = "".join(pieces)
        joint[letters, target] += count
        of_source[letters] += count
        of_target[target] += count
        likeliest.setdefault((letters, target), pieces)
    singles = [(letters, target, count) for (letters, target), count in joint.items() if len(target) == 1]
    channel = {(letters, target[0]): count / of_target[target] for letters, target, count in singles}
    reverse = {(letters, target[0]): count / of_source[letters] for letters, target, count in singles}

    for (letters, target), count in joint.items():
        if letters and len(letters) <= max_length + _MAX_EXTRA_LETTERS:
            links = list(zip(likeliest[letters, target], target, strict=True))
            lexical, lexical_reverse = (
                math.prod(map(channel.__getitem__, links)),
                math.prod(map(reverse.__getitem__, links)),
            )
            scores = (
                (count - _DISCOUNT + _SMOOTHING * lexical) / (of_target[target] + _SMOOTHING),
                lexical,
                (count - _DISCOUNT + _SMOOTHING * lexical_reverse) / (of_source[letters] + _SMOOTHING),
                lexical_reverse,
            )
            yield letters, target, scores


def write_phrase_table(path: Path, phrases: Iterable[Phrase]) -> None:
    lines = [
        f"{line(source)} ||| {line(target)} ||| {a:.3g} {b:.3g} {c:.3g} {d:.3g}\n"
        for source, target, (a, b, c, d) in phrases
    ]
    write_text(path, "".join(sorted(lines)))


def read_phrase_rows(path: Path) -> tuple[PhraseRows, list[str], np.ndarray]:
    """The phrases as numbers of units, the text of each unit, and a row of scores for each phrase."""
    rows = parsed(path, PhraseRows)
    _, starts = rows.sources()
    return rows, list(map(unescape, rows.units())), rows.scores().reshape(len(starts) - 1, -1)


def read_phrase_table(path: Path) -> Iterator[Phrase]:
    rows, units, scores = read_phrase_rows(path)

    def sides(numbers: np.ndarray, starts: np.ndarray) -> Iterator[Units]:
        texts = [units[number] for number in numbers.tolist()]
        return (tuple(texts[start:end]) for start, end in pairwise(starts.tolist()))

    return zip(map("".join, sides(*rows.sources())), sides(*rows.targets()), map(tuple, scores.tolist()), strict=True)
