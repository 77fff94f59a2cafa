"""Finds any of the user's phrases in a line, in a time that does not depend on how many there are.

A line is cut into pieces: runs of letters and digits, and single signs. A table says, for two pieces, how long the
phrases are that open with them, so that most places cost one look-up.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from blockseg.languages import Language
from combine.text.cache import Cache
from combine.text.marks import MARK, find_whole, with_plain_marks

_PIECE = re.compile(rf"(?:[^\W_]++|{MARK})++|\S")
_APOSTROPHE = re.compile("[’‘ʼ´`′]")
"""What people type in place of the straight one."""
_CACHED_PIECES = 50_000


def phrase_key(text: str, language: Language) -> str:
    """The same for any letter case, spacing and apostrophe."""
    return language.fold(_APOSTROPHE.sub("'", text))


def is_one_piece(key: str) -> bool:
    return key.isalnum() or bool(_PIECE.fullmatch(with_plain_marks(key)))


class Phrases:
    def __init__(self, keys: Iterable[str], language: Language) -> None:
        """`keys` come from `phrase_key`."""
        self._keys, self._language = frozenset(keys), language
        self._folded = Cache(language.fold, _CACHED_PIECES)
        self._lengths: dict[tuple[str, str], set[int]] = {}
        for key in self._keys:
            pieces = find_whole(_PIECE, key)
            if len(pieces) > 1:
                self._lengths.setdefault((pieces[0], pieces[1]), set()).add(len(pieces))

    def find(self, line: str) -> Iterator[tuple[int, int, str]]:
        """The start, the end and the key of every occurrence. They may overlap."""
        if not self._keys:
            return
        line = _APOSTROPHE.sub("'", line)
        spans = _spans(line)
        pieces = [self._folded[line[start:end]] for start, end in spans]
        if not self._keys.isdisjoint(pieces):
            yield from ((*span, piece) for span, piece in zip(spans, pieces, strict=True) if piece in self._keys)
        for first, lengths in enumerate(map(self._lengths.get, pairwise(pieces))):
            for length in lengths or ():
                if first + length <= len(spans):
                    start, end = spans[first][0], spans[first + length - 1][1]
                    if (key := self._language.fold(line[start:end])) in self._keys:
                        yield start, end, key


def _spans(text: str) -> list[tuple[int, int]]:
    return list(map(re.Match.span, _PIECE.finditer(with_plain_marks(text))))
