"""`--rank learned`: two forests of boosted trees.

The first ranks what a token could stand for, from every system's score and rank, the remembered pairs, frequency,
spelling and sound. Its work is cached by word type, and it is all that `suggest` needs. The second weighs the best
few against the token as written, with the sentence in view: `wit` is `with` in `come wit me`, not in `a dry wit`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from blockseg.candidate import Candidate
from combine.rank import Choice, Ranker
from combine.rank.context import ContextStage, Site
from combine.rank.forest import chances, open_forest
from combine.rank.options import ranked
from combine.tokens import Sentence

if TYPE_CHECKING:
    from combine.model.opened import Knowledge, Model

_TAUGHT = 0.99


class Learned(Ranker):
    def __init__(self, model: Model, knowledge: Knowledge, threshold: float | None) -> None:
        self._knowledge = knowledge
        self._threshold = threshold
        self._word_forest = open_forest("words", model.tables / "learned")
        self._context_forest = open_forest("context", model.tables / "learned")
        self._stage = ContextStage(knowledge, lambda _: self._word_forest)

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        words, lists = self._stage.words, []
        for token, proposals in zip(tokens, words.propose(tokens, depth), strict=True):
            options = words.options(token, proposals, self._knowledge.memory.recall(token))
            best = ranked(options, self._word_forest)
            scores = sorted((chance for chance, _ in best), reverse=True)
            lists.append(options.candidates(zip(scores, (row for _, row in best), strict=True)))
        return lists

    def decide(self, sentences: Sequence[Sentence]) -> list[list[Choice]]:
        decided: list[list[Choice]] = [[] for _ in sentences]
        sites = self._stage.sites(sentences)
        if not sites:
            return decided
        features, sizes = self._stage.features(sites)
        found, first = chances(self._context_forest.score(features), sizes).tolist(), 0
        for site, size in zip(sites, sizes.tolist(), strict=True):
            if choice := self._choose(site, found[first : first + size]):
                decided[site.sentence].append(choice)
            first += size
        return [_without_overlap(choices) for choices in decided]

    def _choose(self, site: Site, found: list[float]) -> Choice | None:
        options = site.options
        taught = [one.standard for one in options.recalled if one.taught]
        if taught:
            mass = sum(chance for word, chance in zip(options.words, found, strict=True) if word in taught)
            found = [
                chance * (_TAUGHT / mass if word in taught else 1 - _TAUGHT)
                for word, chance in zip(options.words, found, strict=True)
            ]
        confidence = max(found[1:])
        if not self._is_enough(confidence, found[0], options.words[0]):
            return None
        best, *others = sorted(range(1, len(found)), key=found.__getitem__, reverse=True)
        alternatives = [options.words[row] for row in others]
        return Choice(site.start, site.end, options.candidates([(confidence, best)])[0], confidence, alternatives)

    def _is_enough(self, confidence: float, to_stay: float, token: str) -> bool:
        if self._threshold is not None:
            return round(confidence, 4) >= self._threshold
        if confidence <= to_stay:
            return False
        lexicon, habits = self._knowledge.lexicon, self._knowledge.habits
        return confidence >= habits.least_for_words or not (
            token.isdigit() or all(map(lexicon.is_standard, token.split()))
        )


def _without_overlap(choices: list[Choice]) -> list[Choice]:
    """Where a merge competes with changes to its parts, the more confident wins."""
    if all(choice.end - choice.start == 1 for choice in choices):
        return choices
    kept: list[Choice] = []
    for choice in sorted(choices, key=lambda choice: -choice.confidence):
        if all(choice.end <= other.start or other.end <= choice.start for other in kept):
            kept.append(choice)
    return sorted(kept)


def load(model: Model, knowledge: Knowledge, threshold: float | None) -> Ranker:
    return Learned(model, knowledge, threshold)
