"""The words that the network knows. Any other word is read as a class: `brindled` as ` -led`, `1987` as ` 0000`."""

import re
from collections import Counter
from collections.abc import Callable, Mapping

from combine._native import Window

SPECIAL = {Window.EDGE: " edge", Window.UNKNOWN: " unknown"}
"""Like a class, these begin with a space, which no word does."""
_LONGEST_ENDING, _LONGEST_NUMBER = 3, 6
_FEWEST_WORDS_OF_A_CLASS, _MOST_CLASSES = 25, 1500
_FEWEST_OCCURRENCES = 3
_DIGIT = re.compile(r"\d")
_SAME_MARKS = {"“": '"', "”": '"', "``": '"', "''": '"', "„": '"', "‘": "'", "…": "...", "–": "—", "--": "—"}


def spelling(folded: str) -> str:
    """One spelling for all the ways to type a quote, a dash or `and`."""
    return "and" if folded == "&" else _SAME_MARKS.get(folded, folded)


def classes(word: str) -> list[str]:
    """From the narrowest to the widest."""
    if word.startswith(("@", "#", "http", "www.")) and len(word) > 1:
        return []
    if _DIGIT.search(word):
        return [f" {_DIGIT.sub('0', word[-_LONGEST_NUMBER:])}", " 0"]
    return [f" -{word[-length:]}" for length in range(min(_LONGEST_ENDING, len(word)), 0, -1)]


def class_number(word: str, find: Callable[[str], int]) -> int:
    """`find` gives an entry's number, or -1."""
    for name in classes(word):
        if (number := find(name)) >= 0:
            return number
    return Window.UNKNOWN


def word_number(word: str, find: Callable[[str], int]) -> int:
    number = find(word)
    return number if number >= 0 else class_number(word, find)


def choose_vocabulary(counts: Mapping[str, int], most_words: int) -> list[str]:
    """The special entries, the classes that enough words fall into, and the commonest words."""
    members = Counter(name for word in counts for name in classes(word))
    common = [name for name, count in members.most_common(_MOST_CLASSES) if count >= _FEWEST_WORDS_OF_A_CLASS]
    words = [word for word, count in Counter(counts).most_common(most_words) if count >= _FEWEST_OCCURRENCES]
    return [*(SPECIAL[number] for number in sorted(SPECIAL)), *common, *words]
