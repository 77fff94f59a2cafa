"""The words that systems may propose, with their priors and the indexes that all systems share.

A model stores its lexicon as rows of `Entry`. `Lexicon.build` turns those into memory-mapped tables, which find a word
by its spelling, by its first letters, within two edits or by its sound. Start at `Lexicon`.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from blockseg import _native
from blockseg._native import EditIndex, Strings, Trie
from blockseg.blocks import Block, Segmenter, segment, segment_all
from blockseg.induced import InducedSegmenter, learn_blocks
from blockseg.languages import Language, profile
from blockseg.modelfiles import read_columns, write_rows
from blockseg.numbering import NumberedLists
from blockseg.numeric import np
from blockseg.phonetic import PhoneticSegmenter
from blockseg.spelling import fold, sound_key
from blockseg.tables import Tables

# A word's kind is a sum of these. With none of them, it comes from a frequency list and may be a misspelling.
LISTED = 1
"""In a dictionary."""
ATTESTED = 2
"""In the standard side of the training pairs, or in standard text."""
NAME = 4
"""Written with a capital."""
RARE = 8
"""Only in large dictionaries, or informal, or an abbreviation."""

UNKNOWN = -22.0
"""The log frequency of a word that nobody has counted."""
WORD_START, WORD_END = "\x02", "\x03"
"""Mark the ends of a word in tries and phrases. `fold` keeps them out of tokens; native/tables.h repeats them."""

_CENTIBELS_PER_DECADE = 100
"""wordfreq files each word under its frequency in negative centibels."""
_RAREST_IN_A_SMALL_LIST = 1.1e-6
"""wordfreq has a shorter list of each language, which is much quicker to read."""
_WORDS_TO_LEARN_BLOCKS = 10_000
"""Without pronunciations, blocks are learned from this many of the commonest words."""


class Entry(NamedTuple):
    written: str
    prior: float
    """The natural logarithm of the word's probability."""
    kind: int


def read_entries(path: Path) -> Iterator[Entry]:
    written, priors, kinds = read_columns(path, len(Entry._fields))
    return map(Entry, written, map(float, priors), map(int, kinds))


def write_entries(path: Path, entries: Iterable[Entry]) -> None:
    ordered = sorted(entries, key=lambda entry: fold(entry.written))
    write_rows(path, ((written, f"{prior:.2f}", kind) for written, prior, kind in ordered))


def frequency_bins(lang: str, least: float = 0.0) -> list[tuple[float, list[str]]]:
    """wordfreq's list for everyday text, under its own folded keys, down to `least`. Empty if it lacks the language."""
    import wordfreq

    code = profile(lang).wordfreq_code or lang
    files = wordfreq.available_languages("small" if least > _RAREST_IN_A_SMALL_LIST else "best")
    # Not wordfreq's own look-up, whose cache would hold on to the list.
    bins = wordfreq.read_cBpack(files[code]) if code in files else []
    rated = ((10 ** (-centibels / _CENTIBELS_PER_DECADE), words) for centibels, words in enumerate(bins))
    return [(frequency, words) for frequency, words in rated if frequency >= least]


def frequencies(lang: str) -> dict[str, float]:
    """The same by word, the commonest first."""
    return {word: frequency for frequency, words in frequency_bins(lang) for word in words}


def spelling_frequencies(lang: str, language: Language | None = None) -> dict[str, float]:
    """How often each spelling occurs, misspellings included, and the commonest first."""
    counted, respell = frequencies(lang), (language or profile(lang)).respell
    return dict(sorted(respell(counted).items(), key=lambda item: -item[1])) if respell else counted


def _counted_spellings(lang: str, language: Language) -> tuple[Iterable[str], np.ndarray]:
    """The spellings, and their frequencies. wordfreq lists each once, so only respelling needs a dictionary."""
    if language.respell:
        counted = spelling_frequencies(lang, language)
        return counted, np.array(list(counted.values()), np.float32)
    bins = frequency_bins(lang)
    rates = np.array([frequency for frequency, _ in bins], np.float32)
    return chain.from_iterable(words for _, words in bins), np.repeat(rates, [len(words) for _, words in bins])


def save_word_trie(tables: Tables, name: str, sorted_words: Iterable[str]) -> None:
    tables.save_trie(name, [WORD_START + word + WORD_END for word in sorted_words])


def commonest(words: Strings, priors: memoryview, count: int) -> list[str]:
    """The likeliest words that are not hidden."""
    prior = np.asarray(priors)
    indices = np.argsort(-prior, kind="stable")[:count]
    return [words[index] for index in indices[prior[indices] > -math.inf].tolist()]


