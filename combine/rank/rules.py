"""`--rank rules`: the fused order as it is. A plain rule says which tokens change, since the papers do not."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from rapidfuzz.distance import OSA, LCSseq

from blockseg.candidate import Candidate
from blockseg.lexicon import LISTED, RARE
from blockseg.spelling import squeeze, without_accents
from combine.cache import BatchCache
from combine.fusion import fuse
from combine.rank import Choice, Ranker
from combine.tokens import LOWER, MIXED, WORD, Sentence

if TYPE_CHECKING:
    from combine.model.opened import Knowledge, Model

_PUNCTUATED = re.compile(r'^[("¿¡«“]|[.,;:!?)"»”…]$')
_DEPTH = 11
"""Fusion looks at each system's first ten."""
_CACHED = 20_000
_COMMONER = 3.0
"""A replacement is this much commoner than its token, as a natural logarithm; twice that if it lacks a letter."""
_MOST_EDITS, _SHORT, _WIDESPREAD = 2, 5, -16.0


class Rules(Ranker):
    def __init__(self, knowledge: Knowledge, threshold: float | None = None) -> None:
        self.knowledge = knowledge
        self.threshold = threshold or 0.0
        # In an old document any word may be an old spelling, and the systems have learned which ones stay.
        self._first_choice_decides = knowledge.habits.unknown_words_change and knowledge.habits.unbroken_text
        self._fused: BatchCache[str, list[Candidate]] = BatchCache(
            partial(self._fuse, depth=_DEPTH, for_text=True), _CACHED
        )

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        return self._fuse(tokens, depth, for_text=False)

    def decide(self, sentences: Sequence[Sentence]) -> list[list[Choice]]:
        decided = []
        for sentence, doubts in zip(sentences, self.doubts(sentences), strict=True):
            choices = [
                self.choice(place, found) for place, found in doubts.items() if self.changes(sentence, place, found)
            ]
            decided.append([choice for choice in choices if choice.confidence >= self.threshold])
        return decided

    def doubts(self, sentences: Sequence[Sentence]) -> list[dict[int, list[Candidate]]]:
        """The fused candidates for each place whose token is no name and no common standard word."""
        places = [
            [p for p, token in enumerate(s.tokens) if self._is_doubtful(token.folded) and self.is_open(s, p)]
            for s in sentences
        ]
        fused = self.fused(s.tokens[p].folded for s, some in zip(sentences, places, strict=True) for p in some)
        return [{p: fused[s.tokens[p].folded] for p in some} for s, some in zip(sentences, places, strict=True)]

    def is_open(self, sentence: Sentence, place: int) -> bool:
        token = sentence.tokens[place]
        # Ready tokens may carry punctuation, which the systems would drop.
        if token.freedom != WORD or _PUNCTUATED.search(token.folded):
            return False
        starts = sentence.starts_at(place)
        like_name = token.shape == MIXED or not (token.shape == LOWER or starts or sentence.shouts())
        if like_name and token.written != token.folded and self.knowledge.habits.names_stay:
            return False
        return not any(system.protects(token.written, starts) for system in self.knowledge.systems.values())

    def fused(self, tokens: Iterable[str]) -> dict[str, list[Candidate]]:
        """The fused list of each token, in which it may stand itself. A score is a share of the first choices."""
        return self._fused.look_up(tokens)

    def changes(self, sentence: Sentence, place: int, candidates: Sequence[Candidate]) -> bool:
        """Whether the first choice is believable. Most unknown words in messages are names or foreign."""
        token, lexicon = sentence.tokens[place].folded, self.knowledge.lexicon
        if not candidates or candidates[0].word == token:
            return False
        if self._first_choice_decides:
            return True
        if self.knowledge.habits.unknown_words_change and (
            token not in lexicon or lexicon.log_prior(candidates[0].word) > lexicon.log_prior(token) + 1
        ):
            return True
        best, systems = candidates[0], len(self.knowledge.systems)
        if systems > 1 and best.score <= 0.5:
            return False
        frequency = lexicon.log_frequency(token)
        gain = min(map(lexicon.log_frequency, best.word.split(" "))) - frequency
        short, full = _skeleton(token), _skeleton(best.word)
        foreign = len(short) - LCSseq.similarity(short, full)
        if lexicon.kind(token) & LISTED:
            return not foreign and gain >= _COMMONER + 1 and (len(token) == 1 or best.word.startswith(token))
        if short == full and token.isalpha():
            return gain >= 1 and best.word != without_accents(token)
        if squeeze(token, 2) != token and lexicon.is_standard(squeeze(token, 2)):
            return False
        # A shortening that many people write, or one with digits, may drop any number of letters; a slip may not.
        deliberate = frequency > _WIDESPREAD or any(map(str.isdigit, token))
        near = OSA.distance(short, full) <= _MOST_EDITS or (deliberate and not foreign)
        return near and (not foreign or len(token) > _SHORT) and gain >= _COMMONER * (1 + min(foreign, 1))

    def choice(self, place: int, candidates: Sequence[Candidate]) -> Choice:
        """The confidence is no probability here, only the share of the systems that proposed the word."""
        best, *others = candidates
        return Choice(place, place + 1, best, len(best.systems) / len(self.knowledge.systems), [c.word for c in others])

    def _is_doubtful(self, token: str) -> bool:
        lexicon = self.knowledge.lexicon
        if self._first_choice_decides:
            return True
        # Where there is a full dictionary, it takes more than one sighting in standard text to vouch for a word.
        if self.knowledge.habits.settled_words == "dictionary":
            return lexicon.kind(token.removesuffix("'s")) & (LISTED | RARE) != LISTED
        return not lexicon.is_standard(token)

    def _fuse(self, tokens: Sequence[str], depth: int, *, for_text: bool) -> list[list[Candidate]]:
        if not tokens:
            return []
        proposals = {name: system.propose(tokens, depth) for name, system in self.knowledge.systems.items()}
        fused = []
        for token, lists in zip(tokens, zip(*proposals.values(), strict=True), strict=True):
            offered = lists if for_text else [[c for c in found if c.word != token] for found in lists]
            candidates = fuse(token, dict(zip(proposals, offered, strict=True)))
            if for_text:
                firsts = [found[0].word for found in lists if found]
                candidates = [c._replace(score=firsts.count(c.word) / len(lists)) for c in candidates]
            fused.append(candidates)
        return fused


def _skeleton(text: str) -> str:
    """The letters, without accents or doubles."""
    return squeeze("".join(filter(str.isalpha, without_accents(text))), 1)


def load(model: Model, knowledge: Knowledge, threshold: float | None) -> Ranker:
    return Rules(knowledge, threshold)
