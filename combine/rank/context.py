"""The learned ranker's second stage: the places in a sentence that could change, and what speaks for each option."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from blockseg.lexicon import LISTED, NAME
from combine._native import MISSING, Forest
from combine.cache import BatchCache, Cache
from combine.model.word_models import END, START, WordModel
from combine.rank.forest import CONTEXT_MODELS, STAGES
from combine.rank.options import Options, Proposals, Shortlist, WordStage, shortlist
from combine.tokens import FIXED, LOWER, MIXED, TITLE, UPPER, WORD, Sentence, Token

if TYPE_CHECKING:
    from combine.model.opened import Knowledge

_CACHED = 12_000
_KEPT_OFTEN = 6
_CHANCE = STAGES["context"].index("chance")
_BOUNDARY, _PUNCTUATION, _ADDRESS, _NUMBER, _UNKNOWN, _DOUBTFUL, _SETTLED = range(7)
_SETTLED_TOKEN, _REAL_WORD, _REMEMBERED, _NEW = range(4)
"""A real word would be settled, had the training pairs not changed it; it can only change as they did."""


class Site(NamedTuple):
    """The tokens `start:end` of the batch's sentence number `sentence`, and what they could become."""

    sentence: int
    start: int
    end: int
    options: Options
    facts: tuple[float, ...]
    """The values of PLACE_COLUMNS."""
    left: Sequence[str] | None
    """The words before it, as corrected so far; None without a sentence."""
    right: Sequence[str]


class ContextStage:
    def __init__(self, knowledge: Knowledge, forest_for: Callable[[str], Forest]) -> None:
        """`forest_for` gives the first stage's forest for a token: in training, one that has not seen it."""
        self._knowledge = knowledge
        self._forest_for = forest_for
        self.words = WordStage(knowledge)
        self._status = Cache(self._find_status, 4 * _CACHED)
        self._shortlists = BatchCache(self._new_shortlists, _CACHED)
        self._merges = Cache(self._merge_options, _CACHED)

    def sites(self, sentences: Sequence[Sentence]) -> list[Site]:
        keys = [self._doubtful(sentence) for sentence in sentences]
        found = self._shortlists.look_up(key for some in keys for key in some.values())
        sites: list[Site] = []
        for number, (sentence, some) in enumerate(zip(sentences, keys, strict=True)):
            lists = {place: listed for place, key in some.items() if (listed := found[key])}
            spans = [(place, place + 1, listed.options) for place, listed in lists.items()]
            if self._knowledge.habits.merges and not sentence.isolated:
                spans += self._mergeable(sentence.tokens)
            if spans:
                sites += self._sites_in(number, sentence, lists, spans)
        return sites

    def features(self, sites: Sequence[Site]) -> tuple[np.ndarray, np.ndarray]:
        """A row for each option of each site, and the number of rows that each site has."""
        sizes = np.array([len(site.options.words) for site in sites])
        words = np.concatenate([site.options.rows for site in sites])
        facts = np.repeat(np.array([site.facts for site in sites], np.float32), sizes, axis=0)
        models = self._knowledge.word_models() if any(site.left is not None for site in sites) else {}
        fits = [_context_columns(models.get(name), sites, sizes, words[:, _CHANCE]) for name in CONTEXT_MODELS]
        return np.concatenate([words, facts, *fits], axis=1, dtype=np.float32), sizes

    def _find_status(self, token: str) -> int:
        recalled = self._knowledge.memory.recall(token)
        changes = [one for one in recalled if one.standard != token]
        kept = sum(one.times for one in recalled if one.standard == token)
        if kept >= _KEPT_OFTEN * (1 + 4 * sum(one.times for one in changes)) and not any(one.taught for one in changes):
            return _SETTLED_TOKEN
        if self.words.is_trusted(token):
            return _REAL_WORD if changes else _SETTLED_TOKEN
        return _REMEMBERED if changes else _NEW

    def _doubtful(self, sentence: Sentence) -> dict[int, tuple[str, bool]]:
        """For each place that could change: its token, and whether the systems are asked."""
        places, status, names_stay = {}, self._status, self._knowledge.habits.names_stay
        for place, (_, folded, freedom, shape, _) in enumerate(sentence.tokens):
            if freedom == FIXED or (state := status[folded]) == _SETTLED_TOKEN:
                continue
            if state == _NEW and (
                freedom != WORD
                or (names_stay and shape in (TITLE, MIXED) and (shape == MIXED or not sentence.starts_at(place)))
            ):
                continue
            if names_stay and shape != LOWER and self._is_part_of_a_name(sentence, place):
                continue
            places[place] = (folded, freedom == WORD and state != _REAL_WORD)
        return places

    def _is_part_of_a_name(self, sentence: Sentence, place: int) -> bool:
        """Even a remembered token stays in `gate B4` and in `met Wen Jiabao`."""
        token, after = sentence.tokens[place], sentence.tokens[place + 1 : place + 2]
        if len(token.written) == 1 or sentence.starts_at(place) or sentence.shouts():
            return False
        if token.shape == UPPER:
            is_name = token.written[1:].isdigit()
        else:
            kinds = [
                self._knowledge.lexicon.kind(other.folded)
                for other in after
                if other.shape == TITLE and len(other.written) > 1
            ]
            is_name = token.shape == TITLE and any(kind & (LISTED | NAME) != LISTED for kind in kinds)
        return is_name and not any(one.taught for one in self._knowledge.memory.recall(token.folded))

    def _new_shortlists(self, keys: list[tuple[str, bool]]) -> list[Shortlist | None]:
        proposals = iter(self.words.propose([token for token, ask in keys if ask], self._knowledge.habits.depth))
        return [self._shortlist(token, next(proposals) if ask else {}) for token, ask in keys]

    def _shortlist(self, token: str, proposals: Proposals, also: str = "") -> Shortlist | None:
        options = self.words.options(token, proposals, self._knowledge.memory.recall(token), also)
        return shortlist(options, self._forest_for(token))

    def _mergeable(self, tokens: Sequence[Token]) -> list[tuple[int, int, Options]]:
        in_lexicon, in_memory = self._knowledge.lexicon.index.find, self._knowledge.memory.index.find
        spans = []
        for place, (first, second) in enumerate(pairwise(tokens)):
            if first[2] == WORD == second[2]:
                both = f"{first[1]} {second[1]}"
                if (in_lexicon(first[1] + second[1]) >= 0 or in_memory(both) >= 0) and (merge := self._merges[both]):
                    spans.append((place, place + 2, merge.options))
        return spans

    def _merge_options(self, both: str) -> Shortlist | None:
        joined = both.replace(" ", "")
        return self._shortlist(both, {}, joined if joined in self._knowledge.lexicon else "")

    def _sites_in(
        self, number: int, sentence: Sentence, lists: dict[int, Shortlist], spans: list[tuple[int, int, Options]]
    ) -> list[Site]:
        tokens = sentence.tokens
        if sentence.isolated:
            unknown = (MISSING,) * 9
            return [Site(number, a, b, options, (tokens[a].shape, 1, *unknown), None, ()) for a, b, options in spans]
        guesses = [[START], *([token[1] or "<unk>"] for token in tokens), [END], []]
        for place, listed in lists.items():
            guesses[place + 1] = listed.guess
        words = [token for token in tokens if token[2] == WORD] or tokens
        shapes, status = [token[3] for token in words], self._status
        whole = (
            len(words),
            (shapes.count(TITLE) + shapes.count(UPPER)) / len(words),
            len([1 for token in words if status[token[1]] > _REAL_WORD]) / len(words),
            len([1 for token in tokens if token[2] == FIXED and token[1].startswith(("@", "#", "http"))]),
            shapes[0] != LOWER,
        )
        sites = []
        for start, end, options in spans:
            around = (*self._neighbour(tokens, start - 1), *self._neighbour(tokens, end))
            facts = (tokens[start].shape, sentence.starts_at(start), *whole, *around)
            left = [*guesses[start - 1], *guesses[start]][-2:]
            sites.append(Site(number, start, end, options, facts, left, [*guesses[end + 1], *guesses[end + 2]][:2]))
        return sites

    def _neighbour(self, tokens: Sequence[Token], place: int) -> tuple[int, int]:
        if not 0 <= place < len(tokens):
            return 0, _BOUNDARY
        _, folded, freedom, shape, _ = tokens[place]
        if freedom != WORD:
            return shape, _NUMBER if folded[:1].isdigit() else _ADDRESS if shape else _PUNCTUATION
        if self._status[folded] <= _REAL_WORD:
            return shape, _SETTLED
        return shape, _DOUBTFUL if self._knowledge.lexicon.is_standard(folded) else _UNKNOWN


