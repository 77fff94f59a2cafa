"""Finds the sites of a batch: the tokens that could change, and the pairs of tokens that could merge."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from combine._native import Forest
from combine.rank.base import Proposals, Resources
from combine.rank.learned.candidates import Shortlist, WordStage
from combine.text.cache import BatchCache, Cache
from combine.text.protection.rules import FIXED, OPEN, Protection
from combine.text.protection.words import Familiarity
from combine.text.tokens import Batch

_CACHED_SHORTLISTS = 12_000


class Site(NamedTuple):
    """The tokens `start:end` of a batch, and what they could become."""

    start: int
    end: int
    shortlist: Shortlist


class SiteFinder:
    def __init__(self, resources: Resources, forest_for: Callable[[str], Forest]) -> None:
        """`forest_for` gives the first forest for a token: in training, one that has not seen it."""
        self._resources = resources
        self._forest_for = forest_for
        self.words = WordStage(resources)
        self._shortlists = BatchCache(self._new_shortlists, _CACHED_SHORTLISTS)
        self._merges = Cache(self._merge_shortlist, _CACHED_SHORTLISTS)

    def sites(self, batch: Batch) -> list[Site]:
        """Single tokens in order, and then the merges."""
        keys = dict(self._unprotected(batch))
        shortlists = self._shortlists.look_up(keys.values())
        sites = [Site(index, index + 1, shortlist) for index, key in keys.items() if (shortlist := shortlists[key])]
        if self._resources.policy.merges:
            sites += self._merge_sites(batch)
        return sites

    def _unprotected(self, batch: Batch) -> Iterator[tuple[int, tuple[str, Protection]]]:
        protection = self._resources.protection
        # This spares most tokens the rules that look at the sentence.
        doubtful = (batch.protections != FIXED) & (protection.familiarities(batch) != Familiarity.SETTLED)
        for index in np.flatnonzero(doubtful).tolist():
            level = protection.learned_rule(*batch.locate(index)).protection
            if level != FIXED:
                yield index, (batch.tokens[index].folded, level)

    def _new_shortlists(self, keys: list[tuple[str, Protection]]) -> list[Shortlist | None]:
        asked = [token for token, level in keys if level == OPEN]
        proposals = dict(zip(asked, self._resources.propose(asked, self._resources.policy.depth), strict=True))
        return [self._shortlist(token, proposals[token] if level == OPEN else {}) for token, level in keys]

    def _shortlist(self, token: str, proposals: Proposals, *also: str) -> Shortlist | None:
        candidates = self.words.candidates(token, proposals, self._resources.memory.look_up(token), also)
        return self.words.shortlist(candidates, self._forest_for(token))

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
        return self._shortlist(both, {}, joined) if joined in self._resources.lexicon else self._shortlist(both, {})
