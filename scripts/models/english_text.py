"""The standard text that the built-in English models are fitted on, split between the network and the forests."""

import random
import re
from collections.abc import Container, Iterator, Sequence
from enum import Enum
from functools import cached_property
from itertools import chain, groupby

from english_pairs import EnglishPairs
from inputs import Inputs

from blockseg.lexicon import Lexicon
from blockseg.textfile import read_lines
from combine.formats.lists.pairs import read_corpus
from combine.text.examples import is_held_back, stable_hash

REGISTERS = ("everyday", "dialogue", "chat", "novels", "wikipedia", "expository")
DOCUMENT_REGISTERS = ("science", "software")
"""In these a blank line ends each document."""
TYPOS = "prose/typos.train.norm"
FOREIGN_LANGUAGES = ("da", "de", "es", "hr", "id", "it", "nl", "sl", "tr")
CORPORA = [
    *(f"corpora/en.{register}.txt.xz" for register in (*REGISTERS, *DOCUMENT_REGISTERS)),
    *(f"corpora/{lang}.txt.xz" for lang in FOREIGN_LANGUAGES),
    TYPOS,
]
NETWORK = {"minutes": 120.0, "epochs": 4, "words": 48_000, "hidden": [320, 192]}
"""The settings of the one network that both English models have. The minutes plan its steps; no clock stops it."""
_DOCUMENT_SHARES, _PHRASE_WORDS = 8, 6
_WORD = re.compile(r"[a-z]+(?:'[a-z]+)?")
_LATIN_STEM = re.compile(r"([a-jl-vx]{3,7})(?:al|ate|ation|ity|ous|ant|ent|ive|ary)")
_LATIN_ENDINGS = ("a", "ae", "am", "at", "e", "em", "es", "i", "ii", "ibus", "is", "it", "o", "orum", "um", "unt", "us")


def has_any(line: str, words: Container[str]) -> bool:
    return any(word in words for word in _WORD.findall(line.lower().replace("’", "'")))


class Use(Enum):
    """What a document of DOCUMENT_REGISTERS is for. A term recurs in its document, so a document is never split."""

    CONTEXT = "the network and the word counts"
    FORESTS = "text to plant errors in"
    TERMS = "whole documents that the finished model has never seen"


def _use_of(document: Sequence[str]) -> Use:
    return {0: Use.FORESTS, 1: Use.TERMS}.get(stable_hash(document[0], "use") % _DOCUMENT_SHARES, Use.CONTEXT)


class EnglishText:
    def __init__(self, inputs: Inputs, pairs: EnglishPairs) -> None:
        self._inputs = inputs
        self._non_words, self._misspellings = pairs.non_words(), {pair.token for pair in pairs.misspellings}
        self.latin_words = inputs.words("latin-words.txt")
        """The commonest first."""

    def seen_lines(self) -> Iterator[str]:
        for register in REGISTERS:
            yield from self._lines(register, held_back=False)
        for register in DOCUMENT_REGISTERS:
            yield from chain.from_iterable(self.documents(register, Use.CONTEXT))

    def seen(self, register: str) -> list[str]:
        return list(self._lines(register, held_back=False))

    def held_back(self, register: str) -> list[str]:
        if register in DOCUMENT_REGISTERS:
            return list(dict.fromkeys(chain.from_iterable(self.documents(register, Use.FORESTS))))
        return list(dict.fromkeys(self._lines(register, held_back=True)))

    def documents(self, register: str, use: Use) -> Iterator[list[str]]:
        """Without the lines that have a known misspelling, or that are the mended form of a labelled typo."""
        lines = (line.rstrip("\n") for line in read_lines(self._inputs.data(f"corpora/en.{register}.txt.xz")))
        for has_text, group in groupby(lines, bool):
            if has_text and _use_of(document := list(group)) == use:
                yield [line for line in document if not has_any(line, self._misspellings) and not self._is_mended(line)]

    def foreign(self, lang: str) -> list[str]:
        return [line for line in read_lines(self._inputs.data(f"corpora/{lang}.txt.xz")) if is_held_back(line)]

    def _lines(self, register: str, *, held_back: bool) -> Iterator[str]:
        """The chat is unedited. A line of it that has a known misspelling is left out, since it may have others."""
        for line in read_lines(self._inputs.data(f"corpora/en.{register}.txt.xz")):
            if is_held_back(line) == held_back and not (register == "chat" and has_any(line, self._non_words)):
                yield line

    def _is_mended(self, line: str) -> bool:
        return not self._mended_phrases.isdisjoint(_phrases(line))

    @cached_property
    def _mended_phrases(self) -> set[tuple[str, ...]]:
        """Those that a typo's correction has made. A network that had read them would find the typo too easily."""
        phrases = set()
        for sentence in read_corpus(self._inputs.data(TYPOS)).sentences:
            written, mended = " ".join(token for token, _ in sentence), " ".join(answers[0] for _, answers in sentence)
            phrases |= set(_phrases(mended)) - set(_phrases(written))
        return phrases


def _phrases(line: str) -> Iterator[tuple[str, ...]]:
    words = _WORD.findall(line.lower())
    return zip(*(words[start:] for start in range(_PHRASE_WORDS)), strict=False)


def sample_lines(lines: Sequence[str], words: int, rng: random.Random) -> Iterator[str]:
    """About so many words. Paragraphs are often cut into their sentences, since much text comes a sentence a line."""
    for line in rng.sample(lines, len(lines)):
        yield from re.split(r"(?<=[a-z]{2}[.!?]) (?=[A-Z])", line) if rng.random() < 0.7 else [line]
        words -= line.count(" ") + 1
        if words <= 0:
            return


def stretch(line: str, length: int, rng: random.Random) -> str:
    words = line.split()
    start = rng.randint(0, max(len(words) - length, 0))
    return " ".join(words[start : start + length])


def quoting(line: str, foreign_line: str, rng: random.Random) -> str:
    """An English sentence with a few foreign words inside it."""
    words = stretch(line, 20, rng).split()
    quote = rng.choice(["", '"'])
    words.insert(rng.randint(0, len(words)), quote + stretch(foreign_line, rng.randint(2, 6), rng) + quote)
    return " ".join(words)


def latin_lines(words: Sequence[str], count: int, lexicon: Lexicon, rng: random.Random) -> Iterator[str]:
    """No corpus has Latin, but only the words matter. English stems with Latin endings stand for the rare ones."""
    weights = [1 / (rank + 5) for rank in range(len(words))]
    stems = [match[1] for word in lexicon.commonest(30_000) if (match := _LATIN_STEM.fullmatch(word))]
    for _ in range(count):
        drawn = rng.choices(words, weights, k=rng.randint(3, 14))
        line = [word if rng.random() < 0.7 else rng.choice(stems) + rng.choice(_LATIN_ENDINGS) for word in drawn]
        yield " ".join(word + rng.choice([",", *[""] * 7]) for word in line).capitalize().rstrip(",") + "."
