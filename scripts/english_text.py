"""The standard text that the built-in English models are fitted on, split between the network and the forests."""

import re
from collections.abc import Container, Iterator
from pathlib import Path

from blockseg.textfile import read_lines
from combine.text.examples import is_held_back

REGISTERS = ("everyday", "dialogue", "chat", "novels", "wikipedia", "expository")
FOREIGN_LANGUAGES = ("da", "de", "es", "hr", "id", "it", "nl", "sl", "tr")
_WORD = re.compile(r"[a-z]+(?:'[a-z]+)?")


def has_any(line: str, words: Container[str]) -> bool:
    return any(word in words for word in _WORD.findall(line.lower().replace("’", "'")))


class EnglishText:
    def __init__(self, data: Path, misspellings: Container[str]) -> None:
        self._corpora, self._misspellings = data / "corpora", misspellings

    def seen_lines(self) -> Iterator[str]:
        for register in REGISTERS:
            yield from self._lines(register, held_back=False)

    def held_back(self, register: str) -> list[str]:
        return list(dict.fromkeys(self._lines(register, held_back=True)))

    def foreign(self, lang: str) -> list[str]:
        return [line for line in read_lines(self._corpora / f"{lang}.txt.xz") if is_held_back(line)]

    def _lines(self, register: str, *, held_back: bool) -> Iterator[str]:
        """The chat is unedited. A line of it that has a known misspelling is left out, since it may have others."""
        for line in read_lines(self._corpora / f"en.{register}.txt.xz"):
            if is_held_back(line) == held_back and not (register == "chat" and has_any(line, self._misspellings)):
                yield line
