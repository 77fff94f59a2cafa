"""Finds the code page of text that is not UTF-8, if its language makes that clear.

Each language lists the code pages that its writers have used, the commonest first. Read in a wrong one, text shows
what no writer would type: `didnÕt`, `f³r`, `Ïðèâåò`. The page that shows none of that is taken. Of several, the one
with the fewest letters from outside the language's alphabet wins, and then the commonest.
"""

import re
import unicodedata
from typing import NamedTuple

from blockseg.languages import Language

_MOST_ODD_SHARE = 0.02
"""Of the characters outside ASCII. Long files have a few oddities in any code page."""
_LONGEST_ACCENTED_RUN = 3
"""Of Latin letters. Those that a profile lists for its language do not count."""
_INSIDE_WORDS = "’‘´–—…·\xad\xa0"
"""The marks that stand between letters."""
_BESIDE_WORDS = _INSIDE_WORDS + "“”„«»‹›•°®©™²³£€¥¢§¡¿×±½¼¾"
_BEFORE_WORDS = _BESIDE_WORDS + "‚"
_ON_THEIR_OWN = _BEFORE_WORDS + "ªºµ†‡‰¶÷№"
_UNUSUAL = re.compile(r"[^\x00-\x7f]+")
_MARK_SALAD = re.compile(r"[^\w\s“”„«»‘’…–—•]{3}")
"""Three symbols in a row, as the two-byte letters of Chinese and Japanese give."""
_UTF8_SIGN = re.compile(rb"[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe2\xf0][\x80-\xbf]{2}")
"""A Latin or Cyrillic letter, a punctuation mark or an emoji in UTF-8."""


class _Reading(NamedTuple):
    oddities: int
    foreign_letters: int
    rank: int
    code_page: str


def clear_code_page(sample: bytes, language: Language) -> str | None:
    readings = []
    for rank, code_page in enumerate(language.code_pages):
        try:
            text = sample.decode(code_page)
        except UnicodeDecodeError:
            continue
        runs = list(_UNUSUAL.finditer(f" {text} "))
        oddities = sum(_oddities(run, language.letters) for run in runs)
        unusual = "".join(run[0] for run in runs)
        foreign = sum(letter.isalpha() and letter.lower()[0] not in language.letters for letter in unusual)
        if oddities <= _MOST_ODD_SHARE * len(unusual):
            readings.append(_Reading(oddities, foreign if language.letters else 0, rank, code_page))
    return min(readings).code_page if readings else None


def first_utf8_line(content: bytes) -> int | None:
    """The offset of a line that is clearly UTF-8."""
    if _UTF8_SIGN.search(content):
        offset = 0
        for line in content.splitlines(keepends=True):
            if _UTF8_SIGN.search(line) and "\ufffd" not in line.decode(errors="replace"):
                return offset
            offset += len(line)
    return None


def _oddities(run: re.Match[str], own_letters: str) -> int:
    """In a run of characters outside ASCII, which has a character on either side."""
    text, accented = run.string, 0
    count = len(_MARK_SALAD.findall(run[0]))
    for place in range(*run.span()):
        before, character, after = text[place - 1], text[place], text[place + 1]
        name = unicodedata.name(character, "")
        if not name or character in "ƒˆ˜ﬁﬂ":
            count += 1
        elif name.startswith("LATIN"):
            accented += character.lower() not in own_letters
            is_stray_capital = character.isupper() and (before.islower() or (before.isalpha() and after.islower()))
            is_second_capital = character.islower() and after.isupper() and character != "ß" and not before.islower()
            count += is_stray_capital or is_second_capital or accented > _LONGEST_ACCENTED_RUN
        elif character.isalpha() and character not in "ªºµ":  # another script does not mix with Latin in a word
            count += any(other.isascii() and other.isalpha() for other in (before, after))
            count += character.isupper() and before.islower()
        elif before.isalpha() and after.isalpha():
            count += character not in _INSIDE_WORDS
        elif before.isalpha() or after.isalpha():
            count += character not in (_BESIDE_WORDS if before.isalpha() else _BEFORE_WORDS) + "ªºµ"
        else:
            count += character not in _ON_THEIR_OWN
    is_whole_word = not text[run.start() - 1].isalpha() and not text[run.end()].isalpha()
    return count + (is_whole_word and accented >= _LONGEST_ACCENTED_RUN)
