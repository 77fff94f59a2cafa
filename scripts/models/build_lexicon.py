"""Build the English word list from SCOWL (Debian's `scowl`) and wordfreq. `build.py` runs this first."""

import math
import re
from collections.abc import Container
from pathlib import Path

from sources import informal_words

from blockseg.errors import InputError
from blockseg.languages.english import DICTIONARY
from blockseg.lexicon import LISTED, NAME, RARE, Entry, frequencies, write_entries
from blockseg.spelling import fold

SPELLINGS = ("english", "american", "british", "british_z", "variant_1", "british_variant_1")
COMMON_SIZE, LARGEST_SIZE, UNABRIDGED_SIZE = 50, 70, 80
"""SCOWL sorts words into sizes; 50 is a desk dictionary's."""
UNCOUNTED = 4e-9
# wordfreq ignores case and counts misspellings, so it overrates words like `Ur`, `wont` and `IM`.
DISCOUNT = {0: 1.0, NAME: 0.3, RARE: 0.1, NAME | RARE: 0.1}


def scowl_words(folder: Path, largest_size: int = LARGEST_SIZE) -> dict[str, tuple[int, str, str]]:
    """For each folded word: its size, its category and its usual written form."""
    forms: dict[str, list[tuple[int, str, str]]] = {}
    for path in sorted(folder.iterdir()):
        name = re.fullmatch(r"(\w+)-([a-z-]+)\.(\d+)", path.name)
        if name and name[1] in SPELLINGS and int(name[3]) <= largest_size:
            for written in path.read_text(encoding="utf-8").split():
                forms.setdefault(fold(written), []).append((int(name[3]), name[2], written))
    # `bill` beats `Bill`, but `John` beats the rarer `john` only when that is outside the desk dictionary.
    return {
        word: min(found, key=lambda form: (form[0] > COMMON_SIZE, form[1] == "abbreviations", form[2] != word, form))
        for word, found in forms.items()
    }


def rare_words(scowl: Path, known: Container[str]) -> list[str]:
    """The words of SCOWL's unabridged size that the lexicon lacks. They are never proposed, but speak for a token."""
    words = (word for word in scowl_words(scowl, UNABRIDGED_SIZE) if word not in known and not word.endswith("'s"))
    return sorted(words)


def build_lexicon(scowl: Path) -> None:
    if not scowl.is_dir():
        raise InputError(f"{scowl}: no such folder; install Debian's scowl package or give --scowl")
    counted = frequencies("en")
    entries = {}
    for word, (size, category, written) in scowl_words(scowl).items():
        frequency = counted.get(word, 0.0)
        rare = size > COMMON_SIZE or category == "abbreviations" or (len(word) == 1 and word not in "ai")
        name = written != word and category != "contractions" and word != "i"
        needed = 1e-7 if word.endswith("'s") else 1.5e-8 if size > 60 or name else 0.0
        if frequency >= needed and not (size > 60 and len(word) < 5):
            kind = NAME * name + RARE * rare
            entries[word] = Entry(written, math.log(max(frequency, UNCOUNTED) * DISCOUNT[kind]), LISTED + kind)
    for word in informal_words("en"):
        if word not in entries or entries[word].kind & RARE:
            entries[word] = Entry(word, math.log(counted.get(word, UNCOUNTED) * DISCOUNT[NAME]), LISTED + RARE)
    write_entries(DICTIONARY, entries.values())
