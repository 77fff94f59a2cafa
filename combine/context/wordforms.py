"""What a spelling says about itself: whether it is well formed, used in standard text, or a word of another language.

No list has every right word. `bailee` is missing, but it is `bail` with a productive ending, and its letters follow
each other as English letters do. `beleive` has neither mark. `hatte` is a slip for `hate` only until one sees that
German writes it a thousand times as often as English does. This module makes the tables
from which native/context/word_forms.h measures such things for the forest.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from blockseg.languages import Language
from blockseg.lexicon import Lexicon, frequency_bins
from blockseg.modelfiles import read_json, read_rows, read_text, write_json, write_rows
from blockseg.numeric import np
from blockseg.tables import Tables
from combine._native import WordForms
from combine.context.letters import derive_letter_model, open_letter_model
from combine.context.long_lists import open_long_lists
from combine.text.marks import MARK, find_whole

WORD_FORMS = "wordforms"
_COUNTS, _AFFIXES = f"{WORD_FORMS}/counts.tsv.gz", f"{WORD_FORMS}/affixes.json"
_COUNT_COLUMNS = 4
_FIRST_CELL = re.compile(r"\n([^\t]+)")
_FOREIGN = f"{WORD_FORMS}/foreign.tsv.gz"
_WORD = re.compile(rf"[^\W\d_]+(?:{MARK}+[^\W\d_]*|['’][^\W\d_]+)*")
_MOST_SPELLINGS = 1_000_000
"""While counting. Beyond this, the rarer half is forgotten."""
_LONGEST_AFFIX, _MOST_AFFIXES = 7, 200
_RAREST_FOREIGN_WORD = 2e-6
"""Rarer words of other languages are left out: a foreign line gives itself away by its common ones."""
_ZIPF_CONSTANT = 0.07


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
    kept = listed.union(word for word, count in counts.items() if count >= WordForms.FEWEST_OCCURRENCES)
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
    return range(1, 1 + min(_LONGEST_AFFIX, len(word) - WordForms.SHORTEST_STEM))


def derive_word_forms(folder: Path, lexicon: Lexicon, tables: Tables) -> None:
    cells = _FIRST_CELL.split("\n" + read_text(folder / _COUNTS))
    tables.save_hash_index("counted", cells[1::2])
    counts = np.fromstring("".join(cells[2::2]).strip(), np.int64, sep=" ")
    tables.save_array("counts", counts.astype(np.float32).reshape(-1, _COUNT_COLUMNS - 1))
    bins = [(float(frequency), [word]) for word, frequency in read_rows(folder / _FOREIGN)]
    for code in set(lexicon.language.foreign_languages) - {lexicon.lang}:
        bins += frequency_bins(code, _RAREST_FOREIGN_WORD)
    # A word that several languages have keeps its highest frequency.
    foreign = {word: frequency for frequency, words in sorted(bins) for word in words}
    tables.save_hash_index("foreign", list(foreign))
    tables.save_array("foreign_frequencies", np.log(np.array(list(foreign.values()), np.float32)))
    derive_letter_model(lexicon.words, tables)


def open_word_forms(folder: Path, lexicon: Lexicon, tables: Tables) -> WordForms:
    return WordForms(
        lexicon=lexicon.compiled,
        counted=tables.hash_index("counted"),
        counts=tables.mapped("counts"),
        foreign=tables.hash_index("foreign"),
        foreign_frequencies=tables.mapped("foreign_frequencies"),
        letters=open_letter_model(tables),
        **(read_json(folder / _AFFIXES) | open_long_lists(folder)),
    )
