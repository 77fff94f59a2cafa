"""The planted text that fits the ranker of `en`: which registers, in which styles, and how much of each."""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from english_text import FOREIGN_LANGUAGES, EnglishText, has_any
from rapidfuzz.distance import OSA

from blockseg.languages import ENGLISH
from blockseg.phonetic import PhoneticSegmenter
from blockseg.system import Misspeller, Pair
from combine.text.corpus import Corpus
from combine.text.examples import Example, Examples
from combine.training.planting.errors import Listed, Observed, drop_marks, flood, slip
from combine.training.planting.recipes import Materials
from combine.training.planting.sentences import Source, Style

# For each register, the shares of its lines that stay clean, get a slip, or are written as by a learner, a child or a
# sender of messages.
SHARES = {
    "everyday": (0.25, 0.15, 0.2, 0.3, 0.1),
    "dialogue": (0.4, 0.1, 0.1, 0.15, 0.25),
    "chat": (0.3, 0.1, 0.1, 0.05, 0.45),
    "novels": (0.8, 0.05, 0.03, 0.12, 0.0),
    "wikipedia": (0.8, 0.08, 0.09, 0.0, 0.03),
    "expository": (0.75, 0.08, 0.15, 0.0, 0.02),
}
WORDS_A_REGISTER = 230_000
FOREIGN_LINES, QUOTED_PHRASES, HEADINGS, LINES_WITH_VARIABLES = 300, 1200, 2500, 1200
"""The first is for each language."""
MOSTLY_CHANGED = 0.5
"""Unedited chat cannot show that a token stays if the labelled messages change it more often than this."""
VARIABLE = re.compile(r"(?<![\w'’.-])[b-z](?![\w'’-])")
STOCK_NAME = re.compile(r"\b(?:Tom|Mary)\b")
"""Half of the everyday sentences are about these two."""


class ByEar:
    """Respells one or two blocks with other letters for the same sound."""

    def __init__(self) -> None:
        self._segmenter = PhoneticSegmenter(ENGLISH.pronunciations())
        self._spellings = defaultdict(list, {"": [""]})
        for block, sounds in self._segmenter.table.items():
            # Only a short block's two commonest sounds; a single letter is thrice as likely as two.
            for sound in sounds[:2] if len(block) < 3 else ():
                self._spellings[sound] += [block] * (3 if len(block) == 1 else 1)

    def __call__(self, word: str, rng: random.Random) -> str:
        pieces = self._segmenter.pieces(word)
        blocks = [letters for letters, _ in pieces]
        for _ in range(rng.choice([1, 1, 2])):
            position = rng.randrange(min(len(blocks) - 1, 1), len(blocks))
            letters, phones = pieces[position]
            blocks[position] = rng.choice(self._spellings.get(phones, [letters]))
        return "".join(blocks) or word


