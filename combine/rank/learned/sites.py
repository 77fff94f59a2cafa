"""Finds the sites of a batch: the tokens that could change, and the pairs of tokens that could merge."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from combine._native import Forest
from combine.context.network.model import Network, Phrases
from combine.rank.base import Proposals, Resources
from combine.rank.learned.candidates import Shortlist, WordStage
from combine.rank.learned.screening import NetworkText, Screen
from combine.text.cache import BatchCache, Cache
from combine.text.protection.rules import FIXED, OPEN, Protection
from combine.text.tokens import LOWER, Batch

_CACHED_SHORTLISTS = 12_000
_BESIDE = (-2, -1, 1, 2)
_GAIN_OF_A_REVISION = 7.5
"""In nats, of fit and prior together."""


class Site(NamedTuple):
    """The tokens `start:end` of a batch, and what they could become."""

    start: int
    end: int
    shortlist: Shortlist


class Survey(NamedTuple):
    """The sites of a batch, and what was learned of the other tokens in finding them."""

    sites: list[Site]
    """Single tokens in order, and then the merges."""
    guesses: Mapping[int, list[str]]
    """What doubtful tokens probably stand for, by index."""
    text: NetworkText | None
    fits: np.ndarray
    """For each token that was screened, its score in the network; else not-a-number."""


class SiteFinder:
    def __init__(self, resources: Resources, forest_for: Callable[[str], Forest]) -> None:
        """`forest_for` gives the first forest for a token: in training, one that has not seen it."""
        self._resources = resources
        self._forest_for = forest_for
        self.words = WordStage(resources)
        self._shortlists = BatchCache(self._new_shortlists, _CACHED_SHORTLISTS)
        self._merges = Cache(self._merge_shortlist, _CACHED_SHORTLISTS)

    def survey(self, batch: Batch) -> Survey:
        protection, neural = self._resources.protection, self._resources.context().neural
        is_questioned = protection.questioned(batch)
        is_screened = np.zeros_like(is_questioned)
        if self._screen:
            can_judge = batch.per_token([self._screen.can_judge(token.folded) for token in batch.types], bool)
            is_screened = is_questioned & can_judge
        # Rare words in the dictionary are mostly right, and with a capital all but always.
        is_doubtful = protection.doubtful(batch) | (is_questioned & (batch.shapes == LOWER))
        sites = self._single_sites(batch, is_doubtful & ~is_screened)
        guesses = {site.start: site.shortlist.guess for site in sites}
        text, fits = None, np.full(len(batch.tokens), np.nan)
        if neural:
            text = NetworkText.of(batch, neural.network, guesses)
            if revised := _revised_guesses(sites, text, neural.network):
                guesses |= revised
                text = NetworkText.of(batch, neural.network, guesses)
        if neural and text and self._screen and is_screened.any():
            is_suspect, judge = np.zeros_like(is_screened), self._screen.judge
            fits[is_screened], is_suspect[is_screened], meant = judge(batch, text, np.flatnonzero(is_screened))
            if meant:
                # One real-word error can hide another beside it.
                text = NetworkText.of(batch, neural.network, guesses | meant)
                near = np.intersect1d(np.add.outer(list(meant), _BESIDE), np.flatnonzero(is_screened & ~is_suspect))
                if len(near):
                    fits[near], is_suspect[near], _ = judge(batch, text, near)
            sites = sorted(sites + self._single_sites(batch, is_suspect), key=lambda site: site.start)
        if self._resources.policy.merges:
            sites += self._merge_sites(batch, guesses if self._screen else {})
        return Survey(sites, guesses, text, fits)

    @cached_property
    def _screen(self) -> Screen | None:
        neural = self._resources.context().neural
        return Screen(self._resources, neural) if neural and self._resources.policy.questions_words else None

    def _single_sites(self, batch: Batch, is_candidate: np.ndarray) -> list[Site]:
        keys, rule_at = {}, self._resources.protection.learned_rule
        for index in np.flatnonzero(is_candidate).tolist():
            if (level := rule_at(*batch.locate(index)).protection) != FIXED:
                keys[index] = (batch.tokens[index].folded, level)
        shortlists = self._shortlists.look_up(keys.values())
        return [Site(index, index + 1, shortlist) for index, key in keys.items() if (shortlist := shortlists[key])]

    def _new_shortlists(self, keys: list[tuple[str, Protection]]) -> Iterator[Shortlist | None]:
        asked = [token for token, level in keys if level == OPEN]
        proposals = dict(zip(asked, self._resources.propose(asked, self._resources.policy.depth), strict=True))
        for token, level in keys:
            if level == OPEN:
                confusions = self._screen.confusions(token) if self._screen else []
                yield self._shortlist(token, proposals[token], confusions)
            else:
                yield self._shortlist(token, {}, [])

    def _shortlist(self, token: str, proposals: Proposals, also: list[str]) -> Shortlist | None:
        candidates = self.words.candidates(token, proposals, self._resources.memory.look_up(token), also)
        return self.words.shortlist(candidates, self._forest_for(token), also)

    def _merge_sites(self, batch: Batch, guesses: Mapping[int, list[str]]) -> Iterator[Site]:
        """With `guesses`, a half may be misspelled as well: `it selfe`."""
        find_word, find_pair = self._resources.lexicon.index.find, self._resources.memory.index.find
        is_word = (batch.protections == OPEN) & ~batch.isolated
        adjacent = is_word[:-1] & is_word[1:] & (batch.sentence_numbers[:-1] == batch.sentence_numbers[1:])
        written = [token.folded for token in batch.tokens]
        meant = written.copy()
        for index, guess in guesses.items():
            meant[index] = " ".join(guess)
        for index in np.flatnonzero(adjacent).tolist():
            both, joined = f"{written[index]} {written[index + 1]}", written[index] + written[index + 1]
            if find_word(joined) < 0:
                joined = meant[index] + meant[index + 1]
            if (find_word(joined) >= 0 or find_pair(both) >= 0) and (shortlist := self._merges[both, joined]):
                yield Site(index, index + 2, shortlist)

    def _merge_shortlist(self, key: tuple[str, str]) -> Shortlist | None:
        both, joined = key
        return self._shortlist(both, {}, [joined] if joined in self._resources.lexicon else [])


def _revised_guesses(sites: Sequence[Site], text: NetworkText, network: Network) -> dict[int, list[str]]:
    """The `c` of `c u later` mostly stays elsewhere, but here it must be read as `see` before `u` can be judged."""
    indexes, priors = [], []
    words: list[str] = []
    for start, _, shortlist in sites:
        if shortlist.usual_change and shortlist.guess == [shortlist.token]:
            both = shortlist.token, shortlist.usual_change
            if None not in (found := [network.log_prior(word) for word in both]):
                indexes.append(start)
                words += both
                priors += found
    if not indexes:
        return {}
    candidates = Phrases.of([network.numbers[word] for word in words])
    fits = network.fit(text.items, text.starts[indexes], text.ends[indexes], np.full(len(indexes), 2), candidates)
    stay, change = (fits + priors).reshape(-1, 2).T
    is_revised = (change - stay > _GAIN_OF_A_REVISION).tolist()
    return {index: [word] for index, word, revise in zip(indexes, words[1::2], is_revised, strict=True) if revise}
