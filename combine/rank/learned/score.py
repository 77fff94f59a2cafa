"""Runs the two stages, which give each word of a site its probability."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.tables import Tables
from combine._native import MISSING, Gate, Survey
from combine.rank.base import Interest, Ranker, Resources, Verdict
from combine.rank.gates import gate_of
from combine.rank.learned.candidates import Request
from combine.rank.learned.features import context_schema, triage_schema, word_schema
from combine.rank.learned.filter import SiteFinder, sites_of
from combine.rank.learned.forest import TRIAGE, open_forest, trees_file
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

_EXPLAINED = ("probability", "remembered", "frequency", "network_pmi", "text_pmi", "line_errors")
"""The features that `combine explain` shows."""


class Learned(Ranker):
    def __init__(self, tables: Tables, resources: Resources, *, has_triage: bool) -> None:
        self._resources = resources
        self._word_forest = open_forest("words", tables, word_schema())
        self._context_forest = open_forest("context", tables, context_schema())
        triage_forest = open_forest(TRIAGE, tables, triage_schema()) if has_triage else None
        self._finder = SiteFinder(resources, lambda _: self._word_forest, triage_forest)

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        stage, lists = self._finder.words, []
        pooled = stage.candidates(map(Request, tokens, self._resources.propose(tokens, depth)))
        for candidates, order in zip(pooled, stage.ranked(pooled, self._word_forest), strict=True):
            # Taught pairs lead the list, and take its highest scores.
            scores = sorted((probability for probability, _ in order), reverse=True)
            scored = zip((row for _, row in order), scores, strict=True)
            lists.append([stage.maker.make(candidates, row, score) for row, score in scored])
        return lists

    def score(self, sentences: Sequence[Sentence], interest: Interest) -> list[ScoredSite]:
        return self._finder.score(self._finder.survey(sentences), self._context_forest, interest)

    def explain(self, sentence: Sentence, position: int, interest: Interest) -> Verdict:
        rule = self._resources.protection.learned_rule(sentence, position)
        survey = self._finder.survey([sentence])
        sites = self._finder.score(survey, self._context_forest, interest._replace(least_reported=0))
        stop = survey.gate_at(position)
        gate = gate_of(rule) or (None if stop == Gate.NONE else stop.name.lower())
        for site in sites:
            if (site.start, site.end) == (position, position + 1):
                weighed = [(site.token, site.as_written or 0), *((one.word, one.score) for one in site.candidates)]
                weighed.sort(key=lambda one: -one[1])
                return Verdict(rule, gate, weighed, self._evidence(survey, position))
        return Verdict(rule, gate)

    def _evidence(self, survey: Survey, position: int) -> Mapping[str, Mapping[str, float]]:
        """For each of the explained features, the value of each word at a token's site."""
        number, site = next((n, site) for n, site in enumerate(sites_of(survey)) if site.start == position)
        rows = self._finder.second_stage.features(survey, [number])
        columns = rows[:, context_schema().columns(_EXPLAINED)].T.tolist()
        return {
            name: {word: value for word, value in zip(site.shortlist.words, values, strict=True) if value != MISSING}
            for name, values in zip(_EXPLAINED, columns, strict=True)
        }


def load(folder: Path, tables: Tables, resources: Resources) -> Ranker:
    has_triage = resources.policy.filter.triage and trees_file(folder, TRIAGE).exists()
    return Learned(tables / "learned", resources, has_triage=has_triage)
