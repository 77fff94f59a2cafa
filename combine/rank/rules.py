"""`--rank rules`: the fused order as it is. A plain rule says which tokens change, since the papers do not."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rapidfuzz.distance import OSA, LCSseq

from blockseg.candidate import Candidate
from blockseg.lexicon import LISTED
from blockseg.spelling import squeeze, without_accents
from blockseg.tables import Tables
from combine.rank.base import Interest, Ranker, Resources, Verdict
from combine.rank.fusion import fuse, fuse_others
from combine.rank.gates import gate_of
from combine.text.cache import BatchCache
from combine.text.protection.rules import OPEN, SETTLED
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

_DEPTH = 11
"""Fusion looks at each system's first ten, and the token itself may be among them."""
_CACHED_LISTS = 20_000
_MAJORITY = 0.5
# Differences of natural log frequencies: about 3 and 20 times as common.
_A_LITTLE_COMMONER, _COMMONER = 1.0, 3.0
_WIDESPREAD = -16.0
"""The log frequency from which many people write a spelling: once in ten million words."""
_MOST_EDITS = 2
_SHORT = 5
"""A token of up to this many letters only changes to a word that has all of them."""


class PublishedRanker(Ranker):
    """A ranker from the papers. These share one protection, and have a confidence only in what they choose."""

    resources: Resources

    def explain(self, sentence: Sentence, position: int, interest: Interest) -> Verdict:
        protection = self.resources.protection
        rule = protection.published_rule(sentence, position)
        covering = (site for site in self.score([sentence], interest) if site.start <= position < site.end)
        chosen = [(site.candidates[0].word, site.candidates[0].score) for site in covering]
        if rule.protection == OPEN and not chosen and protection.is_common(sentence.tokens[position].folded):
            rule = SETTLED
        return Verdict(rule, gate_of(rule) or (None if chosen else "as_written"), chosen)


class Rules(PublishedRanker):
    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self._fused: BatchCache[str, list[Candidate]] = BatchCache(self._fuse, _CACHED_LISTS)

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        return list(map(fuse_others, tokens, self.resources.propose(tokens, depth)))

    def score(self, sentences: Sequence[Sentence], interest: Interest) -> list[ScoredSite]:
        return [
            ScoredSite(number, position, position + 1, token, None, list(map(self._with_share, fused)))
            for number, doubts in enumerate(self.doubts(sentences))
            for position, fused in doubts.items()
            if self.believes(token := sentences[number].tokens[position].folded, fused)
        ]

    def doubts(self, sentences: Sequence[Sentence]) -> list[dict[int, list[Candidate]]]:
        """The fused candidates for each position whose token is no name and no common standard word."""
        is_common = self.resources.protection.is_common
        doubtful = [
            {
                position: token.folded
                for position, token in enumerate(sentence.tokens)
                if not is_common(token.folded) and self.is_open(sentence, position)
            }
            for sentence in sentences
        ]
        fused = self.fused(token for tokens in doubtful for token in tokens.values())
        return [{position: fused[token] for position, token in tokens.items()} for tokens in doubtful]

    def is_open(self, sentence: Sentence, position: int) -> bool:
        return self.resources.protection.published_rule(sentence, position).protection == OPEN

    def fused(self, tokens: Iterable[str]) -> dict[str, list[Candidate]]:
        """Each token's fused list, which may hold the token. A score is the share of systems with the word first."""
        return self._fused.look_up(tokens)

    def believes(self, token: str, candidates: Sequence[Candidate]) -> bool:
        """Whether the first choice is believable. Most unknown words in messages are names or foreign."""
        lexicon, policy = self.resources.lexicon, self.resources.policy
        if not candidates or candidates[0].word == token:
            return False
        best = candidates[0]
        if not self.resources.protection.keeps_accents(token, best.word):
            return False
        if policy.first_choice_decides:
            return True
        if policy.unknown_words_change and (
            token not in lexicon or lexicon.log_prior(best.word) > lexicon.log_prior(token) + _A_LITTLE_COMMONER
        ):
            return True
        if len(self.resources.systems) > 1 and best.score <= _MAJORITY:
            return False
        frequency = lexicon.log_frequency(token)
        gain = min(map(lexicon.log_frequency, best.word.split(" "))) - frequency
        short, full = _skeleton(token), _skeleton(best.word)
        drops_letters = LCSseq.similarity(short, full) < len(short)
        if lexicon.kind(token) & LISTED:
            is_clipping = not drops_letters and (len(token) == 1 or best.word.startswith(token))
            return is_clipping and gain >= _COMMONER + _A_LITTLE_COMMONER
        if short == full and token.isalpha():
            return gain >= _A_LITTLE_COMMONER and best.word != without_accents(token)
        if squeeze(token, 2) != token and lexicon.is_standard(squeeze(token, 2)):
            return False
        is_slip = OSA.distance(short, full) <= _MOST_EDITS
        if drops_letters:
            return is_slip and len(token) > _SHORT and gain >= 2 * _COMMONER
        # A shortening that many people write, or one with digits, may leave out any number of letters.
        is_deliberate = frequency > _WIDESPREAD or any(map(str.isdigit, token))
        return (is_slip or is_deliberate) and gain >= _COMMONER

    def _with_share(self, candidate: Candidate) -> Candidate:
        """The confidence is no probability here, only the share of the systems that proposed the word."""
        return candidate._replace(score=len(candidate.systems) / len(self.resources.systems))

    def _fuse(self, tokens: Sequence[str]) -> list[list[Candidate]]:
        fused = []
        for token, proposals in zip(tokens, self.resources.propose(tokens, _DEPTH), strict=True):
            firsts = [candidates[0].word for candidates in proposals.values() if candidates]
            order = fuse(token, proposals)
            fused.append([one._replace(score=firsts.count(one.word) / len(proposals)) for one in order])
        return fused


def _skeleton(text: str) -> str:
    """The letters, without accents or doubles."""
    return squeeze("".join(filter(str.isalpha, without_accents(text))), 1)


def load(folder: Path, tables: Tables, resources: Resources) -> Ranker:
    return Rules(resources)
