from collections.abc import Sequence
from typing import TypeAlias

from numpy import ndarray

from blockseg._native import HashIndex, Strings, Trie

_Array: TypeAlias = ndarray | memoryview

class PhraseTable:
    def __init__(
        self,
        *,
        trie: Trie,
        scores: _Array,
        unit_starts: _Array,
        units: _Array,
        targets: Strings,
        weights: Sequence[float],
    ) -> None: ...

class LetterModel:
    def __init__(self, alphabet: str, scores: _Array) -> None: ...

class Beams:
    def __init__(
        self,
        *,
        lexicon_beam: int = 0,
        open_beam: int = 0,
        table_limit: int = 0,
        lexicon_width: float = 0,
        open_width: float = 0,
    ) -> None: ...

class NgramModel:
    def __init__(self, index: HashIndex, ngrams: _Array) -> None: ...
    def score(self, units: _Array, starts: _Array, first: int, last: int, /) -> ndarray:
        """Of each list of `units`, between the units `first` and `last`."""

_Lists: TypeAlias = tuple[ndarray, ndarray]
"""Numbers, and where each list of them starts."""

class PhraseRows:
    def __init__(self, text: bytes, /) -> None: ...
    def units(self) -> list[str]:
        """Each once, and still escaped."""
    def sources(self) -> _Lists: ...
    def targets(self) -> _Lists: ...
    def scores(self) -> ndarray: ...
    def sorted(self, spellings: Sequence[str], /) -> tuple[ndarray, list[str], list[str], _Lists]:
        """In the order of `PhraseTable`: the rows' numbers, their keys, their targets, and the targets' units."""

def read_arpa(text: bytes, /) -> tuple[ndarray, ndarray, dict[str, int]]:
    """The n-grams and the index of an `NgramModel`, and the number of each escaped unit."""

class Decoder:
    def __init__(
        self,
        *,
        phrases: PhraseTable,
        model: NgramModel,
        trie: Trie,
        words: Strings,
        word_index: HashIndex,
        prior: _Array,
        lm: _Array,
        letters: LetterModel,
        weights: Sequence[float],
        swaps: bool,
    ) -> None: ...
    def decode(self, tokens: Sequence[str], top: int, beams: Beams) -> list[list[tuple[str, float]]]: ...
    def explain(self, tokens: Sequence[str], top: int, beams: Beams) -> list[list[tuple[str, list[float]]]]: ...
