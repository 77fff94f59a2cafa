"""The path of a text, from its tokens to its edits. `Pipeline._edit_batch` gives the order of the steps."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from combine.rank.adjust import Adjuster
from combine.rank.adjust.terms import evidence
from combine.rank.adjust.terms.table import Term
from combine.rank.base import Interest, Ranker, Resources, Verdict
from combine.rank.by_rule import RuleScorer
from combine.rank.decide import Decider
from combine.result import Edit
from combine.text.casing import Casing
from combine.text.corpus import is_read_as_list
from combine.text.edits import CONFIDENCE_DIGITS, KINDS, VARIETY, EditWriter
from combine.text.protection.rules import OPEN, Rule
from combine.text.sites import ScoredSite
from combine.text.tagger import word_class_tagger
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import LONGEST_SENTENCE, Sentence
from combine.text.user_rules import PreparedText, UserRules, spans_any

BATCH_SENTENCES = 640
"""For sentences that come ready. Texts are taken in the blocks in which they are cut."""
_OTHER_VARIETY = Rule(OPEN, "it is not spelled as --spelling asks")


@dataclass(frozen=True)
class Options:
    """The arguments of `Normalizer.load`, checked, and with the model's defaults filled in."""

    systems: tuple[str, ...]
    rank: str = "learned"
    threshold: float | None = None
    keep: tuple[str, ...] = ()
    engine: str | None = None
    tag: bool = False
    replace: Sequence[tuple[str, str]] = ()
    ignore: Sequence[re.Pattern[str]] = ()
    terms: tuple[Term, ...] = ()
    only: tuple[str, ...] | None = None
    spelling: str | None = None


Scores = list[list[ScoredSite]]
"""The scored sites of each batch of some texts."""


class Reading(NamedTuple):
    """What a first pass through some texts has found. It pickles."""

    counts: list[evidence.Counts]
    scores: Scores
    """They spare the second pass its scoring."""


class _Piece(NamedTuple):
    """A sentence of the caller's text or token list number `source`."""

    source: int
    sentence: Sentence
    word_classes: Sequence[str] | None = None


class _Batch(NamedTuple):
    """Some sentences, and for each what a `_Piece` has."""

    sources: Sequence[int]
    sentences: Sequence[Sentence]
    word_classes: Sequence[Sequence[str] | None]


