"""The features that come with a context network: fit, the form of the token, and how careless its sentence is."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from combine._native import MISSING
from combine.context.models import NeuralModels
from combine.context.network.model import Phrases
from combine.context.wordforms import WordForm
from combine.rank.base import Resources
from combine.rank.learned.features import Features
from combine.rank.learned.screening import NetworkText
from combine.rank.learned.sites import Site, Survey
from combine.text.cache import Cache
from combine.text.protection.rules import OPEN
from combine.text.protection.words import Familiarity
from combine.text.tokens import CASELESS, LOWER, Batch

_NEAR = 3
"""Tokens on either side, for a foreign phrase inside a sentence."""
_MOST_FOREIGN_GAIN = 5.0
"""In nats, either way, so that no single word decides a sentence's language."""
_LEAST_PROBABILITY = 1e-6
_FITTING_PMI = 1.5
_JOINERS = ("-", "/")
_CACHED_WORDS = 40_000


class _WordFacts(NamedTuple):
    frequency: float
    foreign_gain: float
    takes_capital: bool


class NeuralFeatures:
    def __init__(self, resources: Resources, models: NeuralModels) -> None:
        self._resources, self._network, self._forms = resources, models.network, models.word_forms
        self._facts = Cache(self._find_facts, _CACHED_WORDS)
        self._priors = Cache(self._find_prior, _CACHED_WORDS)

    def add(self, features: Features, batch: Batch, survey: Survey, sites: Sequence[Site]) -> None:
        forms = np.array([self._forms.describe[site.shortlist.token] for site in sites])
        for name, values in zip(WordForm._fields, forms.T, strict=True):
            features[name] = features.spread(values)
        starts, ends = np.array([site.start for site in sites]), np.array([site.end for site in sites])
        words = list(chain.from_iterable(site.shortlist.words for site in sites))
        features["network_prior"] = np.array([self._priors[word] for word in words])
        if survey.text:
            isolated = features.spread(batch.isolated[starts])
            per_site = self._carelessness(batch, survey, survey.text, starts, ends)
            per_row = {name: features.spread(values) for name, values in per_site.items()}
            for name, values in (per_row | self._fits(features, survey.text, starts, ends, words)).items():
                features[name] = np.where(isolated, np.nan, values)

    def _fits(
        self, features: Features, text: NetworkText, starts: np.ndarray, ends: np.ndarray, words: Sequence[str]
    ) -> dict[str, np.ndarray]:
        candidates = Phrases.of([self._network.numbers[word] for word in words])
        pmi = self._network.fit(text.items, text.starts[starts], text.ends[ends - 1], features.sizes, candidates)
        is_token, prior = features["is_token"] > 0, features["network_prior"]
        total = pmi + np.where(prior != MISSING, prior, features["frequency"])
        gain = total - features.of_token(total)
        evidence = pmi - features.of_token(pmi) + np.log(np.maximum(features["probability"], _LEAST_PROBABILITY))
        best_evidence = features.of_best(np.where(is_token, -np.inf, evidence))
        return {
            "network_pmi": pmi,
            "network_token_pmi": features.of_token(pmi),
            "network_pmi_gain": pmi - features.of_token(pmi),
            "network_gain": gain,
            "network_lead": total - features.of_best(total),
            "network_best_gain": features.of_best(np.where(is_token, -np.inf, gain)),
            "network_evidence": np.where(is_token, np.nan, evidence),
            "network_evidence_lead": np.where(is_token, np.nan, evidence - best_evidence),
            "network_best_evidence": best_evidence,
        }

    def _carelessness(
        self, batch: Batch, survey: Survey, text: NetworkText, starts: np.ndarray, ends: np.ndarray
    ) -> dict[str, np.ndarray]:
        """Each value is about the rest of the site's sentence, without the site's own tokens."""
        numbers = batch.sentence_numbers[starts]
        first, last = batch.bounds[numbers], batch.bounds[numbers + 1]

        def others(per_token: np.ndarray, reach: int = len(batch.tokens)) -> np.ndarray:
            # Whole thousandths add up exactly, so the sum does not depend on the sentences before.
            sums = np.concatenate([[0], np.cumsum(np.rint(np.nan_to_num(per_token) * 1000.0).astype(np.int64))])
            before = sums[starts] - sums[np.maximum(first, starts - reach)]
            return (before + sums[np.minimum(last, ends + reach)] - sums[ends]) / 1000

        def mean(per_token: np.ndarray, counted: np.ndarray) -> np.ndarray:
            count = others(counted)
            return others(np.where(counted, per_token, 0)) / np.where(count > 0, count, np.nan)

        frequency, foreign_gain, takes_capital = batch.per_token([self._facts[t.folded] for t in batch.types], float).T
        is_word, is_lower = batch.protections == OPEN, batch.shapes == LOWER
        familiarity = self._resources.protection.familiarities(batch)
        is_doubtful = is_word & (familiarity > Familiarity.REAL_WORD)
        is_site, is_guessed = np.zeros((2, len(batch.tokens)), bool)
        is_site[[site.start for site in survey.sites if site.end - site.start == 1]] = True
        is_guessed[[index for index, guess in survey.guesses.items() if guess != [batch.tokens[index].folded]]] = True
        is_error, was_screened = is_guessed & is_doubtful & is_lower, ~np.isnan(survey.fits)
        guess_fits = np.zeros(len(batch.tokens))
        if len(guessed := np.flatnonzero(is_guessed)):
            guesses = Phrases.of([self._network.numbers[" ".join(survey.guesses[i])] for i in guessed.tolist()])
            spans, one_each = (text.starts[guessed], text.ends[guessed]), np.ones_like(guessed)
            guess_fits[guessed] = self._network.fit(text.items, *spans, one_each, guesses)
        is_joiner = batch.per_token([token.written in _JOINERS for token in batch.types], bool)
        ends_sentence = batch.per_token([token.ends_sentence for token in batch.types], bool)
        return {
            "line_errors": others(is_error),
            "line_error_share": mean(is_error, is_word),
            "line_remembered": others(is_doubtful & (familiarity == Familiarity.REMEMBERED)),
            "line_shortenings": others(is_guessed & ~is_doubtful),
            "line_guess_fit": mean(guess_fits, is_guessed),
            "line_fitting_guesses": others(guess_fits > _FITTING_PMI),
            "line_suspects": mean(is_site, was_screened),
            "line_fit": mean(survey.fits, was_screened),
            "line_frequency": mean(frequency, is_word & ~is_doubtful),
            "line_missing_capitals": others(is_word & is_lower & (takes_capital > 0)),
            "line_marks": mean(batch.shapes == CASELESS, np.ones_like(is_word)),
            "line_full_stops": others(ends_sentence),
            "line_foreign": mean(foreign_gain, is_word),
            "near_foreign": others(foreign_gain * is_word, _NEAR),
            "near_doubtful": others(is_doubtful, _NEAR),
            "beside_joiner": others(is_joiner, 1),
        }

    def _find_facts(self, word: str) -> _WordFacts:
        lexicon = self._resources.lexicon
        frequency, foreign = lexicon.log_frequency(word), self._forms.foreign_frequency(word)
        gain = max(-_MOST_FOREIGN_GAIN, min(foreign - frequency, _MOST_FOREIGN_GAIN))
        return _WordFacts(frequency, gain, lexicon.written(word) != word)

    def _find_prior(self, text: str) -> float:
        return sum(math.nan if prior is None else prior for prior in map(self._network.log_prior, text.split()))
