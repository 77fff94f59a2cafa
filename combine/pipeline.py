"""The path of a text, from its tokens to its edits. `Pipeline._edit_batch` gives the order of the steps."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from combine.rank.adjust import Adjuster
from combine.rank.base import Interest, Ranker, Resources, Verdict
from combine.rank.by_rule import RuleScorer
from combine.rank.decide import Decider
from combine.result import Edit
from combine.text.casing import Casing
from combine.text.corpus import is_read_as_list
from combine.text.edits import CONFIDENCE_DIGITS, EditWriter
from combine.text.sites import ScoredSite
from combine.text.tagger import word_class_tagger
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import LONGEST_SENTENCE, Sentence
from combine.text.user_rules import Ruled, UserRules, spans_any

_BATCH_SENTENCES = 640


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


class _Piece(NamedTuple):
    """A sentence of the caller's text or token list number `source`."""

    source: int
    sentence: Sentence
    word_classes: Sequence[str] | None


class Pipeline:
    def __init__(
        self, resources: Resources, ranker: Ranker, options: Options, adjusters: Sequence[Adjuster] = ()
    ) -> None:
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
        self.adjusters = adjusters
        self._decider = Decider(resources, threshold)
        self._writer = EditWriter(casing)

    def _edit_batch(self, pieces: Sequence[_Piece], *, counts_tokens: bool) -> Iterator[tuple[int, Edit]]:
        """Takes sentences of tokens, and yields each edit with the number of the text that it belongs to.

        Protect: the tokenizer has marked what is no word, such as links and code, and what is on the user's lists.
        """
        sentences = [piece.sentence for piece in pieces]

        # Filter, propose, score: the ranker passes over the tokens that it would almost surely leave, asks the systems
        # about the others, and gives each candidate and the token as written a probability.
        sites = self.ranker.score(sentences, self._interest)
        sites = self._rule_scorer.add_to(sites, sentences, [piece.word_classes for piece in pieces])

        # Adjust: evidence from beyond the sentence moves those probabilities.
        for adjuster in self.adjusters:
            sites = adjuster.adjust(sentences, sites)

        # Decide: one threshold, and one winner where changes overlap.
        for site in self._decider.decide(sites):
            # The edit gets the capitals of its token, and its place in the untouched text.
            if edit := self._writer.edit(sentences[site.sentence], site, counts_tokens=counts_tokens):
                yield pieces[site.sentence].source, edit

    @property
    def _interest(self) -> Interest:
        return Interest(self._faintest, min((one.least_probability for one in self.adjusters), default=math.inf))

    def explain(self, sentence: Sentence, position: int) -> Verdict:
        """How the steps saw one token, and the gate that stopped it."""
        interest = self._interest._replace(least_reported=0)
        verdict = self.ranker.explain(sentence, position, interest)
        sites = self.ranker.score([sentence], interest)
        for adjuster in self.adjusters:
            sites = adjuster.adjust([sentence], sites)
        site = _site_at(sites, position)
        return verdict._replace(gate=self._decider.gate_at(site)) if site and not verdict.gate else verdict

    def edit_texts(self, texts: Sequence[str]) -> list[list[Edit]]:
        """Offsets count code points."""
        tag, ruled = self._tagger, self.user_rules.on_texts(texts)
        pieces = (
            _Piece(number, sentence, tag([token.written for token in sentence.tokens]) if tag else None)
            for number, sentence in self._sentences(texts, ruled)
        )
        edits: list[list[Edit]] = [[] for _ in texts]
        for source, edit in self._edits(pieces, counts_tokens=False):
            # Tokens that a tab or several spaces keep apart are not merged.
            if texts[source].startswith(edit.original, edit.start):
                edits[source].append(edit)
        for number, text in ruled.items():
            edits[number] = _with_users_edits(edits[number], text)
        return edits

    def edit_tokens(
        self, sentences: Sequence[Sequence[str]], word_classes: Sequence[Sequence[str]] | None, *, listed: bool
    ) -> list[list[Edit]]:
        """Offsets count tokens."""
        isolated = is_read_as_list(self.resources.policy, has_breaks=not listed)
        if word_classes is None and self._tagger and not isolated:
            word_classes = [self._tagger(tokens) for tokens in sentences]
        ruled = [self.user_rules.on_tokens(self._in_parts(tokens, isolated=isolated)) for tokens in sentences]
        pieces = (
            _Piece(number, part, word_classes[number][part.offsets[0] : part.offsets[-1] + 1] if word_classes else None)
            for number, parts in enumerate(ruled)
            for part in parts.sentences
        )
        edits: list[list[Edit]] = [[] for _ in sentences]
        for source, edit in self._edits(pieces, counts_tokens=True):
            edits[source].append(edit)
        return list(map(_with_users_edits, edits, ruled))

    def _sentences(self, texts: Sequence[str], ruled: Mapping[int, Ruled]) -> Iterator[tuple[int, Sentence]]:
        """Cuts the texts, and yields (number of the text, sentence). Those of `ruled` come last, already cut."""
        yield from self.tokenizer.numbered_sentences(
            ["" if number in ruled else text for number, text in enumerate(texts)] if ruled else texts
        )
        for number, text in ruled.items():
            for sentence in text.sentences:
                yield number, sentence

    def _in_parts(self, tokens: Sequence[str], *, isolated: bool) -> list[Sentence]:
        return [
            self.tokenizer.ready(tokens[first : first + LONGEST_SENTENCE], first=first, isolated=isolated)
            for first in range(0, len(tokens), LONGEST_SENTENCE)
        ]

    def _edits(self, pending: Iterator[_Piece], *, counts_tokens: bool) -> Iterator[tuple[int, Edit]]:
        while pieces := list(islice(pending, _BATCH_SENTENCES)):
            yield from self._edit_batch(pieces, counts_tokens=counts_tokens)


def _site_at(sites: Sequence[ScoredSite], position: int) -> ScoredSite | None:
    return next((site for site in sites if (site.start, site.end) == (position, position + 1)), None)


def _with_users_edits(edits: list[Edit], ruled: Ruled) -> list[Edit]:
    if ruled.ignored_spaces:
        edits = [edit for edit in edits if not spans_any(edit.start, edit.end, ruled.ignored_spaces)]
    return sorted([*edits, *ruled.edits], key=lambda edit: edit.start) if ruled.edits else edits
