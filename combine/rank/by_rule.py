"""The sites that no ranker scores: answers that a system insists on, and words that need only other capitals."""

from collections.abc import Iterator, Sequence

from blockseg.candidate import Candidate
from blockseg.spelling import fold
from blockseg.system import System
from combine.rank.base import Resources
from combine.text.casing import Casing
from combine.text.protection.rules import OPEN
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence, Token


class RuleScorer:
    def __init__(self, resources: Resources, casing: Casing) -> None:
        self._memory, self._casing = resources.memory, casing
        self._confidence = resources.policy.settled_confidence
        systems = resources.systems
        self._settlers = {name: system for name, system in systems.items() if type(system).settle is not System.settle}

    def add_to(
        self, sites: list[ScoredSite], sentences: Sequence[Sentence], word_classes: Sequence[Sequence[str] | None]
    ) -> list[ScoredSite]:
        """The ranker's `sites` with these added. A system's answer takes the place of the ranker's for its token."""
        if not self._settlers and not self._casing.may_change(sentences):
            return sites
        singles = {(site.sentence, site.start): site for site in sites if site.end - site.start == 1}
        cased = []
        for number, sentence, position, token in _open_tokens(sentences):
            classes, place = word_classes[number], (number, position)
            answer = self._settled(
                token, sentence, position, classes[position] if classes else None, singles.get(place)
            )
            if answer and answer.word != token.folded:
                singles[place] = ScoredSite(number, position, position + 1, token.folded, None, [answer])
                continue
            if answer:
                singles.pop(place, None)
            written, confidence = self._casing.write(token.folded, sentence, position)
            if written != token.written:
                same = answer._replace(score=confidence) if answer else Candidate(token.folded, confidence)
                cased.append(ScoredSite(number, position, position + 1, token.folded, None, [same]))
        return [*singles.values(), *(site for site in sites if site.end - site.start > 1), *cased]

    def _settled(
        self, token: Token, sentence: Sentence, position: int, word_class: str | None, scored: ScoredSite | None
    ) -> Candidate | None:
        for name, system in self._settlers.items():
            answer = system.settle(token.written, starts_sentence=sentence.starts_at(position), word_class=word_class)
            # What the user has taught the model, as by rejecting this very answer, comes first.
            if answer and not self._memory.teaches(token.folded, _likeliest(scored) if scored else token.folded):
                return Candidate(fold(answer.word), self._confidence, (name,), answer.review)
        return None


def _open_tokens(sentences: Sequence[Sentence]) -> Iterator[tuple[int, Sentence, int, Token]]:
    """Each token that may change, with the number of its sentence, that sentence, and its position there."""
    for number, sentence in enumerate(sentences):
        for position, token in enumerate(sentence.tokens):
            if token.protection == OPEN:
                yield number, sentence, position, token


def _likeliest(site: ScoredSite) -> str:
    best = site.candidates[0]
    return best.word if best.score > (site.as_written or 0) else site.token
