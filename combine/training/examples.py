"""Training data, folded and sorted by use: sentences of running text, and pairs from lists."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from blockseg.lexicon import Lexicon
from blockseg.spelling import fold
from blockseg.system import Pair
from combine.corpus import Corpus
from combine.model.memory import HINT, NOT_LISTED, Recollection
from combine.tokens import FIXED, LONGEST_SENTENCE, LONGEST_TOKEN, WORD, Sentence, Tokenizer

_PIECE = 40
"""Text without sentence breaks is cut into pieces of this many tokens."""
_SHORT_LIST = 1000


class Example(NamedTuple):
    sentence: Sentence
    answers: list[str]
    """Folded; empty for a token that merges into the one before."""
    written_answers: list[str]

    def answer(self, start: int, end: int) -> str:
        """What the tokens `start:end`, one or two, should become if they are taken on their own."""
        own = " ".join(token.folded for token in self.sentence.tokens[start:end])
        merged = [not answer for answer in self.answers[start : end + 1]]
        if end - start == 1:
            return own if any(merged) else self.answers[start]
        return self.answers[start] if merged in ([False, True], [False, True, False]) else own


@dataclass
class Examples:
    sentences: list[Example] = field(default_factory=list)
    listed: list[Pair] = field(default_factory=list)
    """Distinct, in the order of their lists."""
    hints: Sequence[Pair] = ()
    unbroken: bool = False
    capitals: dict[str, str] = field(default_factory=dict)
    """How the lists write the words of their answers."""

    @classmethod
    def of(cls, corpora: Iterable[Corpus]) -> "Examples":
        tokenizer, examples = Tokenizer(), cls()
        listed: Counter[tuple[str, str]] = Counter()
        for corpus in corpora:
            tokens = corpus.tokens
            isolated = not corpus.has_breaks and len({token for token, _ in tokens}) > 0.9 * len(tokens)
            # Neither an empty row nor a few protected words turn a list into running text.
            all_changed = all(token != answers[0] != "" for token, answers in tokens)
            if corpus.is_pair_list or all_changed or (isolated and len(tokens) < _SHORT_LIST):
                examples.capitals |= {
                    fold(word): word for token, answers in tokens if token.islower() for word in answers[0].split()
                }
                pairs = ((fold(token), fold(answer)) for token, answers in tokens for answer in answers)
                listed.update(pair for pair in pairs if all(0 < len(side) <= LONGEST_TOKEN for side in pair))
                continue
            for tokens in corpus.sentences:
                step = _PIECE if len(tokens) > LONGEST_SENTENCE else LONGEST_SENTENCE
                examples.unbroken |= step == _PIECE and not isolated
                for first in range(0, len(tokens), step):
                    piece = tokens[first : first + step]
                    written = [answers[0] for _, answers in piece]
                    sentence = tokenizer.ready([token for token, _ in piece], isolated)
                    examples.sentences.append(Example(sentence, list(map(fold, written)), written))
        examples.listed = [Pair(*pair, times) for pair, times in listed.items()]
        return examples

    def split(self, folds: int, held_back: Sequence[int]) -> tuple["Examples", "Examples"]:
        """The rest, and the folds that are held back. A listed token's answers stay together."""
        parts = Examples(), Examples()
        for number, example in enumerate(self.sentences):
            parts[number % folds in held_back].sentences.append(example)
        for pair in self.listed:
            parts[stable_hash(pair.token) % folds in held_back].listed.append(pair)
        return parts

    def labels(self) -> Iterator[tuple[str, str, int]]:
        """(token, answer, freedom) for each token of running text that could change and is not part of a merge."""
        for sentence, answers, _ in self.sentences:
            for token, answer, following in zip(sentence.tokens, answers, [*answers[1:], "-"], strict=True):
                if answer and following and token.freedom != FIXED and len(answer) <= LONGEST_TOKEN:
                    yield token.folded, answer, token.freedom

    def pairs(self) -> list[Pair]:
        """What the systems train on."""
        counts = Counter((token, answer) for token, answer, freedom in self.labels() if freedom == WORD)
        counts.update({(token, answer): times for token, answer, times in self.listed})
        return [Pair(*pair, times) for pair, times in sorted(counts.items())]

    def standard_words(self) -> Counter[str]:
        answers = Counter(answer for token, answer, freedom in self.labels() if freedom == WORD or answer != token)
        answers.update(pair.standard for pair in self.listed)
        words: Counter[str] = Counter()
        for answer, times in answers.items():
            for word in answer.split(" "):
                words[word] += times
        return words

    def recollections(self, lexicon: Lexicon, *, lists_teach: bool) -> list[Recollection]:
        """With `lists_teach`, a listed token that is no standard word is always corrected."""
        counts = Counter((token, answer) for token, answer, _ in self.labels())
        for example in self.sentences:
            tokens = example.sentence.tokens
            for start in range(len(tokens) - 1):
                both, answer = f"{tokens[start].folded} {tokens[start + 1].folded}", example.answer(start, start + 2)
                if answer != both or both.replace(" ", "") in lexicon:
                    counts[both, answer] += 1
        ranks, answers = {}, Counter[str]()
        for token, answer, _ in sorted(self.listed, key=lambda pair: -pair.times):
            ranks[token, answer] = answers[token]
            answers[token] += 1

        def taught(token: str, answer: str) -> bool:
            may_stay = counts[token, token] or (token, token) in ranks or lexicon.is_standard(token)
            protected = token == answer and answers[token] == 1
            return lists_teach and (token, answer) in ranks and (protected or not may_stay)

        every_rank = {(token, answer): HINT for token, answer, _ in self.hints} | ranks
        return [
            Recollection(*pair, counts[pair], every_rank.get(pair, NOT_LISTED), taught(*pair))
            for pair in {**counts, **every_rank}
        ]


def stable_hash(text: str, salt: int = 0) -> int:
    # CRC is linear, so without the multiplication two salts would split tokens alike.
    return (zlib.crc32(text.encode("utf-8", "surrogatepass"), salt) * 0x9E3779B1 >> 16) & 0xFFFFFFFF
