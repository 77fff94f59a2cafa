"""The protection of words, which depends on what the model knows and on the sentence."""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum

import numpy as np

from blockseg.lexicon import LISTED, NAME, RARE, Lexicon
from blockseg.spelling import scripts_of
from blockseg.system import System
from combine.text.cache import Cache
from combine.text.memory import Memory
from combine.text.policy import EditPolicy
from combine.text.protection import rules
from combine.text.protection.rules import FIXED, OPEN, Rule
from combine.text.tokens import LOWER, MIXED, TITLE, UPPER, Batch, Sentence, Token

_CACHED_TYPES = 48_000
_KEPT_OFTEN, _WEIGHT_OF_A_CHANGE = 6, 4
"""Training text settles a token that it keeps 6 times, and 24 times more for each time that it changes it."""
_COMMON_PRIOR = -14.5
"""A word that only large dictionaries list is trusted from this log frequency: once in two million words."""
_OPENING_MARKS, _CLOSING_MARKS = tuple('("¿¡«“*'), tuple('.,;:!?)"»”…*')
_MARKS_OF_READY_TOKENS = re.compile(r"""^[("¿¡«“]|[.,;:!?)"»”…-]$|[*/]""")
"""Marks at which the tokenizer would have cut, and which a replacement would drop."""


class Familiarity(IntEnum):
    """What the lexicon and the training pairs say of a token, from the safest to the most doubtful."""

    SETTLED = 0
    REAL_WORD = 1
    """It would be settled, had the training pairs not changed it."""
    REMEMBERED = 2
    """It is no trusted word, and the training pairs changed it."""
    NEW = 3


def has_capitals_of_a_name(sentence: Sentence, position: int) -> bool:
    shape = sentence.tokens[position].shape
    return shape == MIXED or (shape == TITLE and not sentence.starts_at(position))


def _has_edge_punctuation(token: str) -> bool:
    """Ready tokens may carry punctuation, which the systems would drop."""
    return token.startswith(_OPENING_MARKS) or token.endswith(_CLOSING_MARKS)


def _accents(text: str) -> int:
    return sum(map(bool, map(unicodedata.combining, unicodedata.normalize("NFD", text))))


