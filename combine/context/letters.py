"""A 4-gram model of the letters in a lexicon's words, as one dense table."""

from collections.abc import Iterable

from blockseg.numeric import np
from blockseg.tables import Tables
from combine._native import LetterGrams

_ORDER = 4
_SYMBOLS = LetterGrams.SYMBOLS
"""The edge of a word, any rare letter, and the commonest letters. The table has this many to the power of the order."""
_EDGE, _RARE = 0, 1
_PSEUDO_COUNT = 4.0
"""The weight of the shorter context's estimate, in observations."""


def derive_letter_model(words: Iterable[str], tables: Tables) -> None:
    padding = "\0" * (_ORDER - 1)
    text = padding + padding.join(words) + "\0"
    code_points = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
    times = np.bincount(code_points)
    letters = map(chr, 1 + np.flatnonzero(times[1:]))
    alphabet = sorted(letters, key=lambda letter: (-times[ord(letter)], text.index(letter)))[: _SYMBOLS - 2]
    numbers = np.full(code_points.max() + 1, _RARE)
    numbers[[0, *map(ord, alphabet)]] = [_EDGE, *range(_RARE + 1, _RARE + 1 + len(alphabet))]
    symbols = numbers[code_points]
    grams = np.convolve(symbols, _SYMBOLS ** np.arange(_ORDER), "valid")  # each as one number
    # Each word ends once, however long the padding after it.
    grams = grams[(symbols[_ORDER - 1 :] != _EDGE) | (symbols[_ORDER - 2 : -1] != _EDGE)]
    counts = np.bincount(grams, minlength=_SYMBOLS**_ORDER).reshape((_SYMBOLS,) * _ORDER)
    probabilities = np.full(_SYMBOLS, 1 / _SYMBOLS)
    for dropped in reversed(range(_ORDER)):
        seen = counts.sum(axis=tuple(range(dropped)))
        probabilities = (seen + _PSEUDO_COUNT * probabilities) / (seen.sum(axis=-1, keepdims=True) + _PSEUDO_COUNT)
    tables.save_strings("alphabet", alphabet)
    tables.save_array("letter_scores", np.log(probabilities).astype(np.float16).ravel())


def open_letter_model(tables: Tables) -> LetterGrams:
    return LetterGrams("".join(tables.strings("alphabet")), tables.mapped("letter_scores"))
