"""Errors for a model that has no labelled data: those that people make in every language with an alphabet.

The systems learn from made-up pairs, and the forests from sentences with the same kinds of error. Messages also hold
slang and foreign words that standard text lacks. Some are put among the words, so that the forest learns to leave them.
No error is itself a standard word: only labelled text can show how often `esta` stands for `está`.
"""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice

from blockseg.languages import Language
from blockseg.lexicon import Entry, Lexicon, frequencies
from blockseg.spelling import squeeze, without_accents
from blockseg.system import Misspeller, Pair
from combine.text.examples import Example
from combine.training.planting.errors import drop_marks, drop_one_mark, drop_vowels, flood, slip, spell_out
from combine.training.planting.recipes import CLEAN, TYPED, Materials, sampled
from combine.training.planting.sentences import Source, Style

_PAIRS = 5000
_FREQUENCY_POWER = 0.7
"""A word is drawn by its frequency to this power, so that long and rare ones have their turn."""
_RUN_TOGETHER_PAIRS = 0.03
_CLEAN_SHARE, _TYPED_SHARE, _HASTY_SHARE, _UNACCENTED_SHARE = 0.35, 0.1, 0.35, 0.2
_HASTY = Style(
    [
        Source(drop_marks, 0.15, by_length=False),
        Source(drop_one_mark, 0.15, by_length=False),
        Source(flood, 0.025, by_length=False),
        Source(slip, 0.02),
        Source(drop_vowels, 0.015),
    ],
    run_together=0.004,
    split=0.01,
    capitalized_factor=0.6,
    any_word=True,
    real_words=False,
    lower_cased=0.6,
    upper_cased=0.03,
    unpunctuated=0.4,
)
_ALL_ACCENTS_LOST = 2.0
"""A rate above 1, so that it holds in nearly every sentence, whatever its factor."""
_STRANGER_RATE, _MOST_STRANGERS = 0.06, 20_000
"""The chance of a slang or foreign word after each word of a message, and how many of each kind there are to draw."""


def made_up_pairs(words: Mapping[str, Entry], language: Language) -> list[Pair]:
    """Misspellings of the commoner `words`. Some words stay as they are, since most letters do."""
    rng = random.Random(0)
    standard = [word for word, entry in words.items() if entry.kind] or list(words)
    weights = [math.exp(_FREQUENCY_POWER * words[word].prior) for word in standard]
    drawn = rng.choices(standard, weights, k=_PAIRS)
    accents: list[Misspeller] = [drop_marks, drop_marks, drop_one_mark, partial(spell_out, language.spelled_out)]
    kinds: list[Misspeller] = [slip, flood, drop_vowels, *accents]
    pairs = set()
    for word, other in zip(drawn, reversed(drawn), strict=True):
        if rng.random() < _RUN_TOGETHER_PAIRS:
            pairs.add(Pair(word + other, f"{word} {other}"))
        elif token := language.fold(rng.choice(kinds)(word, rng)):
            pairs.add(Pair(token, word))
    return sorted(pairs)


def from_text_alone(lines: Sequence[str], materials: Materials) -> list[Example]:
    """Clean sentences, a few with slips, hasty messages, and messages from a keyboard without accents."""
    lexicon, rng = materials.resources.lexicon, materials.rng
    keyboards = [
        Source(lose, _ALL_ACCENTS_LOST, by_length=False)
        for lose in (drop_marks, partial(spell_out, lexicon.language.spelled_out))
    ]
    unaccented = [(_UNACCENTED_SHARE / 2, replace(_HASTY, sources=[one, *_HASTY.sources])) for one in keyboards]
    careful_lines, messages, strangers = [], [], _Strangers(lexicon)
    for line in sampled(lines):
        if rng.random() < _CLEAN_SHARE + _TYPED_SHARE:
            careful_lines.append(line)
        else:
            messages.append(strangers.among(line, rng))
    return [
        *materials.planted(careful_lines, [(_CLEAN_SHARE, CLEAN), (_TYPED_SHARE, replace(TYPED, real_words=False))]),
        *materials.planted(messages, [(_HASTY_SHARE, _HASTY), *unaccented]),
        *materials.in_built_words(lines),
    ]


class _Strangers:
    """Words that standard text lacks: those that wordfreq has counted all the same, and those of a foreign language."""

    def __init__(self, lexicon: Lexicon) -> None:
        # A standard word with other accents or doubled letters is no stranger but an error.
        standard = {_plain(word) for word in lexicon.words if lexicon.is_standard(word)}
        foreign = next(code for code in lexicon.language.foreign_languages if code != lexicon.lang)
        self._kinds = []
        for counted in map(frequencies, (lexicon.lang, foreign)):
            strange = (word for word in counted if word.isalpha() and _plain(word) not in standard)
            if words := list(islice(strange, _MOST_STRANGERS)):
                self._kinds.append((words, list(accumulate(counted[word] for word in words))))

    def among(self, line: str, rng: random.Random) -> str:
        words = []
        for word in line.split():
            words.append(word)
            if rng.random() < _STRANGER_RATE:
                strangers, bounds = rng.choice(self._kinds)
                words += rng.choices(strangers, cum_weights=bounds)
        return " ".join(words)


def _plain(word: str) -> str:
    return squeeze(without_accents(word), 1)
