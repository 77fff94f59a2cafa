"""The learned ranker's first stage: what a token could stand for, whatever its sentence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from blockseg.candidate import Candidate
from blockseg.lexicon import LISTED, NAME, RARE
from blockseg.spelling import sound_key, without_accents
from combine._native import MISSING, Describer, Forest
from combine.cache import Cache
from combine.model.memory import Recollection
from combine.rank.forest import STAGES, WORD_COLUMNS
from combine.systems import SYSTEMS

if TYPE_CHECKING:
    from combine.model.opened import Knowledge

Proposals = Mapping[str, Sequence[Candidate]]

_SYSTEM_NUMBER = {name: number for number, name in enumerate(SYSTEMS)}
_SCORE_COLUMNS = np.array([WORD_COLUMNS.index(f"{name}_score") for name in SYSTEMS])
_SYSTEM_BITS = 1 << np.arange(len(SYSTEMS))
_DISTANCE, _FREQUENCY_GAIN = WORD_COLUMNS.index("distance_squeezed"), WORD_COLUMNS.index("frequency_gain")
_SHORTLIST, _LEAST_CHANCE = 4, 0.02
_COMMON_PRIOR = -14.5


class Options(NamedTuple):
    """The token itself, then what it could become, with a row of features for each."""

    words: list[str]
    rows: np.ndarray
    recalled: Sequence[Recollection]
    unsure: frozenset[str]
    """The words that only a system's review mark stands behind."""

    def candidates(self, scored: Iterable[tuple[float, int]]) -> list[Candidate]:
        """One for each (score, row)."""
        proposers = ((self.rows[:, _SCORE_COLUMNS] != MISSING) @ _SYSTEM_BITS).tolist()
        remembered, found = {one.standard for one in self.recalled}, []
        for score, row in scored:
            word = self.words[row]
            systems = _system_names(proposers[row]) + (("memory",) if word in remembered else ())
            found.append(Candidate(word, score, systems, word in self.unsure and len(systems) == 1))
        return found


@cache
def _system_names(bits: int) -> tuple[str, ...]:
    return tuple(name for number, name in enumerate(SYSTEMS) if bits >> number & 1)


class Shortlist(NamedTuple):
    options: Options
    """Only the token and its likeliest replacements, with the second stage's columns."""
    guess: list[str]
    """What the token probably stands for, as context for its neighbours."""


class WordStage:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        lexicon, memory = knowledge.lexicon, knowledge.memory
        wild, frequencies = lexicon.wild
        self._describe = Describer(
            lexicon.index, wild, memory.answers, lexicon.prior, frequencies, memory.answer_counts, lexicon.kinds
        ).describe
        self._sounds = Cache(self._sound, 30_000)

    def _sound(self, word: str) -> str:
        lexicon = self._knowledge.lexicon
        place = lexicon.index.find(word)
        return lexicon.sound_index.keys[place] if place >= 0 else sound_key(word)

    def is_trusted(self, token: str) -> bool:
        """The cheap test that spares most words any further work."""
        lexicon, settled = self._knowledge.lexicon, self._knowledge.habits.settled_words
        if settled == "lexicon":
            return token in lexicon or lexicon.is_standard(token)
        if settled == "none":
            return False
        word = token.removesuffix("'s")
        kind = lexicon.kind(word)
        return bool(kind & LISTED) and (kind & (NAME | RARE) != RARE or lexicon.log_prior(word) > _COMMON_PRIOR)

    def propose(self, tokens: Sequence[str], depth: int) -> list[Proposals]:
        systems = self._knowledge.systems
        lists = [system.propose(tokens, depth) for system in systems.values()] if tokens else []
        return [dict(zip(systems, found, strict=True)) for found in zip(*lists, strict=True)]

    def options(self, token: str, proposals: Proposals, recalled: Sequence[Recollection], also: str = "") -> Options:
        rows = {token: 0, **({also: 1} if also else {})}
        row = rows.setdefault
        scored = [
            (_SYSTEM_NUMBER[name], [(row(c[0], len(rows)), c[1]) for c in candidates])
            for name, candidates in proposals.items()
        ]
        remembered = [(row(one.standard, len(rows)), one.times, one.list_rank) for one in recalled]
        words = list(rows)
        plain = words if "".join(words).isascii() else list(map(without_accents, words))
        features = self._describe(words, plain, list(map(self._sounds.__getitem__, words)), scored, remembered)
        unsure = frozenset(c[0] for candidates in proposals.values() for c in candidates if c[3])
        return Options(words, features, recalled, unsure)


def ranked(options: Options, forest: Forest) -> list[tuple[float, int]]:
    """(chance, row) of each replacement, best first, given that the token needs one. Taught pairs lead."""
    masses = [math.exp(min(score, 40)) for score in forest.score(options.rows[1:]).tolist()]
    total = 1 + sum(masses)
    taught = [one.standard for one in options.recalled if one.taught]
    order = sorted(range(len(masses)), key=masses.__getitem__, reverse=True)
    if taught:
        order.sort(key=lambda row: options.words[row + 1] not in taught)
    return [(masses[row] / total, row + 1) for row in order]


def shortlist(options: Options, forest: Forest) -> Shortlist | None:
    best = ranked(options, forest)
    if not best:
        return None
    token, remembered = options.words[0], {one.standard for one in options.recalled}
    kept = [
        (chance, row)
        for rank, (chance, row) in enumerate(best[: 2 * _SHORTLIST])
        if rank == 0 or (rank < _SHORTLIST and chance >= _LEAST_CHANCE) or options.words[row] in remembered
    ]
    best_chance, best_row = kept[0]
    distance, gain = options.rows.item(best_row, _DISTANCE), options.rows.item(best_row, _FREQUENCY_GAIN)
    chosen = [0, *(row for _, row in kept)]
    rows = np.empty((len(chosen), STAGES["context"].index("shape")), np.float32)
    rows[:, : len(WORD_COLUMNS)] = options.rows[chosen]
    rows[:, len(WORD_COLUMNS) :] = [
        (chance, rank, best_chance, distance, gain) for rank, (chance, _) in enumerate([(MISSING, 0), *kept])
    ]
    if options.recalled and options.recalled[0].times:
        guess = options.recalled[0].standard
    else:
        likely = best_chance > 0.5 and (gain > 3 or (options.recalled and gain > 1))
        guess = options.words[best_row] if likely else token
    words = [options.words[row] for row in chosen]
    return Shortlist(Options(words, rows, options.recalled, options.unsure), guess.split())
