"""The weights of the log-linear model, and their tuning.

A translation's score is the sum of its features times these weights. `fit_weights` tunes them so that the right
candidates rise in n-best lists, which `nbest` prepares.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from blockseg.numeric import np

# In the order of `Feature` in native/model.h. The first six and `open_lm` are Moses' features.
DEFAULT_WEIGHTS = {
    "source_given_target": 0.8,  # log probabilities from the phrase table, this and the next three
    "source_given_target_lexical": 0.3,
    "target_given_source": 0.0,
    "target_given_source_lexical": 0.0,
    "phrase_penalty": -1.0,  # for each phrase
    "word_penalty": -0.4,  # for each unit written, which counts as -1
    "lm": 0.0,  # log probability of a known word's units
    "prior": 0.85,  # log probability of a known word
    "open": -8.0,  # once, for a translation by the open search
    "open_lm": 0.5,  # log probability of its units
    "edit_score": 0.7,  # log probability of the single-letter edits; the rest count those edits
    "insert": -0.6,  # a letter that the token lacks
    "drop": -1.4,  # a letter that the word lacks
    "replace": -1.0,  # one letter for another
    "copy": -2.0,  # a letter kept without a phrase
    "swap": -4.5,  # two neighbours
    "repeat": -2.2,  # a letter of the token that repeats the one before
    "split": -4.0,  # a space that the token lacks
    "clip": -1.5,  # the word goes on after the token ends
    "clip_letter": -1.0,  # each further letter of that ending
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
_MIN_MASS = 1e-30
"""Added to each exponentiated score, so that no sum is 0."""
_L2_PENALTY = 1.0
"""A larger one keeps the tuned weights nearer to where they started."""
_SAVED_DECIMALS = 4

NBest = tuple["np.ndarray", "np.ndarray"]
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


def fit_weights(lists: Sequence[NBest], start: Mapping[str, float]) -> dict[str, float]:
    """Maximize the probability of the right candidates under a softmax, with a Gaussian prior around `start`."""
    from scipy.optimize import minimize

    lists = [(features, right) for features, right in lists if right.any()]
    if not lists:
        return dict(start)
    features = np.concatenate([rows for rows, _ in lists]).astype(float)
    right = np.concatenate([marks for _, marks in lists])
    sizes = [len(marks) for _, marks in lists]
    list_starts = np.cumsum([0, *sizes[:-1]])
    centre = np.array(list(start.values()))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ weights
        masses = np.exp(scores - np.repeat(np.maximum.reduceat(scores, list_starts), sizes)) + _MIN_MASS
        total_mass, right_mass = np.add.reduceat(masses, list_starts), np.add.reduceat(masses * right, list_starts)
        score_gradient = masses / np.repeat(total_mass, sizes) - masses * right / np.repeat(right_mass, sizes)
        deviation = weights - centre
        value = np.log(total_mass / right_mass).sum() + _L2_PENALTY * deviation @ deviation / 2
        return value, score_gradient @ features + _L2_PENALTY * deviation

    bounds = [_BOUNDS.get(name, (None, None)) for name in start]
    best = minimize(loss, centre, jac=True, method="L-BFGS-B", bounds=bounds).x
    return dict(zip(start, best.round(_SAVED_DECIMALS).tolist(), strict=True))
