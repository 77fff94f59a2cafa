"""From a chosen site to an edit: its capitals, its apostrophes and its type."""

from collections.abc import Iterable
from functools import lru_cache

from blockseg.errors import InputError
from blockseg.spelling import fold, squeeze, without_accents
from combine.result import Edit
from combine.text.casing import Casing, is_retyped
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

VARIETY = "variety"
"""The kind of an edit that only --spelling asks for, and the system that proposes it."""
KINDS = ("spelling", "informal", "spacing", "capitalization", "accent", "punctuation", VARIETY)
"""The values of `Edit.type`."""
CONFIDENCE_DIGITS = 4
"""Confidences are rounded before they meet a threshold, so that the user can reckon with the reported ones."""
_MOST_ALTERNATIVES = 5
_CACHED_EDIT_TYPES = 2000
_REVIEW_BELOW = 0.5
_SHORTENED = 0.8
"""A token of at most this share of its word's length may have been shortened on purpose."""
_MUCH_SHORTENED = 0.7
"""One of at most this share surely was."""
_LONGEST_RESPELLING = 3
_VOWELS = frozenset("aeiouy")


def _letters_and_digits(text: str) -> str:
    return text if text.isalnum() else "".join(filter(str.isalnum, text))


@lru_cache(_CACHED_EDIT_TYPES)
def edit_type(original: str, replacement: str) -> str:
    """After Melero et al., section 2.3.1, but with punctuation apart from spacing."""
    token, word = fold(original), fold(replacement)
    if token == word:
        return "spelling" if is_retyped(original, replacement) else "capitalization"
    token, word = without_accents(token), without_accents(word)
    if token == word:
        return "accent"
    if "".join(token.split()) == "".join(word.split()):
        return "spacing"
    gains_words = word.count(" ") > token.count(" ")
    token, word = _letters_and_digits(token), _letters_and_digits(word)
    if token == word:
        return "punctuation"
    # As in the paper, a repeated letter counts as a spelling error, since intent cannot be told from a slip.
    token, word = squeeze(token, 1), squeeze(word, 1)
    is_informal = any(map(str.isdigit, token)) or _is_shortened_on_purpose(token, word, gains_words=gains_words)
    return "informal" if is_informal else "spelling"


def _is_shortened_on_purpose(token: str, word: str, *, gains_words: bool) -> bool:
    """As `pls`, `goin`, `wanna` and `luv` are. `wich` and `convient` have only lost a letter or two."""
    if word.endswith("ing") and token == word[:-1]:
        return True
    if len(token) > _SHORTENED * len(word):
        return False
    if gains_words or len(token) <= _MUCH_SHORTENED * len(word) or _VOWELS.isdisjoint(token):
        return True
    letters = iter(word)
    only_drops_letters = all(letter in letters for letter in token)
    is_clipped = len(word) - len(token) > 1 and (word.startswith(token) or word.endswith(token))
    return is_clipped or (len(token) <= _LONGEST_RESPELLING and not only_drops_letters)


def checked_kinds(kinds: str | Iterable[str]) -> tuple[str, ...]:
    """The kinds in their usual order. Raises `InputError` for none, or for an unknown one."""
    given = {kinds} if isinstance(kinds, str) else set(kinds)
    if (unknown := given.difference(KINDS)) or not given:
        fault = f"unknown kind of edit '{min(map(str, unknown))}'" if unknown else "no kind of edit is given"
        raise InputError(f"{fault}; for --only, choose from {', '.join(KINDS)}")
    return tuple(kind for kind in KINDS if kind in given)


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
        kind = VARIETY if VARIETY in best.systems else edit_type(original, replacement)
        review = best.review or confidence < _REVIEW_BELOW
        first, length = sentence.offsets[start], end - start if counts_tokens else len(original)
        return Edit(
            first, first + length, original, written[0], confidence, tuple(written[1:]), best.systems, kind, review
        )
