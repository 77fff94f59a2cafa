"""Questions every standard word, cheaply: only one that its context speaks against goes on to the forests.

In `I could not weight any longer`, one pass of the network scores `weight` and its few confusions at that position.
`wait` fits so much better, and is so likely a source of `weight`, that the word becomes a site. Some nineteen words in
twenty do not.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from combine._native import Window
from combine.context.models import NeuralModels
from combine.context.network.model import Network, Phrases, as_items
from combine.rank.base import Resources
from combine.text.cache import Cache
from combine.text.tokens import LOWER, Batch

_LEAST_EVIDENCE, _LEAST_EVIDENCE_IN_OLD_TEXT = 0.5, -2.0
"""In nats: a confusion's lead in fit, plus its log odds of having been meant."""
_EVIDENCE_OF_A_GUESS = 6.0
_PRIOR_WEIGHT, _MOST_PRIOR_GAIN = 0.4, 8.0
"""A rare word is likelier to be a mistake for a common one than the reverse. The gain in log prior counts this much."""
_REMEMBERED_ODDS = 1.0
"""A confusion that the training pairs show has at least these log odds, less the log of kept for each changed."""
_MOST_CHANGES_FOR_EACH_KEPT = 0.5
_CACHED_WORDS = 30_000


class NetworkText(NamedTuple):
    """A batch as the network reads it, with doubtful tokens replaced by what they probably stand for."""

    items: np.ndarray
    starts: np.ndarray
    """Token n of the batch is `items[starts[n]:ends[n]]`."""
    ends: np.ndarray

    @classmethod
    def of(cls, batch: Batch, network: Network, guesses: Mapping[int, Sequence[str]]) -> "NetworkText":
        numbers = batch.per_token([network.numbers[token.folded][0] for token in batch.types], np.uint32)
        lengths = np.ones(len(numbers), np.intp)
        lengths[list(guesses)] = [len(words) for words in guesses.values()]
        # One edge stands before each sentence, and one after the last.
        ends = np.cumsum(lengths) + batch.sentence_numbers + 1
        starts = ends - lengths
        items = np.full(lengths.sum() + len(batch.sentences) + 1, Window.EDGE, np.uint32)
        items[starts] = as_items(numbers, batch.shapes)
        for index, words in guesses.items():
            shape = batch.shapes.item(index) or LOWER
            for offset, word in enumerate(words, starts.item(index)):
                items[offset] = network.numbers[word][0] << Window.SHAPE_BITS | shape
        return cls(items, starts, ends)


class Findings(NamedTuple):
    fits: np.ndarray
    is_suspect: np.ndarray
    guesses: dict[int, list[str]]
    """By index in the batch, what the plainest errors stand for."""


class _Rivals(NamedTuple):
    """A word, then what may have been meant."""

    words: list[str]
    numbers: np.ndarray
    log_odds: np.ndarray


class Screen:
    def __init__(self, resources: Resources, models: NeuralModels) -> None:
        self._lexicon, self._memory = resources.lexicon, resources.memory
        self._network, self._confusions = models.network, models.confusions
        self._least = _LEAST_EVIDENCE_IN_OLD_TEXT if resources.policy.unknown_words_change else _LEAST_EVIDENCE
        self._rivals = Cache(self._find_rivals, _CACHED_WORDS)

    def can_judge(self, word: str) -> bool:
        return self._rivals[word] is not None

    def confusions(self, word: str) -> list[str]:
        rivals = self._rivals[word]
        return rivals.words[1:] if rivals else []

    def judge(self, batch: Batch, text: NetworkText, indexes: np.ndarray) -> Findings:
        """On the tokens at `indexes`, which must all pass `can_judge`."""
        types, type_of_token = np.unique(batch.type_numbers[indexes], return_inverse=True)
        rivals = [found for number in types.tolist() if (found := self._rivals[batch.types[number].folded])]
        type_sizes = np.array([len(found.words) for found in rivals])
        sizes = type_sizes[type_of_token]
        firsts = np.cumsum(sizes) - sizes
        # Where each token's rivals lie among those of all types.
        rows = np.arange(sizes.sum()) + np.repeat((np.cumsum(type_sizes) - type_sizes)[type_of_token] - firsts, sizes)
        numbers = np.concatenate([found.numbers for found in rivals])[rows]
        log_odds = np.concatenate([found.log_odds for found in rivals])[rows]
        words = Phrases(np.ones(len(rows), np.uint32), numbers)
        fits = self._network.fit(text.items, text.starts[indexes], text.ends[indexes], sizes, words)
        support = fits + log_odds
        evidence = np.maximum.reduceat(support, firsts) - fits[firsts]
        guesses = {}
        for at in np.flatnonzero(evidence >= _EVIDENCE_OF_A_GUESS).tolist():
            best = support[firsts[at] : firsts[at] + sizes[at]].argmax()
            guesses[indexes.item(at)] = [rivals[type_of_token[at]].words[best]]
        return Findings(fits[firsts], evidence >= self._least, guesses)

    def _find_rivals(self, word: str) -> _Rivals | None:
        """None for a word that must go to the forests unscreened."""
        confusions, entries = self._confusions.of(word), self._memory.look_up(word)
        changes = [entry for entry in entries if entry.standard != word]
        if confusions is None or any(entry.taught or " " in entry.standard for entry in changes):
            return None
        # A shortening such as `u` fits well wherever the text is informal, which is just where it should change.
        kept = sum(entry.times for entry in entries if entry.standard == word)
        if sum(entry.times for entry in changes) > _MOST_CHANGES_FOR_EACH_KEPT * kept:
            return None
        log_odds, prior = {word: -math.inf}, self._lexicon.log_prior(word)
        for other, log_probability in confusions.items():
            gain = min(self._lexicon.log_prior(other) - prior, _MOST_PRIOR_GAIN)
            log_odds[other] = log_probability + _PRIOR_WEIGHT * gain
        for entry in changes:
            remembered = _REMEMBERED_ODDS + math.log((entry.times + 1) / (kept + 1))
            log_odds[entry.standard] = max(remembered, log_odds.get(entry.standard, remembered))
        numbers = [self._network.numbers[other][0] for other in log_odds]
        return _Rivals(list(log_odds), np.array(numbers, np.uint32), np.array(list(log_odds.values()), np.float32))
