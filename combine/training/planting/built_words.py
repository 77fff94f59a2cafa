"""Errors whose corrections are built and not looked up: in a part of a compound, and in letters that are respelled.

Standard text has many right compounds that no list holds. The same compounds with errors teach the forests the other
side. A model gets these examples if its policy has `building`.
"""

import random
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from blockseg.lexicon import Lexicon
from blockseg.system import Misspeller, Pair
from combine.text.policy import Building
from combine.training.planting.errors import Listed, drop_one_mark, slip
from combine.training.planting.sentences import Source, Style

WORD = re.compile(r"[^\W\d_]+")
ALWAYS = 10.0
"""A rate so high that it holds whatever a sentence's factor."""
_LONGEST_LINE = 30
"""In words. Every word of a line costs time in fitting, and only one is wanted."""
_MOST_COMPOUND_LINES, _MOST_COINED_LINES, _MOST_RESPELLED_LINES = 1200, 1000, 500
_SHORT_LINE = 12
_FEWEST_COMPOUNDS_OF_A_HEAD = 5
_SHORTEST_PART = 4
_COMMON = -14.0
"""A word of a frequency list with this prior is taken for right, though a short text may lack it."""
_KNOWN_ERROR_SHARE, _WRONG_LINK_SHARE = 0.5, 0.2
"""Of the compounds whose parts have a listed misspelling, and of the others that have linking letters."""
_FRAGMENTS = 0.1


class _Compound(NamedTuple):
    modifier: str
    link: str
    head: str


class InCompound:
    """Misspells one part of a compound that is no standard word, or its linking letters. Other words stay."""

    def __init__(self, lexicon: Lexicon, links: Sequence[str], listed: Iterable[Pair], ways: Sequence[Misspeller]):
        self._lexicon, self._links, self._ways = lexicon, ["", *links], ways
        self._listed = Listed((token, word) for token, word, _ in listed if OSA.distance(token, word) == 1)
        self.parts = cache(self._parts)

    def __call__(self, word: str, rng: random.Random) -> str:
        if not (compound := self.parts(word)):
            return word
        modifier, link, head = compound

        def with_error(misspell: Misspeller) -> list[str]:
            both = misspell(modifier, rng) + link + head, modifier + link + misspell(head, rng)
            return [one for one in both if 0 < OSA.distance(one, word) <= 2]

        if (known := with_error(self._listed)) and rng.random() < _KNOWN_ERROR_SHARE:
            return rng.choice(known)
        if link and rng.random() < _WRONG_LINK_SHARE:
            return modifier + head
        return rng.choice(with_error(rng.choice(self._ways)) or with_error(slip) or [word])

    def _parts(self, word: str) -> _Compound | None:
        """The reading whose rarer part is commonest."""
        if len(word) < 2 * _SHORTEST_PART or self._lexicon.is_standard(word):
            return None
        readings = [
            _Compound(word[:cut], link, word[cut + len(link) :])
            for cut in range(len(word))
            if self._is_part(word[:cut]) or self.parts(word[:cut])
            for link in self._links
            if word.startswith(link, cut) and self._is_part(word[cut + len(link) :])
        ]
        prior = self._lexicon.log_prior
        return max(readings, key=lambda one: min(prior(one.modifier), prior(one.head)), default=None)

    def _is_part(self, word: str) -> bool:
        lexicon = self._lexicon
        return len(word) >= _SHORTEST_PART and (lexicon.is_standard(word) or lexicon.log_prior(word) > _COMMON)