def near(misspell: Misspeller, most_edits: int) -> Misspeller:
    """The systems have learned from messages too, but a learner neither writes digits nor leaves out half a word."""

    def draw(word: str, rng: random.Random) -> str:
        token = misspell(word, rng)
        return token if token.isalpha() and OSA.distance(token, word) <= min(most_edits, len(word) // 3) else word

    return draw


@dataclass(frozen=True)
class EnglishPlanting:
    text: EnglishText
    messages: Sequence[Corpus]
    pupils: Sequence[Corpus]
    learners: Corpus
    misspellings: Sequence[Pair]

    def __call__(self, materials: Materials) -> list[Example]:
        rng, lexicon = materials.rng, materials.resources.lexicon
        styles = clean, typed, *_ = self._styles(materials)
        names = [word.title() for word in ENGLISH.pronunciations() if word.isalpha() and word not in lexicon]
        names += [lexicon.written(word) for word in lexicon.commonest(20_000) if lexicon.written(word).istitle()]
        lines = {register: self.text.held_back(register) for register in SHARES}
        informal = self._mostly_changed()
        for register in ("chat", "dialogue"):
            lines[register] = [line for line in lines[register] if not has_any(line, informal)]
        lines["everyday"] = [STOCK_NAME.sub(lambda _: rng.choice(names), line) for line in lines["everyday"]]

        planted: list[Example] = []
        for register, shares in SHARES.items():
            planted += materials.planted(_sample(lines[register], rng), list(zip(shares, styles, strict=True)))
        prose = lines["wikipedia"] + lines["expository"]
        foreign = [line for lang in FOREIGN_LANGUAGES for line in rng.sample(self.text.foreign(lang), FOREIGN_LINES)]
        formulas = rng.choices([line for line in lines["expository"] if VARIABLE.search(line)], k=LINES_WITH_VARIABLES)
        stays = [
            *foreign,
            *(_quoting(rng.choice(prose), rng.choice(foreign), rng) for _ in range(QUOTED_PHRASES)),
            *(VARIABLE.sub(lambda _: rng.choice("bcdkmnrsuvwy"), _stretch(line, 25, rng)) for line in formulas),
        ]
        planted += materials.planted(stays, [(1.0, replace(clean, lower_cased=0.1))])
        # Titles, list items and table cells have little context.
        headings = [
            _stretch(line, rng.randint(1, 7), rng) for line in rng.choices(prose + lines["everyday"], k=HEADINGS)
        ]
        hasty = replace(typed, sources=[source._replace(rate=8 * source.rate) for source in typed.sources])
        planted += materials.planted(headings, [(0.5, replace(one, title_cased=0.4)) for one in (clean, hasty)])
        return planted

    def _styles(self, materials: Materials) -> tuple[Style, ...]:
        """In the order of SHARES."""
        crf, phrases, real_words = materials.misspellers["crf"], materials.misspellers["mt"], materials.real_words
        by_ear, common = ByEar(), Listed((pair.token, pair.standard) for pair in self.misspellings)
        listed = Listed((pair.token, pair.standard) for pair in materials.examples.listed)
        learners = Listed((token.lower(), answers[0].lower()) for token, answers in self.learners.tokens)
        pupils, messages = Observed(Examples.of(self.pupils)), Observed(Examples.of(self.messages))
        clean = Style(title_cased=0.01, upper_cased=0.005, lower_cased=0.04, unpunctuated=0.04)
        typed = replace(
            clean,
            sources=[Source(slip, 0.025), Source(common, 0.015), Source(real_words, 0.012, by_length=False)],
            observed=pupils,
            observed_factor=0.15,
            run_together=0.004,
            split=0.02,
        )
        learner = Style(
            [
                Source(learners, 0.09),
                Source(slip, 0.025),
                Source(by_ear, 0.025),
                Source(near(crf, 2), 0.02),
                Source(near(phrases, 2), 0.02),
                Source(real_words, 0.012, by_length=False),
            ],
            pupils,
            observed_factor=0.15,
            run_together=0.003,
            split=0.02,
            lower_cased=0.05,
        )
        child = Style(
            [
                Source(near(listed, 3), 0.04),
                Source(by_ear, 0.06),
                Source(near(crf, 3), 0.05),
                Source(near(phrases, 3), 0.05),
                Source(slip, 0.025),
                Source(real_words, 0.025, by_length=False),
            ],
            pupils,
            observed_factor=0.5,
            run_together=0.002,
            split=0.06,
            lower_cased=0.1,
            unpunctuated=0.45,
        )
        message = Style(
            [
                Source(listed, 0.02),
                Source(slip, 0.015),
                Source(crf, 0.01),
                Source(phrases, 0.01),
                Source(flood, 0.005, by_length=False),
                Source(drop_marks, 0.25, by_length=False),
                Source(real_words, 0.004, by_length=False),
            ],
            messages,
            observed_factor=0.6,
            run_together=0.002,
            split=0.01,
            lower_cased=0.5,
            upper_cased=0.08,
            unpunctuated=0.35,
        )
        return clean, typed, learner, child, message

    def _mostly_changed(self) -> set[str]:
        outcomes = defaultdict(list)
        for token, answer, _ in Examples.of(self.messages).labels():
            outcomes[token].append(token != answer)
        return {
            token
            for token, changed in outcomes.items()
            if len(changed) > 1 and sum(changed) > MOSTLY_CHANGED * len(changed)
        }


def _sample(lines: Sequence[str], rng: random.Random) -> Iterator[str]:
    """Paragraphs are often cut into their sentences, since much text comes a sentence a line."""
    words = 0
    for line in rng.sample(lines, len(lines)):
        yield from re.split(r"(?<=[a-z]{2}[.!?]) (?=[A-Z])", line) if rng.random() < 0.7 else [line]
        words += line.count(" ") + 1
        if words >= WORDS_A_REGISTER:
            return


def _stretch(line: str, length: int, rng: random.Random) -> str:
    words = line.split()
    start = rng.randint(0, max(len(words) - length, 0))
    return " ".join(words[start : start + length])


def _quoting(line: str, foreign_line: str, rng: random.Random) -> str:
    """An English sentence with a few foreign words inside it."""
    words = _stretch(line, 20, rng).split()
    quote = rng.choice(["", '"'])
    words.insert(rng.randint(0, len(words)), quote + _stretch(foreign_line, rng.randint(2, 6), rng) + quote)
    return " ".join(words)
