"""Trains the word models of `--rank lm`, and finds their weights by EM or by SPSA (Melero et al., 5.1 and 5.3)."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np

from blockseg.languages import Language, profile
from blockseg.modelfiles import write_rows
from blockseg.settings import require
from combine.context.ngrams import SIDE, START, WORD_ORDER
from combine.context.readings import MODEL_FILES, READINGS, Readings, endings, read_readings, truecase, views
from combine.rank.lm.ranker import Scorer
from combine.rank.rules import Rules
from combine.text.corpus import StandardText
from combine.text.examples import Example
from combine.text.tagger import Hanta
from smt.ngram import SPECIAL, write_arpa
from smt.weights import NBest, fit_weights

_FEWEST_CASES = 30
_EM_ROUNDS, _SPSA_ROUNDS = 100, 300
_PERTURBATION, _STEP = 0.15, 2.0
"""SPSA's first probe and first step."""
_PERTURBATION_DECAY, _STEP_DECAY, _STABILITY = 0.101, 0.602, 10
"""How they shrink with the rounds. The exponents are those that Spall recommends."""
_TOLERANCE = 0.005
"""A loss of this much precision is accepted about one time in three."""
_LEAST_SHARE, _LEAST_SCALE = 1e-9, 0.1

Sample = tuple[Rules, Sequence[Example]]
"""Held-back text, with rules that have not seen it."""


@dataclass(frozen=True)
class Settings:
    weights: str = "spsa"
    fused_order: bool = True
    tagger: bool = False
    ngrams: int = 600_000
    """The most bigrams, and the most trigrams, of each model. Every run reads them, which takes time and memory."""

    def __post_init__(self) -> None:
        require(self, weights=("spsa", "em"), ngrams=range(1, 1_000_000_001))


def write_models(texts: StandardText, lang: str, settings: Settings, folder: Path) -> None:
    """All but the lower-case model, which other rankers share. Readings that `folder` has already are added to."""
    analyses = Counter(word for sentence in texts.annotated for word in sentence if word[1:] != ("_", "_"))
    forms, tagged = _forms(texts), Counter[tuple[str, str, str]]()
    if settings.tagger:
        reading = Hanta(lang).reading
        tagged.update({(form, *reading(form)): times for form, times in forms.items()})
    language = profile(lang)
    if readings := {
        **read_readings(folder),
        **_usual_readings(tagged, language),
        **_usual_readings(analyses, language),
    }:
        write_rows(folder / READINGS, ((word, *reading) for word, reading in sorted(readings.items())))
    for name, view in views(readings, language).items():
        if name != "lowercase":
            seen = {form: word for form in forms if (word := view(form)) and word not in SPECIAL}
            sentences = (list(filter(None, map(seen.get, sentence))) for sentence in texts.sentences)
            write_arpa(folder / MODEL_FILES[name], sentences, WORD_ORDER, settings.ngrams)


def _forms(texts: StandardText) -> Counter[str]:
    return Counter(chain.from_iterable(texts.sentences))


def _usual_readings(analyses: Counter[tuple[str, str, str]], language: Language) -> Readings:
    """Each word's commonest lemma and tag, and each ending's tag. Endings serve rare words, so they count types."""
    counts: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    fold = language.fold
    for (form, lemma, tag), times in analyses.items():
        if word := fold(form):
            joined_lemma = "_".join(fold(word if lemma == "_" else lemma).split()) or word
            counts[word][joined_lemma, "_".join(tag.split())] += times
    for word in list(counts):
        [((_, tag), _)] = counts[word].most_common(1)
        for ending in endings(word):
            counts[ending]["_", tag] += 1
    return {word: found.most_common(1)[0][0] for word, found in counts.items()}


def cases(scorer: Scorer, samples: Iterable[Sample]) -> list[NBest]:
    """The doubtful tokens that need a change and have it among their candidates, which is what the paper counts."""
    found = []
    for rules, examples in samples:
        sentences = [example.sentence for example in examples]
        for example, windows in zip(examples, scorer.windows(rules, sentences, every_doubt=True), strict=True):
            for position, candidates, terms in windows:
                found.append(
                    (terms, np.array([one.word == example.answer(position, position + 1) for one in candidates]))
                )
    return [(terms, right) for terms, right in found if right.any()]


