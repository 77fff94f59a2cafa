"""What a recipe for planted text is, and the one that `combine train --text` follows."""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from blockseg.system import Misspeller
from combine.context.confusions import Meant
from combine.rank.base import Resources
from combine.text.examples import Example, Examples
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import LOWER
from combine.training.planting.built_words import built_word_styles
from combine.training.planting.errors import Listed, Observed, RealWords, drop_marks, flood, slip
from combine.training.planting.sentences import Planter, Source, Style

_MOST_WORDS = 110_000
"""Of the lines that are held back. The forest gains little from more, and its fitting takes longer."""
_CLEAN_SHARE, _TYPED_SHARE, _NOISY_SHARE = 0.6, 0.1, 0.3
_RATE_WITHOUT_TEXT = 0.1
"""The share of wrong words in noisy sentences, if there is no labelled running text to show it."""
_UNSEEN_SHARE = 0.4
"""Of that rate, for errors that the pairs do not have."""
_MOST_LOWER_CASED = 0.8
"""Some labelled text was put into lower case, but what the model is given later may not be."""
_FEW_SLIPS, _FEW_RUN_TOGETHER, _FEW_SPLITS = 0.02, 0.002, 0.02
_ANY_FORM = 0.02
"""The chance of a sentence in capitals, and of one in title case."""
_CAPITALIZED_FACTOR = 0.15
"""Other text has far more unknown names than the lines that are held back, and a changed name does most harm."""

CLEAN = Style(lower_cased=0.1, title_cased=_ANY_FORM, upper_cased=_ANY_FORM)
TYPED = Style([Source(slip, _FEW_SLIPS)], run_together=_FEW_RUN_TOGETHER, capitalized_factor=_CAPITALIZED_FACTOR)


class Materials(NamedTuple):
    """What a recipe has to plant with, once the systems are trained."""

    resources: Resources
    examples: Examples
    """The labelled data."""
    misspellers: Mapping[str, Misspeller]
    """Of the systems that can run backwards."""
    real_words: Misspeller
    rng: random.Random

    @classmethod
    def of(cls, resources: Resources, examples: Examples, confusions: Mapping[str, Meant]) -> "Materials":
        misspellers = {name: found for name, system in resources.systems.items() if (found := system.misspeller())}
        real_words = RealWords(confusions, {word: resources.lexicon.log_prior(word) for word in confusions})
        return cls(resources, examples, misspellers, real_words, random.Random(0))

    def planted(self, lines: Iterable[str], styles: Sequence[tuple[float, Style]]) -> Iterator[Example]:
        """Each line in one of the styles, which come with their shares."""
        lexicon, shares = self.resources.lexicon, [share for share, _ in styles]
        tokenizer = Tokenizer(lexicon.language, shortest_open_part=self.resources.policy.shortest_open_part)
        planter = Planter(tokenizer, lexicon, self.rng)
        for line in lines:
            [(_, style)] = self.rng.choices(styles, shares)
            for sentence in tokenizer.sentences(line):
                yield planter.plant(sentence, style)

    def in_built_words(self, lines: Sequence[str]) -> Iterator[Example]:
        """Some of the lines once more, with errors in compounds and respelled letters, if the model builds words."""
        if building := self.resources.policy.building:
            lexicon, learned = self.resources.lexicon, list(self.misspellers.values())
            for some, style in built_word_styles(lines, lexicon, building, self.examples.listed, learned, self.rng):
                yield from self.planted(some, [(1, style)])


Planting = Callable[[Materials], list[Example]]


def sampled(lines: Sequence[str]) -> Sequence[str]:
    """As many of the lines as are worth planting in, evenly spread."""
    words = sum(len(line.split()) for line in lines)
    count = len(lines) * _MOST_WORDS // max(words, _MOST_WORDS)
    return [lines[number * len(lines) // count] for number in range(count)]


def like_the_pairs(lines: Sequence[str], materials: Materials) -> list[Example]:
    """Clean sentences, a few with slips, and some with errors of the kinds and at the rates of the labelled data."""
    examples = materials.examples
    labels = [token != answer for token, answer, _ in examples.labels()]
    rate = _UNSEEN_SHARE * (sum(labels) / len(labels) if labels else _RATE_WITHOUT_TEXT)
    sentences = [example.sentence.tokens for example in examples.sentences]
    lower_cased = sum(all(token.shape <= LOWER for token in tokens) for tokens in sentences) / (len(sentences) + 1)
    unpunctuated = sum(not any(token.ends_sentence for token in tokens) for tokens in sentences) / (len(sentences) + 1)
    # Most unseen errors come from the systems, which have learned their kinds.
    generic = [slip, flood, drop_marks, materials.real_words]
    learned = list(materials.misspellers.values()) or [slip]
    noisy = Style(
        [
            *(Source(misspell, rate / len(learned)) for misspell in learned),
            *(Source(misspell, rate / len(generic) / 2) for misspell in generic),
            Source(Listed((token, word) for token, word, _ in examples.listed), rate / 2, by_length=False),
        ],
        Observed(examples),
        run_together=_FEW_RUN_TOGETHER,
        split=_FEW_SPLITS,
        capitalized_factor=_CAPITALIZED_FACTOR,
        any_word=materials.resources.lexicon.language.dictionary is None,
        lower_cased=min(lower_cased, _MOST_LOWER_CASED),
        unpunctuated=unpunctuated,
    )
    clean = replace(CLEAN, lower_cased=noisy.lower_cased / 4)
    styles = [(_CLEAN_SHARE, clean), (_TYPED_SHARE, TYPED), (_NOISY_SHARE, noisy)]
    return [*materials.planted(sampled(lines), styles), *materials.in_built_words(lines)]
