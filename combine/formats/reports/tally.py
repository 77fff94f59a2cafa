"""The counts of one chunk of a file, which a summary adds up. They are plain data, and survive a trip through JSON."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from combine.formats.passage import Passage

UNKNOWN = "unknown"
"""The kind of a row that counts no edit, but a word that stayed."""
_WORD = re.compile(r"[^\W_]\S*")
"""A word is what stands between spaces, if it has a letter or a digit."""
_CONTEXT = 40
"""The most characters of an example on each side of its word."""


class Row(NamedTuple):
    """All occurrences of one replacement or unknown word, in any letter case, and the least certain as an example."""

    kind: str
    key: str
    times: int
    confidence: float
    line: int
    before: str
    original: str
    replacement: str
    after: str


class Tally(NamedTuple):
    words: int
    rows: list[Row]

    @classmethod
    def from_json(cls, value: Any) -> "Tally":
        words, rows = value
        return cls(words, [Row(*row) for row in rows])


def tally_of(passages: Sequence[Passage], unknown: Iterable[tuple[Passage, int, int]] = ()) -> Tally:
    """`unknown` has the passage, start and end of each unknown word that stayed, in the order of the text."""
    content = [passage for passage in passages if not passage.is_filler]
    found = [
        (edit.type, edit.confidence, passage, edit.start, edit.end, edit.replacement)
        for passage in content
        for edit in passage.edits
    ]
    found += [(UNKNOWN, 1.0, passage, start, end, "") for passage, start, end in unknown]
    times: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], Row] = {}
    for kind, confidence, passage, start, end, replacement in found:
        text, confidence = passage.text, round(confidence, 4)
        key = f"{text[start:end]}\t{replacement}".lower()
        times[kind, key] += 1
        if (kind, key) not in examples or confidence < examples[kind, key].confidence:
            line = passage.line + sum(wrap < start for wrap in passage.wraps)
            before, after = _context(text, start, end)
            examples[kind, key] = Row(kind, key, 0, confidence, line, before, text[start:end], replacement, after)
    words = len(_WORD.findall(" ".join(passage.text for passage in content)))
    return Tally(words, [row._replace(times=times[name]) for name, row in examples.items()])


def _context(text: str, start: int, end: int) -> tuple[str, str]:
    """The text on each side, on one line, and cut between words if it has spaces."""
    before, after = text[max(start - _CONTEXT, 0) : start], text[end : end + _CONTEXT]
    if start > _CONTEXT:
        before = "…" + before.split(" ", 1)[-1]
    if end + _CONTEXT < len(text):
        after = after.rsplit(" ", 1)[0] + "…"
    return re.sub(r"\s+", " ", before), re.sub(r"\s+", " ", after)
