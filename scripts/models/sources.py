"""Reads the model-labelled data in scripts/data."""

from pathlib import Path

from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus, Labelled

SOURCES = Path(__file__).parents[1] / "data"


def _lines(path: Path) -> list[str]:
    """Without comments. A hashtag has no space after its sign."""
    return [line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("# ")]


def listed_pairs(lang: str) -> list[Labelled]:
    return [token for path in sorted((SOURCES / lang / "pairs").iterdir()) for token in read_corpus(path).tokens]


def informal_words(lang: str) -> list[str]:
    return " ".join(_lines(SOURCES / lang / "informal-words.txt")).lower().split()


def marked_sentences(path: Path) -> Corpus:
    """One sentence a line, where `token=>standard` marks a change and `_` a space."""

    def labelled(item: str) -> Labelled:
        token, arrow, standard = item.partition("=>")
        # Capitals are carried over from the input, never corrected.
        return Labelled(token, (standard.replace("_", " ") if arrow and standard.lower() != token.lower() else token,))

    lines = _lines(path)
    return Corpus(f"model-labelled {path.name}", [list(map(labelled, line.split())) for line in lines], has_breaks=True)
