"""Simplified forms of a token, under which spellings are compared.

`fold` gives the form that every system sees. `squeeze`, `without_accents` and `sound_key` each discard more.
"""

import re
import unicodedata

from jellyfish import metaphone

from blockseg._native import squeeze

__all__ = ["LIGATURES", "VOWELS", "fold", "scripts_of", "sound_key", "squeeze", "without_accents"]

VOWELS = frozenset("aeiouyæøœıаеиоуыэюяαεηιουω")
LIGATURES = "ﬀﬁﬂﬃﬄﬅﬆ"
"""Those of print alone. `æ` and `œ` are a matter of spelling."""
# Python would lower `İ` to two code points.
_FOLDED = str.maketrans({"’": "'", "İ": "i"} | {tied: unicodedata.normalize("NFKC", tied) for tied in LIGATURES})
# Tables reserve some control characters, and half of a surrogate pair cannot be passed to a library.
_UNUSABLE = re.compile("[\x00-\x08\ud800-\udfff]")
# Letters that Unicode does not decompose into a plain letter and an accent.
_UNACCENTED = str.maketrans({"ı": "i", "ø": "o", "đ": "d", "ł": "l", "æ": "ae", "ß": "ss"})


def fold(token: str) -> str:
    """The form that systems see: lower case, composed accents, straight apostrophes, no ligatures, single spaces."""
    if token.isascii() and token.isalnum():
        return token if token.islower() else token.lower()  # not a copy, since many are kept
    if token.isascii() and token.isprintable():
        return " ".join(token.lower().split())
    token = _UNUSABLE.sub("\ufffd", token)
    lower = unicodedata.normalize("NFC", token).translate(_FOLDED).lower()
    # Some accents compose only with a small letter, as in Greek `ΐ`.
    return " ".join(unicodedata.normalize("NFC", lower).split())


def without_accents(word: str) -> str:
    if word.isascii():
        return word
    letters = unicodedata.normalize("NFKD", word.translate(_UNACCENTED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def sound_key(word: str) -> str:
    """The Metaphone key. Where Metaphone is silent, as on other alphabets, the letters without doubles."""
    plain = squeeze(without_accents(word), 1)
    return (metaphone(plain) if plain.isascii() else "") or plain


def scripts_of(text: str) -> set[str]:
    """The scripts of its letters, as Unicode's names begin: LATIN, GREEK, CJK. Raised letters count as plain ones."""
    if text.isascii() and text.isalpha():
        return {"LATIN"}
    letters = filter(str.isalpha, unicodedata.normalize("NFKD", text))
    return {unicodedata.name(letter, "UNNAMED").partition(" ")[0] for letter in letters} - {"MODIFIER"}
