"""Tokens, sentences, and the arrays that a batch of them becomes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain
from typing import NamedTuple

import numpy as np

from combine.text.protection.rules import FIXED, KEPT, OPEN, REPLACED, Protection, Rule

LONGEST_SENTENCE = 200
"""In tokens. Longer stretches are cut, which keeps the work on any line linear."""


class Shape(IntEnum):
    """A token's letter case. Saved models hold these numbers."""

    CASELESS = 0
    LOWER = 1
    TITLE = 2
    UPPER = 3
    MIXED = 4


CASELESS, LOWER, TITLE, UPPER, MIXED = Shape


def shape_of(written: str) -> Shape:
    if written.islower():
        return LOWER
    if written.isupper():
        return UPPER if len(written) > 1 else TITLE
    if written == written.lower():
        return CASELESS
    return TITLE if written[0].isupper() and written[1:] == written[1:].lower() else MIXED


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


class Sentence(NamedTuple):
    tokens: Sequence[Token]
    offsets: Sequence[int]
    """Where each token starts: in code points of its text or, for ready tokens, in tokens."""
    isolated: bool = False
    """The tokens come from a list, so that their neighbours mean nothing."""

    def starts_at(self, position: int) -> bool:
        """Whether a capital would be usual here: only handles, quotes and the like stand between it and a full stop."""
        for before in range(position - 1, -1, -1):
            token = self.tokens[before]
            is_word = token.protection != FIXED or token.rule in (KEPT, REPLACED)
            if token.ends_sentence or is_word or token.written in ",;&":
                return token.ends_sentence or self.isolated
        return True

    def shouts(self) -> bool:
        """Whether it is written mostly in capitals."""
        shapes = [token.shape for token in self.tokens if token.protection == OPEN and len(token.written) > 1]
        return 2 * shapes.count(UPPER) > len(shapes)


class Batch:
    """Sentences laid end to end, as arrays with one item for each token.

    Most tokens recur, so a fact about a token is computed once for each of `types` and spread with `per_token`.
    """

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.sentences = sentences
        self.tokens = list(chain.from_iterable(sentence.tokens for sentence in sentences))
        self.types = list(dict.fromkeys(self.tokens))
        numbers = {token: number for number, token in enumerate(self.types)}
        self.type_numbers = np.fromiter(map(numbers.__getitem__, self.tokens), np.intp, len(self.tokens))
        self.offsets = np.fromiter(chain.from_iterable(sentence.offsets for sentence in sentences), np.intp)
        self.shapes = self.per_token([token.shape for token in self.types], np.uint8)
        self.protections = self.per_token([token.protection for token in self.types], np.uint8)
        lengths = [len(sentence.tokens) for sentence in sentences]
        self.bounds = np.cumsum([0, *lengths])
        """Sentence n has the tokens `bounds[n]:bounds[n + 1]`."""
        self.sentence_numbers = np.repeat(np.arange(len(sentences)), lengths)
        self.isolated = np.array([sentence.isolated for sentence in sentences], bool)[self.sentence_numbers]

    def per_token(self, per_type: Sequence[object], dtype: type) -> np.ndarray:
        return np.array(per_type, dtype)[self.type_numbers]

    def per_sentence(self, per_token: np.ndarray) -> np.ndarray:
        """The sum over each sentence."""
        return np.bincount(self.sentence_numbers, per_token, len(self.sentences))

    def locate(self, index: int) -> tuple[Sentence, int]:
        """The sentence of the batch's token number `index`, and its position there."""
        number = self.sentence_numbers.item(index)
        return self.sentences[number], index - self.bounds.item(number)
