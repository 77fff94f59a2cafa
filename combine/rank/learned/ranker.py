"""Runs the two stages, and turns the second forest's confidences into choices."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.tables import Tables
from combine._native import MISSING, Survey
from combine.rank.base import Ranker, Resources, Verdict
from combine.rank.learned.candidates import Request
from combine.rank.learned.features import context_schema, triage_schema, word_schema
from combine.rank.learned.forest import TRIAGE, open_forest, trees_file
from combine.rank.learned.sites import SiteFinder, sites_of
from combine.text.edits import CONFIDENCE_DIGITS, Choice
from combine.text.protection.rules import PLAIN, WORD
from combine.text.tokens import Sentence

_EXPLAINED = ("probability", "remembered", "frequency", "network_pmi", "text_pmi", "line_errors")
"""The features that `combine explain` shows."""


class Learned(Ranker):
    def __init__(self, tables: Tables, resources: Resources, threshold: float | None, *, has_triage: bool) -> None:
        self._resources = resources
        self._threshold = threshold
        self._never_written = resources.policy.never_written
        self._word_forest = open_forest("words", tables, word_schema())
        self._context_forest = open_forest("context", tables, context_schema())
        triage_forest = open_forest(TRIAGE, tables, triage_schema()) if has_triage else None
        self._finder = SiteFinder(resources, lambda _: self._word_forest, triage_forest)

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        stage, lists = self._finder.words, []
        pooled = stage.candidates(map(Request, tokens, self._resources.propose(tokens, depth)))
        for candidates, order in zip(pooled, stage.ranked(pooled, self._word_forest), strict=True):
            # Taught pairs lead the list, and take its highest scores.
            scores, words = sorted((probability for probability, _ in order), reverse=True), candidates.words
            scored = zip((row for _, row in order), scores, strict=True)
            lists.append([stage.as_candidate(words[row], score, candidates.origin(row)) for row, score in scored])
        return lists

    def decide(self, sentences: Sequence[Sentence]) -> list[list[Choice]]:
        finder = self._finder
        least = math.inf if self._threshold is None else self._threshold - 10**-CONFIDENCE_DIGITS
        offers = finder.second_stage.offers(finder.survey(sentences), self._context_forest, least, self._never_written)
        choices: list[list[Choice]] = [[] for _ in sentences]
        merges: dict[int, dict[int, bool]] = defaultdict(dict)
        for number, start, end, token, own_confidence, (word, *others), confidence, origin in offers:
            if self._is_confident(token, own_confidence, confidence):
                best = finder.words.as_candidate(word, confidence, origin)
                choices[number].append(Choice(start, end, best, confidence, others))
                if end - start > 1:
                    merges[number][start] = self._is_sure_merge(token, word)
        for number, is_sure in merges.items():
            choices[number] = _without_overlap(choices[number], is_sure)
        return choices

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
                shown = {words[0], *self._changes_at(survey, position)}
                weighed = [one for one in zip(words, confidences, strict=True) if one[0] in shown]
                return Verdict(rule, sorted(weighed, key=lambda one: -one[1]), evidence)
        is_doubtful = position in self._finder.doubtful(survey)
        return Verdict(PLAIN if rule == WORD and not is_doubtful else rule)

    def _changes_at(self, survey: Survey, position: int) -> list[str]:
        """Those of one token that the model may write."""
        offers = self._finder.second_stage.offers(survey, self._context_forest, 0, self._never_written)
        return next((words for _, start, end, _, _, words, _, _ in offers if start == position == end - 1), [])

    def _is_confident(self, token: str, own_confidence: float, confidence: float) -> bool:
        """Whether a change with this confidence is made."""
        if self._threshold is not None:
            return round(confidence, CONFIDENCE_DIGITS) >= self._threshold
        return confidence > own_confidence and confidence >= self._resources.protection.least_confidence(token)

    def _is_sure_merge(self, tokens: str, word: str) -> bool:
        """Whether it was judged by a network, or taught."""
        return self._resources.policy.questions_words or self._resources.memory.teaches(tokens, word)


def _without_overlap(choices: list[Choice], is_sure: Mapping[int, bool]) -> list[Choice]:
    """A sure merge wins over the changes to its parts. Of two that are alike in this, the more confident wins.

    `is_sure` knows each merge by its start.
    """

    def merit(choice: Choice) -> tuple[bool, float]:
        return choice.end - choice.start > 1 and is_sure[choice.start], choice.confidence

    kept: list[Choice] = []
    for choice in sorted(choices, key=merit, reverse=True):
        if not any(choice.start < other.end and other.start < choice.end for other in kept):
            kept.append(choice)
    return sorted(kept)


def load(folder: Path, tables: Tables, resources: Resources, threshold: float | None) -> Ranker:
    return Learned(tables / "learned", resources, threshold, has_triage=trees_file(folder, TRIAGE).exists())
