"""Chooses the words that the network knows.

native/context/vocabulary.h reads any other as a class: `brindled` as ` -led`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from blockseg._native import HashIndex
from combine._native import Vocabulary, Window, word_classes

SPECIAL = {Window.EDGE: " edge", Window.UNKNOWN: " unknown"}
"""Like a class, these begin with a space, which no word does."""
_FEWEST_WORDS_OF_A_CLASS, _MOST_CLASSES = 25, 1500
_FEWEST_OCCURRENCES = 3


def choose_vocabulary(counts: Mapping[str, int], most_words: int) -> list[str]:
    """The special entries, the classes that enough words fall into, and the commonest words."""
    members = Counter(name for word in counts for name in word_classes(word))
    common = [name for name, count in members.most_common(_MOST_CLASSES) if count >= _FEWEST_WORDS_OF_A_CLASS]
    words = [word for word, count in Counter(counts).most_common(most_words) if count >= _FEWEST_OCCURRENCES]
    return [*(SPECIAL[number] for number in sorted(SPECIAL)), *common, *words]


def numbered(entries: Sequence[str]) -> Vocabulary:
    return Vocabulary(HashIndex(HashIndex.build(entries)))
