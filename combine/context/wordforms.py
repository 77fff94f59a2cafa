"""What a spelling says about itself: whether it is well formed, used in standard text, or a word of another language.

No list has every right word. `bailee` is missing, but it is `bail` with a productive ending, and its letters follow
each other as English letters do. `beleive` has neither mark. `hatte` is a slip for `hate` only until one sees that
German writes it a thousand times as often as English does. This module measures such things for the forest.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blockseg.languages import Language
from blockseg.lexicon import UNKNOWN, Lexicon, frequencies
from blockseg.modelfiles import read_json, read_rows, write_json, write_rows
from blockseg.tables import Tables
from combine.context.letters import LetterModel, derive_letter_model
from combine.text.cache import Cache
from combine.text.marks import MARK, find_whole

WORD_FORMS = "wordforms"
_COUNTS, _AFFIXES = f"{WORD_FORMS}/counts.tsv.gz", f"{WORD_FORMS}/affixes.json"
_FOREIGN = f"{WORD_FORMS}/foreign.tsv.gz"
_WORD = re.compile(rf"[^\W\d_]+(?:{MARK}+[^\W\d_]*|['’][^\W\d_]+)*")
_FEWEST_OCCURRENCES = 2
"""A spelling that standard text has only once may be its own misprint."""
_MOST_SPELLINGS = 1_000_000
"""While counting. Beyond this, the rarer half is forgotten."""
_SHORTEST_STEM, _LONGEST_AFFIX, _MOST_AFFIXES = 3, 7, 200
_RAREST_FOREIGN_WORD = 2e-6
"""Rarer words of other languages are left out: a foreign line gives itself away by its common ones."""
_ZIPF_CONSTANT = 0.07
_CACHED_WORDS = 40_000


class WordForm(NamedTuple):
    """The features of these names in `combine.rank.learned.features.WORD_FORM`."""

    text_count: float
    text_capitals: float
    in_large_list: float
    letters_mean: float
    letters_worst: float
    prefixed: float
    suffixed: float
    compound: float
    foreign_gain: float


def write_word_forms(
    lines: Iterable[str], words: Iterable[str], rare_words: Iterable[str], language: Language, folder: Path
) -> None:
    """`lines` are standard text, `words` the standard words, and `rare_words` right ones that the lexicon lacks."""
    written: Counter[str] = Counter()
    for line in lines:
        written.update(find_whole(_WORD, line))
        if len(written) > _MOST_SPELLINGS:
            written = Counter(dict(written.most_common(_MOST_SPELLINGS // 2)))
    counts, capitals, listed = Counter[str](), Counter[str](), set(rare_words)
    for form, count in written.items():
        counts[language.fold(form)] += count
        capitals[language.fold(form)] += 0 if form.islower() else count
    kept = listed.union(word for word, count in counts.items() if count >= _FEWEST_OCCURRENCES)
    write_rows(folder / _COUNTS, ((word, counts[word], capitals[word], int(word in listed)) for word in sorted(kept)))
    write_json(folder / _AFFIXES, _productive_affixes(set(words)))


def write_foreign_words(words: Sequence[str], folder: Path) -> None:
    """`words` are those of a language that wordfreq lacks, the commonest first. Zipf's law gives their frequencies."""
    write_rows(folder / _FOREIGN, ((word, f"{_ZIPF_CONSTANT / rank:.2g}") for rank, word in enumerate(words, 2)))


def _productive_affixes(words: set[str]) -> dict[str, dict[str, int]]:
    """For each affix, how many words are another word with it."""
    prefixes, suffixes = Counter[str](), Counter[str]()
    for word in sorted(words):
        for length in _affix_lengths(word):
            prefixes[word[:length]] += word[length:] in words
            suffixes[word[-length:]] += word[:-length] in words
    return {
        "prefixes": dict((+prefixes).most_common(_MOST_AFFIXES)),
        "suffixes": dict((+suffixes).most_common(_MOST_AFFIXES)),
    }


def _affix_lengths(word: str) -> range:
    return range(1, 1 + min(_LONGEST_AFFIX, len(word) - _SHORTEST_STEM))


def derive_word_forms(folder: Path, lexicon: Lexicon, tables: Tables) -> None:
    rows = list(read_rows(folder / _COUNTS))
    tables.save_hash_index("counted", [word for word, *_ in rows])
    tables.save_array("counts", np.array([numbers for _, *numbers in rows], np.float32))
    foreign = {word: float(frequency) for word, frequency in read_rows(folder / _FOREIGN)}
    for code in lexicon.language.foreign_languages:
        if code != lexicon.lang:
            for word, frequency in takewhile(lambda item: item[1] >= _RAREST_FOREIGN_WORD, frequencies(code).items()):
                foreign[word] = max(frequency, foreign.get(word, 0))
    tables.save_hash_index("foreign", list(foreign))
    tables.save_array("foreign_frequencies", np.log(np.array(list(foreign.values()), np.float32)))
    derive_letter_model(lexicon.words, tables)


class WordForms:
    def __init__(self, folder: Path, lexicon: Lexicon, tables: Tables) -> None:
        self._lexicon = lexicon
        self._counted, self._counts = tables.hash_index("counted"), tables.array("counts")
        self._foreign, self._foreign_frequencies = tables.hash_index("foreign"), tables.array("foreign_frequencies")
        self._letters = LetterModel(tables)
        affixes = read_json(folder / _AFFIXES)
        self._prefixes: Mapping[str, int] = affixes["prefixes"]
        self._suffixes: Mapping[str, int] = affixes["suffixes"]
        self.describe = Cache(self._describe, _CACHED_WORDS)

    def foreign_frequency(self, word: str) -> float:
        """Its log frequency in the language that writes it most often."""
        index = self._foreign.find(word)
        return self._foreign_frequencies.item(index) if index >= 0 else UNKNOWN

    def _describe(self, word: str) -> WordForm:
        lexicon, index = self._lexicon, self._counted.find(word)
        count, capitals, is_listed = self._counts[index].tolist() if index >= 0 else (0, 0, 0)
        prefixed, suffixed, compound = 0, 0, UNKNOWN
        for cut in range(1, len(word)):
            head, tail = word[:cut], word[cut:]
            has_head = len(head) >= _SHORTEST_STEM and lexicon.kind(head)
            has_tail = len(tail) >= _SHORTEST_STEM and lexicon.kind(tail)
            if has_head:
                suffixed = max(suffixed, self._suffixes.get(tail, 0))
            if has_tail:
                prefixed = max(prefixed, self._prefixes.get(head, 0))
            if has_head and has_tail:
                compound = max(compound, min(lexicon.log_prior(head), lexicon.log_prior(tail)))
        letters = self._letters.scores(word)
        foreign = self.foreign_frequency(word)
        return WordForm(
            text_count=count,
            text_capitals=capitals / count if count else math.nan,
            in_large_list=is_listed,
            letters_mean=sum(letters) / len(letters),
            letters_worst=min(letters),
            prefixed=prefixed,
            suffixed=suffixed,
            compound=compound,
            foreign_gain=foreign - lexicon.log_frequency(word) if foreign > UNKNOWN else math.nan,
        )
