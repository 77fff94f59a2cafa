"""The network's training text, as numbers in a scratch file, so that memory does not grow with it."""

import random
import tempfile
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from combine._native import Window, usual_spelling
from combine.context.network.model import as_items
from combine.context.network.vocabulary import choose_vocabulary, numbered
from combine.text.tokens import CASELESS, LOWER, Sentence

_MOST_SPELLINGS = 1_000_000
"""Words that first occur after this many different ones are rare, and are read as unknown."""
_MOST_ITEMS = 200_000_000
"""The rest of a longer text is passed over: it is more than a day's training could use well."""
_BLOCK_ITEMS = 1 << 20
_LOWER_CASED_SHARE, _UNPUNCTUATED_SHARE = 0.2, 0.12
"""Sentences are made to look like messages this often, so that the network can do without capitals and marks."""


class EncodedText(NamedTuple):
    items: np.ndarray
    """As `ContextNetwork.fit` takes a text."""
    vocabulary: list[str]
    counts: np.ndarray
    """Of each entry."""


@contextmanager
def encoded(sentences: Iterable[Sentence], most_words: int) -> Iterator[EncodedText]:
    """The text, with a vocabulary of its commonest words. Its scratch file lasts as long as the block."""
    with tempfile.TemporaryDirectory(prefix="blocknorm-") as scratch:
        yield _encode(sentences, most_words, Path(scratch))


def _encode(sentences: Iterable[Sentence], most_words: int, scratch: Path) -> EncodedText:
    """The text is read once, with a provisional number for each spelling, and renumbered in place."""
    items, spellings = _provisional_text(sentences, scratch)
    seen = np.zeros(len(spellings), np.int64)
    for some in _blocks(items):
        seen += np.bincount(some >> Window.SHAPE_BITS, minlength=len(spellings))
    words = Counter({word: seen.item(number) for word, number in spellings.items() if number > Window.UNKNOWN})
    vocabulary = choose_vocabulary(words, most_words)
    numbers = _renumber(items, spellings, vocabulary)
    return EncodedText(items, vocabulary, np.bincount(numbers, seen, len(vocabulary)).astype(np.int64))


def encode_with(sentences: Iterable[Sentence], vocabulary: list[str], scratch: Path) -> np.ndarray:
    """The items alone, for a vocabulary that has been chosen already."""
    items, spellings = _provisional_text(sentences, scratch)
    _renumber(items, spellings, vocabulary)
    return items


def _blocks(items: np.ndarray) -> list[np.ndarray]:
    return [items[start : start + _BLOCK_ITEMS] for start in range(0, len(items), _BLOCK_ITEMS)]


def _renumber(items: np.ndarray, spellings: Iterable[str], vocabulary: list[str]) -> np.ndarray:
    """Returns the new number of each spelling."""
    numbers = np.array(list(map(numbered(vocabulary).number, spellings)), np.uint32)
    for some in _blocks(items):
        some[:] = as_items(numbers[some >> Window.SHAPE_BITS], some % Window.SHAPES)
    return numbers


def _provisional_text(sentences: Iterable[Sentence], scratch: Path) -> tuple[np.ndarray, dict[str, int]]:
    path, spellings = scratch / "items", {" edge": Window.EDGE, "": Window.UNKNOWN}
    with path.open("wb") as file:
        for block in _provisional_items(sentences, spellings):
            block.tofile(file)
    return np.asarray(np.memmap(path, np.uint32, "r+")), spellings


def _provisional_items(sentences: Iterable[Sentence], spellings: dict[str, int]) -> Iterator["array[int]"]:
    rng, block, total = random.Random(0), array("I", [Window.EDGE]), 0
    for sentence in sentences:
        draw, tokens = rng.random(), sentence.tokens
        is_lower_cased = draw < _LOWER_CASED_SHARE
        # Half of the unpunctuated sentences are in lower case too, and the others keep their capitals.
        if abs(draw - _LOWER_CASED_SHARE) < _UNPUNCTUATED_SHARE / 2:
            tokens = [token for token in tokens if token.shape != CASELESS or token.folded[:1].isalnum()]
        for token in tokens:
            word = usual_spelling(token.folded)
            number = spellings.get(word)
            if number is None:
                number = (
                    spellings.setdefault(word, len(spellings)) if len(spellings) < _MOST_SPELLINGS else Window.UNKNOWN
                )
            block.append(number << Window.SHAPE_BITS | (min(token.shape, LOWER) if is_lower_cased else token.shape))
        block.append(Window.EDGE)
        if len(block) >= _BLOCK_ITEMS:
            yield block
            block, total = array("I"), total + len(block)
            if total >= _MOST_ITEMS:
                break
    yield block
