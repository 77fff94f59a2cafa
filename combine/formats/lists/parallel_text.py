"""Token pairs from two files whose lines correspond."""

from blockseg.errors import InputError
from blockseg.languages import Language
from combine.text.alignment import MOST_DIFFERING_WORDS, Aligner, Word
from combine.text.corpus import Corpus, Labelled, ParallelLines
from combine.text.protection.rules import Rule

_MOST_PHRASE_SHARE = 0.1
"""A file still has a token a line if no more than this share of its lines hold several words."""


def align_lines(written: list[str], standard: list[str], names: tuple[str, str], language: Language) -> Corpus:
    """The sentences of each line, unless the files hold a token a line, with blank lines between any sentences."""
    for lines in (written, standard):
        while lines and not lines[-1].strip():
            lines.pop()
    if len(written) != len(standard):
        raise InputError(
            f"{names[0]} has {len(written)} lines and {names[1]} has {len(standard)}; they must correspond"
        )
    for number, (line, answer) in enumerate(zip(written, standard, strict=True), 1):
        if answer.strip() and not line.strip():
            raise InputError(f"{names[0]}, line {number}: blank here but not in {names[1]}; the lines must correspond")
    if sum(len(line.split()) > 1 for line in written) > _MOST_PHRASE_SHARE * len(written):
        return _running_text(written, standard, names[0], language)
    sentences: list[list[Labelled]] = [[]]
    for line, answer in zip(written, standard, strict=True):
        if line.strip():
            sentences[-1].append(Labelled(line.strip(), (answer.strip(),)))
        elif sentences[-1]:
            sentences.append([])
    return Corpus(names[0], sentences, has_breaks=len(sentences) > 1)


def _running_text(written: list[str], standard: list[str], name: str, language: Language) -> Corpus:
    aligner, aligned = Aligner(language), list[tuple[Word, str]]()
    for number, (line, answer) in enumerate(zip(written, standard, strict=True), 1):
        words = aligner.words(line)
        is_long = max(len(line), len(answer)) > MOST_DIFFERING_WORDS
        if is_long and aligner.longest_difference(words, answer) > MOST_DIFFERING_WORDS:
            raise InputError(
                f"{name}, line {number}: over {MOST_DIFFERING_WORDS} words in a row differ; write a sentence a line"
            )
        aligned += zip(words, aligner.answers(words, answer), strict=True)
    # A model cuts no compound that it remembers, so one that loses a hyphen anywhere is one token everywhere.
    whole = frozenset(
        word.folded for word, answer in aligned if len(word.tokens) > 1 and not word.keeps_joiners(answer)
    )
    sentences: list[list[Labelled]] = []
    rules: list[list[Rule]] = []
    for word, answer in aligned:
        if word.opens_sentence:
            sentences.append([])
            rules.append([])
        for token, share, rule in word.pairs(answer, whole):
            sentences[-1].append(Labelled(token, (share,)))
            rules[-1].append(rule)
    lines = ParallelLines(written, standard, language, whole)
    return Corpus(name, sentences, has_breaks=True, rules=rules, lines=lines)
