"""The variants that `--rank fuzzy` weighs at each position of a sentence, and the thresholds that they must pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blockseg.candidate import Candidate
from combine._native import SuffixArray
from combine.rank.fuzzy.matching import EDGE, spelled_out
from combine.rank.rules import Rules
from combine.text.tokens import Sentence

MOST_VARIANTS = 6
LONGEST_MATCH = 20
_CONTEXT = 12
"""Characters on either side of a variant. Further off, it makes little difference to the matches."""


@dataclass(frozen=True)
class Thresholds:
    """Frequencies are natural logarithms of the lexicon's prior. Penalties are on the scale of the match, 0 to 1."""

    real_word: float = -13.5
    """A standard word that is rarer has variants."""
    variant: float = -14.0
    """The least frequency of a variant."""
    split_token: float = -11.0
    """A token that is commoner is not split."""
    split_part: float = -11.0
    """The least frequency of the parts."""
    join_part: float = -13.5
    """Two standard words that are both commoner are not joined."""
    join_word: float = -13.0
    """The least frequency of the joined word."""
    ngram: int = 6
    """The fewest characters that make a match."""
    least_match: float = 0.0
    """How well the corpus must match a variant with the text around it."""
    order_penalty: float = 0.075
    """For each doubling of the place in the fused order."""
    trigram_penalty: float = 0.05
    """For a variant in no trigram of the corpus, if another is in one."""
    change_penalty: float = 0.0
    doubt_penalty: float = 0.05
    """For a variant that `rules` would not believe."""
    real_word_penalty: float = 0.05
    gap_context: int = 8
    """The characters that must match on either side of a gap."""


class Site(NamedTuple):
    sentence: int
    start: int
    end: int
    """A site covers one token, or two that the word builder could join."""
    variants: Sequence[Candidate]


_FACTS = np.dtype(
    [(name, "f4") for name in ("frequency", "token_frequency", "doublings")]
    + [(name, "?") for name in ("present", "real_word", "splits", "joins", "believed", "filtered")]
)


