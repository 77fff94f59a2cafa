"""Asks the systems, once and for all, what each common standard word may be a mistake for."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from rapidfuzz.distance import OSA

from blockseg.lexicon import Lexicon
from blockseg.spelling import sound_key
from combine._native import Forest
from combine.context.confusions import Meant
from combine.rank.base import Resources
from combine.rank.learned.candidates import Request, WordStage

_DEPTH = 12
_MOST_CONFUSIONS, _LEAST_PROBABILITY = 8, 0.002
_MOST_EDITS, _MOST_EDITS_BY_EAR = 1, 4
"""Further than a slip, a confusion must sound alike."""
_MOST_PRIOR_LOSS = 5.0
"""In nats. A word is hardly ever a mistake for one that is 150 times as rare."""
_MOST_SIMILARITY = 0.62
"""The cosine of two words' vectors. Above it, context hardly tells them apart: `grey` and `gray`, `he` and `she`."""
_SHORTEST_STEM, _LONGEST_INFLECTION = 4, 2
_BATCH = 1000


def find_confusions(
    vectors: Mapping[str, np.ndarray], resources: Resources, forest: Forest
) -> Iterator[tuple[str, Meant]]:
    """Among the words of `vectors`. `forest` is a first forest; no memory is asked, so no pair gets in."""
    stage, lexicon, words = WordStage(resources), resources.lexicon, list(vectors)
    for first in range(0, len(words), _BATCH):
        batch = words[first : first + _BATCH]
        proposed = zip(batch, resources.propose(batch, _DEPTH), strict=True)
        pooled = stage.candidates(Request(word, proposals, remembered=()) for word, proposals in proposed)
        for candidates, order in zip(pooled, stage.ranked(pooled, forest), strict=True):
            word, *_ = others = candidates.words
            scored = ((others[row], probability) for probability, row in order)
            meant = [
                (other, math.log(probability))
                for other, probability in scored
                if probability >= _LEAST_PROBABILITY
                and other in vectors
                and vectors[word] @ vectors[other] <= _MOST_SIMILARITY
                and _is_confusable(word, other, lexicon)
            ]
            yield word, dict(meant[:_MOST_CONFUSIONS])


def _is_confusable(word: str, other: str, lexicon: Lexicon) -> bool:
    if lexicon.log_prior(other) < lexicon.log_prior(word) - _MOST_PRIOR_LOSS:
        return False
    # A missing or added ending is grammar, which is not corrected.
    shorter, longer = sorted((word, other), key=len)
    if (
        len(shorter) >= _SHORTEST_STEM
        and longer.startswith(shorter)
        and len(longer) - len(shorter) <= _LONGEST_INFLECTION
    ):
        return sound_key(word) == sound_key(other)
    most_edits = _MOST_EDITS_BY_EAR if _sound_alike(word, other, lexicon) else _MOST_EDITS
    return OSA.distance(word, other) <= most_edits


def _sound_alike(word: str, other: str, lexicon: Lexicon) -> bool:
    """With a pronouncing dictionary, all phones but one must agree; else the phonetic keys."""
    pronunciations = lexicon.language.pronunciations()
    if word in pronunciations and other in pronunciations:
        phones = (pronunciations[one].split() for one in (word, other))
        return OSA.distance(*phones) <= (sound_key(word) == sound_key(other))
    return sound_key(word) == sound_key(other)
