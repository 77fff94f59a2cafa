"""Takes a token through the maps, the rules and the search for the nearest spelling.

`_readings` scores what each of those steps proposes, by a cost and the word's prior, and `_standardize` sorts it.
`settle` answers apart from that list, where a word class or a capital letter decides, and for illegible letters.
"""

from collections.abc import Iterator, Mapping, Sequence

from blockseg.candidate import Candidate
from blockseg.lexicon import NAME, RARE, UNKNOWN, Lexicon
from blockseg.spelling import fold
from blockseg.system import System
from spell.historical.names import Names
from spell.historical.rules import MAX_SURE_COST, Rules
from spell.historical.similarity import similarity
from spell.historical.spellings import GAP, GAP_MARKERS, Spellings

_MAX_TOKEN_LENGTH = 48
"""Letters. A longer token gets no candidates."""

# Costs, on the scale of the rules' own.
_PRIOR_WEIGHT = 0.2
"""Multiplies the word's log prior."""
_UNCHANGED_COST, _MAPPED_COST = -20.0, -10.0
"""For a standard spelling that no map changes, and for a map's answer. Both come before what rules find."""
_MAP_SHARE_WEIGHT = 4
"""Multiplies the negative log of the share of a variant's uses that have this answer."""
_WORD_CLASS_COST = 2.0
"""For a spelling that is right in some word class."""
_RULE_BUDGET = 6.0
"""The most that the rules applied to one token may cost."""
_MAX_SURE_RULES_COST = 2.0
"""The most that the sure rules cost together."""
_NEIGHBOUR_COST, _DISSIMILARITY_COST = 3.0, 10.0
"""A near spelling costs the first, plus the second times (1 - similarity)."""
_UNCONFIRMED_COST = 4.5
"""For what the sure rules give, when no list has it."""

