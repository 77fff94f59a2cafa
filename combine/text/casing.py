"""Gives a chosen word its capitals: those of the token it replaces, or what the training data shows."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from blockseg.lexicon import Lexicon
from combine.text.cache import Cache
from combine.text.tokens import LOWER, TITLE, UPPER, Sentence, Token, shape_of

ACTIONS = ("carry", "lower", "usual", "title")
"""Take over the token's case; no capitals; those that the word always has; those and a first one."""
_CACHED_WORDS = 4000
_LEAST_GAIN, _LEAST_GAIN_FOR_KEPT_WORDS = 3, 4
"""An action must be right this many times more often than `carry` to replace it. An edit of its own takes more."""

LARGE_INITIAL = "kept after a large initial"
"""A situation of old print, which opens a paragraph with two capitals: `WHen`."""

_SHOUTED = " shouted"
"""Ends the situation of a word in capitals beside another, which is seldom an acronym. Other rules serve it too."""

CaseRules = Mapping[str, tuple[str, float]]
"""For a situation in which carrying the case over is not best: the action, and how often it was right."""


class Casing:
    def __init__(self, lexicon: Lexicon, rules: CaseRules) -> None:
        self._lexicon = lexicon
        self._rules = rules
        self._upper = lexicon.language.upper
        self._usual = Cache[str, str](lambda text: " ".join(map(lexicon.written, text.split(" "))), _CACHED_WORDS)
        self.corrects_case = any(situation.startswith("kept") for situation in rules)

    def write(self, word: str, sentence: Sentence, position: int) -> tuple[str, float]:
        """`word` as it should stand at `position`, and the confidence in its capitals."""
        if not self._rules:
            return self.apply("carry", word, sentence, position), 1.0
        rule = self._rules.get(self.ruling_situation(word, sentence, position))
        if LARGE_INITIAL in self._rules and self._follows_large_initial(word, sentence, position):
            rule = self._rules[LARGE_INITIAL]
        action, confidence = rule or ("carry", 1.0)
        return self.apply(action, word, sentence, position), confidence

    def write_others(self, words: Iterable[str], sentence: Sentence, position: int) -> list[str]:
        """The same for several words, none of which is the token's own."""
        if self._rules:
            return [self.write(word, sentence, position)[0] for word in words]
        action = self._carried(sentence.tokens[position], sentence, position)
        return [self._cased(action, word) for word in words]

    def ruling_situation(self, word: str, sentence: Sentence, position: int) -> str:
        situation = self.situation(word, sentence, position)
        return situation if situation in self._rules else situation.removesuffix(_SHOUTED)

    def situation(self, word: str, sentence: Sentence, position: int) -> str:
        token, first = sentence.tokens[position], word.partition(" ")[0]
        usual = shape_of(self._lexicon.written(first)) if self._lexicon.is_standard(first) else "?"
        change = "kept" if word == token.folded else "changed"
        place = "first" if sentence.starts_at(position) else "later"
        if token.shape == UPPER:
            near = sentence.tokens[max(position - 1, 0) : position + 2]
            place += _SHOUTED * (sum(one.shape == UPPER for one in near) > 1)
        return f"{change} shape={token.shape} usual={usual} {place}"

    def apply(self, action: str, word: str, sentence: Sentence, position: int) -> str:
        token = sentence.tokens[position]
        if action == "carry":
            if word == token.folded:
                return token.written
            action = self._carried(token, sentence, position)
        return self._cased(action, word)

    def _cased(self, action: str, word: str) -> str:
        if action in ("lower", "upper"):
            return word if action == "lower" else self._upper(word)
        return self._usual[word] if action == "usual" else self._lexicon.language.capitalized(self._usual[word])

    def _carried(self, token: Token, sentence: Sentence, position: int) -> str:
        if token.shape == LOWER:
            return "usual"
        # `U` and `B4` have a single letter, so only the sentence can tell a capital from shouting.
        single = sum(map(str.isalpha, token.written)) < 2
        if sentence.shouts() if single else token.shape == UPPER:
            return "upper"
        capital = token.written[0].isupper() and (not single or sentence.starts_at(position))
        return "title" if capital or (token.shape == TITLE and not single) else "usual"

    def _follows_large_initial(self, word: str, sentence: Sentence, position: int) -> bool:
        written = sentence.tokens[position].written
        capitals, rest = written[:2], written[2:]
        is_plural = rest in ("s", "'s", "’s")  # IDs
        has_form = capitals.isalpha() and capitals.isupper() and rest.islower() and not is_plural
        return has_form and sentence.starts_at(position) and self._lexicon.is_standard(word)


class CaseExample(NamedTuple):
    casing: Casing
    """One whose lexicon has not seen the example."""
    word: str
    sentence: Sentence
    position: int
    written: str
    """The right form."""


def learn_case_rules(examples: Iterable[CaseExample]) -> CaseRules:
    totals: Counter[str] = Counter()
    right: Counter[tuple[str, str]] = Counter()
    for casing, word, sentence, position, written in examples:
        situation = casing.situation(word, sentence, position)
        totals[situation] += 1
        right.update((situation, act) for act in ACTIONS if casing.apply(act, word, sentence, position) == written)
    rules = {}
    for situation, total in sorted(totals.items()):
        hits = {action: right[situation, action] for action in ACTIONS}
        best = max(hits, key=hits.__getitem__)
        least_gain = _LEAST_GAIN_FOR_KEPT_WORDS if situation.startswith("kept") else _LEAST_GAIN
        if hits[best] >= hits["carry"] + least_gain:
            rules[situation] = (best, round(hits[best] / (total + 1), 3))
    return rules
