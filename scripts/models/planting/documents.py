"""Whole documents with planted errors and terms, from which the forests of `terms` learn what recurrence means.

A slip happens once. A habit recurs, as a term does, and only its scores and the rest of the text tell them apart.
"""

import math
import random
import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from blockseg.system import Misspeller
from combine.text.examples import Example
from combine.training.planting.recipes import Materials
from combine.training.planting.sentences import Source, Style

_WORD = re.compile(r"(?<![\w`'’-])[^\W\d_]{4,}(?![\w`'’-])")
_WORDS_FOR_A_TERM = 700
_ALWAYS = 50.0
"""A rate so high that a source is tried on every word."""
_COMMON = -9.0
"""The log frequency above which a word is too common to be what a document is about."""
_TERM_SOURCES = slice(1500, 30_000)
"""A made-up term is made of words of these ranks."""
_IN_CODE_SHARE, _MISSPELLED_IN_CODE_SHARE, _CODE_RATE = 0.3, 0.03, 0.25
_TRIES, _CAPITAL_RATE = 8, 0.85


class Writer(NamedTuple):
    style: Style
    care: tuple[float, float]
    """The range of the factor on the style's rates of error."""
    habits: Sequence[Misspeller]
    """The ways in which a word may be misspelled throughout a document."""
    habits_share: float = 0.8
    """Of the documents, those that have such words,"""
    words_for_a_habit: int = 300
    """about one for so many words of text."""
    terms_share: float = 0.0
    """Of the documents, those that get made-up terms."""
    capitals_share: float = 0.0
    """Of a document's words, those that mostly get a capital, as nouns did in old print."""


class DocumentPlanter:
    def __init__(self, materials: Materials) -> None:
        self._materials, self._rng, self._lexicon = materials, materials.rng, materials.resources.lexicon
        self._words = [
            word
            for word in self._lexicon.commonest(_TERM_SOURCES.stop)[_TERM_SOURCES]
            if word.isalpha() and len(word) > 3
        ]

    def plant(self, lines: Sequence[str], writer: Writer) -> list[Example]:
        """One document, as the writer would have written it."""
        rng, counts = self._rng, Counter(word.lower() for line in lines for word in _WORD.findall(line))
        style, care = writer.style, writer.care
        if rng.random() < writer.terms_share:
            lines = self._with_terms(lines, counts)
        if writer.capitals_share:
            nouns = {word for word in counts if rng.random() < writer.capitals_share}
            lines = [_WORD.sub(lambda word: self._as_a_noun(word[0], nouns), line) for line in lines]
        factor = math.exp(rng.uniform(*map(math.log, care)))
        wrong = (
            self._habits(counts, writer.habits, writer.words_for_a_habit) if rng.random() < writer.habits_share else {}
        )
        if wrong and rng.random() < _MISSPELLED_IN_CODE_SHARE:
            lines = [*lines, *(f"See `{token}`." for token in wrong.values())]
        lapses = rng.choice([0, 0, 0.2, 0.5])

        def habit(word: str, rng: random.Random) -> str:
            return wrong[word] if word in wrong and rng.random() >= lapses else word

        sources = [
            Source(habit, _ALWAYS, by_length=False),
            *(one._replace(rate=factor * one.rate) for one in style.sources),
        ]
        scaled = {name: factor * getattr(style, name) for name in ("observed_factor", "run_together", "split")}
        return list(self._materials.planted(lines, [(1.0, replace(style, sources=sources, **scaled))]))

    def _as_a_noun(self, word: str, nouns: Container[str]) -> str:
        return word.capitalize() if word in nouns and self._rng.random() < _CAPITAL_RATE else word

    def _habits(self, counts: Counter[str], habits: Sequence[Misspeller], words_for_each: int) -> dict[str, str]:
        recurring = [word for word, times in counts.items() if times > 1 and self._lexicon.is_standard(word)]
        chosen = self._some(recurring, counts, words_for_each)
        tries = {word: (self._rng.choice(habits)(word, self._rng) for _ in range(_TRIES)) for word in chosen}
        found = {word: next(filter(self._is_no_word, tokens), None) for word, tokens in tries.items()}
        wrong = {word: token for word, token in found.items() if token}
        # Whoever misspells a word misspells its plural too.
        plurals = {f"{word}s": f"{token}s" for word, token in wrong.items()}
        singulars = {word[:-1]: token[:-1] for word, token in wrong.items() if word[-1] == token[-1] == "s"}
        return {word: token for word, token in (plurals | singulars | wrong).items() if self._is_no_word(token)}

    def _with_terms(self, lines: Sequence[str], counts: Counter[str]) -> list[str]:
        """A good model harms few of a corpus's own terms, so some become words that look more like slips."""
        rng, lexicon = self._rng, self._lexicon
        own = [word for word in counts if not lexicon.is_standard(word) or lexicon.written(word) != word]
        topical = [word for word, times in counts.items() if times > 2 and lexicon.log_frequency(word) < _COMMON]
        chosen = self._some(
            [*own, *(word for word in topical if self._is_noun(word, lines))], counts, _WORDS_FOR_A_TERM
        )
        terms = {word: self._made_up_term() for word in chosen}
        code_rate = _CODE_RATE if rng.random() < _IN_CODE_SHARE else 0
        return [_WORD.sub(lambda word: self._renamed(word[0], terms, code_rate), line) for line in lines]

    def _made_up_term(self) -> str:
        """It begins as one word and ends as another, so that it can be spoken, and it lies one slip from a word."""
        while True:
            first, second = self._rng.choices(self._words, k=2)
            term = first[: self._rng.randint(2, len(first))] + second[-self._rng.randint(1, 3) :]
            # Nobody would take a well-known misspelling for a name.
            is_new = len(term) > 3 and self._is_no_word(term) and not self._materials.resources.memory.holds(term)
            if is_new and self._lexicon.edit_index.near(term, 1):
                return term

    def _renamed(self, written: str, terms: Mapping[str, str], code_rate: float) -> str:
        word = written.lower()
        term = terms.get(word) or (word.endswith("s") and word[:-1] in terms and f"{terms[word[:-1]]}s")
        if not term:
            return written
        return f"`{term}`" if self._rng.random() < code_rate else term if written.islower() else term.capitalize()

    def _some(self, words: Sequence[str], counts: Counter[str], words_for_each: int) -> Iterator[str]:
        """About one for so many words of the document, the frequent ones a little more often."""
        number = self._rng.randint(1, 1 + 2 * counts.total() // words_for_each) if words else 0
        weights = [math.sqrt(counts[word]) for word in words]
        return iter(dict.fromkeys(self._rng.choices(words, weights, k=number) if number else ()))

    def _is_no_word(self, token: str) -> bool:
        return token.isalpha() and not self._lexicon.is_standard(token)

    @staticmethod
    def _is_noun(word: str, lines: Sequence[str]) -> bool:
        return any(f"the {word} " in line or f"the {word}." in line for line in lines)


def excerpt(lines: Sequence[str], words: int, rng: random.Random) -> list[str]:
    """Lines that follow each other, with about so many words."""
    taken = []
    for line in lines[rng.randrange(max(len(lines) // 2, len(lines) - words, 1)) :][:words]:
        taken.append(line)
        words -= line.count(" ") + 1
        if words <= 0:
            break
    return taken
