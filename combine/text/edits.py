"""From a chosen site to an edit: its capitals, its apostrophes and its type."""

from functools import lru_cache

from blockseg.spelling import fold, squeeze, without_accents
from combine.result import Edit
from combine.text.casing import Casing, is_retyped
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

CONFIDENCE_DIGITS = 4
"""Confidences are rounded before they meet a threshold, so that the user can reckon with the reported ones."""
_MOST_ALTERNATIVES = 5
_CACHED_EDIT_TYPES = 2000
_REVIEW_BELOW = 0.5
_SHORTENED = 0.8
"""A token of at most this share of its word's length was shortened on purpose."""


def _letters_and_digits(text: str) -> str:
    return text if text.isalnum() else "".join(filter(str.isalnum, text))


@lru_cache(_CACHED_EDIT_TYPES)
def edit_type(original: str, replacement: str) -> str:
    """After Melero et al., section 2.3.1."""
    token, word = fold(original), fold(replacement)
    if token == word:
        return "spelling" if is_retyped(original, replacement) else "capitalization"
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
    """Turns a site's best candidate into an edit, with the capitals and apostrophes of the text."""

    def __init__(self, casing: Casing) -> None:
        self._casing = casing

    def edit(self, sentence: Sentence, site: ScoredSite, *, counts_tokens: bool) -> Edit | None:
        """None if nothing would change. Its offsets count what the sentence's do: tokens, or else code points."""
        start, end, (best, *alternatives) = site.start, site.end, site.candidates
        token, confidence = sentence.tokens[start], round(best.score, CONFIDENCE_DIGITS)
        replacement, _ = self._casing.write(best.word, sentence, start)
        if replacement == token.written:
            return None
        written = [replacement]
        if others := [other.word for other in alternatives if other.word != token.folded]:
            written += self._casing.write_others(others[:_MOST_ALTERNATIVES], sentence, start)
        if "'" in replacement and self._casing.curls_apostrophes(sentence):
            written = [word.replace("'", "’") for word in written]
        original = token.written if end - start == 1 else " ".join(one.written for one in sentence.tokens[start:end])
        if written[0] == original:
            return None
        kind, review = edit_type(original, replacement), best.review or confidence < _REVIEW_BELOW
        first, length = sentence.offsets[start], end - start if counts_tokens else len(original)
        return Edit(
            first, first + length, original, written[0], confidence, tuple(written[1:]), best.systems, kind, review
        )
