"""Tunes the thresholds of `--rank fuzzy` by hill climbing on BLEU (Sevens et al., 4.4)."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from combine._native import SuffixArray
from combine.rank.fuzzy.ranker import Fuzzy
from combine.rank.fuzzy.variants import Thresholds, Variants
from combine.rank.lm.fit import Sample
from combine.rank.rules import Rules
from combine.text.examples import Example
from combine.text.overlap import bleu_counts, bleu_from_counts

_FREQUENCIES = (-22.0, -17.0, -15.0, -14.0, -13.0, -12.0, -11.0, -9.5, -8.0, 0.0)
_PENALTIES = (0.0, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.25, 1.0)
_RAREST_SURE_WORD = -11.0
"""A standard word with a higher log prior never has variants."""
_STEPS: dict[str, Sequence[Any]] = {
    "change_penalty": (-0.15, -0.1, -0.075, -0.05, -0.035, -0.02, -0.01, *_PENALTIES),
    **dict.fromkeys(("order_penalty", "doubt_penalty", "real_word_penalty", "trigram_penalty"), _PENALTIES),
    **dict.fromkeys(("variant", "split_token", "split_part", "join_part", "join_word"), _FREQUENCIES),
    "real_word": [frequency for frequency in _FREQUENCIES if frequency <= _RAREST_SURE_WORD],
    "ngram": (1, 4, 6, 8, 10),
    "least_match": (0.0, 0.05, 0.1, 0.15, 0.2, 0.3),
}
_GAP_CONTEXTS = (8, 10, 12, 16)
_LEAST_GAIN = 0.05
"""In points of BLEU. Less is a matter of one or two words."""
_FEWEST_CHANGES = 100


class _Part:
    """One fold's sentences. It keeps their BLEU counts, since a step of the climb changes few of them."""

    def __init__(self, rules: Rules, corpus: SuffixArray, examples: Sequence[Example]) -> None:
        self._rules, self._corpus = rules, corpus
        self.variants = Variants(rules, corpus, [example.sentence for example in examples], _RAREST_SURE_WORD)
        self._references = [_joined(example.answers) for example in examples]
        self._last: list[list[str] | None] = [None] * len(examples)
        self._counts: list[tuple[int, ...]] = [()] * len(examples)

    def counts(self, thresholds: Thresholds, *, with_gaps: bool) -> Iterable[tuple[int, ...]]:
        variants = self.variants
        for number, words in enumerate(variants.hypotheses(variants.winners(variants.merits(thresholds)))):
            if with_gaps:
                fuzzy = Fuzzy(self._rules, self._corpus, thresholds)
                for site in fuzzy.fill_gaps(number, variants.sentences[number], words):
                    words[site.start] = site.candidates[0].word
            if words != self._last[number]:
                self._last[number], self._counts[number] = words, bleu_counts(_joined(words), self._references[number])
        return self._counts


def _joined(words: Iterable[str]) -> str:
    return " ".join(filter(None, words))


def fit(samples: Sequence[Sample], corpus: SuffixArray) -> Thresholds:
    """The thresholds with the best BLEU on the samples, or the defaults if those have too little running text."""
    running = [(rules, [one for one in examples if not one.sentence.isolated]) for rules, examples in samples]
    changes = sum(
        token.folded != answer
        for _, examples in running
        for sentence, answers, _ in examples
        for token, answer in zip(sentence.tokens, answers, strict=True)
    )
    best = Thresholds()
    if changes < _FEWEST_CHANGES:
        return best
    parts = [_Part(rules, corpus, examples) for rules, examples in running]

    def bleu(thresholds: Thresholds, *, with_gaps: bool = False) -> float:
        rows = [row for part in parts for row in part.counts(thresholds, with_gaps=with_gaps)]
        return bleu_from_counts([sum(column) for column in zip(*rows, strict=True)])

    for part in parts:
        part.variants.settle(best)
    rng, known = random.Random(0), cache(bleu)
    elsewhere = Thresholds(**{name: rng.choice(steps[1:-1]) for name, steps in _STEPS.items()})
    best = _better(known, _climb(known, best, _STEPS), _climb(known, elsewhere, _STEPS))
    return _climb(cache(lambda thresholds: bleu(thresholds, with_gaps=True)), best, {"gap_context": _GAP_CONTEXTS})


def _climb(bleu: Callable[[Thresholds], float], point: Thresholds, steps: Mapping[str, Sequence[Any]]) -> Thresholds:
    """Moves one threshold at a time to its best value, until no move helps. Small steps would stall on plateaus."""
    while True:
        before = point
        for name, values in steps.items():
            # Among equals, the nearest.
            near = sorted(values, key=lambda value: abs(value - getattr(point, name)))
            point = _better(bleu, point, max((replace(point, **{name: value}) for value in near), key=bleu))
        if point == before:
            return point


def _better(bleu: Callable[[Thresholds], float], held: Thresholds, other: Thresholds) -> Thresholds:
    return other if bleu(other) > bleu(held) + _LEAST_GAIN else held
