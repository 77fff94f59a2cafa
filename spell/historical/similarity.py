"""How alike two spellings are, from 0 to 1."""

from itertools import pairwise

from rapidfuzz.distance import OSA

from blockseg.spelling import sound_key

_PAIR_WEIGHT, _SOUND_WEIGHT, _EDIT_WEIGHT = 0.3, 0.3, 0.4
"""The shares of letter pairs, phonetic keys and edit distance in `similarity`. They add up to 1."""


def letter_pair_similarity(one: str, other: str) -> float:
    """The share of their pairs of neighbouring letters that they have in common: `cpadocia`, `cappadocia` 0.75."""
    unmatched = list(pairwise(other))
    total = len(unmatched) + max(len(one) - 1, 0)
    shared = 0
    for pair in pairwise(one):
        if pair in unmatched:
            unmatched.remove(pair)
            shared += 2
    return shared / total if total else float(one == other)


def similarity(one: str, other: str) -> float:
    sound = OSA.normalized_similarity(sound_key(one), sound_key(other))
    edits = OSA.normalized_similarity(one, other)
    return _PAIR_WEIGHT * letter_pair_similarity(one, other) + _SOUND_WEIGHT * sound + _EDIT_WEIGHT * edits
