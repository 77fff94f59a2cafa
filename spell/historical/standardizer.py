"""Takes a token through the maps, the rules and the search for the nearest spelling."""

from collections.abc import Iterator, Mapping, Sequence

from blockseg.candidate import Candidate
from blockseg.lexicon import NAME, UNKNOWN, Lexicon
from blockseg.spelling import fold
from blockseg.system import System
from spell.historical.likeness import likeness
from spell.historical.names import Names
from spell.historical.rules import SURE, Rules
from spell.historical.spellings import GAP, GAP_MARKERS, Spellings

_LONGEST = 48
_PRIOR_WEIGHT = 0.2
# Costs, on the scale of the rules' own.
_AS_IT_STANDS, _IN_THE_MAP = -20.0, -10.0
_BY_WORD_CLASS = 2.0
_RULE_BUDGET = 6.0
_SURE_RULES = 2.0
"""The most that the sure rules cost together."""
_NEAR, _UNLIKENESS = 3.0, 10.0
_UNCONFIRMED = 4.5
_GAP_FORMS, _MOST_ILLEGIBLE = 8, 0.6
_SURE_LIKENESS = 0.75
_SHORTEST_SEARCHED_NAME = 8
_NAME_MARGIN = 5.0
"""How much commoner today, as a logarithm, a name must be than the spelling that it replaces."""


class Standardizer(System):
    extra_letters = GAP_MARKERS + "~"
    """What stands for letters in old print: gap markers, and the tilde for a nasal."""

    def __init__(
        self,
        lexicon: Lexicon,
        rules: Rules,
        spellings: Spellings,
        names: Names,
        word_classes: Mapping[str, Mapping[str, str]],
    ) -> None:
        self._lexicon = lexicon
        self._rules = rules
        self._spellings = spellings
        self._names = names
        self._word_classes = word_classes

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        return [self._standardize(token)[:top] if 0 < len(token) <= _LONGEST else [] for token in tokens]

    def settle(self, written: str, *, starts_sentence: bool, word_class: str | None) -> Candidate | None:
        token = fold(written)
        plain = token if token.isascii() and token.isalpha() else self._rules.plain(token)
        if word_class and (standard := self._word_classes.get(plain, {}).get(word_class)):
            return Candidate(standard, 0.0)
        if written[:1].isupper() and word_class in (None, "PROPN", "NOUN", "X") and len(token) <= _LONGEST:
            return self._proper_name(token)
        return None

    def _standardize(self, token: str) -> list[Candidate]:
        found = [
            Candidate(word, _PRIOR_WEIGHT * self._spellings.prior(word) - cost, review=review)
            for word, cost, review in self._readings(token)
        ]
        best: dict[str, Candidate] = {}
        for candidate in sorted(found, key=lambda candidate: (-candidate.score, candidate.word)):
            best.setdefault(candidate.word, candidate)
        return list(best.values())

    def _readings(self, token: str) -> Iterator[tuple[str, float, bool]]:
        """Standard spellings, each with a cost and whether it needs review. One may come up several times."""
        spellings, plain = self._spellings, self._rules.plain(token)
        improved = self._rules.improved(plain)
        for form in dict.fromkeys((token, plain)):
            mapped = spellings.mapped(form)
            yield from ((word, _IN_THE_MAP + 4 * cost, False) for word, cost in mapped)
            if not mapped and spellings.is_settled(form):
                yield form, _AS_IT_STANDS, False
        yield from ((word, _BY_WORD_CLASS, False) for word in self._word_classes.get(plain, {}).values())
        yield from ((word, cost, False) for word, cost in self._by_rule(token, _RULE_BUDGET))
        for form in dict.fromkeys((improved, plain)):
            for neighbour in spellings.near(form):
                alike = likeness(form, neighbour)
                for word, cost in spellings.readings(neighbour):
                    yield word, cost + _NEAR + _UNLIKENESS * (1 - alike), alike < _SURE_LIKENESS
        if improved and not spellings.readings(improved):
            yield improved, _UNCONFIRMED, True

    def _by_rule(self, token: str, budget: float) -> Iterator[tuple[str, float]]:
        plain = self._rules.plain(token)
        costs = self._rules.respellings(plain, budget) | {token: 0.0}
        improved = self._rules.improved(plain)
        costs[improved] = min(costs.get(improved, _SURE_RULES), _SURE_RULES)
        forms = list(costs.items())
        if GAP.search(plain):
            cheapest = sorted(forms, key=lambda item: item[1])[:_GAP_FORMS]
            legible = len(GAP.findall(plain)) <= _MOST_ILLEGIBLE * len(plain)
            forms = [(word, cost) for form, cost in cheapest if legible for word in self._spellings.filled(form)]
        for form, cost in forms:
            for word, price in self._spellings.readings(form):
                yield word, cost + price

    def _proper_name(self, token: str) -> Candidate | None:
        lexicon, spellings = self._lexicon, self._spellings
        if spellings.is_standard(token) or lexicon.kind(token) & NAME or spellings.mapped(token):
            return None
        plain, frequency = self._rules.plain(token), lexicon.log_frequency(token)
        if by_rule := [(cost, word) for word, cost in self._by_rule(token, SURE) if cost <= SURE]:
            cost, word = min(by_rule)
            is_name = lexicon.kind(word) & NAME or word in self._names
            # `Iohn` is still met with today, but so is `Peggie`, by right.
            is_dated = frequency == UNKNOWN or (
                word[-1] == plain[-1] and lexicon.log_frequency(word) - frequency > _NAME_MARGIN
            )
            # Several words may fit a gap.
            is_alone = sum(other == cost for other, _ in set(by_rule)) == 1
            return Candidate(word, -cost) if is_name and is_dated and is_alone else None
        # A spelling that people write today is somebody's name, and short names are all alike.
        if frequency > UNKNOWN or len(plain) < _SHORTEST_SEARCHED_NAME or not (found := self._names.nearest(plain)):
            return None
        name, alike = found
        # Another ending or a prefix makes another name: `Cappadocians`, `McGregory`.
        if plain.startswith(name[:-2]) or plain.endswith(name):
            return None
        # Old printers gave capitals to common nouns too.
        rival = self._standardize(token)[0]
        if rival.word != name and not rival.review and rival.word not in self._names:
            return None
        return Candidate(name, alike - 1)
