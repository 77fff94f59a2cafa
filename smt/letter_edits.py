"""The probabilities of the single-letter edits that the decoder falls back on where no phrase fits."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from blockseg.alignment import align
from blockseg.modelfiles import read_json, write_json
from smt._native import LetterModel

_ALPHABET_SIZE = 60
"""With the word boundaries, the space and "any rare letter", the decoder fits it into 64 bits."""
_SMOOTHING = 30.0


def write_letter_edits(path: Path, pairs: Sequence[tuple[str, str]], words: Iterable[str]) -> None:
    """Rows are source letters and columns target letters: nothing, any rare letter, then the alphabet."""
    # The decoder's look-ahead watches the first 32 letters, so those of the lexicon come first.
    targets = Counter("".join(words))
    sources = Counter("".join(token for token, _ in pairs))
    ranked = [letter for letter, count in targets.most_common(40) if count * 2000 > targets.total()]
    alphabet = "".join(dict.fromkeys([*ranked, *(letter for letter, _ in sources.most_common())]))[:_ALPHABET_SIZE]
    number = {letter: place for place, letter in enumerate(alphabet, 2)}
    counts = np.zeros((len(alphabet) + 2,) * 2)
    for (_, word), chunks in zip(pairs, align([(token, list(word)) for token, word in pairs]), strict=True):
        for target, chunk in zip(word, chunks, strict=False):
            main = target if target in chunk else chunk[:1]
            counts[number.get(main, 1) if main else 0, number.get(target, 1)] += 1
            for extra in chunk.replace(main, ""):
                counts[number.get(extra, 1), 0] += 1
    base = np.full(counts.shape, 0.003)
    base[0] = 0.05
    totals = counts.sum(axis=0)
    totals[0] = totals.sum()
    scores = np.log((counts + _SMOOTHING * base) / (totals + _SMOOTHING))
    write_json(path, {"alphabet": alphabet, "log_probabilities": scores.round(2).tolist()})


def read_letter_edits(path: Path) -> LetterModel:
    content = read_json(path)
    return LetterModel(content["alphabet"], np.array(content["log_probabilities"], np.float32))
