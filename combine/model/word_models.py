"""Word n-gram models, as the rankers query them. Scores are base-10 logarithms."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from blockseg.pronunciations import english_speech_file
from smt.ngram import open_kenlm

START, END = "<s>", "</s>"
_UNKNOWN = -8.0


class WordModel(Protocol):
    def alone(self, word: str) -> float | None:
        """The unigram score, or None for a word that the model lacks."""

    def fit(self, left: Sequence[str], words: Sequence[str], right: Sequence[str]) -> tuple[float, float]:
        """The score of `words` after `left`, and that of `right` after both. The sides hold up to two words."""


class KenlmModel:
    def __init__(self, path: Path) -> None:
        self._model = open_kenlm(path)

    def alone(self, word: str) -> float | None:
        return self._model.score(word, False, False) if word in self._model else None

    def fit(self, left: Sequence[str], words: Sequence[str], right: Sequence[str]) -> tuple[float, float]:
        opens = bool(left) and left[0] == START
        score, before = self._model.score, " ".join(left[opens:])
        through = f"{before} {' '.join(words)}"
        middle = score(through, opens, False)
        return middle - score(before, opens, False), score(f"{through} {' '.join(right)}", opens, False) - middle


class EnglishSpeechModel:
    """The trigram model that comes with pocketsphinx. It knows no punctuation, so a mark ends a sentence."""

    _TO_LOG_10 = 4.3427e-5
    """pocketsphinx counts in logarithms to the base 1.0001."""

    def __init__(self) -> None:
        from pocketsphinx import NGramModel

        self._prob = NGramModel.readfile(str(english_speech_file("en-us.lm.bin"))).prob

    def alone(self, word: str) -> float | None:
        score = self._prob([word]) * self._TO_LOG_10 if word.isascii() else -100
        return score if score > -99 else None

    def fit(self, left: Sequence[str], words: Sequence[str], right: Sequence[str]) -> tuple[float, float]:
        history: list[str] = []
        for word in left:
            history = [word, *history] if word[:1].isalnum() and word.isascii() else [START]
        scores = [0.0, 0.0]
        for side, part in enumerate((words, right)):
            for word in part:
                ends = not (word[:1].isalnum() and word.isascii())
                history = [END if ends else word, *history[:2]]
                score = self._prob(history) * self._TO_LOG_10 if side or not ends else _UNKNOWN
                scores[side] += max(score, _UNKNOWN)
                if ends:
                    break
        return scores[0], scores[1]
