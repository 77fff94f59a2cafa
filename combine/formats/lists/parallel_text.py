"""Token pairs from two files whose lines correspond.

`im gonna go to morrow` beside `i'm going to go tomorrow` gives im/i'm, gonna/going to, go/go, and to/tomorrow with
`morrow` merged into it. Words that were only added or dropped are not spelling, and give no change.
"""

from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Indel, Levenshtein

from blockseg.errors import InputError
from combine.text.corpus import Labelled

# How many words of each side one step takes.
_STEPS = [(1, 1), (1, 2), (1, 3), (1, 4), (2, 1), (3, 1), (1, 0), (0, 1)]
_MAX_DIFFERING_WORDS = 200
_MOST_PHRASE_SHARE = 0.1
"""A file still has a token a line if no more than this share of its lines hold several words."""


def align_lines(written: list[str], standard: list[str], names: tuple[str, str]) -> list[list[Labelled]]:
    """A sentence for each line, unless the files hold a token a line, with blank lines between any sentences."""
    for lines in (written, standard):
        while lines and not lines[-1].strip():
            lines.pop()
    if len(written) != len(standard):
        raise InputError(
            f"{names[0]} has {len(written)} lines and {names[1]} has {len(standard)}; they must correspond"
        )
    one_token_a_line = sum(len(line.split()) > 1 for line in written) <= _MOST_PHRASE_SHARE * len(written)
    sentences: list[list[Labelled]] = [[]]
    for number, (line, answer) in enumerate(zip(written, standard, strict=True), 1):
        place = f"{names[0]}, line {number}"
        if answer.strip() and not line.strip():
            raise InputError(f"{place}: blank here but not in {names[1]}; the lines must correspond")
        if one_token_a_line and line.strip():
            sentences[-1].append(Labelled(line.strip(), (answer.strip(),)))
        else:
            sentences.append(list(_align_words(line.split(), answer.split(), place)))
    return [sentence for sentence in sentences if sentence]


def _align_words(tokens: list[str], words: list[str], place: str) -> Iterator[Labelled]:
    """Align the stretches between words that the lines share."""
    shared = Indel.opcodes([token.lower() for token in tokens], [word.lower() for word in words]).as_matching_blocks()
    start = word_start = 0
    for end, word_end, size in shared:
        if max(end - start, word_end - word_start) > _MAX_DIFFERING_WORDS:
            raise InputError(f"{place}: over {_MAX_DIFFERING_WORDS} words in a row differ; write a sentence a line")
        answers = _cheapest_answers(tokens[start:end], words[word_start:word_end]) + words[word_end : word_end + size]
        for token, answer in zip(tokens[start : end + size], answers, strict=True):
            yield Labelled(token, (answer,))
        start, word_start = end + size, word_end + size


def _cheapest_answers(tokens: Sequence[str], words: Sequence[str]) -> list[str]:
    """One answer for each token, such that the fewest letters change."""
    best: dict[tuple[int, int], tuple[float, list[str]]] = {(0, 0): (0, [])}
    for i in range(len(tokens) + 1):
        for j in range(len(words) + 1):
            cost, answers = best[i, j]
            for taken, given in _STEPS:
                if i + taken > len(tokens) or j + given > len(words):
                    continue
                source, target = tokens[i : i + taken], words[j : j + given]
                total = cost + Levenshtein.distance("".join(source).lower(), "".join(target).lower())
                total += (taken != given) / 2 + (not taken or not given)
                if total < best.get((i + taken, j + given), (float("inf"),))[0]:
                    step = [" ".join(target), *[""] * (taken - 1)] if taken and given else list(source)
                    best[i + taken, j + given] = total, answers + step
    return best[len(tokens), len(words)][1]
