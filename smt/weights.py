"""The weights of the log-linear model, and their tuning."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

# In the order of `Feature` in native/model.h. The first six and `open_lm` are Moses' features.
DEFAULT_WEIGHTS = {
    "source_given_target": 0.8,
    "source_given_target_lexical": 0.3,
    "target_given_source": 0.0,
    "target_given_source_lexical": 0.0,
    "phrase_penalty": -1.0,
    "word_penalty": -0.4,
    "lm": 0.0,
    "prior": 0.85,
    "open": -8.0,
    "open_lm": 0.5,
    "edit_score": 0.7,
    "insert": -0.6,
    "drop": -1.4,
    "replace": -1.0,
    "copy": -2.0,
    "swap": -4.5,
    "repeat": -2.2,
    "split": -4.0,
    "clip": -1.5,
    "clip_letter": -1.0,
}
# The search assumes that these never reward a step, and that the prior counts.
_BOUNDS = {
    "prior": (0.2, None),
    "open_lm": (0.1, None),
    "edit_score": (0.0, None),
    "clip_letter": (None, -0.1),
    "repeat": (None, 0.0),
    "copy": (None, 0.0),
}

NBest = tuple[np.ndarray, np.ndarray]
"""One token's candidates: a row of features for each, and which of them are right."""


def nbest(pairs: Sequence[tuple[str, str]], found: Iterable[Sequence[tuple[str, Sequence[float]]]]) -> list[NBest]:
    """Mark the right ones among each token's translations, which come with their features."""
    # A list of non-standard tokens says nothing about how often a token should stay.
    may_stay = any(token == word for token, word in pairs)
    lists = []
    for (token, word), translations in zip(pairs, found, strict=True):
        kept = [(text, features) for text, features in translations if may_stay or text != token]
        lists.append((np.array([features for _, features in kept]), np.array([text == word for text, _ in kept])))
    return lists


def fit_weights(lists: Sequence[NBest], start: Mapping[str, float], stiffness: float = 1.0) -> dict[str, float]:
    """Maximize the probability of the right candidates under a softmax, with a Gaussian prior around `start`."""
    from scipy.optimize import minimize

    lists = [(features, right) for features, right in lists if right.any()]
    if not lists:
        return dict(start)
    features = np.concatenate([rows for rows, _ in lists]).astype(float)
    right = np.concatenate([marks for _, marks in lists])
    sizes = [len(marks) for _, marks in lists]
    firsts = np.cumsum([0, *sizes[:-1]])
    centre = np.array(list(start.values()))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ weights
        masses = np.exp(scores - np.repeat(np.maximum.reduceat(scores, firsts), sizes)) + 1e-30
        total, good = np.add.reduceat(masses, firsts), np.add.reduceat(masses * right, firsts)
        surplus = masses / np.repeat(total, sizes) - masses * right / np.repeat(good, sizes)
        drift = weights - centre
        return np.log(total / good).sum() + stiffness * drift @ drift / 2, surplus @ features + stiffness * drift

    bounds = [_BOUNDS.get(name, (None, None)) for name in start]
    best = minimize(loss, centre, jac=True, method="L-BFGS-B", bounds=bounds).x
    return dict(zip(start, best.round(4).tolist(), strict=True))
