"""Misspells a word by a table of rewriting rules."""

import random
import re
from collections.abc import Sequence
from typing import NamedTuple


class Rule(NamedTuple):
    weight: float
    pattern: str
    replacements: str
    """Separated by `|`, and each as likely as the next. They may refer to the pattern's groups."""


class ByRule:
    """Applies one of the rules that fit, drawn by their weights, at one of its places."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = [(re.compile(rule.pattern), rule) for rule in rules]

    def __call__(self, word: str, rng: random.Random) -> str:
        fitting = [(places, rule) for pattern, rule in self._rules if (places := list(pattern.finditer(word)))]
        if not fitting:
            return word
        [(places, rule)] = rng.choices(fitting, [rule.weight for _, rule in fitting])
        place = rng.choice(places)
        return word[: place.start()] + place.expand(rng.choice(rule.replacements.split("|"))) + word[place.end() :]

    def applies(self, word: str) -> bool:
        return any(pattern.search(word) for pattern, _ in self._rules)
