"""Adjusters add what a sentence alone cannot show. Each maps scored sites to scored sites, and decides nothing."""

from collections.abc import Sequence
from typing import Protocol

from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence


class Adjuster(Protocol):
    def adjust(self, sentences: Sequence[Sentence], sites: list[ScoredSite]) -> list[ScoredSite]:
        """Takes a batch with every site that was scored in it, however unlikely its changes.

        Returns the sites with new probabilities, each with its candidates best first. It may add sites and drop them.
        What it makes of a sentence must not depend on which others share the batch.
        """
