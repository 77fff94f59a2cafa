"""The lists of misspellings that the English recipes share: the model-labelled pairs, and codespell's."""

import random
import re
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path

from inputs import Inputs

from blockseg.errors import InputError
from blockseg.lexicon import Entry
from blockseg.system import Pair
from combine.text.corpus import Corpus, Labelled

MISSPELLINGS_TAUGHT = 2500
RAREST_TAUGHT_WORD = -11.5
"""A log prior."""


class EnglishPairs:
    def __init__(self, inputs: Inputs, words: Mapping[str, Entry]) -> None:
        self._words = words
        self.listed = inputs.listed_pairs("en")
        self.misspellings = list(_codespell_pairs(inputs, words))
        common = [p for p in self.misspellings if p.standard in words and words[p.standard].prior > RAREST_TAUGHT_WORD]
        sample = random.Random(0).sample(common, MISSPELLINGS_TAUGHT)
        self._taught = [Labelled(token, (answer,)) for token, answer, _ in sample]

    def corpora(self) -> list[Corpus]:
        """What teaches the systems: all of the model-labelled pairs, and a sample of codespell's."""
        return [
            Corpus("model-labelled pairs", [self.listed], has_breaks=False),
            Corpus("codespell", [self._taught], has_breaks=False),
        ]

    def untaught(self) -> list[Pair]:
        """The rest of codespell's, which are only remembered."""
        known = {(token, answers[0]) for token, answers in self.listed + self._taught}
        return [pair for pair in self.misspellings if (pair.token, pair.standard) not in known]

    def non_words(self) -> set[str]:
        """The tokens of both lists that the lexicon lacks."""
        listed = (token for token, _ in self.listed if token not in self._words)
        return {pair.token for pair in self.misspellings}.union(listed)


def _codespell_pairs(inputs: Inputs, words: Mapping[str, Entry]) -> Iterator[Pair]:
    """codespell's misspellings of words in the lexicon."""
    package = find_spec("codespell_lib")
    if not package or not package.origin:
        raise InputError("codespell is missing; run pip install -e '.[scripts]'")
    path = inputs.installed("codespell", Path(package.origin).parent / "data" / "dictionary.txt")
    for line in path.read_text(encoding="utf-8").lower().splitlines():
        token, _, answers = line.partition("->")
        for answer in map(str.strip, answers.split(",")):
            if re.fullmatch(r"[a-z']+", token) and token not in words and all(w in words for w in answer.split(" ")):
                yield Pair(token, answer)
