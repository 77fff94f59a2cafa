"""Finds the sites of some sentences: the tokens that could change, and the pairs of tokens that could merge.

native/rank/survey.h picks the tokens. This module gets each its shortlist, which is cached by word type.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from combine._native import Doubts, Forest, SentenceStage, Shortlist, Survey, Triage, WordTypes
from combine.rank.base import Interest, Resources
from combine.rank.learned.candidates import Request, WordStage
from combine.rank.learned.features import context_schema, triage_schema
from combine.text.cache import BatchCache
from combine.text.protection.rules import OPEN
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

_CACHED_SHORTLISTS, _CACHED_MERGES = 7_000, 1_500


class Site(NamedTuple):
    """The tokens `start:end` of the sentence with the number `sentence`, and what they could become."""

    sentence: int
    start: int
    end: int
    shortlist: Shortlist


def sites_of(survey: Survey) -> list[Site]:
    """Single tokens in order, and then the merges. The second stage knows a site by its number in this list."""
    return list(map(survey.site, range(len(survey))))


class SiteFinder:
    def __init__(
        self, resources: Resources, forest_for: Callable[[str], Forest], triage_forest: Forest | None = None
    ) -> None:
        """`forest_for` gives the first forest for a token: in training, one that has not seen it."""
        self._resources = resources
        self._forest_for = forest_for
        self._triage_forest = triage_forest
        self.words = WordStage(resources)
        self._shortlists = BatchCache(self._token_shortlists, _CACHED_SHORTLISTS)
        self._merges = BatchCache(self._merge_shortlists, _CACHED_MERGES)

    def survey(self, sentences: Sequence[Sentence]) -> Survey:
        """Filters the tokens, drops the protected ones, and has the systems propose for the rest."""
        survey = Survey(self._types, sentences)
        # Unknown and rare words come first, since the standard words are screened among what those stand for.
        self._add_tokens(survey, sentences, self._worth_asking(survey, survey.doubtful()))
        self._add_tokens(survey, sentences, self._worth_asking(survey, survey.suspects()))
        if self._resources.policy.merges:
            merges = self._worth_asking(survey, survey.merges())
            survey.add(merges.starts, 2, self._merges.look_up_each(survey.merge_keys(merges)))
        return survey

    def score(self, survey: Survey, forest: Forest, interest: Interest) -> list[ScoredSite]:
        """The survey's sites with the probabilities that a second forest gives them."""
        return self.second_stage.score(
            survey, forest, self.words.maker, faintest=interest.faintest, least_reported=interest.least_reported
        )

    def _worth_asking(self, survey: Survey, doubts: Doubts) -> Doubts:
        return self.triage.worth_asking(survey, doubts, self._triage_forest) if self._triage_forest else doubts

    @cached_property
    def triage(self) -> Triage:
        return Triage(triage_schema().names, self._resources.lexicon.edit_index)

    @cached_property
    def second_stage(self) -> SentenceStage:
        """Describes and judges the sites of a survey."""
        return SentenceStage(context_schema().names, dict(self._resources.context().ngrams))

    @cached_property
    def _types(self) -> WordTypes:
        resources, protection = self._resources, self._resources.protection
        return WordTypes(protection.known_words, resources.context().neural, protection.compiled_policy)

    def _add_tokens(self, survey: Survey, sentences: Sequence[Sentence], doubts: Doubts) -> None:
        protection = self._resources.protection
        indexes, keys = survey.unprotected(
            doubts.starts,
            protection.compiled,
            lambda number, position: protection.form(sentences[number].tokens[position]),
        )
        survey.add(indexes, 1, self._shortlists.look_up_each(keys))

    def _token_shortlists(self, keys: list[tuple[str, int]]) -> list[Shortlist | None]:
        """A key is a token and its `Protection`."""
        # In order, one search finds in the processor's cache much of what the last has read.
        asked = sorted(token for token, level in keys if level == OPEN)
        proposed = self._resources.propose(asked, self._resources.policy.depth)
        requests = dict(zip(asked, map(Request, asked, proposed, self._types.confusions(asked)), strict=True))
        return self._answer([requests[token] if level == OPEN else Request(token, {}) for token, level in keys])

    def _merge_shortlists(self, keys: list[tuple[str, str]]) -> list[Shortlist | None]:
        lexicon = self._resources.lexicon
        return self._answer([Request(both, {}, [joined] if joined in lexicon else []) for both, joined in keys])

    def _answer(self, requests: Sequence[Request]) -> list[Shortlist | None]:
        by_forest = defaultdict(list)
        for number, request in enumerate(requests):
            by_forest[self._forest_for(request.token)].append(number)
        found: dict[int, Shortlist | None] = {}
        for forest, numbers in by_forest.items():
            found.update(zip(numbers, self.words.shortlists([requests[n] for n in numbers], forest), strict=True))
        return [found[number] for number in range(len(requests))]
