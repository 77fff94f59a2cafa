"""The features that n-gram models give the second stage: how well each candidate fits two words on either side."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from combine.context.ngrams import END, SIDE, START, WordModel
from combine.rank.learned.features import Features
from combine.rank.learned.sites import Site
from combine.text.tokens import Batch

_LEAST_PROBABILITY = 1e-9
"""Stands in for the token's own probability, which the first forest does not give."""


class _Window(NamedTuple):
    left: list[str]
    right: list[str]


def add_ngram_features(
    features: Features,
    models: Mapping[str, WordModel],
    batch: Batch,
    sites: Sequence[Site],
    guesses: Mapping[int, Sequence[str]],
) -> None:
    """`guesses` has the words that doubtful tokens probably stand for."""
    windows = [_window(batch, site, guesses) for site in sites] if models else []
    for name, model in models.items():
        unigram, right_unigram, own, right = _scores(model, sites, windows).T
        left_pmi, right_pmi, total = own - unigram, right - right_unigram, own + right
        pmi = np.nan_to_num(left_pmi) + right_pmi
        overall = pmi + np.log10(np.maximum(features["probability"], _LEAST_PROBABILITY))
        features[f"{name}_unigram"] = unigram
        features[f"{name}_left"] = left_pmi
        features[f"{name}_right"] = right_pmi
        features[f"{name}_pmi"] = pmi
        features[f"{name}_pmi_gain"] = pmi - features.of_token(pmi)
        features[f"{name}_gain"] = total - features.of_token(total)
        features[f"{name}_lead"] = total - features.of_best(total)
        features[f"{name}_token_pmi"] = features.of_token(pmi)
        features[f"{name}_overall"] = overall - features.of_best(overall)


def _window(batch: Batch, site: Site, guesses: Mapping[int, Sequence[str]]) -> _Window | None:
    sentence, position = batch.locate(site.start)
    if sentence.isolated:
        return None
    first = site.start - position
    last = first + len(sentence.tokens)

    def words(start: int, end: int) -> list[str]:
        return [word for i in range(start, end) for word in guesses.get(i) or [batch.tokens[i].folded or "<unk>"]]

    left = [START, *words(max(site.start - SIDE, first), site.start)]
    right = [*words(site.end, min(site.end + SIDE, last)), END]
    return _Window(left[-SIDE:], right[:SIDE])


def _scores(model: WordModel, sites: Sequence[Site], windows: Sequence[_Window | None]) -> np.ndarray:
    """For each row: the candidate alone, the right side alone, the candidate after the left, the right after both."""

    @cache
    def apart(text: str) -> tuple[list[str], float]:
        words = text.split()
        return words, sum(math.nan if score is None else score for score in map(model.alone, words))

    scores: list[tuple[float, float, float, float]] = []
    for site, window in zip(sites, windows, strict=True):
        if window is None:
            scores += [(math.nan, math.nan, math.nan, math.nan)] * len(site.shortlist.words)
            continue
        _, right_alone = model.fit((), (), window.right)
        for words, alone in map(apart, site.shortlist.words):
            scores.append((alone, right_alone, *model.fit(window.left, words, window.right)))
    return np.array(scores)
