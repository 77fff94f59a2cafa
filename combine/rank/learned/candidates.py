"""The first stage: what a token could stand for, whatever its sentence.

This module hands the systems' lists to native/shortlist.h, which pools them with the remembered pairs, gives each
distinct word a row of features, and has the first forest score the rows.
"""

from collections.abc import Sequence

from blockseg.candidate import Candidate
from blockseg.spelling import sound_key, without_accents
from combine import _native
from combine._native import Candidates, Forest, Shortlist
from combine.rank.base import Proposals, Resources
from combine.rank.learned.features import word_schema
from combine.systems import SYSTEMS
from combine.text.analogies import by_analogy
from combine.text.cache import Cache
from combine.text.memory import HINT, NOT_LISTED, MemoryEntry
from combine.text.protection.words import drops_number

Request = tuple[str, Proposals, Sequence[str]]
"""A token, the systems' lists for it, and the words that its shortlist must have, however unlikely."""


class WordStage:
    def __init__(self, resources: Resources) -> None:
        self._protection = resources.protection
        self._memory, self._analogies = resources.memory, resources.policy.analogies
        self.schema = word_schema()
        self._system_numbers = {name: number for number, name in enumerate(SYSTEMS)}
        self._source_names = Cache(self._name_sources, 2 << len(SYSTEMS))
        self._stage = _native.WordStage(
            self.schema.names,
            list(SYSTEMS),
            resources.lexicon.compiled,
            resources.memory.compiled,
            resources.policy.questions_words,
        )

    def candidates(
        self, token: str, proposals: Proposals, remembered: Sequence[MemoryEntry] | None = None
    ) -> Candidates:
        """The token itself, then what it could become, with their rows. `remembered` stands in for the memory."""
        candidates = self._pool(token, proposals, remembered, ())
        self._stage.fill(candidates)
        return candidates

    def ranked(self, tokens: Sequence[Candidates], forest: Forest) -> list[list[tuple[float, int]]]:
        """(probability, row) of each replacement, best first, given that the token needs one. Taught pairs lead."""
        return self._stage.rank(tokens, forest)

    def shortlists(self, requests: Sequence[Request], forest: Forest) -> list[Shortlist | None]:
        """Each token with its likeliest replacements, or None if it has none."""
        pooled = []
        for token, proposals, wanted in requests:
            pooled.append(candidates := self._pool(token, proposals, None, wanted))
            if not token.isascii() or token[0].isdigit():
                for row, word in enumerate(candidates.words):
                    if not self._protection.keeps_accents(token, word) or drops_number(token, word):
                        candidates.forbid(row)
        return self._stage.shortlists(pooled, forest)

    def as_candidate(self, source: Candidates | Shortlist, row: int, word: str, score: float) -> Candidate:
        """With the systems that proposed it."""
        systems, is_remembered, needs_review = source.origin(row)
        return Candidate(word, score, self._source_names[systems, is_remembered], needs_review)

    def _pool(
        self, token: str, proposals: Proposals, remembered: Sequence[MemoryEntry] | None, wanted: Sequence[str]
    ) -> Candidates:
        if self._analogies and (hints := by_analogy(token, self._analogies)):
            known = self._memory.look_up(token) if remembered is None else remembered
            entries = {entry.standard: entry for entry in known}
            for word in hints:
                entry = entries.setdefault(word, MemoryEntry(token, word, 0, NOT_LISTED, taught=False))
                if entry.list_rank == NOT_LISTED:
                    entries[word] = entry._replace(list_rank=HINT)
            remembered = list(entries.values())
        return self._stage.pool(token, proposals, self._system_numbers, remembered, wanted, _forms)

    def _name_sources(self, origin: tuple[int, bool]) -> tuple[str, ...]:
        systems, is_remembered = origin
        names = tuple(name for name, number in self._system_numbers.items() if systems >> number & 1)
        return (*names, "memory") if is_remembered else names


def _forms(word: str) -> tuple[str, str]:
    return without_accents(word), sound_key(word)
