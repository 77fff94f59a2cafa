"""Scoring on line-parallel files, where the output is text and not a form for each token."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from combine.formats.passage import ends_in_hyphen
from combine.text.alignment import Aligner, Word
from combine.text.corpus import ParallelLines

if TYPE_CHECKING:
    from combine.normalizer import Normalizer


class Compared(NamedTuple):
    """An output beside the right text. Blank lines are left out."""

    forms: list[str]
    """What each token of the corpus has become."""
    lengths: list[int]
    """How many of those tokens each line has."""
    guesses: list[list[str]]
    """The words and marks of each line of the output, those that it adds included."""
    answers: list[list[str]]


def normalized_lines(normalizer: "Normalizer", lines: Sequence[str]) -> list[str]:
    """The lines that `combine FILE` writes for a plain text file."""
    return [line for result in normalizer.normalize_many(passages_of(lines)) for line in result.text.split("\n")]


def passages_of(lines: Sequence[str]) -> Iterator[str]:
    """A line that ends in a hyphen stays with the next, where its word goes on."""
    start = 0
    for end, line in enumerate(lines, 1):
        if end == len(lines) or not ends_in_hyphen(line):
            yield "\n".join(lines[start:end])
            start = end


def compare(output: Sequence[str], gold: ParallelLines) -> Compared:
    """Aligns each line of `output` with the line as written, in the way that the standard line was."""
    aligner, compared = Aligner(gold.language), Compared([], [], [], [])
    for written, guess, answer in zip(gold.written, output, gold.standard, strict=True):
        if words := aligner.words(written):
            aligned = zip(words, aligner.answers(words, guess), strict=True)
            forms = [share for word, form in aligned for _, share, _ in word.pairs(form, gold.whole_compounds)]
            compared.forms.extend(forms)
            compared.lengths.append(len(forms))
            compared.guesses.append(_tokens(aligner.words(guess)))
            compared.answers.append(_tokens(aligner.words(answer)))
    return compared


def _tokens(words: Sequence[Word]) -> list[str]:
    return [token.written for word in words for token in word.tokens]
