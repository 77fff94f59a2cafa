"""Tokens and sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from combine import _native
from combine.text.protection.rules import Protection, Rule

LONGEST_SENTENCE = 200
"""In tokens. Longer stretches are cut, which keeps the work on any line linear."""
OBJECT = "\ufffc"
"""The folded form of inline code or a formula. Context models read it as a word that they do not know."""


class Shape(IntEnum):
    """A token's letter case. Saved models hold these numbers."""

    CASELESS = 0
    LOWER = 1
    TITLE = 2
    UPPER = 3
    MIXED = 4


CASELESS, LOWER, TITLE, UPPER, MIXED = SHAPES = tuple(Shape)


def shape_of(written: str) -> Shape:
    return SHAPES[_native.shape_of(written)]


@dataclass(slots=True, eq=False)
class Token:
    """A token apart from its position. The tokenizer shares one among all its occurrences, so never change it."""

    written: str
    folded: str
    shape: Shape
    ends_sentence: bool
    rule: Rule
    """What protects it, whatever its sentence."""
    protection: Protection
    """That of `rule`, repeated here because it is read so often."""

    def under(self, rule: Rule) -> "Token":
        return Token(self.written, self.folded, self.shape, self.ends_sentence, rule, rule.protection)


class Sentence(NamedTuple):
    tokens: Sequence[Token]
    offsets: Sequence[int]
    """Where each token starts: in code points of its text or, for ready tokens, in tokens."""
    isolated: bool = False
    """The tokens come from a list, so that their neighbours mean nothing."""
    is_ascii: bool = False
    """It is known to be, which saves looking at its tokens."""

    def has_curly_apostrophe(self) -> bool:
        return not self.is_ascii and any("’" in token.written for token in self.tokens)

    def starts_at(self, position: int) -> bool:
        """Whether a capital would be usual here: only handles, quotes and the like stand between it and a full stop."""
        return _native.starts_at(self, position)

    def shouts(self) -> bool:
        """Whether it is written mostly in capitals."""
        return _native.shouts(self)

    def has_capitals_of_a_name(self, position: int) -> bool:
        return _native.has_capitals_of_a_name(self, position)
