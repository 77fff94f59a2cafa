"""Makes one variety of a language, such as British English, of the spellings of all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from math import inf
from pathlib import Path
from typing import NamedTuple

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from blockseg.lexicon import Lexicon
from blockseg.modelfiles import read_columns
from combine.text.edits import VARIETY
from combine.text.protection.rules import OPEN
from combine.text.sites import ScoredSite
from combine.text.tokens import LOWER, TITLE, UPPER, Sentence

_LONGEST_LINK = 3
"""So short a word may join the parts of a name: `Center for Disease Control`."""


class Variety(NamedTuple):
    spellings: dict[str, str]
    """Its own spelling of each word that only other varieties write, whatever the sense."""
    names: set[str]
    """Those of these words that are names too, such as `Gray`."""


def variety_of(lexicon: Lexicon, name: str) -> Variety:
    """Raises `InputError` if the lexicon's language has no variety of that name."""
    if (table := lexicon.language.varieties) is None:
        raise InputError(f"the model's language, {lexicon.lang}, has no varieties to choose from; leave out --spelling")
    varieties = _read_varieties(table, lexicon.language.possessive)
    if name not in varieties:
        raise InputError(f"unknown spelling '{name}'; choose from {', '.join(varieties)}")
    return varieties[name]


@cache
def _read_varieties(table: Path, possessive: str) -> dict[str, Variety]:
    varieties: dict[str, Variety] = {}
    for name, word, spelling, is_name in zip(*read_columns(table, 4), strict=True):
        variety = varieties.setdefault(name, Variety({}, set()))
        for ending in ("", possessive):
            variety.spellings[word + ending] = spelling + ending
            if is_name == "1":
                variety.names.add(word + ending)
    return varieties


class VarietyAdjuster:
    """It comes last, so that what the other adjusters propose is respelled too."""

    gate = "spelling"
    least_probability = inf

    def __init__(self, variety: Variety, kept: Iterable[str], is_sure: Callable[[ScoredSite], bool]) -> None:
        """`kept` are the forms of terms that stay. `is_sure` says whether a site's best change would be made."""
        self._spellings, self._names = variety
        self._foreign = self._spellings.keys() - set(kept)
        self._is_sure = is_sure

    def adjust(self, sentences: Sequence[Sentence], sites: list[ScoredSite]) -> list[ScoredSite]:
        foreign = {(site.sentence, site.start): site for site in self._foreign_words(sentences)}
        adjusted = []
        for scored in sites:
            site = scored if self._is_name(sentences[scored.sentence], scored.start) else self._respelled(scored)
            if site is None:
                continue
            places = [(site.sentence, position) for position in range(site.start, site.end)]
            if rivals := [place for place in places if place in foreign]:
                # A word that the model takes for a slip for another is corrected instead.
                is_same = site.candidates[0].word in (site.token, self._spellings.get(site.token))
                if is_same or not self._is_sure(site):
                    continue
                for place in rivals:
                    del foreign[place]
            adjusted.append(site)
        return [*adjusted, *foreign.values()]

    def _foreign_words(self, sentences: Sequence[Sentence]) -> Iterator[ScoredSite]:
        for number, sentence in enumerate(sentences):
            for position, token in enumerate(sentence.tokens):
                if token.folded in self._foreign and token.protection == OPEN and not self._is_name(sentence, position):
                    best = Candidate(self._spellings[token.folded], 1.0, (VARIETY,))
                    yield ScoredSite(number, position, position + 1, token.folded, None, [best])

    def _respelled(self, site: ScoredSite) -> ScoredSite | None:
        """The site with its candidates in this variety, or None if that leaves no change.

        Two spellings of one word add up their probabilities, also if one of them is the token as written.
        """
        words = [" ".join(self._spellings.get(part, part) for part in one.word.split(" ")) for one in site.candidates]
        if site.changes_only_case or words == [one.word for one in site.candidates]:
            return site
        if site.as_written is None and words[0] == site.token:
            return None
        merged: dict[str, Candidate] = {}
        for word, one in zip(words, site.candidates, strict=True):
            if word not in merged:
                merged[word] = one._replace(word=word)
            elif site.as_written is not None:  # other scores are no probabilities
                merged[word] = merged[word]._replace(score=min(1.0, merged[word].score + one.score))
        own = merged.pop(site.token, None)
        if site.as_written is None:
            return site._replace(candidates=list(merged.values()))
        ordered = sorted(merged.values(), key=lambda one: -one.score)
        as_written = site.as_written + (own.score if own else 0)
        return site._replace(as_written=as_written, candidates=ordered) if ordered else None

    def _is_name(self, sentence: Sentence, position: int) -> bool:
        """Whether it has capitals that neither the start of its sentence nor shouting explains."""
        token, *after = sentence.tokens[position : position + 3]
        if token.shape == LOWER:
            return False
        if token.shape == UPPER:
            return not sentence.shouts()
        if token.shape != TITLE or token.folded in self._names:
            return True
        if sentence.isolated:
            return False
        if after and after[0].shape == LOWER and len(after[0].written) <= _LONGEST_LINK:
            del after[0]
        return not sentence.starts_at(position) or any(one.shape == TITLE and one.written[1:] for one in after[:1])