class Coiner:
    """Makes new compounds in a line, since everyday lines have few, and a short text has few at all."""

    def __init__(self, lexicon: Lexicon, compounds: Iterable[_Compound]) -> None:
        self._lexicon = lexicon
        self._modifiers = [modifier + link for modifier, link, _ in compounds]
        self._backwards = sorted(word[::-1] for word in lexicon.words)
        self.is_head = cache(self._is_head)

    def __call__(self, line: str, rng: random.Random) -> str:
        """The line with a modifier before one of its words that can be heads."""
        heads = [found for found in WORD.finditer(line) if self.is_head(found[0].lower())]
        head = rng.choice(heads)
        word = rng.choice(self._modifiers) + head[0].lower()
        return line[: head.start()] + (word if head[0].islower() else word.capitalize()) + line[head.end() :]

    def _is_head(self, word: str) -> bool:
        """Several words of the lexicon are another word and this one."""
        lexicon, ending = self._lexicon, word[::-1]
        if len(word) <= _SHORTEST_PART or not self._modifiers or not lexicon.is_standard(word):
            return False
        if lexicon.language.capitalizes_nouns and lexicon.written(word) == word:
            return False
        longer = self._backwards[bisect_left(self._backwards, ending) : bisect_left(self._backwards, f"{ending}\uffff")]
        starts = (other[len(word) :][::-1] for other in longer)
        compounds = sum(len(start) > _SHORTEST_PART and lexicon.is_standard(start) for start in starts)
        return compounds >= _FEWEST_COMPOUNDS_OF_A_HEAD


class Respelled:
    """Writes one kind of letters as `respellings` say that people do, at one place or at all."""

    def __init__(self, respellings: Mapping[str, str]) -> None:
        self._written = {meant: written for written, meant in respellings.items()}
        self._meant = re.compile("|".join(map(re.escape, sorted(self._written, key=len, reverse=True))))

    def __call__(self, word: str, rng: random.Random) -> str:
        places = [found.start() for found in self._meant.finditer(word)]
        chosen = rng.choice([places, [rng.choice(places)]]) if places else []
        return self._meant.sub(lambda found: self._written[found[0]] if found.start() in chosen else found[0], word)

    def applies(self, word: str) -> bool:
        return bool(self._meant.search(word))


def lines_with(is_wanted: Callable[[str], object], lines: Iterable[str], most: int) -> list[str]:
    """An even sample of the short lines that have such a word, which is given in lower case."""
    short = (line for line in lines if line.count(" ") < _LONGEST_LINE)
    found = [line for line in short if any(is_wanted(word.lower()) for word in WORD.findall(line))]
    count = min(most, len(found))
    return [found[number * len(found) // count] for number in range(count)]


def built_word_styles(
    lines: Sequence[str],
    lexicon: Lexicon,
    building: Building,
    listed: Sequence[Pair],
    learned: Sequence[Misspeller],
    rng: random.Random,
) -> Iterator[tuple[list[str], Style]]:
    """Lines, with the style to plant them in. `learned` are the systems' own ways to misspell."""

    def style(*sources: Source) -> Style:
        return Style(sources, capitalized_factor=1, any_word=True, real_words=False, fragments=_FRAGMENTS)

    if building.linking_letters:
        in_compound = InCompound(lexicon, building.linking_letters, listed, [slip, slip, drop_one_mark, *learned])
        real = lines_with(in_compound.parts, lines, _MOST_COMPOUND_LINES)
        coin = Coiner(lexicon, filter(None, map(in_compound.parts, WORD.findall(" ".join(real).lower()))))
        short = lines_with(coin.is_head, (line for line in lines if line.count(" ") < _SHORT_LINE), _MOST_COINED_LINES)
        yield [*real, *(coin(line, rng) for line in short)], style(Source(in_compound, ALWAYS, by_length=False))
        yield [coin(line, rng) for line in short], style()
    if building.respellings:
        respelled = Respelled(building.respellings)

        def is_rare(word: str) -> bool:
            """The systems and the memory see to the common words. A name stays, however it is spelled."""
            is_word = word in lexicon or (building.linking_letters and in_compound.parts(word))
            return bool(is_word) and not lexicon.is_standard(word) and respelled.applies(word)

        source = Source(lambda word, rng: respelled(word, rng) if is_rare(word) else word, 1, by_length=False)
        yield lines_with(is_rare, lines, _MOST_RESPELLED_LINES), style(source)
