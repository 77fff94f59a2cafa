"""Aligns token pairs, units against characters: `f or e v er` with `4eva` is f:4 or: e:e v:v er:a.

Li and Liu use the longest common subsequence and rules for the rest. Here what each unit tends to become is learned
from all the pairs together.
"""

from collections.abc import Sequence
from itertools import pairwise

from blockseg import _native

_EM_ITERATIONS = 5
"""Passes of expectation maximization over all pairs."""


def align(pairs: Sequence[tuple[str, Sequence[str]]]) -> list[list[str]]:
    """For each (token, units of its standard form), the token's letters that each unit became.

    The list is empty for a token too long to come from its units.
    """
    cuts = _native.align(pairs, iterations=_EM_ITERATIONS)
    return [[token[a:b] for a, b in pairwise([0, *ends])] for (token, _), ends in zip(pairs, cuts, strict=True)]
