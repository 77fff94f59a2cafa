"""The standard text that the built-in English models are fitted on, split between the network and the forests."""

import random
import re
from collections.abc import Container, Iterator, Sequence

from inputs import Inputs

from blockseg.lexicon import Lexicon
from blockseg.textfile import read_lines
from combine.text.examples import is_held_back

REGISTERS = ("everyday", "dialogue", "chat", "novels", "wikipedia", "expository")
FOREIGN_LANGUAGES = ("da", "de", "es", "hr", "id", "it", "nl", "sl", "tr")
CORPORA = [f"corpora/{name}.txt.xz" for name in (*(f"en.{register}" for register in REGISTERS), *FOREIGN_LANGUAGES)]
NETWORK = {"minutes": 120.0, "epochs": 5, "words": 48_000, "hidden": [320, 192]}
"""The settings of the one network that both English models have. The minutes plan its steps; no clock stops it."""
_WORD = re.compile(r"[a-z]+(?:'[a-z]+)?")
_LATIN_STEM = re.compile(r"([a-jl-vx]{3,7})(?:al|ate|ation|ity|ous|ant|ent|ive|ary)")
_LATIN_ENDINGS = ("a", "ae", "am", "at", "e", "em", "es", "i", "ii", "ibus", "is", "it", "o", "orum", "um", "unt", "us")


def has_any(line: str, words: Container[str]) -> bool:
    return any(word in words for word in _WORD.findall(line.lower().replace("’", "'")))


class EnglishText:
    def __init__(self, inputs: Inputs, misspellings: Container[str]) -> None:
        self._inputs, self._misspellings = inputs, misspellings
        self.latin_words = inputs.words("latin-words.txt")
        """The commonest first."""

    def seen_lines(self) -> Iterator[str]:
        for register in REGISTERS:
            yield from self._lines(register, held_back=False)

    def held_back(self, register: str) -> list[str]:
        return list(dict.fromkeys(self._lines(register, held_back=True)))

    def foreign(self, lang: str) -> list[str]:
        return [line for line in read_lines(self._inputs.data(f"corpora/{lang}.txt.xz")) if is_held_back(line)]

    def _lines(self, register: str, *, held_back: bool) -> Iterator[str]:
        """The chat is unedited. A line of it that has a known misspelling is left out, since it may have others."""
        for line in read_lines(self._inputs.data(f"corpora/en.{register}.txt.xz")):
            if is_held_back(line) == held_back and not (register == "chat" and has_any(line, self._misspellings)):
                yield line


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
