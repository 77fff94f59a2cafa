"""Applies the verdicts of a table of terms to scored sites."""

from collections.abc import Iterable, Iterator, Sequence

from blockseg.candidate import Candidate
from combine.rank.adjust.terms.evidence import LEAST_PROBABILITY
from combine.rank.adjust.terms.table import CHANGE, KEEP, Term
from combine.text.protection.rules import OPEN
from combine.text.protection.words import WordProtection
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

SYSTEM = "terms"
"""Names the source of an edit that its own sentence would not have brought about."""


class TermsAdjuster:
    gate = "terms"
    least_probability = LEAST_PROBABILITY

    def __init__(self, terms: Iterable[Term], protection: WordProtection) -> None:
        self.terms = {term.form: term for term in terms}
        self._kept = {form for form, term in self.terms.items() if term.verdict == KEEP}
        self._changed = {form: term for form, term in self.terms.items() if term.verdict == CHANGE}
        self._protection = protection

    def adjust(self, sentences: Sequence[Sentence], sites: list[ScoredSite]) -> list[ScoredSite]:
        adjusted, scored = [], set()
        for site in sites:
            if site.changes_only_case:
                adjusted.append(site)
            elif term := self._changed.get(site.token):
                adjusted.append(_changed(site, term))
                scored.add((site.sentence, site.start))
            elif site.token not in self._kept:
                adjusted.append(site)
        return adjusted + [site for site in self._occurrences(sentences) if (site.sentence, site.start) not in scored]

    def _occurrences(self, sentences: Sequence[Sentence]) -> Iterator[ScoredSite]:
        """A site for each unprotected token that must change, since the filter may have passed over it."""
        changed = self._changed
        for number, sentence in enumerate(sentences if changed else ()):
            for position in [position for position, token in enumerate(sentence.tokens) if token.folded in changed]:
                if self._protection.learned_rule(sentence, position).protection == OPEN:
                    term = changed[sentence.tokens[position].folded]
                    best = Candidate(term.replacements[0], term.confidence, (SYSTEM,))
                    yield ScoredSite(number, position, position + 1, term.form, None, [best])


def _changed(site: ScoredSite, term: Term) -> ScoredSite:
    """The site with the likeliest of the term's replacements first, and at least as sure as the verdict."""
    listed = (one for one in site.candidates if one.word in term.replacements)
    best = next(listed, Candidate(term.replacements[0], 0.0))
    others = [one for one in site.candidates if one.word != best.word]
    if best.score < term.confidence:
        rest = (1 - term.confidence) / (1 - best.score)
        others = [one._replace(score=one.score * rest) for one in others]
        best = best._replace(score=term.confidence, systems=(*best.systems, SYSTEM))
    return site._replace(as_written=None, candidates=[best, *others])