class Pipeline:
    def __init__(self, resources: Resources, ranker: Ranker, options: Options) -> None:
        lexicon, threshold = resources.lexicon, options.threshold
        old_spelling = resources.policy.unknown_words_change
        casing = Casing(lexicon, resources.policy.case_rules, old_spelling=old_spelling)
        self.resources = resources
        self.tokenizer = Tokenizer(
            lexicon.language,
            keep=options.keep,
            extra_letters="".join(system.extra_letters for system in resources.systems.values()),
            memory=resources.memory,
            old_spelling=old_spelling,
            shortest_open_part=resources.policy.shortest_open_part,
        )
        self.user_rules = UserRules(lexicon, self.tokenizer, options.keep, options.replace, options.ignore)
        self._tagger = word_class_tagger(lexicon.lang) if options.tag else None
        self.ranker = ranker
        # A confidence that is rounded up to the threshold passes it.
        self._faintest = math.inf if threshold is None else threshold - 10**-CONFIDENCE_DIGITS
        self._rule_scorer = RuleScorer(resources, casing)
        self._adjusters: Sequence[Adjuster] = ()
        self._least_reported = math.inf
        self._decider = Decider(resources, threshold)
        self._writer = EditWriter(casing)
        self._kinds = frozenset(options.only or KINDS)

    def _edit_batch(
        self, batch: _Batch, scored: list[ScoredSite] | None, *, counts_tokens: bool
    ) -> Iterator[tuple[int, Edit]]:
        """Takes sentences of tokens, and yields each edit with the number of the text that it belongs to.

        Protect: the tokenizer has marked what is no word, such as links and code, and what is on the user's lists.
        """
        sentences = batch.sentences

        # Filter, propose, score: the ranker passes over the tokens that it would almost surely leave, asks the systems
        # about the others, and gives each candidate and the token as written a probability. If the whole text has been
        # read first, this has been done.
        sites = self._score(batch, self._least_reported) if scored is None else scored

        # Adjust: evidence from beyond the sentence moves those probabilities.
        for adjuster in self._adjusters:
            sites = adjuster.adjust(sentences, sites)

        # Decide: one threshold, and one winner where changes overlap.
        for site in self._decider.decide(sites):
            # The edit gets the capitals of its token, and its place in the untouched text.
            edit = self._writer.edit(sentences[site.sentence], site, counts_tokens=counts_tokens)
            # --only comes last: a change that lost an overlap is no better for the winner being left out.
            if edit and edit.type in self._kinds:
                yield batch.sources[site.sentence], edit

    def _score(self, batch: _Batch, least_reported: float) -> list[ScoredSite]:
        sites = self.ranker.score(batch.sentences, Interest(self._faintest, least_reported))
        return self._rule_scorer.add_to(sites, batch.sentences, batch.word_classes)

    def with_adjusters(self, adjusters: Sequence[Adjuster]) -> "Pipeline":
        """A pipeline that has these adjusters in place of this one's, and shares its model and its caches."""
        other = copy(self)
        other._adjusters = adjusters
        other._least_reported = min((adjuster.least_probability for adjuster in adjusters), default=math.inf)
        return other

    def explain(self, sentence: Sentence, position: int) -> Verdict:
        """How the steps saw one token, and the gate that stopped it."""
        verdict = self.ranker.explain(sentence, position, Interest(self._faintest))
        sites, gate = self._score(_Batch([0], [sentence], [None]), 0), None
        for adjuster in self._adjusters:
            gate = adjuster.gate if _site_at(sites, position) else gate
            sites = adjuster.adjust([sentence], sites)
        for chosen in self._decider.decide(sites):
            if chosen.start <= position < chosen.end and (
                edit := self._writer.edit(sentence, chosen, counts_tokens=True)
            ):
                if edit.type == VARIETY:
                    verdict = verdict._replace(rule=_OTHER_VARIETY)
                if edit.type not in self._kinds:
                    return verdict._replace(gate="only")
        if site := _site_at(sites, position):
            return verdict._replace(gate=self._decider.gate_at(site))
        return verdict._replace(gate=gate) if gate else verdict

    def is_sure(self, site: ScoredSite) -> bool:
        """Whether the site's best change passes the threshold."""
        return not self._decider.gate_at(site)

    def edit_texts(self, texts: Sequence[str], scores: Scores | None = None) -> list[list[Edit]]:
        """The edits of each text, whose offsets count code points. `scores` are from a `Reading` of these texts."""
        prepared = self.user_rules.on_texts(texts)
        edits: list[list[Edit]] = [[] for _ in texts]
        for source, edit in self._edits(self._batches_of_texts(texts, prepared), scores, counts_tokens=False):
            # Tokens that a tab or several spaces keep apart are not merged.
            if texts[source].startswith(edit.original, edit.start):
                edits[source].append(edit)
        for number, text in prepared.items():
            edits[number] = _with_users_edits(edits[number], text)
        return edits

    def edit_tokens(
        self,
        sentences: Sequence[Sequence[str]],
        word_classes: Sequence[Sequence[str]] | None,
        *,
        listed: bool,
        scores: Scores | None = None,
    ) -> list[list[Edit]]:
        """As `edit_texts`, for sentences of ready tokens. The offsets count tokens."""
        prepared, batches = self._batches_of_tokens(sentences, word_classes, listed=listed)
        edits: list[list[Edit]] = [[] for _ in sentences]
        for source, edit in self._edits(batches, scores, counts_tokens=True):
            edits[source].append(edit)
        return list(map(_with_users_edits, edits, prepared))

    def read_texts(self, texts: Sequence[str]) -> Reading:
        """Scores the texts and counts their evidence, but decides nothing."""
        return self._read(self._batches_of_texts(texts, self.user_rules.on_texts(texts)))

    def read_tokens(
        self, sentences: Sequence[Sequence[str]], word_classes: Sequence[Sequence[str]] | None, *, listed: bool
    ) -> Reading:
        return self._read(self._batches_of_tokens(sentences, word_classes, listed=listed)[1])

    def read_sentences(self, sentences: Sequence[Sentence]) -> Reading:
        return self._read(_batches(_Piece(0, sentence) for sentence in sentences))

    def _read(self, batches: Iterable[_Batch]) -> Reading:
        # The user's threshold has no say here, so that a form's verdict does not depend on it.
        reading, usual = Reading([], []), Decider(self.resources, None)
        for batch in batches:
            sentences, sites = batch.sentences, self._score(batch, evidence.LEAST_PROBABILITY)
            fold = self.resources.lexicon.language.fold
            reading.counts.append(evidence.count(sentences, sites, lambda site: not usual.gate_at(site), fold))
            reading.scores.append(sites)
        return reading

    def _batches_of_texts(self, texts: Sequence[str], prepared: Mapping[int, PreparedText]) -> Iterator[_Batch]:
        """Cuts the texts. Those of `prepared` come last, already cut."""
        uncut = ["" if number in prepared else text for number, text in enumerate(texts)] if prepared else texts
        for block in self.tokenizer.blocks(uncut):
            classes = list(map(self._word_classes, block)) if self._tagger else [None] * len(block)
            yield _Batch(block.sources, block, classes)
        yield from _batches(
            _Piece(number, sentence, self._word_classes(sentence))
            for number, text in prepared.items()
            for sentence in text.sentences
        )

    def _word_classes(self, sentence: Sentence) -> Sequence[str] | None:
        return self._tagger([token.written for token in sentence.tokens]) if self._tagger else None

    def _batches_of_tokens(
        self, sentences: Sequence[Sequence[str]], word_classes: Sequence[Sequence[str]] | None, *, listed: bool
    ) -> tuple[list[PreparedText], Iterator[_Batch]]:
        isolated = is_read_as_list(self.resources.policy, has_breaks=not listed)
        if word_classes is None and self._tagger and not isolated:
            word_classes = [self._tagger(tokens) for tokens in sentences]
        prepared = [self.user_rules.on_tokens(self._in_parts(tokens, isolated=isolated)) for tokens in sentences]
        return prepared, _batches(
            _Piece(number, part, word_classes[number][part.offsets[0] : part.offsets[-1] + 1] if word_classes else None)
            for number, parts in enumerate(prepared)
            for part in parts.sentences
        )

    def _in_parts(self, tokens: Sequence[str], *, isolated: bool) -> list[Sentence]:
        return [
            self.tokenizer.ready(tokens[first : first + LONGEST_SENTENCE], first=first, isolated=isolated)
            for first in range(0, len(tokens), LONGEST_SENTENCE)
        ]

    def _edits(
        self, batches: Iterable[_Batch], scores: Scores | None, *, counts_tokens: bool
    ) -> Iterator[tuple[int, Edit]]:
        for number, batch in enumerate(batches):
            yield from self._edit_batch(batch, None if scores is None else scores[number], counts_tokens=counts_tokens)


def _batches(pending: Iterator[_Piece]) -> Iterator[_Batch]:
    while pieces := list(islice(pending, BATCH_SENTENCES)):
        yield _Batch(*zip(*pieces, strict=True))


def _site_at(sites: Sequence[ScoredSite], position: int) -> ScoredSite | None:
    return next((site for site in sites if (site.start, site.end) == (position, position + 1)), None)


def _with_users_edits(edits: list[Edit], prepared: PreparedText) -> list[Edit]:
    if prepared.ignored_spaces:
        edits = [edit for edit in edits if not spans_any(edit.start, edit.end, prepared.ignored_spaces)]
    return sorted([*edits, *prepared.edits], key=lambda edit: edit.start) if prepared.edits else edits
