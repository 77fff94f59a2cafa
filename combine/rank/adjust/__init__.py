"""Adjusters add what a sentence alone cannot show. Each maps scored sites to scored sites, and decides nothing."""

from collections.abc import Sequence
from typing import Protocol

from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence


class Adjuster(Protocol):
    gate: str
    """What `combine explain` names if it drops a site."""
    least_probability: float
    """It need not see a site whose changes are all less likely. Each site that it sees costs time."""

    def adjust(self, sentences: Sequence[Sentence], sites: list[ScoredSite]) -> list[ScoredSite]:
        """Takes a batch of sentences and its scored sites.

        Returns the sites with new probabilities, each with its candidates best first. It may add sites and drop them.
        What it makes of a sentence must not depend on which others share the batch.
        """
