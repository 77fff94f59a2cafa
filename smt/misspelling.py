"""The phrase table run backwards: one stretch of a word is spelled as the pairs spelled it. `night` may give `nite`."""

import random
from collections import defaultdict
from pathlib import Path

from blockseg.lexicon import WORD_END, WORD_START
from smt.phrases import read_phrase_table


class PhraseMisspeller:
    def __init__(self, phrase_table: Path) -> None:
        self._spellings: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for source, units, (source_given_target, *_) in read_phrase_table(phrase_table):
            if source != (target := "".join(units)):
                self._spellings[target].append((source, source_given_target))

    def __call__(self, word: str, rng: random.Random) -> str:
        bounded = WORD_START + word + WORD_END
        tokens = [
            (bounded[:start] + source + bounded[end:], probability)
            for end in range(1, len(bounded) + 1)
            for start in range(end)
            for source, probability in self._spellings.get(bounded[start:end], ())
        ]
        if not tokens:
            return word
        [(token, _)] = rng.choices(tokens, [probability for _, probability in tokens])
        return token.replace(WORD_START, "").replace(WORD_END, "")
