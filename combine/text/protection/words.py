"""The protection of words, which depends on what the model knows and on the sentence."""

import unicodedata
from collections.abc import Iterable
from enum import IntEnum

from blockseg.lexicon import LISTED, NAME, RARE, Lexicon
from blockseg.spelling import scripts_of, squeeze
from blockseg.system import System
from combine._native import KnownWords
from combine.text.analogies import by_analogy
from combine.text.cache import Cache
from combine.text.memory import Memory
from combine.text.policy import SETTLED_WORDS, EditPolicy
from combine.text.protection import rules
from combine.text.protection.rules import FIXED, OPEN, Rule
from combine.text.tokens import LOWER, MIXED, TITLE, UPPER, Sentence, Token

_CACHED_TYPES = 6_000
_OPENING_MARKS, _CLOSING_MARKS = tuple('("¿¡«“*'), tuple('.,;:!?)"»”…*')


class Familiarity(IntEnum):
    """What the lexicon and the training pairs say of a token, safest first. native/familiarity.h decides it."""

    SETTLED = 0
    REAL_WORD = 1
    """It would be settled, had the training pairs not changed it."""
    REMEMBERED = 2
    """It is no trusted word, and the training pairs changed it."""
    NEW = 3


def has_capitals_of_a_name(sentence: Sentence, position: int) -> bool:
    shape = sentence.tokens[position].shape
    return shape == MIXED or (shape == TITLE and not sentence.starts_at(position))


def drops_number(token: str, candidate: str) -> bool:
    """As `september` does for `6september`. No reader could restore it."""
    return token != candidate == token.lstrip("0123456789")


def _has_edge_punctuation(token: str) -> bool:
    """Ready tokens may carry punctuation, which the systems would drop."""
    return token.startswith(_OPENING_MARKS) or token.endswith(_CLOSING_MARKS)


def _would_have_been_cut(token: str) -> bool:
    """Whether a ready token has a mark at which the tokenizer cuts."""
    if token.isalnum():
        return False
    return _has_edge_punctuation(token) or token.endswith("-") or "*" in token or "/" in token


def _accents(text: str) -> int:
    return sum(map(bool, map(unicodedata.combining, unicodedata.normalize("NFD", text))))