class WordProtection:
    def __init__(self, lexicon: Lexicon, memory: Memory, policy: EditPolicy, systems: Iterable[System]) -> None:
        self._lexicon, self._memory, self._policy, self._systems = lexicon, memory, policy, list(systems)
        self.familiarity = Cache(self._find_familiarity, _CACHED_TYPES)
        self._is_variant = Cache(self._has_right_reading, _CACHED_TYPES)
        own = frozenset(policy.scripts)
        self._is_in_own_script = Cache[str, bool](lambda token: not own or scripts_of(token) <= own, _CACHED_TYPES)

    def familiarities(self, batch: Batch) -> np.ndarray:
        return batch.per_token([self.familiarity[token.folded] for token in batch.types], np.uint8)

    def doubtful(self, batch: Batch) -> np.ndarray:
        """For each token: whether it may change, as far as can be told without its sentence."""
        return (batch.protections != FIXED) & (self.familiarities(batch) != Familiarity.SETTLED)

    def questioned(self, batch: Batch) -> np.ndarray:
        """For each token: whether it is a trusted word that its context may still speak against."""
        is_trusted = (batch.protections == OPEN) & (self.familiarities(batch) <= Familiarity.REAL_WORD)
        return is_trusted & ~batch.isolated & self._policy.questions_words

    def keeps_accents(self, token: str, candidate: str) -> bool:
        """Whether a replacement is allowed, given that a right accent is never taken off."""
        if token.isascii() or _accents(candidate) >= _accents(token):
            return True
        return self._policy.strips_accents and not self._lexicon.kind(token) & LISTED

    def learned_rule(self, sentence: Sentence, position: int) -> Rule:
        """For `--rank learned`, which has the remembered pairs."""
        token = sentence.tokens[position]
        if token.protection == FIXED:
            return token.rule
        familiarity = self.familiarity[token.folded]
        rule = self._form_rule(token)
        if self._policy.questions_words and rule.protection == OPEN and not sentence.isolated:
            # No model can know how a person spells a first name, unless the whole text is in an old spelling.
            is_name = self._name_rule(sentence, position) == rules.PART_OF_NAME
            if is_name and not self._policy.unknown_words_change and not self._memory.teaches(token.folded):
                return rules.PART_OF_NAME
            return rules.QUESTIONED if familiarity <= Familiarity.REAL_WORD else rule
        if familiarity == Familiarity.SETTLED:
            return rules.SETTLED
        if familiarity == Familiarity.NEW and rule.protection != OPEN:
            return rule._replace(protection=FIXED)
        name = self._name_rule(sentence, position)
        if name and familiarity == Familiarity.NEW and name.protection == FIXED:
            return name
        if name == rules.PART_OF_NAME and not self._memory.teaches(token.folded):
            return name
        return rules.REAL_WORD if familiarity == Familiarity.REAL_WORD else rule

    def published_rule(self, sentence: Sentence, position: int) -> Rule:
        """For the papers' rankers. They have no memory and cannot weigh capitals, so any doubt fixes a token."""
        token = sentence.tokens[position]
        if (rule := self._form_rule(token)).protection != OPEN:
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
        if token.isdigit():
            return max(self._policy.least_for_numbers, self._policy.least_for_words)
        return self._policy.least_for_words if all(map(self._lexicon.is_standard, token.split())) else 0.0

    def _form_rule(self, token: Token) -> Rule:
        """The token's own rule, or one that depends on the model."""
        if token.protection != OPEN:
            return token.rule
        if not self._is_in_own_script[token.folded]:
            return rules.OTHER_SCRIPT
        if self._is_variant[token.written]:
            return rules.VARIANT
        if self._policy.questions_words and _MARKS_OF_READY_TOKENS.search(token.folded):
            return rules.INNER_MARKS
        return token.rule

    def _has_right_reading(self, written: str) -> bool:
        readings = self._lexicon.language.readings(written)
        return any(self._is_trusted(word) or self._lexicon.is_standard(word) for word in readings)

    def _name_rule(self, sentence: Sentence, position: int) -> Rule | None:
        token = sentence.tokens[position]
        if not self._policy.names_stay or token.shape == LOWER:
            return None
        if has_capitals_of_a_name(sentence, position):
            return rules.PART_OF_NAME if self._is_first_name(sentence, position) else rules.NAME
        if token.shape == UPPER and not sentence.starts_at(position) and not sentence.shouts():
            return rules.PART_OF_NAME if token.written[1:].isdigit() else rules.ACRONYM  # gate B4
        return None

    def _is_first_name(self, sentence: Sentence, position: int) -> bool:
        """As in `met Wen Jiabao`: two capitalized words, of which the second is no common noun."""
        both = sentence.tokens[position : position + 2]
        if sum(token.shape == TITLE and len(token.written) > 1 for token in both) < 2 or sentence.shouts():
            return False
        return self._lexicon.kind(both[-1].folded) & (LISTED | NAME) != LISTED

    def _find_familiarity(self, token: str) -> Familiarity:
        entries = self._memory.look_up(token)
        changes = [entry for entry in entries if entry.standard != token]
        kept = sum(entry.times for entry in entries if entry.standard == token)
        changed = sum(entry.times for entry in changes)
        if kept >= _KEPT_OFTEN * (1 + _WEIGHT_OF_A_CHANGE * changed) and not any(entry.taught for entry in changes):
            return Familiarity.SETTLED
        if self._is_trusted(token):
            return Familiarity.REAL_WORD if changes else Familiarity.SETTLED
        return Familiarity.REMEMBERED if changes else Familiarity.NEW

    def _is_trusted(self, token: str) -> bool:
        lexicon, settled = self._lexicon, self._policy.settled_words
        if settled == "lexicon":
            return token in lexicon or lexicon.is_standard(token)
        if settled == "none":
            return False
        word = lexicon.language.without_possessive(token)
        kind = lexicon.kind(word)
        return bool(kind & LISTED) and (kind & (NAME | RARE) != RARE or lexicon.log_prior(word) > _COMMON_PRIOR)
