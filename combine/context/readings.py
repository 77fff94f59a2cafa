"""The four ways in which `--rank lm` reads a word: as written, in lower case, as its lemma and as its tag."""

from collections.abc import Callable, Mapping
from pathlib import Path

from blockseg.languages import Language
from blockseg.modelfiles import read_rows
from blockseg.spelling import fold
from combine.context.ngrams import TEXT_MODEL

READINGS = "words/readings.tsv.gz"
MODEL_FILES = {
    "truecase": "words/truecase.lm",
    "lowercase": TEXT_MODEL,
    "lemma": "words/lemma.lm",
    "tag": "words/tag.lm",
}
_LONGEST_ENDING = 4

View = Callable[[str], str]
Readings = Mapping[str, tuple[str, str]]
"""The usual lemma and tag of each folded word, and the usual tag of each of `endings`."""


def endings(word: str) -> list[str]:
    """Longest first. The space keeps them apart from words."""
    return [f" {word[start:]}" for start in range(max(len(word) - _LONGEST_ENDING, 0), len(word) + 1)]


def truecase(written: str) -> str:
    folded = fold(written)
    return written if written.lower() == folded else folded


def read_readings(folder: Path) -> Readings:
    rows = read_rows(folder / READINGS) if (folder / READINGS).exists() else ()
    return {word: (lemma, tag) for word, lemma, tag in rows}


def views(readings: Readings, language: Language) -> dict[str, View]:
    """What each model sees of a written word. An unknown word is its own lemma, and has the tag of its ending."""

    def lemma(written: str) -> str:
        word = language.fold(written)
        return readings[word][0] if word in readings else word

    def tag(written: str) -> str:
        word = language.fold(written)
        # The empty ending is always there.
        [(_, usual), *_] = [readings[key] for key in (word, *endings(word)) if key in readings]
        return usual

    return {"truecase": truecase, "lowercase": language.fold} | ({"lemma": lemma, "tag": tag} if readings else {})
