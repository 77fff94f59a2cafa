from collections.abc import Sequence
from typing import ClassVar

from numpy import ndarray

from blockseg._native import HashIndex

MISSING: float

class WordFeatures:
    def __init__(
        self,
        names: Sequence[str],
        systems: Sequence[str],
        words: HashIndex,
        priors: ndarray,
        kinds: ndarray,
        spellings: HashIndex,
        frequencies: ndarray,
        answers: HashIndex,
        answer_counts: ndarray,
    ) -> None: ...
    def rows(
        self,
        texts: Sequence[str],
        unaccented: Sequence[str],
        sounds: Sequence[str],
        proposals: Sequence[tuple[int, Sequence[tuple[int, float]]]],
        remembered: Sequence[tuple[int, float, int]],
        /,
    ) -> ndarray: ...

class Forest:
    DEPTH: ClassVar[int]
    TOGETHER: ClassVar[int]
    def __init__(self, columns: ndarray, thresholds: ndarray, leaves: ndarray, /) -> None: ...
    def score(self, matrix: ndarray, /) -> ndarray: ...

class SuffixArray:
    def __init__(self, letters: ndarray, suffixes: ndarray, /) -> None: ...
    def count(self, text: str, /) -> int: ...
    def coverage(self, text: str, longest: int, /) -> list[float]: ...
    def fill_gaps(self, text: str, start: int, end: int, context: int, widest: int, /) -> dict[str, int]: ...
