"""`--rank rules`: the fused order as it is. A plain rule says which tokens change, since the papers do not."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rapidfuzz.distance import OSA

from blockseg.candidate import Candidate
from blockseg.lexicon import UNKNOWN
from blockseg.spelling import squeeze
from combine.fusion import fuse
from combine.rank import Choice, Ranker
from combine.tokens import LOWER, MIXED, WORD, Sentence

if TYPE_CHECKING:
    from combine.model.opened import Knowledge, Model

_PUNCTUATED = re.compile(r'^[("¿¡«“]|[.,;:!?)"»”…]$')
_DEPTH = 11
"""Fusion looks at each system's first ten."""
_CACHED = 20_000
_COMMONER, _UNCOUNTED_LENGTH = 1.5, 6


class Rules(Ranker):
    def __init__(self, knowledge: Knowledge, threshold: float | None = None) -> None:
        self.knowledge = knowledge
        self.threshold = threshold or 0.0
        self._fused: dict[str, list[Candidate]] = {}

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        return self._fuse(tokens, depth, keep_token=False)

    def decide(self, sentences: Sequence[Sentence]) -> list[list[Choice]]:
        decided = []
        for sentence, doubts in zip(sentences, self.doubts(sentences), strict=True):
            choices = [
                self.choice(place, found) for place, found in doubts.items() if self.changes(sentence, place, found)
            ]
            decided.append([choice for choice in choices if choice.confidence >= self.threshold])
        return decided

    def doubts(self, sentences: Sequence[Sentence]) -> list[dict[int, list[Candidate]]]:
        """The fused candidates for each place whose token is no standard word and no name."""
        is_standard = self.knowledge.lexicon.is_standard
        places = [
            [p for p, token in enumerate(s.tokens) if not is_standard(token.folded) and self.is_open(s, p)]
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
        """The fused list of each token, in which the token itself may stand."""
        found = {token: self._fused.get(token) for token in tokens}
        new = [token for token, candidates in found.items() if candidates is None]
        if len(self._fused) > _CACHED:
            self._fused.clear()
        fresh = dict(zip(new, self._fuse(new, _DEPTH, keep_token=True), strict=True))
        self._fused.update(fresh)
        return {token: fresh[token] if candidates is None else candidates for token, candidates in found.items()}

    def changes(self, sentence: Sentence, place: int, candidates: Sequence[Candidate]) -> bool:
        """Whether the first choice is believable. Most unknown words in messages are names or foreign."""
        token, lexicon = sentence.tokens[place].folded, self.knowledge.lexicon
        if not candidates or candidates[0].word == token:
            return False
        if self.knowledge.habits.unknown_words_change and token not in lexicon:
            return True
        best = candidates[0]
        if len(best.systems) < min(2, len(self.knowledge.systems)):
            return False
        frequency = lexicon.log_frequency(token)
        if frequency > UNKNOWN:
            return min(map(lexicon.log_frequency, best.word.split(" "))) - frequency >= _COMMONER
        distance = OSA.distance(squeeze(token, 1), squeeze(best.word, 1))
        return distance <= len(token) // _UNCOUNTED_LENGTH + 1 or not token.isalpha()

    def choice(self, place: int, candidates: Sequence[Candidate]) -> Choice:
        """The confidence is no probability here, only the share of the systems that proposed the word."""
        best, *others = candidates
        return Choice(place, place + 1, best, len(best.systems) / len(self.knowledge.systems), [c.word for c in others])

    def _fuse(self, tokens: Sequence[str], depth: int, *, keep_token: bool) -> list[list[Candidate]]:
        if not tokens:
            return []
        proposals = {name: system.propose(tokens, depth) for name, system in self.knowledge.systems.items()}
        return [
            fuse(
                token,
                {name: [c for c in lists[i] if keep_token or c.word != token] for name, lists in proposals.items()},
            )
            for i, token in enumerate(tokens)
        ]


def load(model: Model, knowledge: Knowledge, threshold: float | None) -> Ranker:
    return Rules(knowledge, threshold)