_MAX_GAP_FORMS = 8
"""Only this many of the cheapest respellings have their gaps filled."""
_MAX_ILLEGIBLE_SHARE = 0.6
"""With a larger share of gap markers among its letters, a token's gaps are not filled."""
_REVIEW_SIMILARITY = 0.75
"""A near spelling that is less similar is marked for review."""
_MIN_SEARCHED_NAME_LENGTH = 8
"""Letters. Shorter names are too much alike to search among."""
_NAME_ENDING_LENGTH = 2
"""Letters. A token that differs from a name only from these last ones on is taken for another name."""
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
        return [self._standardize(token)[:top] if 0 < len(token) <= _MAX_TOKEN_LENGTH else [] for token in tokens]

    def settle(self, written: str, *, starts_sentence: bool, word_class: str | None) -> Candidate | None:
        token = fold(written)
        plain = token if token.isascii() and token.isalpha() else self._rules.plain(token)
        if GAP.search(token):
            return self._restored(token)
        if word_class and (standard := self._word_classes.get(plain, {}).get(word_class)):
            return Candidate(standard, 0.0)
        if written[:1].isupper() and word_class in (None, "PROPN", "NOUN", "X") and len(token) <= _MAX_TOKEN_LENGTH:
            return self._proper_name(token)
        return None

    def _standardize(self, token: str) -> list[Candidate]:
        best: dict[str, Candidate] = {}
        for candidate in sorted(self._readings(token), key=lambda candidate: (-candidate.score, candidate.word)):
            best.setdefault(candidate.word, candidate)
        return list(best.values())

    def _candidate(self, word: str, cost: float, *, review: bool = False) -> Candidate:
        return Candidate(word, _PRIOR_WEIGHT * self._spellings.prior(word) - cost, review=review)

    def _readings(self, token: str) -> Iterator[Candidate]:
        """The standard spellings that each step proposes. One may come up several times."""
        spellings, candidate, plain = self._spellings, self._candidate, self._rules.plain(token)
        improved = self._rules.improved(plain)
        for form in dict.fromkeys((token, plain)):
            mapped = spellings.mapped(form)
            yield from (candidate(word, _MAPPED_COST + _MAP_SHARE_WEIGHT * cost) for word, cost in mapped)
            if not mapped and spellings.is_settled(form):
                yield candidate(form, _UNCHANGED_COST)
        yield from (candidate(word, _WORD_CLASS_COST) for word in self._word_classes.get(plain, {}).values())
        yield from (candidate(word, cost) for word, cost in self._by_rule(token, _RULE_BUDGET))
        for form in dict.fromkeys((improved, plain)):
            for neighbour in spellings.near(form):
                closeness = similarity(form, neighbour)
                for word, cost in spellings.readings(neighbour):
                    total = cost + _NEIGHBOUR_COST + _DISSIMILARITY_COST * (1 - closeness)
                    yield candidate(word, total, review=closeness < _REVIEW_SIMILARITY)
        if improved and not spellings.readings(improved):
            yield candidate(improved, _UNCONFIRMED_COST, review=True)

    def _by_rule(self, token: str, budget: float) -> Iterator[tuple[str, float]]:
        plain = self._rules.plain(token)
        costs = self._rules.respellings(plain, budget) | {token: 0.0}
        improved = self._rules.improved(plain)
        costs[improved] = min(costs.get(improved, _MAX_SURE_RULES_COST), _MAX_SURE_RULES_COST)
        forms = list(costs.items())
        if GAP.search(plain):
            cheapest = sorted(costs, key=costs.__getitem__)[:_MAX_GAP_FORMS]
            legible = len(GAP.findall(plain)) <= _MAX_ILLEGIBLE_SHARE * len(plain)
            forms = [(word, costs[form]) for form in cheapest if legible for word in self._spellings.filled(form)]
        for form, cost in forms:
            for word, reading_cost in self._spellings.readings(form):
                yield word, cost + reading_cost

    def _restored(self, token: str) -> Candidate:
        """The one word that fits a token with illegible letters. If several do, or none, the token as it is."""
        as_written = Candidate(token, 0.0)
        if len(token) > _MAX_TOKEN_LENGTH:
            return as_written
        fitting = {word for word, _ in self._by_rule(token, _MAX_SURE_RULES_COST)}
        # What could not be read at the edge of a whole word is often a punctuation mark or a speck.
        bare = token.strip(GAP_MARKERS)
        if len(fitting) != 1 or (bare != token and any(self._by_rule(bare, _MAX_SURE_RULES_COST))):
            return as_written
        # If only a rare word fits, the right one is as likely to be missing from the lexicon.
        word = fitting.pop()
        return as_written if self._lexicon.kind(word) & RARE else Candidate(word, 0.0)

    def _proper_name(self, token: str) -> Candidate | None:
        lexicon, spellings = self._lexicon, self._spellings
        if spellings.is_standard(token) or lexicon.kind(token) & NAME or spellings.mapped(token):
            return None
        plain, frequency = self._rules.plain(token), lexicon.log_frequency(token)
        if by_rule := [(cost, word) for word, cost in self._by_rule(token, MAX_SURE_COST) if cost <= MAX_SURE_COST]:
            cost, word = min(by_rule)
            is_name = lexicon.kind(word) & NAME or word in self._names
            # `Iohn` is still met with today, but so is `Peggie`, by right.
            is_dated = frequency == UNKNOWN or (
                word[-1] == plain[-1] and lexicon.log_frequency(word) - frequency > _NAME_MARGIN
            )
            # The rules may give several names at one cost.
            is_alone = sum(other == cost for other, _ in set(by_rule)) == 1
            return Candidate(word, -cost) if is_name and is_dated and is_alone else None
        # A spelling that people write today is somebody's name, and short names are all alike.
        if frequency > UNKNOWN or len(plain) < _MIN_SEARCHED_NAME_LENGTH or not (found := self._names.nearest(plain)):
            return None
        name = found.name
        # Another ending or a prefix makes another name: `Cappadocians`, `McGregory`.
        if plain.startswith(name[:-_NAME_ENDING_LENGTH]) or plain.endswith(name):
            return None
        # Old printers gave capitals to common nouns too.
        rival = self._standardize(token)[0]
        if rival.word != name and not rival.review and rival.word not in self._names:
            return None
        return Candidate(name, found.similarity - 1)
