"""The user's own pairs, and the capitals that a replacement gets.

| entry                | text     | becomes         | because                                          |
|----------------------|----------|-----------------|--------------------------------------------------|
| `govt`, `government` | `Govt`   | `Government`    | the case follows the text                        |
| `github`, `GitHub`   | `Github` | `GitHub`        | the replacement has capitals of its own          |
| `NYC`, `New York`    | `NYC`    | `New York`      | the text is written as the entry is              |
| `Teh`, `The`         | `teh`    | `the`           | a capital on both sides says nothing of the word |
| `US`, `the States`   | `us`     | no match        | in small letters it is an ordinary word          |
"""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.lexicon import LISTED, NAME, RARE, Lexicon
from combine.text.phrases import phrase_key
from combine.text.tokens import TITLE, UPPER, Sentence, shape_of

Pairs = Mapping[str, str] | Iterable[tuple[str, str]]

SYSTEM = "replace"
"""What `Edit.systems` calls the user's pairs."""


def checked_pairs(pairs: Pairs) -> tuple[tuple[str, str], ...]:
    """With single spaces and composed accents."""
    checked = []
    listed = pairs.items() if isinstance(pairs, Mapping) else pairs
    for pair in listed if isinstance(listed, Iterable) else [listed]:
        if not isinstance(pair, tuple | list) or [isinstance(side, str) for side in pair] != [True, True]:
            raise InputError("replace takes pairs of strings, such as {'govt': 'government'}")
        written, standard = (" ".join(unicodedata.normalize("NFC", side).split()) for side in pair)
        if problem := pair_problem(written, standard):
            raise InputError(f"replace: {problem}")
        checked.append((written, standard))
    return tuple(checked)


def pair_problem(written: str, standard: str) -> str | None:
    if not written:
        return f"nothing is named for {standard[:40]!r} to replace; fill it in"
    if not standard:
        return f"{written[:40]!r} has no replacement; fill it in, or repeat the word to leave it as it is"
    if not standard.isprintable() and {"Cc", "Cs"} & set(map(unicodedata.category, standard)):
        return f"the replacement {standard[:40]!r} holds a control character; remove it"
    return None


class Replacement(NamedTuple):
    written: str
    standard: str


class Replacements:
    def __init__(self, pairs: Iterable[tuple[str, str]], lexicon: Lexicon) -> None:
        self._lexicon, self._language = lexicon, lexicon.language
        self.by_key: dict[str, list[Replacement]] = {}
        """Entries that differ only in case share a key."""
        for written, standard in pairs:
            self.by_key.setdefault(phrase_key(written, self._language), []).append(Replacement(written, standard))

    def look_up(self, found: str) -> Replacement | None:
        """The entry for this stretch of text: one that is written the same, else the first that fits."""
        key = phrase_key(found, self._language)
        entries = self.by_key.get(key, [])
        exact = (entry for entry in entries if _is_written_as(found, entry))
        fitting = (entry for entry in entries if found.isupper() or not self._needs_capitals(key, entry))
        return next(exact, None) or next(fitting, None)

    def _needs_capitals(self, key: str, entry: Replacement) -> bool:
        is_acronym = shape_of(entry.written) == UPPER and not entry.standard.isupper()
        return is_acronym and self._lexicon.kind(key) & (LISTED | NAME | RARE) == LISTED

    def write(self, entry: Replacement, found: str, sentence: Sentence, positions: range) -> str:
        """The replacement for `found`, which is the tokens of the sentence at `positions`."""
        if entry.written == entry.standard:
            return found
        upper, starts = self._language.upper, sentence.starts_at(positions.start)
        others = [*sentence.tokens[: positions.start], *sentence.tokens[positions.stop :]]
        if found.isupper() and sentence._replace(tokens=others).shouts():
            return upper(entry.standard)
        if _is_written_as(found, entry):
            return self._capitalized(entry.standard) if starts and found[0].isupper() else entry.standard
        standard = self._without_shared_capitals(entry)
        # `U` and `B4` have a single letter, whose capital is no shouting.
        letters = list(filter(str.isalpha, found))
        if found.isupper() and len(letters) > 1:
            return upper(standard)
        has_capital = bool(letters) and letters[0].isupper() and (starts or len(letters) > 1)
        return self._capitalized(standard) if has_capital else standard

    def _without_shared_capitals(self, entry: Replacement) -> str:
        shape = shape_of(entry.standard)
        if shape in (TITLE, UPPER) and shape == shape_of(entry.written):
            return " ".join(map(self._lexicon.written, self._language.fold(entry.standard).split(" ")))
        return entry.standard

    def _capitalized(self, text: str) -> str:
        """`iPhone` stays as it is."""
        return self._language.capitalized(text) if text.partition(" ")[0].islower() else text


def _is_written_as(found: str, entry: Replacement) -> bool:
    return list(filter(str.isalpha, found)) == list(filter(str.isalpha, entry.written))
