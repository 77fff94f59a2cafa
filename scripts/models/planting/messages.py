"""The planted text of `de`, `es` and `nl`: that of `combine train --text`, and what edited text adds to it.

A model for messages meets documents too. So there are more lines with rare words and foreign names, which all stay,
fragments of lines, and sentences that are careful but for a misspelling.
"""

import math
import random
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from blockseg.lexicon import Lexicon
from blockseg.system import Misspeller, Pair
from blockseg.textfile import read_lines
from combine.text.examples import Example
from combine.training.planting.built_words import WORD, lines_with
from combine.training.planting.recipes import CLEAN, Materials, like_the_pairs
from combine.training.planting.sentences import Source, Style

_FRAGMENTS = 0.15
"""The share of the added lines that are cut short."""
_RARE_WORD_LINES, _NAME_LINES, _FRAGMENT_LINES = 1500, 1800, 1200
_CAPITALIZED = re.compile(r"\b[A-Z][^\W\d_A-Z]{2,}\b")
_MOST_IN_LOWER_CASE = 0.05
"""Of a name's occurrences."""
_SHORT_NAME, _SHORT_NAME_WEIGHT = 5, 5.0
"""A name of up to so many letters is close to many words, so it is drawn more often."""
_LOOKALIKE_SHARE = 0.25
_LIKE_A_NAME = re.compile(r"(?=.*[aeiou])(?!.*(.)\1\1)[a-z]{3,7}")
"""Short, with a vowel, and not flooded."""
_RARE = -14.0
"""The prior of a word."""
_AT_HOME = 5.0
"""A word that is so many times commoner in the model's language than in English is one of its nouns, and no name."""


class Names:
    """The names in an English encyclopedia, which come from all over the world.

    Many a name is also a known misspelling of a word without a capital. So such misspellings stand in for names too.
    """

    def __init__(self, encyclopedia: Path, lexicon: Lexicon, listed: Iterable[Pair]) -> None:
        text = "\n".join(read_lines(encyclopedia))
        small, words = Counter(re.findall(r"\b[a-z]+\b", text)), text.count(" ")
        counts = Counter(map(str.lower, _CAPITALIZED.findall(text)))
        self._all = {
            name
            for name, count in counts.items()
            if small[name] <= _MOST_IN_LOWER_CASE * count
            and math.exp(lexicon.log_frequency(name)) < _AT_HOME * count / words
        }
        self._unknown = sorted(name for name in self._all if not lexicon.is_standard(name))
        weights = (math.sqrt(counts[name]) * _SHORT_NAME_WEIGHT ** (len(name) <= _SHORT_NAME) for name in self._unknown)
        self._bounds = list(accumulate(weights))
        self._lookalikes = [
            token
            for token, word, _ in listed
            if _LIKE_A_NAME.fullmatch(token) and not lexicon.is_standard(token) and lexicon.written(word).islower()
        ]

    def __contains__(self, word: str) -> bool:
        return word in self._all

    def exchanged(self, line: str, rng: random.Random) -> str:
        """The line with other names, which are no standard words, in place of its own."""

        def other(word: re.Match[str]) -> str:
            if word[0].lower() not in self:
                return word[0]
            is_inside = line[: word.start()].rstrip()[-1:].isalpha()
            if is_inside and rng.random() < _LOOKALIKE_SHARE:
                return rng.choice(self._lookalikes).capitalize()
            return rng.choices(self._unknown, cum_weights=self._bounds)[0].capitalize()

        return _CAPITALIZED.sub(other, line)


class Careful:
    """Plants in sentences that keep their capitals and punctuation. A noun may go wrong in them, but no name."""

    def __init__(self, lines: Sequence[str], materials: Materials, names: Names) -> None:
        self.lines, self.materials, self._names = lines, materials, names
        self.lexicon = materials.resources.lexicon

    def with_errors(
        self, lines: Iterable[str], *sources: Source, any_word: bool = False, real_words: bool = False
    ) -> Iterator[Example]:
        spared = [source._replace(misspell=self._but_in_names(source.misspell)) for source in sources]
        style = Style(spared, capitalized_factor=1, any_word=any_word, real_words=real_words, fragments=_FRAGMENTS)
        return self.materials.planted(lines, [(1, style)])

    def unchanged(self, lines: Iterable[str], fragments: float = _FRAGMENTS) -> Iterator[Example]:
        return self.materials.planted(lines, [(1, replace(CLEAN, fragments=fragments))])

    def sample(self, count: int) -> list[str]:
        return lines_with(bool, self.lines, count)

    def plain(self, count: int) -> list[str]:
        """Lines without a rare word. An unknown word among everyday ones is likelier an error than one among terms."""
        prior = self.lexicon.log_prior
        plain = (line for line in self.lines if all(prior(word) > _RARE for word in WORD.findall(line.lower())))
        return lines_with(bool, plain, count)

    def _but_in_names(self, misspell: Misspeller) -> Misspeller:
        return lambda word, rng: word if word in self._names else misspell(word, rng)


OwnErrors = Callable[[Careful], Iterable[Example]]
"""Plants what is peculiar to one language."""


def in_messages_and_documents(
    lines: Sequence[str], encyclopedia: Path, own_errors: OwnErrors, materials: Materials
) -> list[Example]:
    lexicon, rng = materials.resources.lexicon, materials.rng
    names = Names(encyclopedia, lexicon, materials.examples.listed)
    careful = Careful(lines, materials, names)
    with_names = lines_with(names.__contains__, lines, _NAME_LINES)
    return [
        *like_the_pairs(lines, materials),
        *careful.unchanged(lines_with(lambda word: not lexicon.is_standard(word), lines, _RARE_WORD_LINES)),
        *careful.unchanged(names.exchanged(line, rng) for line in with_names),
        *careful.unchanged(careful.sample(_FRAGMENT_LINES), fragments=1),
        *own_errors(careful),
    ]
