"""Training data, folded and sorted by use: sentences of running text, and pairs from lists."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import xxhash

from blockseg.languages import DEFAULT, Language
from blockseg.system import Pair
from combine.text.corpus import Corpus, Kind
from combine.text.protection.patterns import LONGEST_TOKEN
from combine.text.protection.rules import COMPOUND_PART, FIXED, OPEN, PUNCTUATION, Protection, Rule
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import LONGEST_SENTENCE, Sentence, Token

_HELD_BACK_EVERY = 16
_PIECE = 40
"""Text without sentence breaks is cut into pieces of this many tokens."""


class Example(NamedTuple):
    sentence: Sentence
    answers: list[str]
    """Folded; empty for a token that merges into the one before."""
    written_answers: list[str]

    @property
    def is_faultless(self) -> bool:
        return [token.folded for token in self.sentence.tokens] == self.answers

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
    """Some running text had no sentence breaks."""
    capitals: dict[str, str] = field(default_factory=dict)
    """How the lists write the words of their answers."""

    @classmethod
    def of(cls, corpora: Iterable[Corpus], language: Language = DEFAULT) -> "Examples":
        tokenizer, fold, examples = Tokenizer(language), language.fold, cls()
        listed: Counter[tuple[str, str]] = Counter()
        for corpus in corpora:
            tokens = corpus.tokens
            kind = corpus.training_kind
            isolated = kind == Kind.ISOLATED_TOKENS
            if kind == Kind.PAIRS:
                examples.capitals |= {
                    fold(word): word for token, answers in tokens if token.islower() for word in answers[0].split()
                }
                pairs = ((fold(token), fold(answer)) for token, answers in tokens for answer in answers)
                listed.update(pair for pair in pairs if all(0 < len(side) <= LONGEST_TOKEN for side in pair))
                continue
            if corpus.rules:
                examples.sentences += _as_cut(corpus, corpus.rules, tokenizer, fold)
                continue
            for tokens in corpus.sentences:
                step = _PIECE if len(tokens) > LONGEST_SENTENCE else LONGEST_SENTENCE
                examples.unbroken |= step == _PIECE and not isolated
                for first in range(0, len(tokens), step):
                    piece = tokens[first : first + step]
                    written = [answers[0] for _, answers in piece]
                    sentence = tokenizer.ready([token for token, _ in piece], isolated=isolated)
                    examples.sentences.append(Example(sentence, list(map(fold, written)), written))
        examples.listed = [Pair(*pair, times) for pair, times in listed.items()]
        return examples

    def split(self, folds: int, held_back: Sequence[int]) -> tuple["Examples", "Examples"]:
        """The rest, and the folds that are held back. A listed token's answers stay together."""
        parts = Examples(), Examples()
        for number, example in enumerate(self.sentences):
            parts[number % folds in held_back].sentences.append(example)
        for pair in self.listed:
            parts[stable_hash(pair.token, "fold") % folds in held_back].listed.append(pair)
        return parts

    def labels(self) -> Iterator[tuple[str, str, Protection]]:
        """(token, answer, protection) for each token of running text that could change and is not part of a merge."""
        for sentence, answers, _ in self.sentences:
            for token, answer, following in zip(sentence.tokens, answers, [*answers[1:], "-"], strict=True):
                if answer and following and token.protection != FIXED and len(answer) <= LONGEST_TOKEN:
                    yield token.folded, answer, token.protection

    def pairs(self) -> list[Pair]:
        """What the systems train on."""
        counts = Counter((token, answer) for token, answer, protection in self.labels() if protection == OPEN)
        counts.update({(token, answer): times for token, answer, times in self.listed})
        return [Pair(*pair, times) for pair, times in sorted(counts.items())]

    def standard_words(self) -> Counter[str]:
        answers = Counter(
            answer for token, answer, protection in self.labels() if protection == OPEN or answer != token
        )
        answers.update(pair.standard for pair in self.listed)
        words: Counter[str] = Counter()
        for answer, times in answers.items():
            for word in answer.split(" "):
                words[word] += times
        return words


def _as_cut(
    corpus: Corpus, given: Sequence[Sequence[Rule]], tokenizer: Tokenizer, fold: Callable[[str], str]
) -> Iterator[Example]:
    """Sentences that the tokenizer has cut, so that code and the like are protected as they are in normalizing.

    Marks and the parts of compounds are not, where the text changes them: the model is to learn that it does.
    """
    changed = {token for token, (answer, *_) in corpus.tokens if fold(answer) != fold(token)}
    under = cache(Token.under)
    for labelled, own_rules in zip(corpus.sentences, given, strict=True):
        ready = tokenizer.ready([token for token, _ in labelled])
        tokens = [
            under(token, rule) if _stays_fixed(rule, is_changed=token.written in changed) else token
            for token, rule in zip(ready.tokens, own_rules, strict=True)
        ]
        written = [answers[0] for _, answers in labelled]
        yield Example(ready._replace(tokens=tokens), list(map(fold, written)), written)


def _stays_fixed(rule: Rule, *, is_changed: bool) -> bool:
    return rule.protection == FIXED and rule != COMPOUND_PART and not (rule == PUNCTUATION and is_changed)


def stable_hash(text: str, purpose: str) -> int:
    """The same in every process, unlike `hash`. Hashes for different purposes are independent."""
    return xxhash.xxh32_intdigest(f"{purpose}:{text}".encode("utf-8", "surrogatepass"))


def is_held_back(line: str) -> bool:
    """Whether a line of standard text is kept from the context models, so that the forest can meet it as new text."""
    return stable_hash(line, "held back") % _HELD_BACK_EVERY == 0
