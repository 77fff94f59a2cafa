"""Finds the sites of some sentences: the tokens that could change, and the pairs of tokens that could merge.

native/survey.h picks the tokens. This module gets each its shortlist, which is cached by word type.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from combine._native import Forest, SentenceStage, Shortlist, Survey, Triage, WordTypes
from combine.rank.base import Resources
from combine.rank.learned.candidates import Request, WordStage
from combine.rank.learned.features import context_schema, triage_schema
from combine.text.cache import BatchCache, Key
from combine.text.protection.rules import FIXED, OPEN, Protection
from combine.text.tokens import Sentence

_CACHED_SHORTLISTS, _CACHED_MERGES = 4_000, 1_000

_Found = tuple[int, int, str]
"""A sentence's number, a position in it, and the folded token there."""


class Site(NamedTuple):
    """The tokens `start:end` of the sentence with the number `sentence`, and what they could become."""

    sentence: int
    start: int
    end: int
    shortlist: Shortlist


def sites_of(survey: Survey) -> list[Site]:
    """Single tokens in order, and then the merges. The second stage knows a site by its number in this list."""
    return [Site(*survey.site(number)) for number in range(len(survey))]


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
        policy = self._resources.policy
        survey = Survey(self._types, sentences, policy.unknown_words_change)
        self._add_tokens(survey, sentences, self.doubtful(survey))
        self._add_tokens(survey, sentences, survey.suspects())
        if policy.merges:
            self._add_merges(survey, sentences)
        return survey

    def doubtful(self, survey: Survey) -> list[_Found]:
        """The tokens that go to the systems without being screened."""
        return survey.doubtful(self.triage, self._triage_forest)

    @cached_property
    def triage(self) -> Triage:
        return Triage(triage_schema().names, self._resources.lexicon.edit_index)

    @cached_property
    def second_stage(self) -> SentenceStage:
        """Describes and judges the sites of a survey."""
        return SentenceStage(context_schema().names, dict(self._resources.context().ngrams))

    @cached_property
    def _types(self) -> WordTypes:
        resources, policy = self._resources, self._resources.policy
        edits = resources.lexicon.edit_index if policy.passes_plain_words else None
        return WordTypes(resources.protection.known_words, resources.context().neural, policy.questions_words, edits)

    def _add_tokens(self, survey: Survey, sentences: Sequence[Sentence], places: Sequence[_Found]) -> None:
        keys, rule_at = {}, self._resources.protection.learned_rule
        for number, position, folded in places:
            if (level := rule_at(sentences[number], position).protection) != FIXED:
                keys[number, position] = (folded, level)
        _add(survey, sentences, keys, self._shortlists, length=1)

    def _add_merges(self, survey: Survey, sentences: Sequence[Sentence]) -> None:
        keys = {(number, position): (both, joined) for number, position, both, joined in survey.merges()}
        _add(survey, sentences, keys, self._merges, length=2)

    def _token_shortlists(self, keys: list[tuple[str, Protection]]) -> list[Shortlist | None]:
        asked = [token for token, level in keys if level == OPEN]
        proposals = dict(zip(asked, self._resources.propose(asked, self._resources.policy.depth), strict=True))
        confusions = self._types.confusions
        return self._answer(
            [
                (token, proposals[token], confusions(token)) if level == OPEN else (token, {}, ())
                for token, level in keys
            ]
        )

    def _merge_shortlists(self, keys: list[tuple[str, str]]) -> list[Shortlist | None]:
        return self._answer(
            [(both, {}, [joined] if joined in self._resources.lexicon else []) for both, joined in keys]
        )

    def _answer(self, requests: Sequence[Request]) -> list[Shortlist | None]:
        by_forest = defaultdict(list)
        for number, (token, _, _) in enumerate(requests):
            by_forest[self._forest_for(token)].append(number)
        found: dict[int, Shortlist | None] = {}
        for forest, numbers in by_forest.items():
            found.update(zip(numbers, self.words.shortlists([requests[n] for n in numbers], forest), strict=True))
        return [found[number] for number in range(len(requests))]


def _add(
    survey: Survey,
    sentences: Sequence[Sentence],
    keys: dict[tuple[int, int], Key],
    cache: BatchCache[Key, Shortlist | None],
    *,
    length: int,
) -> None:
    """`keys` has the key of a shortlist for each place at which a site of so many tokens starts."""
    shortlists = cache.look_up(keys.values())
    openings = [sentences[number].starts_at(position) for number, position in keys]
    survey.add(list(keys), length, openings, [shortlists[key] for key in keys.values()])
