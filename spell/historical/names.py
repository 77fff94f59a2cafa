"""Finds the known name that an old spelling stands for: `Coppadocia` is `Cappadocia`.

Names within a few edits are tried first, and failing that those with similar consonants. Shared letter pairs decide.
"""

from collections.abc import Sequence
from typing import NamedTuple

from blockseg.spelling import VOWELS
from blockseg.tables import Tables
from spell.historical.similarity import letter_pair_similarity

_MAX_NAME_EDITS, _MAX_CONSONANT_EDITS = 2, 3
"""How far the two searches go: between whole names, and between their consonants."""
_MIN_SIMILARITY = 0.75
"""The share of letter pairs that a name must have in common with the token."""


class Match(NamedTuple):
    name: str
    similarity: float


class Names:
    def __init__(self, tables: Tables) -> None:
        self._names = tables.strings("names")
        self._by_letters = tables.edit_index("names")
        self._by_consonants = tables.edit_index("consonants")

    @staticmethod
    def save(tables: Tables, names: Sequence[str]) -> None:
        tables.save_strings("names", names)
        tables.save_edit_index("names", _MAX_NAME_EDITS)
        tables.save_strings("consonants", [_consonants(name) for name in names])
        tables.save_edit_index("consonants", _MAX_CONSONANT_EDITS)

    def __contains__(self, name: str) -> bool:
        return bool(self._by_letters.near(name, max_distance=0))

    def nearest(self, token: str) -> Match | None:
        """The name most like the token and its similarity, unless none is like enough or two are equally so."""
        found = self._matches(token, self._by_letters.near(token, _MAX_NAME_EDITS))
        if not found:
            # Three consonants away, `Dinocrates` would be `Socrates` but for its initial.
            far = self._matches(token, self._by_consonants.near(_consonants(token), _MAX_CONSONANT_EDITS))
            found = [match for match in far if match.name[0] == token[0]]
        return found[0] if found and (len(found) == 1 or found[0].similarity > found[1].similarity) else None

    def _matches(self, token: str, hits: list[tuple[int, int]]) -> list[Match]:
        names = (self._names[index] for index, _ in hits)
        matches = (Match(name, letter_pair_similarity(token, name)) for name in names)
        similar = (match for match in matches if match.similarity >= _MIN_SIMILARITY)
        return sorted(similar, key=lambda match: -match.similarity)


def _consonants(name: str) -> str:
    return "".join(letter for letter in name if letter not in VOWELS)