def _apart(model: WordModel, text: str) -> tuple[list[str], float]:
    words = text.split()
    return words, sum(np.nan if score is None else score for score in map(model.alone, words))


def _context_columns(
    model: WordModel | None, sites: Sequence[Site], sizes: np.ndarray, chance: np.ndarray
) -> np.ndarray:
    """One model's share of CONTEXT_COLUMNS. A bond is how much likelier words are together than apart."""
    if model is None:
        return np.full((len(chance), 9), MISSING)
    scores: list[float] = []
    fit, apart = model.fit, Cache(partial(_apart, model), _CACHED)
    for _, _, _, options, _, left, after in sites:
        if left is None:
            scores += [np.nan] * (4 * len(options.words))
            continue
        after_alone = fit((), (), after)[1]
        for text in options.words:
            words, known = apart[text]
            scores += (known, after_alone, *fit(left, words, after))
    alone, right_apart, own, right = np.array(scores).reshape(-1, 4).T
    firsts = np.cumsum(sizes) - sizes
    left_bond, right_bond, total = own - alone, right - right_apart, own + right
    bond = np.nan_to_num(left_bond) + right_bond
    token_bond, token_total = np.repeat(bond[firsts], sizes), np.repeat(total[firsts], sizes)
    lead = total - np.repeat(np.maximum.reduceat(total, firsts), sizes)
    overall = bond + np.log10(np.maximum(chance, 1e-9))
    overall -= np.repeat(np.maximum.reduceat(overall, firsts), sizes)
    columns = (alone, left_bond, right_bond, bond, bond - token_bond, total - token_total, lead, token_bond, overall)
    return np.nan_to_num(np.stack(columns, axis=1), nan=MISSING)
