"""Write blockseg's English word list, from SCOWL (Debian's `scowl`), wordfreq and the informal words.

    python scripts/models/dictionary.py [--scowl FOLDER]

Every English model starts from that list, so the English recipes refuse one that is out of date.
"""

import argparse
import math
import re
from collections.abc import Container, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from inputs import SCOWL, Inputs

from blockseg.errors import InputError
from blockseg.languages.english import DICTIONARY
from blockseg.lexicon import LISTED, NAME, RARE, Entry, frequencies, read_entries, write_entries
from blockseg.spelling import fold
from combine.text.corpus import StandardText
from combine.training.vocabulary import general_entries

SPELLINGS = ("english", "american", "british", "british_z", "variant_1", "british_variant_1")
COMMON_SIZE, LARGEST_SIZE, UNABRIDGED_SIZE = 50, 70, 80
"""SCOWL sorts words into sizes; 50 is a desk dictionary's."""
UNCOUNTED = 4e-9
# wordfreq ignores case and counts misspellings, so it overrates words like `Ur`, `wont` and `IM`.
DISCOUNT = {0: 1.0, NAME: 0.3, RARE: 0.1, NAME | RARE: 0.1}


def scowl_forms(folder: Path, largest_size: int) -> Iterator[tuple[int, str, str]]:
    """The size, the category and the written form of each entry."""
    for path in sorted(folder.iterdir()):
        name = re.fullmatch(r"(\w+)-([a-z-]+)\.(\d+)", path.name)
        if name and name[1] in SPELLINGS and int(name[3]) <= largest_size:
            yield from ((int(name[3]), name[2], written) for written in path.read_text(encoding="utf-8").split())


def scowl_words(folder: Path, largest_size: int = LARGEST_SIZE) -> dict[str, tuple[int, str, str]]:
    """For each folded word: its size, its category and its usual written form."""
    forms: dict[str, list[tuple[int, str, str]]] = {}
    for size, category, written in scowl_forms(folder, largest_size):
        forms.setdefault(fold(written), []).append((size, category, written))
    # `bill` beats `Bill`, but `John` beats the rarer `john` only when that is outside the desk dictionary.
    return {
        word: min(found, key=lambda form: (form[0] > COMMON_SIZE, form[1] == "abbreviations", form[2] != word, form))
        for word, found in forms.items()
    }


def rare_words(inputs: Inputs, known: Container[str]) -> list[str]:
    """The words of SCOWL's unabridged size that the lexicon lacks. They are never proposed, but speak for a token."""
    words = scowl_words(inputs.scowl(), UNABRIDGED_SIZE)
    return sorted(word for word in words if word not in known and not word.endswith("'s"))


def english_words(inputs: Inputs) -> dict[str, Entry]:
    """The words that an English model knows without any pairs."""
    with TemporaryDirectory() as scratch:
        write_dictionary(inputs, Path(scratch, DICTIONARY.name))
        if list(read_entries(Path(scratch, DICTIONARY.name))) != list(read_entries(DICTIONARY)):
            raise InputError(f"{DICTIONARY}: is not what its sources give; run python scripts/models/dictionary.py")
    return general_entries("en", [], StandardText(), None)


def write_dictionary(inputs: Inputs, path: Path) -> None:
    counted = frequencies("en")
    entries = {}
    for word, (size, category, written) in scowl_words(inputs.scowl()).items():
        frequency = counted.get(word, 0.0)
        rare = size > COMMON_SIZE or category == "abbreviations" or (len(word) == 1 and word not in "ai")
        name = written != word and category != "contractions" and word != "i"
        needed = 1e-7 if word.endswith("'s") else 1.5e-8 if size > 60 or name else 0.0
        if frequency >= needed and not (size > 60 and len(word) < 5):
            kind = NAME * name + RARE * rare
            entries[word] = Entry(written, math.log(max(frequency, UNCOUNTED) * DISCOUNT[kind]), LISTED + kind)
    for word in inputs.informal_words("en"):
        if word not in entries or entries[word].kind & RARE:
            entries[word] = Entry(word, math.log(counted.get(word, UNCOUNTED) * DISCOUNT[NAME]), LISTED + RARE)
    write_entries(path, entries.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scowl", type=Path, default=SCOWL, help="holds SCOWL's lists (default: %(default)s)")
    try:
        write_dictionary(Inputs(["en/informal-words.txt"], [], Path(), parser.parse_args().scowl), DICTIONARY)
    except InputError as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()
