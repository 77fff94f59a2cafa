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

class Window:
    SHAPE_BITS: ClassVar[int]
    SHAPES: ClassVar[int]
    EDGE: ClassVar[int]
    UNKNOWN: ClassVar[int]
    NEAR: ClassVar[int]
    REACH: ClassVar[int]

def windows(text: ndarray, positions: ndarray, /) -> ndarray: ...

class QuantizedRows:
    def __init__(self, bytes: ndarray, scales: ndarray, /) -> None: ...

class Layer:
    def __init__(self, weights: QuantizedRows, biases: ndarray, /) -> None: ...

class ContextNetwork:
    def __init__(
        self, inputs: QuantizedRows, shapes: ndarray, layers: Sequence[Layer], outputs: QuantizedRows, /
    ) -> None: ...
    def fit(
        self, text: ndarray, starts: ndarray, ends: ndarray, sizes: ndarray, lengths: ndarray, words: ndarray, /
    ) -> ndarray: ...

class Embeddings:
    def __init__(self, initial: ndarray, /) -> None: ...
    def sum(self, groups: ndarray, /) -> ndarray: ...
    def descend(self, groups: ndarray, gradients: ndarray, rate: float, /) -> None: ...
