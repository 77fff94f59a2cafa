"""Text to train and score on, and the one place that tells a list of tokens from running text.

Three questions look alike, and differ because a wrong answer costs differently:

    Corpus.is_pair_list     scoring: are suggestions measured, or edits?
    Corpus.training_kind    training: can the file show when to leave a token alone, and do its neighbours count?
    is_read_as_list         normalizing, where there are no answers to go by: do the neighbours count?
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from blockseg.languages import Language
from combine.text.policy import EditPolicy
from combine.text.protection.rules import Rule

_LEAST_UNCHANGED_SHARE = 0.1
"""In running text, at least this share of the tokens needs no change."""
_MOST_DISTINCT_SHARE = 0.9
"""Running text repeats its words, so that at most this share of its tokens is distinct."""
_FEWEST_TO_SHOW_CAUTION = 1000
"""A shorter list of distinct tokens is taken for the user's own pairs, among which a few protect a word."""


class Kind(Enum):
    PAIRS = auto()
    """What tokens become, and no more."""
    ISOLATED_TOKENS = auto()
    """Tokens in no order, many of which stay as they are."""
    RUNNING_TEXT = auto()


class Labelled(NamedTuple):
    """A token and its right answers, as written. An empty answer merges the token into the one before."""

    token: str
    answers: tuple[str, ...]


class ParallelLines(NamedTuple):
    """Running text as written and in its standard form, line for line."""

    written: list[str]
    standard: list[str]
    language: Language
    whole_compounds: frozenset[str]
    """Those that were not cut at their hyphens, folded."""


@dataclass(frozen=True)
class Corpus:
    """The content of one file of pairs."""

    name: str
    sentences: list[list[Labelled]]
    has_breaks: bool = field(kw_only=True)
    """Whether the file marks sentences. If not, `sentences` holds one list with every token."""
    lines: ParallelLines | None = None
    """The text that the tokens were cut from, unless the file had them ready."""
    rules: list[list[Rule]] | None = None
    """With `lines`: what protected each token of `sentences` where it stood."""

    @property
    def tokens(self) -> list[Labelled]:
        return [token for sentence in self.sentences for token in sentence]

    @property
    def is_pair_list(self) -> bool:
        """A list of non-standard tokens, as opposed to running text, where many tokens need no change."""
        tokens = self.tokens
        unchanged = sum(token == answers[0] for token, answers in tokens)
        return not self.has_breaks and unchanged < _LEAST_UNCHANGED_SHARE * len(tokens)

    @property
    def training_kind(self) -> Kind:
        tokens = self.tokens
        # Empty rows do not turn a list into running text.
        if self.is_pair_list or all(token != answers[0] != "" for token, answers in tokens):
            return Kind.PAIRS
        if self.has_breaks or len({token for token, _ in tokens}) <= _MOST_DISTINCT_SHARE * len(tokens):
            return Kind.RUNNING_TEXT
        return Kind.PAIRS if len(tokens) < _FEWEST_TO_SHOW_CAUTION else Kind.ISOLATED_TOKENS


def is_read_as_list(policy: EditPolicy, *, has_breaks: bool) -> bool:
    """Tokens without sentence breaks are a list, unless the model learned from running text that had none either."""
    return not has_breaks and not policy.unbroken_text


class InnerHyphen(str):
    """A token of standard text that is the hyphen of a compound. The context models read it as any other hyphen."""

    __slots__ = ()


def with_whole_compounds(tokens: Sequence[str]) -> Sequence[str]:
    """The words as a lexicon lists them: `e-mail` is one, and its `e` is none."""
    if "-" not in tokens:
        return tokens
    words: list[str] = []
    for before, token in pairwise(["", *tokens]):
        if isinstance(before, InnerHyphen) or isinstance(token, InnerHyphen):
            words[-1] += token
        else:
            words.append(token)
    return words


@dataclass
class StandardText:
    """What the files given with `--text` hold."""

    sentences: list[list[str]] = field(default_factory=list)
    """Tokens as written, of the plain and the annotated files. Of a very long text, an even sample."""
    annotated: list[list[tuple[str, str, str]]] = field(default_factory=list)
    """Form, lemma and tag."""
    ready_model: Path | None = None
    held_back: list[str] = field(default_factory=list)
    """Lines that no context model may see, so that errors can be planted in them. Empty for a short text."""
    seen_sentences: list[list[str]] = field(default_factory=list)
    """Those of `sentences` that are not held back."""
