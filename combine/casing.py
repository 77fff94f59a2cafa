"""Gives a chosen word its capitals: those of the token it replaces, or what the training data shows."""

from collections import Counter
from collections.abc import Iterable, Mapping

from blockseg.lexicon import Lexicon
from combine.tokens import TITLE, UPPER, Sentence, shape_of

_ACTIONS = ("carry", "lower", "usual", "title")
_LEAST_GAIN = 3

CaseRules = Mapping[str, tuple[str, float]]
"""For a situation in which carrying the case over is not best: the action, and how often it was right."""


class Casing:
    def __init__(self, lexicon: Lexicon, rules: CaseRules) -> None:
        self._lexicon = lexicon
        self._rules = rules
        self._dotted = lexicon.lang in ("tr", "az")
        self.corrects_case = any(situation.startswith("kept") for situation in rules)

    def write(self, word: str, sentence: Sentence, place: int) -> tuple[str, float]:
        """`word` as it should stand at `place`, and the confidence in its capitals."""
        rule = self._rules.get(self.situation(word, sentence, place)) if self._rules else None
        action, confidence = rule or ("carry", 1.0)
        return self.apply(action, word, sentence, place), confidence

    def situation(self, word: str, sentence: Sentence, place: int) -> str:
        token, first = sentence.tokens[place], word.partition(" ")[0]
        usual = shape_of(self._lexicon.written(first)) if self._lexicon.is_standard(first) else "?"
        change = "kept" if word == token.folded else "changed"
        return f"{change} shape={token.shape} usual={usual} {'first' if sentence.starts_at(place) else 'later'}"

    def apply(self, action: str, word: str, sentence: Sentence, place: int) -> str:
        token = sentence.tokens[place]
        if action == "carry":
            if word == token.folded:
                return token.written
            # `U` and `B4` have a single letter, so only the sentence can tell a capital from shouting.
            single = sum(map(str.isalpha, token.written)) < 2
            if (token.shape == UPPER and not single) or (single and not token.written.islower() and sentence.shouts()):
                return self._upper(word)
            capital = token.written[0].isupper() and (not single or sentence.starts_at(place))
            action = "title" if capital or (token.shape == TITLE and not single) else "usual"
        if action == "lower":
            return word
        usual = " ".join(map(self._lexicon.written, word.split(" ")))
        return usual if action == "usual" else self._upper(usual[0]) + usual[1:]

    def _upper(self, text: str) -> str:
        return (text.replace("i", "İ") if self._dotted else text).upper()


def learn_case_rules(examples: Iterable[tuple[Casing, str, Sentence, int, str]]) -> CaseRules:
    """Each example is a word, its place and its right written form, with a Casing that has not seen it."""
    totals: Counter[str] = Counter()
    right: Counter[tuple[str, str]] = Counter()
    for casing, word, sentence, place, written in examples:
        situation = casing.situation(word, sentence, place)
        totals[situation] += 1
        right.update((situation, act) for act in _ACTIONS if casing.apply(act, word, sentence, place) == written)
    rules = {}
    for situation, total in sorted(totals.items()):
        hits = [right[situation, action] for action in _ACTIONS]
        if max(hits) >= hits[0] + _LEAST_GAIN:
            rules[situation] = (_ACTIONS[hits.index(max(hits))], round(max(hits) / (total + 1), 3))
    return rules
