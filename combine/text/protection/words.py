"""The protection of words, which depends on what the model knows and on the sentence.

This module judges a word's form. native/text/protection.h weighs that with the word's sentence.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from blockseg.lexicon import LISTED, RARE, Lexicon
from blockseg.spelling import scripts_of, squeeze
from blockseg.system import System
from combine import _native
from combine._native import WordRule
from combine.text.analogies import by_analogy
from combine.text.cache import Cache
from combine.text.memory import Memory
from combine.text.policy import EditPolicy
from combine.text.protection import patterns, rules
from combine.text.protection.rules import FIXED, OPEN, Protection, Rule
from combine.text.tokens import CASELESS, LOWER, MIXED, TITLE, UPPER, Sentence, Shape, Token

_CACHED_TYPES = 6_000
_OPENING_MARKS, _CLOSING_MARKS = tuple('("¿¡«“*'), tuple('.,;:!?)"»”…*')
_OF_THE_FORM = (WordRule.BY_FORM, WordRule.FIXED_BY_FORM)
_RULES: dict[WordRule, Rule] = {name: getattr(rules, name.name) for name in WordRule if name not in _OF_THE_FORM}


class FormFacts(NamedTuple):
    """What holds for a token in any sentence."""

    protection: Protection
    has_analogy: bool
    """One of the model's analogies applies to it."""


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
        self._scripts = frozenset(policy.scripts)
        self._form_rules = Cache(self._form_rule, _CACHED_TYPES)
        self._has_analogy = Cache[str, bool](lambda word: bool(by_analogy(word, policy.analogies)), _CACHED_TYPES)
        self.compiled_policy = _native.Policy(policy)
        self.known_words = _native.KnownWords(lexicon.compiled, memory.compiled, self.compiled_policy)
        self.compiled = _native.WordProtection(
            known=self.known_words,
            protections={name: rule.protection for name, rule in _RULES.items()},
            open_shapes=self._open_shapes(),
            policy=self.compiled_policy,
        )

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
        name = self.compiled.rule_at(sentence, position, self.form(token))
        if name not in _OF_THE_FORM:
            return _RULES[name]
        rule = self._form_rules[token]
        return rule if name == WordRule.BY_FORM else rule._replace(protection=FIXED)

    def form(self, token: Token) -> FormFacts:
        has_analogy = bool(self._policy.analogies) and self._has_analogy[token.folded]
        return FormFacts(self._form_rules[token].protection, has_analogy)

    def published_rule(self, sentence: Sentence, position: int) -> Rule:
        """For the papers' rankers. They have no memory and cannot weigh capitals, so any doubt fixes a token."""
        token = sentence.tokens[position]
        if (rule := self._form_rules[token] if token.protection == OPEN else token.rule).protection != OPEN:
            return rule._replace(protection=FIXED)
        if _has_edge_punctuation(token.folded):
            return rules.INNER_MARKS._replace(protection=FIXED)
        if (name := self.compiled.name_rule(sentence, position)) is not None:
            return _RULES[name]._replace(protection=FIXED)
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

    def _open_shapes(self) -> Sequence[Shape]:
        """Those in which `form` has nothing to say of a word of ASCII letters, so that compiled code need not ask."""
        if self._policy.analogies or (self._scripts and "LATIN" not in self._scripts):
            return ()
        return (LOWER,) if self._lexicon.language.lost_in_capitals else (CASELESS, LOWER, TITLE, UPPER)

    def _is_identifier(self, token: Token) -> bool:
        """`nItems` is one. `tHier` was typed with caps lock on, and `YouTybe` is a slip for a name of that form."""
        if not patterns.is_identifier(token.written):
            return False
        lexicon, rest = self._lexicon, token.written[1:]
        if rest.istitle():
            return lexicon.is_standard(token.folded[1:])
        near = (lexicon.words[index] for index, _ in lexicon.edit_index.near(token.folded, 1))
        return not any(map(patterns.is_identifier, map(lexicon.written, near)))

    def _form_rule(self, token: Token) -> Rule:
        """The token's own rule, or one that depends on the model."""
        if token.protection != OPEN:
            return token.rule
        if self._scripts and not scripts_of(token.folded) <= self._scripts:
            return rules.OTHER_SCRIPT
        # Old print has no identifiers, but it has stray capitals.
        if token.shape == MIXED and not self._policy.unknown_words_change and self._is_identifier(token):
            return rules.IDENTIFIER
        for word in self._lexicon.language.readings(token.written):
            if self.known_words.is_trusted(word) or self._lexicon.is_standard(word):
                return rules.VARIANT
        return (
            rules.INNER_MARKS
            if self._policy.judges_standard_words and _would_have_been_cut(token.folded)
            else token.rule
        )
