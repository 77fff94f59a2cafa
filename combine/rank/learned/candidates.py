"""The first stage: what a token could stand for, whatever its sentence.

This module hands the systems' lists to native/rank/shortlist.h, which pools them with the remembered pairs and with
the words that native/rank/building.h builds, gives each distinct word a row of features, and has the first forest score
the rows.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from blockseg.spelling import sound_key, without_accents
from combine import _native
from combine._native import Candidates, Forest, Shortlist
from combine.rank.base import Proposals, Resources
from combine.rank.learned.features import word_schema
from combine.systems import SYSTEMS
from combine.text.analogies import by_analogy
from combine.text.memory import HINT, NOT_LISTED, MemoryEntry
from combine.text.protection.words import drops_number


class Request(NamedTuple):
    """What is pooled for a token."""

    token: str
    proposals: Proposals
    wanted: Sequence[str] = ()
    """The words that its shortlist must have, however unlikely."""
    remembered: Sequence[MemoryEntry] | None = None
    """Stands in for the memory."""


class WordStage:
    def __init__(self, resources: Resources) -> None:
        self._protection = resources.protection
        self._memory, self._analogies = resources.memory, resources.policy.analogies
        self.schema = word_schema()
        self._system_numbers = {name: number for number, name in enumerate(SYSTEMS)}
        self.maker = _native.CandidateMaker(list(SYSTEMS))
        self._stage = _native.WordStage(
            self.schema.names,
            list(SYSTEMS),
            resources.lexicon.compiled,
            resources.memory.compiled,
            resources.protection.compiled_policy,
            resources.lexicon.edit_index if resources.policy.building else None,
        )

    def candidates(self, requests: Iterable[Request]) -> list[Candidates]:
        """Each token itself, then what it could become, with their rows."""
        pooled = self._pool(requests)
        self._stage.fill(pooled)
        return pooled

    def ranked(self, tokens: Sequence[Candidates], forest: Forest) -> list[list[tuple[float, int]]]:
        """(probability, row) of each replacement, best first, given that the token needs one. Taught pairs lead."""
        return self._stage.rank(tokens, forest)

    def shortlists(self, requests: Sequence[Request], forest: Forest) -> list[Shortlist | None]:
        """Each token with its likeliest replacements, or None if it has none."""
        pooled = self._pool(requests)
        for request, candidates in zip(requests, pooled, strict=True):
            token = request.token
            if not token.isascii() or token[0].isdigit():
                for row, word in enumerate(candidates.words):
                    if not self._protection.keeps_accents(token, word) or drops_number(token, word):
                        candidates.forbid(row)
        return self._stage.shortlists(pooled, forest)

    def _pool(self, requests: Iterable[Request]) -> list[Candidates]:
        hinted = map(self._with_hints, requests) if self._analogies else requests
        return self._stage.pool(list(hinted), self._system_numbers, _forms)

    def _with_hints(self, request: Request) -> Request:
        token, remembered = request.token, request.remembered
        if not (hints := by_analogy(token, self._analogies)):
            return request
        known = self._memory.look_up(token) if remembered is None else remembered
        entries = {entry.standard: entry for entry in known}
        for word in hints:
            entry = entries.setdefault(word, MemoryEntry(token, word, 0, NOT_LISTED, taught=False))
            if entry.list_rank == NOT_LISTED:
                entries[word] = entry._replace(list_rank=HINT)
        return request._replace(remembered=list(entries.values()))


def _forms(words: list[str]) -> tuple[list[str], list[str]]:
    return list(map(without_accents, words)), list(map(sound_key, words))
