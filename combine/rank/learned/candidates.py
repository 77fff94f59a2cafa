"""The first stage: what a token could stand for, whatever its sentence.

The systems' lists and the remembered pairs are pooled, and each distinct word gets a row of features. The first forest
scores the rows, and the few best go on to the second stage as a shortlist.
"""

import math
from collections.abc import Container, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from blockseg.candidate import Candidate
from blockseg.spelling import sound_key, without_accents
from combine._native import Forest, WordFeatures
from combine.rank.base import Proposals, Resources
from combine.rank.learned.features import word_schema
from combine.rank.softmax import HIGHEST_SCORE
from combine.systems import SYSTEMS
from combine.text.cache import Cache
from combine.text.memory import MemoryEntry
from spell.splitter import best_split

_SHORTLIST, _WIDE_SHORTLIST = (4, 0.02), (6, 0.004)
"""The most candidates, and how likely all but the best must be. A context network can choose among more."""
_SHORTEST_RUN_TOGETHER = 6
"""In letters. The systems find the splits of shorter tokens."""
_LIKELY, _MUCH_COMMONER, _COMMONER = 0.5, 3.0, 1.0
"""A likely candidate stands in for its token if it has this frequency gain: the smaller one if the token is known."""
_CACHED_SOUNDS = 30_000


class Candidates(NamedTuple):
    """The token itself, then what it could become, with a row of features for each."""

    words: list[str]
    rows: np.ndarray
    proposals: Proposals
    remembered: Sequence[MemoryEntry]

    @property
    def token(self) -> str:
        return self.words[0]

    @property
    def taught(self) -> list[str]:
        return [entry.standard for entry in self.remembered if entry.taught]

    def origins(self) -> dict[str, Candidate]:
        """Each word with the systems that proposed it. It needs review if its only source is unsure."""
        sources: dict[str, dict[str, bool]] = {word: {} for word in self.words}
        for name, candidates in self.proposals.items():
            for candidate in candidates:
                sources[candidate.word][name] = candidate.review
        for entry in self.remembered:
            sources[entry.standard]["memory"] = False
        return {
            word: Candidate(word, 0, tuple(found), review=len(found) == 1 and any(found.values()))
            for word, found in sources.items()
        }


class Shortlist(NamedTuple):
    """The token, then its likeliest replacements."""

    words: list[str]
    rows: np.ndarray
    probabilities: list[float]
    """The first forest's; not-a-number for the token."""
    origins: list[Candidate]
    taught: list[str]
    guess: list[str]
    """The words that the token probably stands for, as context for its neighbours."""
    usual_change: str
    """What training text most often changed the token to, or nothing."""

    @property
    def token(self) -> str:
        return self.words[0]


class WordStage:
    def __init__(self, resources: Resources) -> None:
        self._lexicon = lexicon = resources.lexicon
        self._protection, self._questions_words = resources.protection, resources.policy.questions_words
        self.schema = word_schema()
        self._system_numbers = {name: number for number, name in enumerate(SYSTEMS)}
        spellings, frequencies = lexicon.spelling_frequencies
        self._features = WordFeatures(
            names=self.schema.names,
            systems=list(self._system_numbers),
            words=lexicon.index,
            priors=lexicon.prior,
            kinds=lexicon.kinds,
            spellings=spellings,
            frequencies=frequencies,
            answers=resources.memory.answers,
            answer_counts=resources.memory.answer_counts,
        )
        self._sounds = Cache(self._sound, _CACHED_SOUNDS)

    def candidates(
        self, token: str, proposals: Proposals, remembered: Sequence[MemoryEntry], also: Sequence[str] = ()
    ) -> Candidates:
        rows = {word: row for row, word in enumerate(dict.fromkeys([token, *also, *self._split(token, proposals)]))}
        row_of = rows.setdefault
        scored = [
            (self._system_numbers[name], [(row_of(one.word, len(rows)), one.score) for one in candidates])
            for name, candidates in proposals.items()
        ]
        counts = [(row_of(entry.standard, len(rows)), entry.times, entry.list_rank) for entry in remembered]
        words = list(rows)
        plain = words if "".join(words).isascii() else list(map(without_accents, words))
        features = self._features.rows(words, plain, list(map(self._sounds.__getitem__, words)), scored, counts)
        return Candidates(words, features, proposals, remembered)

    def shortlist(self, candidates: Candidates, forest: Forest, also: Container[str] = ()) -> Shortlist | None:
        """The words of `also` are kept, however unlikely."""
        words, remembered = candidates.words, {entry.standard for entry in candidates.remembered}
        order = ranked(candidates, forest)
        if not candidates.token.isascii():
            keeps_accents = partial(self._protection.keeps_accents, candidates.token)
            order = [
                (probability, row)
                for probability, row in order
                if words[row] in remembered or keeps_accents(words[row])
            ]
        if not order:
            return None
        size, least_probability = _WIDE_SHORTLIST if self._questions_words else _SHORTLIST
        kept = {
            row: probability
            for rank, (probability, row) in enumerate(order)
            if rank == 0
            or (rank < size and probability >= least_probability)
            or (rank < 2 * size and words[row] in remembered)
            or words[row] in also
        }
        rows, origins = [0, *kept], candidates.origins()
        words = [words[row] for row in rows]
        return Shortlist(
            words,
            candidates.rows[rows],
            [math.nan, *kept.values()],
            [origins[word] for word in words],
            candidates.taught,
            self._guess(candidates, *order[0]).split(),
            next((one.standard for one in candidates.remembered if one.times and one.standard != candidates.token), ""),
        )

    def _split(self, token: str, proposals: Proposals) -> list[str]:
        """The systems search too narrowly to find long run-together words."""
        is_wanted = self._questions_words and proposals and len(token) >= _SHORTEST_RUN_TOGETHER
        split = best_split(self._lexicon, token) if is_wanted and not self._lexicon.is_standard(token) else None
        return [split] if split else []

    def _guess(self, candidates: Candidates, best_probability: float, best_row: int) -> str:
        remembered = candidates.remembered
        if remembered and remembered[0].times:
            return remembered[0].standard
        gain = candidates.rows.item(best_row, self.schema.column["frequency_gain"])
        is_likely = best_probability > _LIKELY and gain > (_COMMONER if remembered else _MUCH_COMMONER)
        return candidates.words[best_row] if is_likely else candidates.token

    def _sound(self, word: str) -> str:
        index = self._lexicon.index.find(word)
        return self._lexicon.sound_index.keys[index] if index >= 0 else sound_key(word)


def ranked(candidates: Candidates, forest: Forest) -> list[tuple[float, int]]:
    """(probability, row) of each replacement, best first, given that the token needs one. Taught pairs lead."""
    masses = [math.exp(min(score, HIGHEST_SCORE)) for score in forest.score(candidates.rows[1:]).tolist()]
    total = 1 + sum(masses)
    order = sorted(range(len(masses)), key=masses.__getitem__, reverse=True)
    if taught := candidates.taught:
        order.sort(key=lambda row: candidates.words[row + 1] not in taught)
    return [(masses[row] / total, row + 1) for row in order]