class _Segmentation:
    """The blocks of a lexicon's words, each found once. Lexicons that are reweighted from it share them."""

    def __init__(self, language: Language, words: Strings, prior: memoryview) -> None:
        self._language, self._words, self._prior = language, words, prior
        self._known: dict[str, tuple[Block, ...]] = {}

    def of(self, text: str) -> tuple[Block, ...]:
        if text not in self._known:
            self._known[text] = segment(self._segmenter, text)
        return self._known[text]

    @cached_property
    def of_all_words(self) -> NumberedLists[Block]:
        return segment_all(self._segmenter, self._words)

    @cached_property
    def _segmenter(self) -> Segmenter:
        if known := self._language.pronunciations():
            return PhoneticSegmenter(known)
        return InducedSegmenter(learn_blocks(commonest(self._words, self._prior, _WORDS_TO_LEARN_BLOCKS)))


class Lexicon:
    """Words are folded and sorted; a word has the same index in `words`, `prior` and `kinds`.

    A word whose prior is minus infinity is hidden. Training hides the words that it knows only from held-back
    pairs, so a system that finds words through an index must pass over those.
    """

    def __init__(self, lang: str, tables: Tables, language: Language | None = None) -> None:
        """`language` takes the place of the profile of `lang`."""
        self.lang = lang
        self.language = language or profile(lang)
        self._tables = tables
        self.words = tables.strings("words")
        self.prior = tables.mapped("prior")
        self.kinds = tables.mapped("kinds")
        self.index = tables.hash_index("words")
        self.sound_index = tables.key_index("sounds")
        """Finds the words with a given `sound_key`."""
        self._written = tables.strings("written")
        self.compiled = self._compile()
        self._segmentation = _Segmentation(self.language, self.words, self.prior)

    @classmethod
    def build(cls, lang: str, entries: Iterable[Entry], tables: Tables, language: Language | None = None) -> Lexicon:
        language = language or profile(lang)
        by_word = dict(sorted((language.fold(entry.written), entry) for entry in entries))
        words = list(by_word)
        tables.save_strings("words", words)
        tables.save_strings("written", [entry.written for entry in by_word.values()])
        capitalized = [entry.written != word or bool(entry.kind & NAME) for word, entry in by_word.items()]
        tables.save_array("capitalized", np.array(capitalized, np.uint8))
        tables.save_array("prior", np.array([entry.prior for entry in by_word.values()], np.float32))
        tables.save_array("kinds", np.array([entry.kind for entry in by_word.values()], np.uint8))
        tables.save_hash_index("words", words)
        tables.save_edit_index("words")
        tables.save_key_index("sounds", [sound_key(word) for word in words])
        save_word_trie(tables, "words", words)
        spellings, rates = _counted_spellings(lang, language)
        tables.save_hash_index("spellings", spellings)
        tables.save_array("frequencies", np.log(rates))
        return cls(lang, tables, language)

    def reweighted(self, prior: np.ndarray, kinds: np.ndarray | memoryview) -> Lexicon:
        other = copy.copy(self)
        other.prior = prior.astype(np.float32).data
        other.kinds = np.asarray(kinds, np.uint8).data
        other.compiled = other._compile()
        return other

    def _compile(self) -> _native.Lexicon:
        return _native.Lexicon(
            index=self.index,
            capitalized=self._tables.mapped("capitalized"),
            sounds=self.sound_index.keys,
            priors=self.prior,
            kinds=self.kinds,
            spellings=self._tables.hash_index("spellings"),
            frequencies=self._tables.mapped("frequencies"),
            possessive=self.language.possessive,
        )

    def find(self, word: str) -> int:
        """The word's index, or -1."""
        return self.compiled.find(word)

    def __contains__(self, word: str) -> bool:
        return self.compiled.find(word) >= 0

    def kind(self, word: str) -> int:
        return self.compiled.kind(word)

    def is_standard(self, word: str) -> bool:
        """Whether a dictionary or standard text vouches for the word."""
        return self.compiled.is_standard(word)

    def log_prior(self, text: str) -> float:
        """The prior of a word, or of several with spaces between them."""
        return self.compiled.log_prior(text)

    def log_frequency(self, word: str) -> float:
        """How common a spelling is in everyday text, whether or not it is a word. Without counts, its prior."""
        return self.compiled.log_frequency(word)

    def written(self, word: str) -> str:
        """The word with the capitals that it always has: `London`, `I'm`."""
        index = self.index.find(word)
        return self._written[index] if index >= 0 else word

    def commonest(self, count: int) -> list[str]:
        return commonest(self.words, self.prior, count)

    def blocks(self, text: str) -> tuple[Block, ...]:
        """For training: the result is kept, since every system and fold asks for the same words."""
        return self._segmentation.of(text)

    def all_blocks(self) -> NumberedLists[Block]:
        """Those of each of `words`."""
        return self._segmentation.of_all_words

    @property
    def trie(self) -> Trie:
        """Mapped anew each time, since the decoder copies it and lets it go."""
        return self._tables.trie("words")

    @cached_property
    def edit_index(self) -> EditIndex:
        """Finds the words within two edits."""
        return self._tables.edit_index("words", self.words)
