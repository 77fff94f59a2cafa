"""Lets regular expressions see whole words in any script.

Python's \\w lacks the combining marks with which many scripts write vowels, and the joiners of Persian and Sinhala. A
class that lists them all would take long to build at every start. So a pattern is matched on `with_plain_marks(text)`,
which is as long as the text, and needs to know only `MARK`.
"""

import re
import unicodedata

from combine.text.cache import Cache

MARK = "\u0301"
"""Stands for all of them."""
_JOINERS = "\u00ad\u200c\u200d"
"""The soft hyphen, the zero-width non-joiner and the zero-width joiner."""
_CACHED_CHARACTERS = 20_000


def _is_mark(character: str) -> bool:
    """Whether it belongs to a word without being a letter. A variation selector belongs to an emoji."""
    if unicodedata.category(character) in ("Mn", "Mc"):
        return not unicodedata.name(character).startswith("VARIATION SELECTOR")
    return character in _JOINERS


_PLAIN = Cache[int, int](lambda code: ord(MARK) if _is_mark(chr(code)) else code, _CACHED_CHARACTERS)


def with_plain_marks(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN)


def find_whole(pattern: re.Pattern[str], text: str) -> list[str]:
    """Like `findall`, for a pattern without groups that knows only `MARK`."""
    if text.isascii():
        return pattern.findall(text)
    return [text[match.start() : match.end()] for match in pattern.finditer(text.translate(_PLAIN))]
