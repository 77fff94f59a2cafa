"""A style of writing, and how it is applied to a standard sentence."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from blockseg.lexicon import Lexicon
from blockseg.spelling import fold
from blockseg.system import Misspeller
from combine.text.examples import Example
from combine.text.protection.rules import OPEN
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import CASELESS, LOWER, TITLE, Sentence, Token
from combine.training.planting.errors import Observed

_USUAL_LENGTH = 6
"""Rates are for a word of this many letters. Longer ones go wrong more often, and shorter ones less."""
_SPREAD = 0.8
"""The standard deviation of the logarithm of a sentence's factor on all rates."""
_RUN_ON, _MOST_RUN_TOGETHER = 0.15, 5
"""The chance that words which ran together take in one more, and the most words that may."""
_SHORTEST_PART = 2
_LONGEST_FRAGMENTS = (5, 16)
"""In tokens: of a heading or a list item, and of a wrapped line."""


class Source(NamedTuple):
    misspell: Misspeller
    rate: float
    """The chance that it is tried on a word."""
    by_length: bool = True
    """Whether the rate grows with the word's length."""


@dataclass(frozen=True)
class Style:
    """All numbers but the factors are probabilities. With the defaults, a sentence stays as it is."""

    sources: Sequence[Source] = ()
    observed: Observed | None = None
    observed_factor: float = 1.0
    run_together: float = 0.0
    """For each two words."""
    split: float = 0.0
    """For each word that is made of two."""
    capitalized_factor: float = 0.3
    """On the rates for a capitalized word, which is mostly a name."""
    any_word: bool = False
    """Words that no dictionary or text vouches for may go wrong too. Where the text is short, most words are such."""
    real_words: bool = True
    """An error of a source may be another standard word."""
    # These are for each sentence, and are no errors to mend.
    lower_cased: float = 0.0
    title_cased: float = 0.0
    upper_cased: float = 0.0
    unpunctuated: float = 0.0
    fragments: float = 0.0
    """Only a stretch of the sentence is written, as in a list item, a heading, or a line of wrapped text."""


class _Planted(NamedTuple):
    token: Token
    answer: str
    """Empty if the token merges into the one before."""


class Planter:
    def __init__(self, tokenizer: Tokenizer, lexicon: Lexicon, rng: random.Random) -> None:
        self._tokenizer, self._lexicon, self._rng = tokenizer, lexicon, rng

    def plant(self, sentence: Sentence, style: Style) -> Example:
        planted = list(self._with_errors(self._restyled(sentence.tokens, style), style))
        answers = [answer for _, answer in planted]
        return Example(Sentence([token for token, _ in planted], range(len(planted))), answers, answers)

    def _restyled(self, tokens: Sequence[Token], style: Style) -> Sequence[Token]:
        rng = self._rng
        if style.fragments and rng.random() < style.fragments:
            length = rng.randint(1, rng.choice(_LONGEST_FRAGMENTS))
            start = rng.randint(0, max(len(tokens) - length, 0))
            tokens = tokens[start : start + length]
        if rng.random() < style.unpunctuated:
            tokens = [token for token in tokens if token.shape != CASELESS or token.folded[:1].isalnum()] or tokens
        for chance, recase in (
            (style.lower_cased, str.lower),
            (style.title_cased, lambda word: word.capitalize() if word.islower() else word),
            (style.upper_cased, self._lexicon.language.upper),
        ):
            if rng.random() < chance:
                return [self._word(recase(token.written)) if token.protection == OPEN else token for token in tokens]
        return tokens

    def _with_errors(self, tokens: Sequence[Token], style: Style) -> Iterator[_Planted]:
        factor, position = self._rng.lognormvariate(-(_SPREAD**2) / 2, _SPREAD), 0
        while position < len(tokens):
            words = []
            for token in tokens[position : position + _MOST_RUN_TOGETHER]:
                is_plain = style.any_word and token.folded.isalpha()
                if token.protection != OPEN or not (is_plain or self._lexicon.is_standard(token.folded)):
                    break
                words.append(token.folded)
            original = tokens[position]
            error, taken = self._error(words, original, style, factor) if words else ("", 1)
            right = " ".join(words[:taken])
            parts = [self._word(part) for part in self._cased(error, original).split()] if error != right else []
            if parts and (len(parts) == 1 or (len(parts), taken) == (2, 1)):
                yield from map(_Planted, parts, [right, ""])
                position += taken
            else:
                yield _Planted(original, original.folded)
                position += 1

    def _error(self, words: Sequence[str], token: Token, style: Style, factor: float) -> tuple[str, int]:
        """What is written for the first of `words`, or the first few, and for how many."""
        rng, word = self._rng, words[0]
        if token.shape == TITLE and len(word) > 1:
            factor *= style.capitalized_factor
        if style.observed:
            for taken in range(min(len(words), 2), 0, -1):
                text = " ".join(words[:taken])
                if rng.random() < factor * style.observed_factor * style.observed.rate(text):
                    return style.observed(text, rng), taken
        for source in style.sources:
            if rng.random() < factor * source.rate * ((len(word) - 1) / (_USUAL_LENGTH - 1) if source.by_length else 1):
                error = fold(source.misspell(word, rng))
                if error != word and " " not in error and (style.real_words or not self._lexicon.is_standard(error)):
                    return error, 1
        if len(words) > 1 and rng.random() < factor * style.run_together:
            taken = 2
            while taken < len(words) and rng.random() < _RUN_ON:
                taken += 1
            return "".join(words[:taken]), taken
        if rng.random() < factor * style.split and (splits := self._splits(word)):
            return rng.choice(splits), 1
        return word, 1

    def _splits(self, word: str) -> list[str]:
        """Into two words that are each commoner than the whole."""
        prior, cuts = self._lexicon.log_prior, range(_SHORTEST_PART, len(word) - _SHORTEST_PART)
        return [f"{word[:cut]} {word[cut:]}" for cut in cuts if min(prior(word[:cut]), prior(word[cut:])) > prior(word)]

    def _cased(self, error: str, original: Token) -> str:
        if original.shape == LOWER:
            return error
        return error.capitalize() if original.shape == TITLE else self._lexicon.language.upper(error)

    def _word(self, written: str) -> Token:
        [token] = self._tokenizer.ready([written]).tokens
        return token
