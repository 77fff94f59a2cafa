"""Runs the two stages, and turns the second forest's confidences into choices."""

import math
from collections.abc import Sequence
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.tables import Tables
from combine._native import MISSING
from combine.rank.base import Ranker, Resources, Verdict
from combine.rank.learned.features import context_schema, triage_schema, word_schema
from combine.rank.learned.forest import TRIAGE, open_forest, trees_file
from combine.rank.learned.sites import Site, SiteFinder, sites_of
from combine.text.edits import CONFIDENCE_DIGITS, Choice
from combine.text.protection.rules import PLAIN, WORD
from combine.text.tokens import Sentence

_EXPLAINED = ("probability", "remembered", "frequency", "network_pmi", "text_pmi", "line_errors")
"""The features that `combine explain` shows."""


class Learned(Ranker):
    def __init__(self, tables: Tables, resources: Resources, threshold: float | None, *, has_triage: bool) -> None:
        self._resources = resources
        self._threshold = threshold
        self._never_written = frozenset(resources.policy.never_written)
        self._word_forest = open_forest("words", tables, word_schema())
        self._context_forest = open_forest("context", tables, context_schema())
        triage_forest = open_forest(TRIAGE, tables, triage_schema()) if has_triage else None
        self._finder = SiteFinder(resources, lambda _: self._word_forest, triage_forest)

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        stage, lists = self._finder.words, []
        pooled = list(map(stage.candidates, tokens, self._resources.propose(tokens, depth)))
        for candidates, order in zip(pooled, stage.ranked(pooled, self._word_forest), strict=True):
            # Taught pairs lead the list, and take its highest scores.
            scores, words = sorted((probability for probability, _ in order), reverse=True), candidates.words
            rows = (row for _, row in order)
            lists.append(
                [stage.as_candidate(candidates, r, words[r], score) for r, score in zip(rows, scores, strict=True)]
            )
        return lists

    def decide(self, sentences: Sequence[Sentence]) -> list[list[Choice]]:
        survey = self._finder.survey(sentences)
        least = math.inf if self._threshold is None else self._threshold - 10**-CONFIDENCE_DIGITS
        offers: list[list[tuple[bool, Choice]]] = [[] for _ in sentences]
        for number, confidences in self._finder.second_stage.judge(survey, self._context_forest, least):
            site = Site(*survey.site(number))
            if choice := self._choose(site, confidences):
                offers[site.sentence].append((self._is_sure_merge(site, choice), choice))
        return [_without_overlap(own) if own else [] for own in offers]

    def explain(self, sentence: Sentence, position: int) -> Verdict:
        rule = self._resources.protection.learned_rule(sentence, position)
        survey, stage = self._finder.survey([sentence]), self._finder.second_stage
        for number, site in enumerate(sites_of(survey)):
            if (site.start, site.end) == (position, position + 1):
                words, confidences = site.shortlist.words, dict(stage.judge(survey, self._context_forest, 0))[number]
                columns = stage.features(survey, [number])[:, context_schema().columns(_EXPLAINED)].T.tolist()
                evidence = {
                    name: {word: value for word, value in zip(words, values, strict=True) if value != MISSING}
                    for name, values in zip(_EXPLAINED, columns, strict=True)
                }
                return Verdict(rule, sorted(zip(words, confidences, strict=True), key=lambda one: -one[1]), evidence)
        is_doubtful = any(place == position for _, place, _ in self._finder.doubtful(survey))
        return Verdict(PLAIN if rule == WORD and not is_doubtful else rule)

    def _choose(self, site: Site, confidences: list[float]) -> Choice | None:
        words = site.shortlist.words
        rows: Sequence[int] = range(1, len(words))
        if self._has_forbidden_word(" ".join(words)):
            rows = [row for row in rows if not self._has_forbidden_word(words[row])]
            if not rows:
                return None
        best, *others = sorted(rows, key=confidences.__getitem__, reverse=True)
        confidence = confidences[best]
        if self._threshold is not None:
            if round(confidence, CONFIDENCE_DIGITS) < self._threshold:
                return None
        elif confidence <= confidences[0] or confidence < self._resources.protection.least_confidence(words[0]):
            return None
        candidate = self._finder.words.as_candidate(site.shortlist, best, words[best], confidence)
        return Choice(site.start, site.end, candidate, confidence, [words[row] for row in others])

    def _has_forbidden_word(self, text: str) -> bool:
        return not self._never_written.isdisjoint(text.split(" "))

    def _is_sure_merge(self, site: Site, choice: Choice) -> bool:
        """Whether it is a merge that was judged by a network, or taught."""
        if site.end - site.start == 1:
            return False
        resources = self._resources
        return resources.policy.questions_words or resources.memory.teaches(site.shortlist.token, choice.best.word)


def _without_overlap(offers: list[tuple[bool, Choice]]) -> list[Choice]:
    """A sure merge wins over the changes to its parts. Of two that are alike in this, the more confident wins."""
    if all(choice.end - choice.start == 1 for _, choice in offers):
        return [choice for _, choice in offers]
    kept: list[Choice] = []
    for _, choice in sorted(offers, key=lambda offer: (not offer[0], -offer[1].confidence)):
        if not any(choice.start < other.end and other.start < choice.end for other in kept):
            kept.append(choice)
    return sorted(kept)


def load(folder: Path, tables: Tables, resources: Resources, threshold: float | None) -> Ranker:
    return Learned(tables / "learned", resources, threshold, has_triage=trees_file(folder, TRIAGE).exists())
