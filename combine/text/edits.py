"""From a ranker's choice to an edit: its capitals, its apostrophes and its type."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from blockseg.candidate import Candidate
from blockseg.spelling import fold, squeeze, without_accents
from combine.result import Edit
from combine.text.casing import Casing
from combine.text.tokens import Sentence

CONFIDENCE_DIGITS = 4
"""Confidences are rounded before they meet a threshold, so that the user can reckon with the reported ones."""
_MOST_ALTERNATIVES = 5
_CACHED_EDIT_TYPES = 2000
_REVIEW_BELOW = 0.5
_SHORTENED = 0.8
"""A token of at most this share of its word's length was shortened on purpose."""


class Choice(NamedTuple):
    """The tokens `start:end` of a sentence become `best`. Words are folded."""

    start: int
    end: int
    best: Candidate
    confidence: float
    alternatives: Sequence[str] = ()


def _letters_and_digits(text: str) -> str:
    return text if text.isalnum() else "".join(filter(str.isalnum, text))


@lru_cache(_CACHED_EDIT_TYPES)
def edit_type(original: str, replacement: str) -> str:
    """After Melero et al., section 2.3.1."""
    token, word = fold(original), fold(replacement)
    if token == word:
        return "capitalization"
    token, word = without_accents(token), without_accents(word)
    if token == word:
        return "accent"
    token, word = _letters_and_digits(token), _letters_and_digits(word)
    if token == word:
        return "spacing"
    # As in the paper, a repeated letter counts as a spelling error, since intent cannot be told from a slip.
    token, word = squeeze(token, 1), squeeze(word, 1)
    shortened = len(token) <= _SHORTENED * len(word) or (word.endswith("ing") and token == word[:-1])
    return "informal" if shortened or any(map(str.isdigit, token)) else "spelling"


class EditWriter:
    """Turns a ranker's choices into edits, with the capitals and apostrophes of the text."""

    def __init__(self, casing: Casing, threshold: float) -> None:
        self._casing = casing
        self._threshold = threshold

    def edit(self, sentence: Sentence, choice: Choice, *, counts_tokens: bool) -> Edit | None:
        """None if nothing would change. Its offsets count what the sentence's do: tokens, or else code points."""
        start, end, best, confidence, alternatives = choice
        token = sentence.tokens[start]
        replacement, case_confidence = self._casing.write(best.word, sentence, start)
        confidence = round(case_confidence if best.word == token.folded else confidence, CONFIDENCE_DIGITS)
        if replacement == token.written or confidence < self._threshold:
            return None
        written = [replacement]
        if others := [word for word in alternatives if word != token.folded]:
            written += self._casing.write_others(others[:_MOST_ALTERNATIVES], sentence, start)
        if "'" in replacement and sentence.has_curly_apostrophe():
            written = [word.replace("'", "’") for word in written]
        original = token.written if end - start == 1 else " ".join(one.written for one in sentence.tokens[start:end])
        if written[0] == original:
            return None
        kind, review = edit_type(original, replacement), best.review or confidence < _REVIEW_BELOW
        first, length = sentence.offsets[start], end - start if counts_tokens else len(original)
        return Edit(
            first, first + length, original, written[0], confidence, tuple(written[1:]), best.systems, kind, review
        )
