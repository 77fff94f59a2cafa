"""Gives a chosen word its capitals: those of the token it replaces, or what the training data shows.

Folding also hides ligatures and the form of apostrophes from the systems, so those are settled here too.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from blockseg.lexicon import Lexicon
from blockseg.spelling import LIGATURES, fold
from combine.text.cache import Cache
from combine.text.tokens import LOWER, TITLE, UPPER, Sentence, Token, shape_of

_CASE_ACTIONS = ("carry", "lower", "usual", "title")
"""Take over the token's case; no capitals; those that the word always has; those and a first one."""
ACTIONS = (*_CASE_ACTIONS, "retype")
"""The last goes with the situations of `_RETYPED`."""
_CACHED_WORDS = 4000
_LEAST_GAIN, _LEAST_GAIN_FOR_KEPT_WORDS = 3, 4
"""An action must be right this many times more often than `carry` to replace it. An edit of its own takes more."""

LARGE_INITIAL = "kept after a large initial"
"""A situation of old print, which opens a paragraph with two capitals: `WHen`."""

_LIGATURE = "has a ligature"
_STRAIGHT_APOSTROPHE, _CURLY_APOSTROPHE = "has a straight apostrophe", "has a curly apostrophe"
_RETYPED: Mapping[str, Mapping[int, str | int]] = {
    _LIGATURE: str.maketrans({tied: fold(tied) for tied in LIGATURES}),
    _STRAIGHT_APOSTROPHE: str.maketrans("'", "’"),
    _CURLY_APOSTROPHE: str.maketrans("’", "'"),
}
"""Situations that are apart from a word's case, and what a rule for each does to it."""
_HAS_LIGATURE = re.compile(f"[{LIGATURES}]")
_OLD_PRINT = {_LIGATURE: ("retype", 0.99)}

_SHOUTED = " shouted"
"""Ends the situation of a word in capitals beside another, which is seldom an acronym. Other rules serve it too."""

CaseRules = Mapping[str, tuple[str, float]]
"""For a situation in which carrying the case over is not best: the action, and how often it was right."""


class Casing:
    def __init__(self, lexicon: Lexicon, rules: CaseRules, *, old_spelling: bool = False) -> None:
        """In an `old_spelling`, ligatures become plain letters whether or not the pairs had any."""
        self._lexicon = lexicon
        self._rules = {situation: rule for situation, rule in rules.items() if situation not in _RETYPED}
        every = {**_OLD_PRINT, **rules} if old_spelling else rules
        self._retypings = {situation: every[situation][1] for situation in _RETYPED if situation in every}
        self._upper = lexicon.language.upper
        self._usual = Cache[str, str](lambda text: " ".join(map(lexicon.written, text.split(" "))), _CACHED_WORDS)
        self.corrects_case = any(situation.startswith("kept") for situation in rules)

    def may_change(self, sentences: Iterable[Sentence]) -> bool:
        """Whether `write` may change a word of them that is spelled rightly."""
        if self.corrects_case or self._retypings.keys() - {_LIGATURE}:
            return True
        return _LIGATURE in self._retypings and any(
            _HAS_LIGATURE.search("".join(token.written for token in sentence.tokens))
            for sentence in sentences
            if not sentence.is_ascii
        )

    def curls_apostrophes(self, sentence: Sentence) -> bool:
        """Whether a new word takes the curly apostrophe that the sentence has."""
        return _CURLY_APOSTROPHE not in self._retypings and sentence.has_curly_apostrophe()

    def write(self, word: str, sentence: Sentence, position: int) -> tuple[str, float]:
        """`word` as it should stand at `position`, and the confidence in what folding hides of it."""
        written, confidence = self._with_capitals(word, sentence, position)
        for situation, share in self._retypings.items():
            if (retyped := written.translate(_RETYPED[situation])) != written:
                written, confidence = retyped, min(confidence, share)
        return written, confidence

    def _with_capitals(self, word: str, sentence: Sentence, position: int) -> tuple[str, float]:
        if not self._rules:
            return self.apply("carry", word, sentence, position), 1.0
        rule = self._rules.get(self.ruling_situation(word, sentence, position))
        if LARGE_INITIAL in self._rules and self._follows_large_initial(word, sentence, position):
            rule = self._rules[LARGE_INITIAL]
        action, confidence = rule or ("carry", 1.0)
        return self.apply(action, word, sentence, position), confidence

    def write_others(self, words: Iterable[str], sentence: Sentence, position: int) -> list[str]:
        """The same for several words, none of which is the token's own."""
        if self._rules or self._retypings:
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
            if action == "usual" and self._usual[word].isupper() and _is_prefix(sentence, position):
                action = "lower"  # the `un` of `un-kind` is not the `UN`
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


def _is_prefix(sentence: Sentence, position: int) -> bool:
    """Whether it has several letters, and a hyphen follows."""
    token, *after = sentence.tokens[position : position + 2]
    return len(token.written) > 1 and [one.written for one in after] == ["-"]


def is_retyped(token: str, replacement: str) -> bool:
    """Whether the two differ in ligatures or apostrophes alone."""
    return plainly_typed(token) == plainly_typed(replacement)


def plainly_typed(text: str) -> str:
    """Without ligatures, and with straight apostrophes."""
    return text if text.isascii() else text.translate(_RETYPED[_LIGATURE]).replace("’", "'")


def _retypings(token: str, answer: str) -> Iterator[tuple[str, str]]:
    """Each situation of `_RETYPED` that the token is in, with the action that its answer shows."""
    if _HAS_LIGATURE.search(token):
        yield _LIGATURE, "carry" if _HAS_LIGATURE.search(answer) else "retype"
    for situation, own, other in ((_STRAIGHT_APOSTROPHE, "'", "’"), (_CURLY_APOSTROPHE, "’", "'")):
        if own in token and (own in answer or other in answer):
            yield situation, "carry" if own in answer else "retype"


def learn_case_rules(examples: Iterable[CaseExample]) -> CaseRules:
    totals: Counter[str] = Counter()
    right: Counter[tuple[str, str]] = Counter()
    for casing, word, sentence, position, written in examples:
        situation = casing.situation(word, sentence, position)
        totals[situation] += 1
        answer = plainly_typed(written)
        forms = {action: casing.apply(action, word, sentence, position) for action in _CASE_ACTIONS}
        right.update((situation, action) for action, form in forms.items() if plainly_typed(form) == answer)
        for situation, action in _retypings(sentence.tokens[position].written, written):
            totals[situation] += 1
            right[situation, action] += 1
    rules = {}
    for situation, total in sorted(totals.items()):
        hits = {action: right[situation, action] for action in ACTIONS}
        best = max(hits, key=hits.__getitem__)
        least_gain = _LEAST_GAIN_FOR_KEPT_WORDS if situation.startswith("kept") else _LEAST_GAIN
        if hits[best] >= hits["carry"] + least_gain:
            rules[situation] = (best, round(hits[best] / (total + 1), 3))
    return rules
