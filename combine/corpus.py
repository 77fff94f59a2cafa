"""Labelled tokens, as training and evaluation take them."""

from dataclasses import dataclass
from typing import NamedTuple


class Labelled(NamedTuple):
    """A token and its right answers, as written. An empty answer merges the token into the one before."""

    token: str
    answers: tuple[str, ...]


@dataclass(frozen=True)
class Corpus:
    """The content of one file of pairs."""

    name: str
    sentences: list[list[Labelled]]
    has_breaks: bool
    """Whether the file marks sentences. If not, `sentences` holds one list with every token."""

    @property
    def tokens(self) -> list[Labelled]:
        return [token for sentence in self.sentences for token in sentence]

    @property
    def is_pair_list(self) -> bool:
        """A list of non-standard tokens, as opposed to running text, where many tokens need no change."""
        tokens = self.tokens
        unchanged = sum(token == answers[0] for token, answers in tokens)
        return not self.has_breaks and unchanged < 0.1 * len(tokens)
