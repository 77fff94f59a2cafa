"""`--rank fuzzy`: the sentence that shares the longest strings of characters with a corpus (Sevens et al., 4.1 to 4.4).

In `ik wil ni naar hui s`, the word builder offers `huis`, and the systems `niet`, `nu` and more for `ni`. Each variant
is set in its sentence, and each character there is worth the longest match in the corpus that covers it. Then gaps are
filled: `jou` is too common to have variants, but where the corpus has `aan jouw moeder`, the matches to either side of
`aan jou| moeder` are one letter apart, and the letter is taken over.

The paper scores every combination of variants. Here each site is decided alone, with the best variants of its
neighbours in place, and then once more, so the time is linear. Matches are not tied to single sentences of the corpus.
The trigram filter is a penalty, and so is a low place in the fused order. A gap in a standard word is filled only by a
word that sounds alike. Without a sentence there is nothing to match, so lists and suggestions are those of `rules`.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from blockseg.modelfiles import read_json
from blockseg.spelling import sound_key
from blockseg.tables import Tables
from combine._native import SuffixArray, softmax
from combine.rank.base import Interest, Ranker, Resources
from combine.rank.fuzzy.matching import CORPUS, EDGE, open_suffix_array, spelled_out
from combine.rank.fuzzy.variants import Site, Thresholds, Variants, sides
from combine.rank.rules import PublishedRanker, Rules
from combine.text.sites import ScoredSite
from combine.text.tokens import Sentence

FUZZY_THRESHOLDS = "fuzzy/thresholds.json"
_WIDEST_GAP = 3
"""In letters."""
_SHARPNESS = 20.0
"""Turns merits into rough log odds."""


class Fuzzy(PublishedRanker):
    def __init__(self, rules: Rules, corpus: SuffixArray, thresholds: Thresholds) -> None:
        self.resources = rules.resources
        self._rules = rules
        self._corpus = corpus
        self._thresholds = thresholds

    def suggest(self, tokens: Sequence[str], depth: int) -> list[list[Candidate]]:
        return self._rules.suggest(tokens, depth)

    def score(self, sentences: Sequence[Sentence], interest: Interest) -> list[ScoredSite]:
        variants = Variants(self._rules, self._corpus, sentences, self._thresholds.real_word)
        merits = variants.settle(self._thresholds)
        winners = variants.winners(merits)
        isolated = [number for number, sentence in enumerate(sentences) if sentence.isolated]
        listed = self._rules.score([sentences[number] for number in isolated], interest)
        sites = [site._replace(sentence=isolated[site.sentence]) for site in listed]
        for number, (sentence, words) in enumerate(zip(sentences, variants.hypotheses(winners), strict=True)):
            if not sentence.isolated:
                sites += self.fill_gaps(number, sentence, words)
        return sites + [_scored(variants.sites[row], merits[row], sentences) for row, _ in winners]

    def fill_gaps(self, number: int, sentence: Sentence, words: Sequence[str]) -> Iterator[ScoredSite]:
        """Changes to the tokens that the winning hypothesis, `words`, has left as they were."""
        lexicon, context = self._rules.resources.lexicon, self._thresholds.gap_context
        words = list(words)
        for position, token in enumerate(sentence.tokens):
            word = token.folded
            if (
                words[position] != word
                or not self._rules.is_open(sentence, position)
                or self._fits(words, position, word)
            ):
                continue
            left, right = sides(words, position, position + 1, context)
            found = self._corpus.fill_gaps(left + word + right, len(left), len(left + word), context, _WIDEST_GAP)
            likely = [
                other
                for other in sorted(found, key=lambda other: -found[other])
                if 2 * Levenshtein.distance(word, other) < max(len(word), len(other))
                and (not lexicon.is_standard(word) or sound_key(word) == sound_key(other))
                and self._fits(words, position, other)
            ]
            if likely:
                words[position] = likely[0]
                candidates = [Candidate(other, found[other] / (sum(found.values()) + 1)) for other in likely]
                yield ScoredSite(number, position, position + 1, word, None, candidates)

    def _fits(self, words: Sequence[str], position: int, word: str) -> bool:
        """Whether the corpus has the word beside each of its neighbours."""
        before = next(filter(None, reversed(words[max(position - 2, 0) : position])), EDGE)
        after = words[position + 1] if position + 1 < len(words) else EDGE
        return all(self._corpus.count(spelled_out(pair)) for pair in ((before, word), (word, after)))


def _scored(site: Site, merits: np.ndarray, sentences: Sequence[Sentence]) -> ScoredSite:
    count = len(site.variants)
    found = softmax(_SHARPNESS * merits[:count], np.array([count])).tolist()
    order = np.argsort(-merits[:count], kind="stable").tolist()
    candidates = [site.variants[column]._replace(score=found[column]) for column in order]
    token = " ".join(one.folded for one in sentences[site.sentence].tokens[site.start : site.end])
    return ScoredSite(site.sentence, site.start, site.end, token, None, candidates)


def load(folder: Path, tables: Tables, resources: Resources) -> Ranker:
    if not (folder / CORPUS).exists():
        raise InputError(f"{folder.name}: has no corpus for --rank fuzzy; train it with standard sentences as --text")
    tuned = read_json(folder / FUZZY_THRESHOLDS) if (folder / FUZZY_THRESHOLDS).exists() else {}
    return Fuzzy(Rules(resources), open_suffix_array(tables / "fuzzy"), Thresholds(**tuned))
