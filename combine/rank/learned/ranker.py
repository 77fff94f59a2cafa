"""Runs the two stages, and turns the second forest's confidences into choices."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.tables import Tables
from combine._native import MISSING
from combine.rank.base import Ranker, Resources, Verdict
from combine.rank.learned.candidates import ranked
from combine.rank.learned.features import Features, word_schema
from combine.rank.learned.forest import open_forest
from combine.rank.learned.sentence import SentenceStage
from combine.rank.learned.sites import Site, SiteFinder
from combine.rank.softmax import softmax
from combine.text.edits import CONFIDENCE_DIGITS, Choice
from combine.text.tokens import Batch, Sentence

_TAUGHT_CONFIDENCE = 0.99
"""What the answers that the user has taught get together, whatever the forest says."""
_EXPLAINED = ("probability", "remembered", "frequency", "network_pmi", "text_pmi", "line_errors")
"""The features that `combine explain` shows."""


class Learned(Ranker):
    def __init__(self, tables: Tables, resources: Resources, threshold: float | None) -> None:
        self._resources = resources
        self._threshold = threshold
        self._word_forest = open_forest("words", tables, word_schema())
        self._finder = SiteFinder(resources, lambda _: self._word_forest)
        self._stage = SentenceStage(resources)
        self._context_forest = open_forest("context", tables, self._stage.schema)

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        lists = []
        for token, proposals in zip(tokens, self._resources.propose(tokens, depth), strict=True):
            candidates = self._finder.words.candidates(token, proposals, self._resources.memory.look_up(token))
            order, origins = ranked(candidates, self._word_forest), candidates.origins()
            # Taught pairs lead the list, and take its highest scores.
            scores = sorted((probability for probability, _ in order), reverse=True)
            best = (origins[candidates.words[row]] for _, row in order)
            lists.append(
                [Candidate(one.word, score, one.systems, one.review) for one, score in zip(best, scores, strict=True)]
            )
        return lists

    def decide(self, batch: Batch) -> list[list[Choice]]:
        decided: list[list[Choice]] = [[] for _ in batch.sentences]
        survey = self._finder.survey(batch)
        if sites := survey.sites:
            for site, confidences in self._confidences(sites, self._stage.features(batch, survey, sites)):
                number = batch.sentence_numbers.item(site.start)
                if choice := self._choose(site, confidences, batch.bounds.item(number)):
                    is_sure = self._resources.policy.questions_words or choice.best.word in site.shortlist.taught
                    if choice.end - choice.start > 1 and is_sure:
                        # A merge that was taught, or judged by a network, wins over the changes to its parts.
                        decided[number] = [other for other in decided[number] if not _overlap(choice, other)]
                    decided[number].append(choice)
        return [_without_overlap(choices) for choices in decided]

    def explain(self, sentence: Sentence, position: int) -> Verdict:
        batch, rule = Batch([sentence]), self._resources.protection.learned_rule(sentence, position)
        survey = self._finder.survey(batch)
        own = [site for site in survey.sites if (site.start, site.end) == (position, position + 1)]
        if not own:
            return Verdict(rule)
        features = self._stage.features(batch, survey, own)
        [(site, confidences)] = self._confidences(own, features)
        words = site.shortlist.words
        evidence = {
            name: {word: value for word, value in zip(words, features[name].tolist(), strict=True) if value != MISSING}
            for name in _EXPLAINED
        }
        return Verdict(rule, sorted(zip(words, confidences, strict=True), key=lambda pair: -pair[1]), evidence)

    def _confidences(self, sites: Sequence[Site], features: Features) -> Iterator[tuple[Site, list[float]]]:
        """For each site, the confidence in each word of its shortlist."""
        rows = softmax(self._context_forest.score(features.matrix), features.sizes).tolist()
        for site, first in zip(sites, features.firsts.tolist(), strict=True):
            words, taught = site.shortlist.words, site.shortlist.taught
            confidences = rows[first : first + len(words)]
            if taught:
                mass = sum(confidence for word, confidence in zip(words, confidences, strict=True) if word in taught)
                confidences = [
                    confidence * (_TAUGHT_CONFIDENCE / mass if word in taught else 1 - _TAUGHT_CONFIDENCE)
                    for word, confidence in zip(words, confidences, strict=True)
                ]
            yield site, confidences

    def _choose(self, site: Site, confidences: list[float], sentence_start: int) -> Choice | None:
        shortlist = site.shortlist
        to_stay, *to_change = confidences
        confidence = max(to_change)
        if self._threshold is not None:
            if round(confidence, CONFIDENCE_DIGITS) < self._threshold:
                return None
        elif confidence <= to_stay or confidence < self._resources.protection.least_confidence(shortlist.token):
            return None
        best, *others = sorted(range(1, len(confidences)), key=confidences.__getitem__, reverse=True)
        alternatives = [shortlist.words[row] for row in others]
        candidate = shortlist.origins[best]._replace(score=confidence)
        return Choice(site.start - sentence_start, site.end - sentence_start, candidate, confidence, alternatives)


def _overlap(first: Choice, second: Choice) -> bool:
    return first.start < second.end and second.start < first.end


def _without_overlap(choices: list[Choice]) -> list[Choice]:
    """Where a merge competes with changes to its parts, the more confident wins."""
    if all(choice.end - choice.start == 1 for choice in choices):
        return choices
    kept: list[Choice] = []
    for choice in sorted(choices, key=lambda choice: -choice.confidence):
        if not any(_overlap(choice, other) for other in kept):
            kept.append(choice)
    return sorted(kept)


def load(folder: Path, tables: Tables, resources: Resources, threshold: float | None) -> Ranker:
    return Learned(tables / "learned", resources, threshold)