class WordProtection:
    def __init__(self, lexicon: Lexicon, memory: Memory, policy: EditPolicy, systems: Iterable[System]) -> None:
        self._lexicon, self._memory, self._policy, self._systems = lexicon, memory, policy, list(systems)
        self.known_words = KnownWords(lexicon.compiled, memory.compiled, SETTLED_WORDS.index(policy.settled_words))
        self._scripts = frozenset(policy.scripts)
        self._known = Cache(self._look_up, _CACHED_TYPES)

    def keeps_accents(self, token: str, candidate: str) -> bool:
        """Whether a replacement is allowed, given that a right accent is never taken off."""
        is_flooded = squeeze(token, 2) != token  # `jamááás` has only one accent
        if token.isascii() or _accents(candidate) >= _accents(squeeze(token, 1) if is_flooded else token):
            return True
        return self._policy.strips_accents and not self._lexicon.kind(token) & LISTED

    def learned_rule(self, sentence: Sentence, position: int) -> Rule:
        """For `--rank learned`, which has the remembered pairs."""
        token = sentence.tokens[position]
        if token.protection == FIXED:
            return token.rule
        rule, familiarity = self._known[token]
        # No model can know how a person spells a first name.
        is_part_of_name = self._is_part_of_name(token, sentence, position) and not self._memory.teaches(token.folded)
        if self._policy.questions_words and rule.protection == OPEN and not sentence.isolated:
            # In an old spelling, though, names are spelled like all other words.
            if is_part_of_name and not self._policy.unknown_words_change:
                return rules.PART_OF_NAME
            return rules.QUESTIONED if familiarity <= Familiarity.REAL_WORD else rule
        if familiarity == Familiarity.SETTLED:
            return rules.SETTLED
        if familiarity == Familiarity.NEW and rule.protection != OPEN:
            return rule._replace(protection=FIXED)
        name = self._name_rule(sentence, position)
        if name and (is_part_of_name or (familiarity == Familiarity.NEW and name.protection == FIXED)):
            return name
        return rules.REAL_WORD if familiarity == Familiarity.REAL_WORD else rule

    def published_rule(self, sentence: Sentence, position: int) -> Rule:
        """For the papers' rankers. They have no memory and cannot weigh capitals, so any doubt fixes a token."""
        token = sentence.tokens[position]
        if (rule := self._known[token][0] if token.protection == OPEN else token.rule).protection != OPEN:
            return rule._replace(protection=FIXED)
        if _has_edge_punctuation(token.folded):
            return rules.INNER_MARKS._replace(protection=FIXED)
        if name := self._name_rule(sentence, position):
            return name._replace(protection=FIXED)
        starts = sentence.starts_at(position)
        if any(system.protects(token.written, starts_sentence=starts) for system in self._systems):
            return rules.SYSTEM
        return token.rule

    def is_common(self, token: str) -> bool:
        """Whether the papers' rankers take the token for right without asking the systems."""
        lexicon = self._lexicon
        if self._policy.first_choice_decides:
            return False
        # Where there is a full dictionary, it takes more than one sighting in standard text to vouch for a word.
        if self._policy.settled_words == "dictionary":
            return lexicon.kind(lexicon.language.without_possessive(token)) & (LISTED | RARE) == LISTED
        return lexicon.is_standard(token)

    def least_confidence(self, token: str) -> float:
        """What it takes to change one token, or two with a space between them, unless the user sets a threshold."""
        least = self._policy.least_for_words
        if token.isdigit():
            least = max(self._policy.least_for_numbers, least)
        elif least and not all(map(self._lexicon.is_standard, token.split())):
            return 0.0
        return least if least and not self._memory.teaches(token) else 0.0

    def _look_up(self, token: Token) -> tuple[Rule, int]:
        """Its rule and its `Familiarity`, whatever its sentence."""
        familiarity, analogies = self.known_words.familiarity(token.folded), self._policy.analogies
        if analogies and familiarity == Familiarity.NEW and by_analogy(token.folded, analogies):
            familiarity = Familiarity.REMEMBERED
        return self._form_rule(token), familiarity

    def _form_rule(self, token: Token) -> Rule:
        """The token's own rule, or one that depends on the model."""
        if token.protection != OPEN:
            return token.rule
        if self._scripts and not scripts_of(token.folded) <= self._scripts:
            return rules.OTHER_SCRIPT
        for word in self._lexicon.language.readings(token.written):
            if self.known_words.is_trusted(word) or self._lexicon.is_standard(word):
                return rules.VARIANT
        return rules.INNER_MARKS if self._policy.questions_words and _would_have_been_cut(token.folded) else token.rule

    def _name_rule(self, sentence: Sentence, position: int) -> Rule | None:
        token = sentence.tokens[position]
        if not self._policy.names_stay or token.shape == LOWER:
            return None
        if self._is_part_of_name(token, sentence, position):
            return rules.PART_OF_NAME
        if has_capitals_of_a_name(sentence, position):
            return rules.NAME
        is_acronym = token.shape == UPPER and not sentence.starts_at(position) and not sentence.shouts()
        return rules.ACRONYM if is_acronym else None

    def _is_part_of_name(self, token: Token, sentence: Sentence, position: int) -> bool:
        """As in `gate B4` and `met Wen Jiabao`."""
        if token.shape == LOWER or not self._policy.names_stay:
            return False
        has_form = token.written[1:].isdigit() if token.shape == UPPER else self._is_first_name(sentence, position)
        return has_form and not sentence.starts_at(position) and not sentence.shouts()

    def _is_first_name(self, sentence: Sentence, position: int) -> bool:
        """It begins two capitalized words, of which the second is no common noun."""
        both = sentence.tokens[position : position + 2]
        if sum(token.shape == TITLE and len(token.written) > 1 for token in both) < 2:
            return False
        return self._lexicon.kind(both[-1].folded) & (LISTED | NAME) != LISTED