def precision(found: Sequence[NBest]) -> Callable[[np.ndarray], float]:
    """The share of the cases in which given weights put the right candidate first."""
    terms = np.zeros((len(found), max(len(right) for _, right in found), found[0][0].shape[1]))
    for number, (rows, _) in enumerate(found):
        # Copies of the first row fill a short list, and lose the tie to it.
        terms[number], terms[number, : len(rows)] = rows[0], rows
    answers = np.array([right.argmax() for _, right in found])
    return lambda weights: float(np.mean((terms * weights).sum(axis=2).argmax(axis=1) == answers))


def fit(
    scorer: Scorer, found: Sequence[NBest], examples: Iterable[Example], texts: StandardText, settings: Settings
) -> dict[str, float]:
    """The weights, on a scale that makes scores log odds. With too little data, the defaults."""
    defaults = scorer.default_weights()
    *models, order = defaults.values()
    # Each row of `basis` is a mixture of the terms that SPSA may give more or less weight.
    basis, start = np.eye(len(defaults)), [*models, order]
    if settings.weights == "em" and (mixture := _interpolate(scorer, examples, texts)):
        basis, start = np.array([[*mixture, 0], basis[-1]]), [sum(models), order]
    if not settings.fused_order:
        basis, start = basis[:-1], start[:-1]
    weights = start @ basis
    if len(found) >= _FEWEST_CASES:
        merit = precision(found)
        weights = _spsa(lambda shares: merit(shares @ basis), np.array(start)) @ basis
        scores = [((terms * weights).sum(axis=1, keepdims=True), right) for terms, right in found]
        weights *= max(fit_weights(scores, {"scale": 1.0})["scale"], _LEAST_SCALE)
    return dict(zip(defaults, weights.round(4).tolist(), strict=True))


def _interpolate(scorer: Scorer, examples: Iterable[Example], texts: StandardText) -> list[float]:
    """The mixture with the least perplexity on the corrected sentences. A class is shared among its forms by count."""
    forms = _forms(texts)
    sentences = [" ".join(one.written_answers).split() for one in examples if not one.sentence.isolated]
    columns = []
    for name, model in scorer.models.items():
        view, sizes = cache(scorer.views[name]), Counter[str]()
        for form, times in forms.items():
            sizes[view(form)] += times
        column = []
        for words in sentences:
            seen = [START, *map(view, words)]
            for position, form in enumerate(map(truecase, words), 1):
                if form in forms:
                    score, _ = model.fit(seen[max(position - SIDE, 0) : position], [seen[position]], [])
                    column.append(10**score * forms[form] / sizes[view(form)])
        columns.append(column)
    if len(columns[0]) < _FEWEST_CASES:
        return []
    probabilities, mixture = np.array(columns).T, np.ones(len(columns))
    for _ in range(_EM_ROUNDS):
        joint = probabilities * mixture
        mixture = (joint / joint.sum(axis=1, keepdims=True)).mean(axis=0)
    return mixture.tolist()


def _spsa(merit: Callable[[np.ndarray], float], start: np.ndarray) -> np.ndarray:
    """Spall's method as Lambert and Banchs use it: one-sided gradients, and a worse point is taken only by chance."""

    def shares(point: np.ndarray) -> np.ndarray:
        point = np.maximum(point, _LEAST_SHARE)
        return point / point.sum()

    rng = np.random.default_rng(0)
    point = best = shares(start)
    value = most = merit(point)
    for number in range(1, _SPSA_ROUNDS + 1):
        direction, reach = rng.choice([-1.0, 1.0], len(point)), _PERTURBATION / number**_PERTURBATION_DECAY
        gradient = (merit(shares(point + reach * direction)) - value) / reach * direction
        moved = shares(point + _STEP / (number + _STABILITY) ** _STEP_DECAY * gradient)
        reached = merit(moved)
        if reached >= value or rng.random() < math.exp((reached - value) / _TOLERANCE):
            point, value = moved, reached
        if value > most:
            best, most = point, value
    # It finds a local maximum, which one term alone may beat.
    return max([best, *np.eye(len(best))], key=merit)