class Variants:
    """The sites of some sentences. Its arrays have a row for each site and a column for each variant."""

    def __init__(self, rules: Rules, corpus: SuffixArray, sentences: Sequence[Sentence], real_word: float) -> None:
        self.sentences = sentences
        self.sites: list[Site] = []
        self._rules, self._corpus, self._lexicon = rules, corpus, rules.resources.lexicon
        rare = [[p for p in range(len(s.tokens)) if self._is_rare(s, p, real_word)] for s in sentences]
        fused = rules.fused(s.tokens[p].folded for s, positions in zip(sentences, rare, strict=True) for p in positions)
        rows = []
        for number, (sentence, positions) in enumerate(zip(sentences, rare, strict=True)):
            words = [token.folded for token in sentence.tokens]
            options = {p: [one for one in fused[words[p]] if one.word != words[p]][:MOST_VARIANTS] for p in positions}
            forms = [[word, *(one.word for one in options.get(p, ()))] for p, word in enumerate(words)]
            # The word builder comes first, so that its sites take precedence.
            for start in sorted({start for p in positions for start in (p - 1, p) if self._can_join(sentence, start)}):
                self.sites.append(Site(number, start, start + 2, [Candidate(words[start] + words[start + 1], 1)]))
                rows.append(self._describe(self.sites[-1], self.sites[-1].variants, [False]))
            for position, variants in options.items():
                if variants:
                    self.sites.append(Site(number, position, position + 1, variants))
                    rows.append(self._describe(self.sites[-1], fused[words[position]], self._filtered(forms, position)))
        self._facts = np.zeros((len(rows), MOST_VARIANTS), _FACTS)
        for number, row in enumerate(rows):
            self._facts[number, : len(row)] = row
        self._matches = np.zeros((len(rows), 1 + MOST_VARIANTS, 1 + LONGEST_MATCH), np.float32)
        self._contexts: list[tuple[str, str] | None] = [None] * len(rows)

    def settle(self, thresholds: Thresholds) -> np.ndarray:
        """The merits once each site has been matched amid the winners of its neighbours. Two rounds keep it linear."""
        # The first guess is what `rules` would do.
        merits = self._facts["believed"] & ~self._facts["joins"] & (self._facts["doublings"] == 0)
        for _ in range(2):
            self._match(self.hypotheses(self.winners(merits)))
            merits = self.merits(thresholds)
        return merits

    def merits(self, limit: Thresholds) -> np.ndarray:
        """How much better each variant is than the text as written; minus infinity if a threshold rules it out."""
        facts, matches = self._facts, self._matches[:, :, limit.ngram]
        frequency, own, real_word = facts["frequency"], facts["token_frequency"], facts["real_word"]
        joins = (frequency >= limit.join_word) & ~(real_word & (own >= limit.join_part))
        splits = (frequency >= limit.split_part) & (own < limit.split_token)
        varies = (frequency >= limit.variant) & ~(real_word & (own >= limit.real_word)) & (splits | ~facts["splits"])
        allowed = facts["present"] & np.where(facts["joins"], joins, varies) & (matches[:, 1:] >= limit.least_match)
        penalties = (
            limit.change_penalty
            + limit.order_penalty * facts["doublings"]
            + limit.trigram_penalty * facts["filtered"]
            + limit.doubt_penalty * ~facts["believed"]
            + limit.real_word_penalty * real_word
        )
        return np.where(allowed, matches[:, 1:] - matches[:, :1] - penalties, -np.inf)

    def winners(self, merits: np.ndarray) -> list[tuple[int, int]]:
        """The row and column of each variant that is taken. They do not overlap."""
        taken: set[tuple[int, int]] = set()
        winners, columns = [], merits.argmax(axis=1).tolist()
        for row in np.flatnonzero(merits.max(axis=1) > 0).tolist():
            sentence, start, end, _ = self.sites[row]
            if (sentence, start) not in taken:
                winners.append((row, columns[row]))
                if end - start > 1:
                    taken.update(((sentence, start), (sentence, start + 1)))
        return winners

    def hypotheses(self, winners: Sequence[tuple[int, int]]) -> list[list[str]]:
        """What stands at each position of each sentence. The second of two joined tokens is empty."""
        sentences = [[token.folded for token in sentence.tokens] for sentence in self.sentences]
        for row, column in winners:
            sentence, start, end, variants = self.sites[row]
            sentences[sentence][start:end] = [variants[column].word, ""][: end - start]
        return sentences

    def _match(self, hypotheses: Sequence[Sequence[str]]) -> None:
        for row, (sentence, start, end, variants) in enumerate(self.sites):
            left, right = context = sides(hypotheses[sentence], start, end, _CONTEXT)
            if context != self._contexts[row]:
                self._contexts[row] = context
                written = " ".join(token.folded for token in self.sentences[sentence].tokens[start:end])
                texts = [left + word + right for word in (written, *(one.word for one in variants))]
                self._matches[row, : len(texts)] = [self._corpus.coverage(text, LONGEST_MATCH) for text in texts]

    def _is_rare(self, sentence: Sentence, position: int, real_word: float) -> bool:
        word = sentence.tokens[position].folded
        common = self._lexicon.is_standard(word) and self._lexicon.log_prior(word) >= real_word
        return not common and not sentence.isolated and self._rules.is_open(sentence, position)

    def _can_join(self, sentence: Sentence, start: int) -> bool:
        return (
            0 <= start < len(sentence.tokens) - 1
            and self._lexicon.is_standard(sentence.tokens[start].folded + sentence.tokens[start + 1].folded)
            and all(self._rules.is_open(sentence, position) for position in (start, start + 1))
        )

    def _filtered(self, forms: Sequence[Sequence[str]], position: int) -> list[bool]:
        """The trigram filter: which variants never stand between any forms of their neighbours, if another does."""
        before = forms[position - 1] if position else [EDGE]
        after = forms[position + 1] if position + 1 < len(forms) else [EDGE]
        count = self._corpus.count
        occurs = [
            any(count(f" {a} {word} {b} ") for a in before if count(f" {a} {word} ") for b in after)
            for word in forms[position]
        ]
        return [any(occurs) and not found for found in occurs[1:]]

    def _describe(self, site: Site, fused: Sequence[Candidate], filtered: Sequence[bool]) -> list[tuple]:
        lexicon, sentence, joins = self._lexicon, self.sentences[site.sentence], site.end - site.start > 1
        tokens = [token.folded for token in sentence.tokens[site.start : site.end]]
        own, real_word = min(map(lexicon.log_prior, tokens)), all(map(lexicon.is_standard, tokens))
        return [
            (
                min(map(lexicon.log_prior, one.word.split(" "))),
                own,
                np.log2(1 + fused.index(one)),
                True,
                real_word,
                " " in one.word,
                joins,
                joins or self._rules.believes(tokens[0], [one]),
                is_filtered,
            )
            for one, is_filtered in zip(site.variants, filtered, strict=True)
        ]


def sides(words: Sequence[str], start: int, end: int, width: int) -> tuple[str, str]:
    """Up to `width` characters before and after `words[start:end]`, as the corpus would spell them."""
    left = spelled_out([EDGE, *filter(None, words[max(start - width, 0) : start])])
    right = spelled_out([*filter(None, words[end : end + width]), EDGE])
    return left[1:][-width:], right[:-1][:width]
