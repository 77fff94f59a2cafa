"""Finds the sites of a batch: the tokens that could change, and the pairs of tokens that could merge."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from combine._native import Forest
from combine.rank.base import Proposals, Resources
from combine.rank.learned.candidates import Shortlist, WordStage
from combine.rank.learned.screening import NetworkText, Screen
from combine.text.cache import BatchCache, Cache
from combine.text.protection.rules import FIXED, OPEN, Protection
from combine.text.tokens import LOWER, Batch

_CACHED_SHORTLISTS = 12_000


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
        if text and self._screen and is_screened.any():
            is_suspect = np.zeros_like(is_screened)
            fits[is_screened], is_suspect[is_screened] = self._screen.judge(batch, text, np.flatnonzero(is_screened))
            sites = sorted(sites + self._single_sites(batch, is_suspect), key=lambda site: site.start)
        if self._resources.policy.merges:
            sites += self._merge_sites(batch)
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

    def _merge_sites(self, batch: Batch) -> Iterator[Site]:
        find_word, find_pair = self._resources.lexicon.index.find, self._resources.memory.index.find
        is_word = (batch.protections == OPEN) & ~batch.isolated
        adjacent = is_word[:-1] & is_word[1:] & (batch.sentence_numbers[:-1] == batch.sentence_numbers[1:])
        tokens = batch.tokens
        for index in np.flatnonzero(adjacent).tolist():
            first, second = tokens[index].folded, tokens[index + 1].folded
            both = f"{first} {second}"
            if (find_word(first + second) >= 0 or find_pair(both) >= 0) and (shortlist := self._merges[both]):
                yield Site(index, index + 2, shortlist)

    def _merge_shortlist(self, both: str) -> Shortlist | None:
        joined = both.replace(" ", "")
        return self._shortlist(both, {}, [joined] if joined in self._resources.lexicon else [])
