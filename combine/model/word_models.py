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


def affixes(words: Sequence[str]) -> list[str]:
    """Each word as its first letter and its ending."""
    return [part for word in words for part in ((word,) if word in (START, END) else (f"{word[0]}-", f"-{word[-2:]}"))]


class AffixModel(KenlmModel):
    """Sees what little text can teach about unknown words: that endings agree, and that `a` precedes no vowel."""

    ORDER = 5

    def alone(self, word: str) -> float | None:
        return self.fit((), [word], ())[0]

    def fit(self, left: Sequence[str], words: Sequence[str], right: Sequence[str]) -> tuple[float, float]:
        return super().fit(affixes(left), affixes(words), affixes(right))


class EnglishSpeechModel:
    """The trigram model that comes with pocketsphinx. It knows no punctuation, so a mark ends a sentence."""

    _TO_LOG_10 = 4.3427e-5
    """pocketsphinx counts in logarithms to the base 1.0001."""

    def __init__(self) -> None:
        from pocketsphinx import NGramModel

        # It takes a word and then its history, latest first.
        self._prob = NGramModel.readfile(str(english_speech_file("en-us.lm.bin"))).prob

    def alone(self, word: str) -> float | None:
        score = self._prob([word]) * self._TO_LOG_10
        return score if score > -99 else None

    def fit(self, left: Sequence[str], words: Sequence[str], right: Sequence[str]) -> tuple[float, float]:
        prob, least = self._prob, _UNKNOWN / self._TO_LOG_10
        history: list[str] = []
        for word in left:
            history = [word, *history] if word[0].isalnum() else [START]
        own = after = 0.0
        for word in words:
            history = [word, *history[:2]]
            score = prob(history)
            own += score if score > least else least
        for word in right:
            history = [word if word[0].isalnum() else END, *history[:2]]
            score = prob(history)
            after += score if score > least else least
            if history[0] is END:
                break
        return own * self._TO_LOG_10, after * self._TO_LOG_10
