"""How alike two spellings are, from 0 to 1."""

from itertools import pairwise

from rapidfuzz.distance import OSA

from blockseg.spelling import sound_key


def letter_pair_likeness(one: str, other: str) -> float:
    """The share of their pairs of neighbouring letters that they have in common: `cpadocia`, `cappadocia` 0.75."""
    unmatched = list(pairwise(other))
    total = len(unmatched) + max(len(one) - 1, 0)
    shared = 0
    for pair in pairwise(one):
        if pair in unmatched:
            unmatched.remove(pair)
            shared += 2
    return shared / total if total else float(one == other)


def likeness(one: str, other: str) -> float:
    sound = OSA.normalized_similarity(sound_key(one), sound_key(other))
    return 0.3 * letter_pair_likeness(one, other) + 0.3 * sound + 0.4 * OSA.normalized_similarity(one, other)
