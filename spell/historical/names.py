"""The proper-name search: by edits, and failing that by consonants."""

from collections.abc import Sequence

from blockseg.spelling import VOWELS
from blockseg.tables import Tables
from spell.historical.likeness import letter_pair_likeness

_NAME_REACH, _CONSONANT_REACH = 2, 3
_LEAST_LIKENESS = 0.75


class Names:
    def __init__(self, tables: Tables) -> None:
        self._names = tables.strings("names")
        self._by_letters = tables.edit_index("names")
        self._by_consonants = tables.edit_index("consonants")

    @staticmethod
    def save(tables: Tables, names: Sequence[str]) -> None:
        tables.save_strings("names", names)
        tables.save_edit_index("names", _NAME_REACH)
        tables.save_strings("consonants", [_consonants(name) for name in names])
        tables.save_edit_index("consonants", _CONSONANT_REACH)

    def __contains__(self, name: str) -> bool:
        return bool(self._by_letters.near(name, 0))

    def nearest(self, token: str) -> tuple[str, float] | None:
        """The name most like the token and its likeness, unless none is like enough or two are equally so."""
        found = self._alike(token, self._by_letters.near(token, _NAME_REACH))
        if not found:
            # Three consonants away, `Dinocrates` would be `Socrates` but for its initial.
            far = self._alike(token, self._by_consonants.near(_consonants(token), _CONSONANT_REACH))
            found = [(name, alike) for name, alike in far if name[0] == token[0]]
        return found[0] if found and (len(found) == 1 or found[0][1] > found[1][1]) else None

    def _alike(self, token: str, hits: list[tuple[int, int]]) -> list[tuple[str, float]]:
        scored = ((self._names[place], letter_pair_likeness(token, self._names[place])) for place, _ in hits)
        return sorted((hit for hit in scored if hit[1] >= _LEAST_LIKENESS), key=lambda hit: -hit[1])


def _consonants(name: str) -> str:
    return "".join(letter for letter in name if letter not in VOWELS)
