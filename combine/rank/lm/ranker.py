"""`--rank lm`: weighted trigram models of forms, lemmas and tags choose among the candidates (Melero et al., 5).

For `coxes`, each candidate is set in a window of five words, which each model reads in its own way:

    truecase, lowercase   mire otros coches de la
    lemma                 mirar otro coche de el
    tag                   VERB DET NOUN ADP DET

The best weighted sum of the four log probabilities wins. The paper's spell checker gives a few close words in no
order, whereas the systems here reach far, and the models alone would prefer any common word. So the place in the fused
order is a fifth term. `rules` says which tokens change, and a neighbour that changes is read as its first candidate.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from multiprocessing import parent_process
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from blockseg.languages import Language
from blockseg.modelfiles import read_json
from blockseg.progress import log
from blockseg.tables import Tables
from combine.context.ngrams import END, SIDE, START, KenlmModel, WordModel, open_speech_model
from combine.context.readings import MODEL_FILES, read_readings, views
from combine.rank.base import Interest, Ranker, Resources
from combine.rank.rules import PublishedRanker, Rules
from combine.text.casing import Casing
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

LM_WEIGHTS = "words/weights.json"
ORDER = "fused_order"
SHORTLIST = 10
_PAPERS_WEIGHTS = {"truecase": 0.45, "lowercase": 0.45, "lemma": 0.1, "tag": 0.0}
_MODELS_WEIGHT, _ORDER_WEIGHT = 0.5, 1.5
"""Untuned, the word models together weigh a third as much as the fused order."""


class Window(NamedTuple):
    position: int
    candidates: Sequence[Candidate]
    terms: np.ndarray
    """A row for each candidate: its score in each model, then in the fused order."""


class Scorer:
    """The word models that a model's folder has."""

    def __init__(self, folder: Path, language: Language) -> None:
        self.views = views(read_readings(folder), language)
        found: dict[str, WordModel | None] = {
            name: KenlmModel(folder / file) if (folder / file).exists() else None for name, file in MODEL_FILES.items()
        }
        if not found["lowercase"] and language.speech_model:
            found["lowercase"] = open_speech_model(language.speech_model())
        self.models = {name: model for name, model in found.items() if model}

    def default_weights(self) -> dict[str, float]:
        total = sum(_PAPERS_WEIGHTS[name] for name in self.models)
        return {name: _MODELS_WEIGHT * _PAPERS_WEIGHTS[name] / total for name in self.models} | {ORDER: _ORDER_WEIGHT}

    def windows(self, rules: Rules, sentences: Sequence[Sentence], *, every_doubt: bool) -> Iterator[list[Window]]:
        """For each sentence, the positions that change or, with `every_doubt`, all that have candidates."""
        casing = Casing(rules.resources.lexicon, rules.resources.policy.case_rules)
        for sentence, doubts in zip(sentences, rules.doubts(sentences), strict=True):
            changing = {
                position
                for position, found in doubts.items()
                if rules.believes(sentence.tokens[position].folded, found)
            }
            words = [
                casing.write(doubts[position][0].word, sentence, position)[0] if position in changing else token.written
                for position, token in enumerate(sentence.tokens)
            ]
            windows = []
            for position, found in doubts.items():
                candidates = [one for one in found if one.word != sentence.tokens[position].folded][:SHORTLIST]
                if candidates and (every_doubt or position in changing):
                    written = [casing.write(one.word, sentence, position)[0] for one in candidates]
                    sides = words[max(position - SIDE, 0) : position], words[position + 1 : position + 1 + SIDE]
                    terms = self.terms(written, None if sentence.isolated else sides)
                    windows.append(Window(position, candidates, terms))
            yield windows

    def terms(self, candidates: Sequence[str], sides: tuple[Sequence[str], Sequence[str]] | None) -> np.ndarray:
        """`Window.terms` for words with their capitals. A side of under two words reaches the sentence's edge."""
        columns = []
        for name, model in self.models.items():
            view = self.views[name]
            left: list[str] = []
            right: list[str] = []
            if sides:
                before, after = (" ".join(side).split() for side in sides)
                left, right = [START, *map(view, before)][-SIDE:], [*map(view, after), END][:SIDE]
            columns.append([sum(model.fit(left, list(map(view, text.split())), right)) for text in candidates])
        return np.column_stack([*columns, -np.log2(np.arange(len(candidates)) + 1)])


class LanguageModels(PublishedRanker):
    def __init__(self, rules: Rules, scorer: Scorer, weights: Mapping[str, float]) -> None:
        self.resources = rules.resources
        self._rules = rules
        self._scorer = scorer
        self._weights = np.array([weights[name] for name in (*scorer.models, ORDER)])

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        usual, lists = self._rules.resources.lexicon.written, []
        for fused in self._rules.suggest(tokens, depth):
            first, rest = fused[:SHORTLIST], [one._replace(score=0.0) for one in fused[SHORTLIST:]]
            terms = self._scorer.terms([usual(one.word) for one in first], None)
            lists.append(self._ordered(first, terms) + rest if first else [])
        return lists

    def score(self, sentences: Sequence[Sentence], interest: Interest) -> list[ScoredSite]:
        sites = []
        for number, windows in enumerate(self._scorer.windows(self._rules, sentences, every_doubt=False)):
            for position, candidates, terms in windows:
                token = sentences[number].tokens[position].folded
                sites.append(ScoredSite(number, position, position + 1, token, None, self._ordered(candidates, terms)))
        return sites

    def _ordered(self, candidates: Sequence[Candidate], terms: np.ndarray) -> list[Candidate]:
        """A score is the candidate's chance, given that one of them is right."""
        scores = (terms * self._weights).sum(axis=1)
        found = np.exp(scores - np.logaddexp.reduce(scores)).tolist()
        scored = (one._replace(score=chance) for one, chance in zip(candidates, found, strict=True))
        return sorted(scored, key=lambda one: -one.score)


@cache
def _say_once(folder: Path, message: str) -> None:
    if not parent_process():
        log.warning("%s: --rank lm uses %s", folder.name, message)


def load(folder: Path, tables: Tables, resources: Resources) -> Ranker:
    scorer = Scorer(folder, resources.lexicon.language)
    if not scorer.models:
        raise InputError(f"{folder.name}: has no word model for --rank lm; train it with --text FILE")
    if "truecase" not in scorer.models:
        one = "the ready language model" if (folder / MODEL_FILES["lowercase"]).exists() else "a general English model"
        _say_once(folder, f"only {one}; for the others, train with sentences as --text")
    elif "lemma" not in scorer.models:
        _say_once(folder, "only the two form models; for lemmas and tags, train with a CoNLL-U file as --text")
    weights = scorer.default_weights()
    # After `train --base` with other kinds of text, the tuned weights are those of other models.
    if (folder / LM_WEIGHTS).exists() and (tuned := read_json(folder / LM_WEIGHTS)).keys() == weights.keys():
        weights = tuned
    return LanguageModels(Rules(resources), scorer, weights)
