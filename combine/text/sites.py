"""What scoring yields, adjusters change, and the decision reads."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from blockseg.candidate import Candidate


class ScoredSite(NamedTuple):
    """A place that could change: one token, or two that could merge. All its words are folded."""

    sentence: int
    """The number of its sentence in the batch."""
    start: int
    end: int
    """It covers the tokens `start:end` of that sentence."""
    token: str
    """Their text, with a space between two."""
    as_written: float | None
    """The probability that the token is right. The rest, after the candidates', is that of "none of these".

    None if the scorer has no such probability. It then gives only the sites that it believes should change.
    """
    candidates: Sequence[Candidate]
    """What it could become, best first, and at least one. A score is the candidate's probability."""

    @property
    def changes_only_case(self) -> bool:
        return self.candidates[0].word == self.token

    def weighted(self, factors: Mapping[str, float]) -> "ScoredSite":
        """The site with the odds of some of its words, the token's among them, multiplied by these factors."""
        if self.as_written is None:
            return self
        own = self.as_written * factors.get(self.token, 1)
        weights = [one.score * factors.get(one.word, 1) for one in self.candidates]
        neither = max(0, 1 - self.as_written - sum(one.score for one in self.candidates))
        total = own + sum(weights) + neither
        scored = (one._replace(score=weight / total) for one, weight in zip(self.candidates, weights, strict=True))
        return self._replace(as_written=own / total, candidates=sorted(scored, key=lambda one: -one.score))
