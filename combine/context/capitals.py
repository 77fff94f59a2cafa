"""Which words need their capital, and which had one only by chance.

An edit gives a word the form that the lexicon has for it, so `londn` becomes `London`. A word such as Spanish `cámara`
is mostly capitalized in the records of a parliament, and `ojalá` after an opening `¡`, but neither needs to be.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable
from pathlib import Path

from blockseg.languages import Language
from blockseg.lexicon import ATTESTED, NAME, Entry
from blockseg.modelfiles import read_rows, read_text
from combine.context.ngrams import START
from combine.context.readings import MODEL_FILES
from combine.context.wordforms import WORD_FORMS

_MOST_SLIPS = 0.02
"""The share of a name's occurrences that standard text may have in lower case."""
_FEWEST_FOR_A_SLIP = 8
"""Among so many occurrences, one in lower case is a slip whatever its share."""
_NARROW_VARIETY = 8
"""A word that follows only three or four different tokens is at most this much likelier than an unknown one."""
_LEAST_VARIETY_OF_A_WORD = 0.1
"""A form in lower case is no slip if it has this share of the probability of the capitalized one."""
_CAPITALIZED_BY_TEXT = ATTESTED | NAME
"""The kind of a word whose capital no dictionary vouches for."""
_SECTION = re.compile(r"^\\\d-grams:$", re.MULTILINE)


def needs_capital(capitalized: int, small: int, language: Language) -> bool:
    """By how often standard text has the word with a capital, and in lower case."""
    if language.capitalizes_nouns:
        return capitalized > small  # `Leben` and `leben` are both right, and the commoner is the better guess
    total = capitalized + small
    return small <= max(_MOST_SLIPS * total, total >= _FEWEST_FOR_A_SLIP)


def is_inside_sentence(before: str) -> bool:
    """Whether a capital says something of the word that follows this token. After a quote, `¿` or `:` it does not."""
    return before != START and (before in ",;" or any(map(str.isalnum, before)))


def without_chance_capitals(entries: Iterable[Entry], folder: Path, language: Language) -> list[Entry]:
    """A model's lexicon, less the capitals that its other files show to be needless.

    Earlier releases gave a word the commonest form that it had after the first token of a line. The word counts and
    the n-grams that those models hold tell enough of the text to undo that. The kinds stay, since forests read them.
    """
    entries = list(entries)
    doubted = {entry.written for entry in entries if entry.kind == _CAPITALIZED_BY_TEXT}
    if not doubted:
        return entries
    counts = _read_counts(folder / WORD_FORMS / "counts.tsv.gz")
    variety, predecessors = _read_ngrams(folder / MODEL_FILES["truecase"], doubted)

    narrow = _NARROW_VARIETY * min(variety.values(), default=0.0)

    def is_needless(written: str) -> bool:
        word, before = language.fold(written), predecessors[written]
        capitalized, small = variety.get(written, 0.0), variety.get(word, 0.0)
        if before and not any(map(is_inside_sentence, before)):
            # It is known only from the starts of sentences. But pruning may have taken a name's other n-grams.
            is_narrow = capitalized < narrow and (small > 0 or not language.capitalizes_nouns)
            if before != {START} or is_narrow or small > capitalized:
                return True
        if language.capitalizes_nouns:
            return False  # the counts include the starts of sentences, so they cannot tell `Nein` from `Leben`
        if word in counts:
            return not needs_capital(*counts[word], language)
        return small > _LEAST_VARIETY_OF_A_WORD * capitalized

    needless = set(filter(is_needless, doubted))
    return [one._replace(written=language.fold(one.written)) if one.written in needless else one for one in entries]


def _read_counts(path: Path) -> dict[str, tuple[int, int]]:
    """How often the text had each word with a capital, and without. Empty for a model that has no word forms."""
    rows = read_rows(path) if path.exists() else ()
    return {word: (int(capitals), int(count) - int(capitals)) for word, count, capitals, _ in rows}


def _read_ngrams(path: Path, words: Container[str]) -> tuple[dict[str, float], dict[str, set[str]]]:
    """From an ARPA file, if there is one: each word's probability, and the tokens seen before each of `words`.

    In a Kneser-Ney model that probability grows with the number of different tokens before a word.
    """
    _, unigrams, bigrams, *_ = [*_SECTION.split(read_text(path) if path.exists() else "", 3), "", ""]
    variety = {cells[1]: 10 ** float(cells[0]) for cells in _rows(unigrams)}
    predecessors = defaultdict(set)
    for cells in _rows(bigrams):
        before, _, word = cells[1].partition(" ")
        if word in words:
            predecessors[word].add(before)
    return variety, predecessors


def _rows(section: str) -> Iterable[list[str]]:
    return (line.split("\t") for line in section.split("\n") if "\t" in line)
