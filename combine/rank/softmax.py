"""Turns scores into probabilities."""

import numpy as np

HIGHEST_SCORE = 40
"""Scores are cut here, so that their exponentials stay finite."""


def softmax(scores: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Within each group of `sizes` scores. Every group also has "none of these", with the score 0."""
    masses = np.exp(np.clip(scores, -HIGHEST_SCORE, HIGHEST_SCORE), dtype=float)
    return masses / np.repeat(1 + np.add.reduceat(masses, np.cumsum(sizes) - sizes), sizes)
