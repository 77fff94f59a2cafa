"""The last step: which changes are sure enough, and which of two overlapping ones wins."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter

from combine.rank.base import Resources
from combine.text.edits import CONFIDENCE_DIGITS
from combine.text.sites import ScoredSite

_PLACE = attrgetter("sentence", "start")


class Decider:
    def __init__(self, resources: Resources, threshold: float | None) -> None:
        """`threshold` is the user's. Without it, the model's policy says what a change takes."""
        self._lexicon, self._memory, self._policy = resources.lexicon, resources.memory, resources.policy
        self._threshold = threshold

    def decide(self, sites: Iterable[ScoredSite]) -> list[ScoredSite]:
        """The sites at which the best candidate is written, in the order of the text and without overlap."""
        sure = [site for site in sites if not self.gate_at(site)]
        # Only a merge or a change of case can share a token with another site.
        contested = {site.sentence for site in sure if site.end - site.start > 1 or site.changes_only_case}
        chosen: list[ScoredSite] = []
        rivals: dict[int, list[ScoredSite]] = defaultdict(list)
        for site in sure:
            (rivals[site.sentence] if site.sentence in contested else chosen).append(site)
        for of_one_sentence in rivals.values():
            chosen += self._without_overlap(of_one_sentence)
        return sorted(chosen, key=_PLACE)

    def gate_at(self, site: ScoredSite) -> str | None:
        """The name of the gate that stops the site's best change, or None if that is sure enough."""
        confidence, policy = site.candidates[0].score, self._policy
        if self._threshold is not None:
            return None if round(confidence, CONFIDENCE_DIGITS) >= self._threshold else "threshold"
        if site.as_written is None:
            return None
        if confidence <= site.as_written:
            return "as_written"
        if confidence < policy.least_for_numbers and site.token.isdigit():
            gate = "least_for_numbers"
        elif confidence < policy.least_for_words and (site.token.isdigit() or self._is_standard(site.token)):
            gate = "least_for_words"
        else:
            return None
        return None if self._memory.teaches(site.token) else gate

    def _is_standard(self, token: str) -> bool:
        return all(map(self._lexicon.is_standard, token.split()))

    def _without_overlap(self, sites: Sequence[ScoredSite]) -> list[ScoredSite]:
        kept, taken = [], set[int]()
        for site in sorted(sites, key=self._precedence, reverse=True):
            if taken.isdisjoint(positions := range(site.start, site.end)):
                kept.append(site)
                taken.update(positions)
        return kept

    def _precedence(self, site: ScoredSite) -> tuple[bool, bool, float]:
        """A merge that a network has judged or the user has taught wins over its parts, and a change of case yields.

        Otherwise the more confident change wins.
        """
        best = site.candidates[0]
        is_sure_merge = site.end - site.start > 1 and (
            self._policy.judges_standard_words or self._memory.teaches(site.token, best.word)
        )
        return is_sure_merge, not site.changes_only_case, best.score
