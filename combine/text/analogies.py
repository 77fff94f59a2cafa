"""Patterns of change that no system can learn, and that a model extends to any token of the right form.

The systems rewrite a few letters at a time, and mostly into known words. So they do not propose `anak-anak` for `anak2`
or `ja` for `jajjajaj`, however many such pairs they were trained on. A model's policy names the patterns that its
labels showed, and what these give for a token goes to the ranker as a hint. training/analogies.py chooses them.
"""

import unicodedata
from collections.abc import Callable, Iterable

from blockseg.spelling import VOWELS

_INSIDE_WORDS = "'-._"
_BEFORE_WORDS = "#@"


def _doubled(token: str, sign: str) -> str:
    """`anak2` is `anak-anak`, and `besar2nya` is `besar-besarnya`."""
    word, found, ending = token.partition(sign)
    return f"{word}-{word}{ending}" if found and len(word) > 1 and (word + ending).isalpha() else token


def _laugh(token: str, answer: str) -> str:
    """With the answer `ja`, `jajjajaj` is `ja` and `jejej` is `je`."""
    consonant, vowel = sorted(set(answer), key=VOWELS.__contains__)
    others = set(token) - {consonant}
    if len(others) != 1 or (own := others.pop()) not in VOWELS:
        return token
    return answer.replace(vowel, own) if max(token.count(consonant + own), token.count(own + consonant)) > 1 else token


def _marks_apart(token: str, _: str) -> str:
    """A token file's `(ok😂` is `( ok 😂`. In plain text such marks are tokens of their own already."""
    pieces, was_mark = [], False
    for character in token:
        category = unicodedata.category(character)
        is_mark = category[0] in "PS" and character not in _INSIDE_WORDS
        if category in ("Mn", "Cf", "Sk"):  # part of a letter or of an emoji
            pieces.append(character)
        else:
            pieces.append(" " + character if is_mark or was_mark else character)
            was_mark = is_mark and character not in _BEFORE_WORDS
    return " ".join("".join(pieces).split())


PATTERNS: dict[str, Callable[[str, str], str]] = {
    "doubled": _doubled,
    "laugh": _laugh,
    "marks-apart": _marks_apart,
}
"""Each takes a folded token and a detail, and returns the token itself where it does not apply."""


def is_analogy(text: object) -> bool:
    """An analogy is the name of a pattern and, after a space, the detail if it needs one."""
    if not isinstance(text, str):
        return False
    name, _, detail = text.partition(" ")
    if name == "laugh":
        return len(set(detail)) == 2 and len(set(detail) & VOWELS) == 1
    return name in PATTERNS and bool(detail) == (name == "doubled")


def by_analogy(token: str, analogies: Iterable[str]) -> list[str]:
    """What they make of a folded token, other than itself."""
    answers = (PATTERNS[name](token, detail) for name, _, detail in (one.partition(" ") for one in analogies))
    return [answer for answer in dict.fromkeys(answers) if answer != token]
