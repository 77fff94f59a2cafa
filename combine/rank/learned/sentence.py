"""The second stage: what speaks for each word of a site's shortlist, with the sentence in view.

A site gets one row for its token and one for each candidate. The row repeats the first stage's features, and adds those
of the shortlist, of the sentence, and of each context model.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from itertools import chain

import numpy as np

from combine.rank.base import Resources
from combine.rank.learned.features import Features, context_schema, word_schema
from combine.rank.learned.neural_features import NeuralFeatures
from combine.rank.learned.ngram_features import add_ngram_features
from combine.rank.learned.sites import Site, Survey
from combine.text.protection.rules import FIXED, OPEN
from combine.text.protection.words import Familiarity
from combine.text.tokens import CASELESS, LOWER, TITLE, UPPER, Batch, Token


class NeighbourClass(IntEnum):
    """Saved forests hold these numbers."""

    BOUNDARY = 0
    PUNCTUATION = 1
    ADDRESS = 2
    NUMBER = 3
    UNKNOWN_WORD = 4
    DOUBTFUL_WORD = 5
    TRUSTED_WORD = 6


class SentenceStage:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self.schema = context_schema()
        self._word_columns = self.schema.columns(word_schema().names)

    def features(self, batch: Batch, survey: Survey, sites: Sequence[Site]) -> Features:
        """The rows of some of the survey's sites."""
        features = Features(self.schema, np.array([len(site.shortlist.words) for site in sites]))
        features.matrix[:, self._word_columns] = np.concatenate([site.shortlist.rows for site in sites])
        _add_shortlist_features(features, sites)
        self._add_sentence_features(features, batch, sites)
        add_ngram_features(features, self._resources.context().ngrams, batch, sites, survey.guesses)
        if self._neural:
            self._neural.add(features, batch, survey, sites)
        return features

    @cached_property
    def _neural(self) -> NeuralFeatures | None:
        models = self._resources.context().neural
        return NeuralFeatures(self._resources, models) if models else None

    def _add_sentence_features(self, features: Features, batch: Batch, sites: Sequence[Site]) -> None:
        starts, ends = np.array([site.start for site in sites]), np.array([site.end for site in sites])
        numbers, isolated = batch.sentence_numbers[starts], batch.isolated[starts]
        openings = [sentence.starts_at(position) for sentence, position in map(batch.locate, starts.tolist())]
        features["shape"] = features.spread(batch.shapes[starts])
        features["starts"] = features.spread(isolated | openings)
        per_site = {name: values[numbers] for name, values in self._whole_sentences(batch).items()}
        for side, indexes in (("before", starts - 1), ("after", ends)):
            inside = (batch.bounds[numbers] <= indexes) & (indexes < batch.bounds[numbers + 1])
            indexes = np.where(inside, indexes, starts)
            classes = [self._neighbour_class(batch.tokens[index]) for index in indexes.tolist()]
            per_site[f"{side}_shape"] = np.where(inside, batch.shapes[indexes], CASELESS)
            per_site[f"{side}_class"] = np.where(inside, classes, NeighbourClass.BOUNDARY)
        for name, values in per_site.items():
            features[name] = features.spread(np.where(isolated, np.nan, values))

    def _whole_sentences(self, batch: Batch) -> dict[str, np.ndarray]:
        """Each feature's value for each sentence."""
        is_word = batch.protections == OPEN
        # In a sentence without words, every token counts as one.
        is_word |= (batch.per_sentence(is_word) == 0)[batch.sentence_numbers]
        length = batch.per_sentence(is_word)
        is_capital = (batch.shapes == TITLE) | (batch.shapes == UPPER)
        is_doubtful = self._resources.protection.familiarities(batch) > Familiarity.REAL_WORD
        is_address = batch.per_token([token.folded.startswith(("@", "#", "http")) for token in batch.types], bool)
        words_before = np.cumsum(is_word) - is_word
        is_first = is_word & (words_before == words_before[batch.bounds[batch.sentence_numbers]])
        return {
            "sentence_length": length,
            "capitals": batch.per_sentence(is_word & is_capital) / np.maximum(length, 1),
            "doubtful": batch.per_sentence(is_word & is_doubtful) / np.maximum(length, 1),
            "addresses": batch.per_sentence(is_address & (batch.protections == FIXED)),
            "first_capital": batch.per_sentence(is_first & (batch.shapes != LOWER)),
        }

    def _neighbour_class(self, token: Token) -> NeighbourClass:
        if token.protection != OPEN:
            if token.folded[:1].isdigit():
                return NeighbourClass.NUMBER
            return NeighbourClass.PUNCTUATION if token.shape == CASELESS else NeighbourClass.ADDRESS
        if self._resources.protection.familiarity[token.folded] <= Familiarity.REAL_WORD:
            return NeighbourClass.TRUSTED_WORD
        is_standard = self._resources.lexicon.is_standard(token.folded)
        return NeighbourClass.DOUBTFUL_WORD if is_standard else NeighbourClass.UNKNOWN_WORD


def _add_shortlist_features(features: Features, sites: Sequence[Site]) -> None:
    features["probability"] = np.fromiter(chain.from_iterable(site.shortlist.probabilities for site in sites), float)
    features["shortlist_rank"] = np.arange(len(features.matrix)) - features.spread(features.firsts)
    best = features.spread(features.firsts + 1)
    features["best_probability"] = features["probability"][best]
    features["best_distance"] = features["distance_squeezed"][best]
    features["best_gain"] = features["frequency_gain"][best]
