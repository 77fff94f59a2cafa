"""The path of a text: tokens, the user's rules, the ranker's choices, answers that a system insists on, and edits."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from blockseg.candidate import Candidate
from blockseg.spelling import fold
from blockseg.system import System
from combine.rank.base import Ranker, Resources
from combine.result import Edit
from combine.text.casing import Casing
from combine.text.corpus import is_read_as_list
from combine.text.edits import Choice, EditWriter
from combine.text.protection.rules import OPEN
from combine.text.tagger import Tagger
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import LONGEST_SENTENCE, Sentence
from combine.text.user_rules import Ruled, UserRules, spans_any

_BATCH_SENTENCES = 640
_SETTLED_CONFIDENCE = 0.9
"""Given to an answer that a system insists on, which has no probability of its own."""


class _Piece(NamedTuple):
    """A sentence of the caller's text or token list number `source`."""

    source: int
    sentence: Sentence
    word_classes: Sequence[str] | None


class Pipeline:
    def __init__(
        self,
        resources: Resources,
        ranker: Ranker,
        threshold: float | None,
        tagger: Tagger | None,
        *,
        keep: Sequence[str],
        replace: Sequence[tuple[str, str]],
        ignore: Sequence[re.Pattern[str]],
    ) -> None:
        self.resources = resources
        self.ranker = ranker
        self._tagger = tagger
        self._casing = Casing(resources.lexicon, resources.policy.case_rules)
        self._writer = EditWriter(self._casing, threshold or 0.0)
        systems = resources.systems
        self._settlers = {name: system for name, system in systems.items() if type(system).settle is not System.settle}
        self.tokenizer = Tokenizer(
            resources.lexicon.language,
            keep=keep,
            extra_letters="".join(system.extra_letters for system in systems.values()),
            memory=resources.memory,
        )
        self.user_rules = UserRules(resources.lexicon, self.tokenizer, keep, replace, ignore)

    def edit_texts(self, texts: Sequence[str]) -> list[list[Edit]]:
        """Offsets count code points."""
        tag, ruled = self._tagger, self.user_rules.on_texts(texts)
        pieces = (
            _Piece(number, sentence, tag([token.written for token in sentence.tokens]) if tag else None)
            for number, sentence in self._sentences(texts, ruled)
        )
        edits: list[list[Edit]] = [[] for _ in texts]
        for source, edit in self._edits(pieces, counts_tokens=False):
            # Tokens that a tab or several spaces keep apart are not merged.
            if texts[source].startswith(edit.original, edit.start):
                edits[source].append(edit)
        for number, text in ruled.items():
            edits[number] = _with_users_edits(edits[number], text)
        return edits

    def edit_tokens(
        self, sentences: Sequence[Sequence[str]], word_classes: Sequence[Sequence[str]] | None, *, listed: bool
    ) -> list[list[Edit]]:
        """Offsets count tokens."""
        isolated = is_read_as_list(self.resources.policy, has_breaks=not listed)
        if word_classes is None and self._tagger and not isolated:
            word_classes = [self._tagger(tokens) for tokens in sentences]
        ruled = [self.user_rules.on_tokens(self._in_parts(tokens, isolated=isolated)) for tokens in sentences]
        pieces = (
            _Piece(number, part, word_classes[number][part.offsets[0] : part.offsets[-1] + 1] if word_classes else None)
            for number, parts in enumerate(ruled)
            for part in parts.sentences
        )
        edits: list[list[Edit]] = [[] for _ in sentences]
        for source, edit in self._edits(pieces, counts_tokens=True):
            edits[source].append(edit)
        return list(map(_with_users_edits, edits, ruled))

    def _sentences(self, texts: Sequence[str], ruled: Mapping[int, Ruled]) -> Iterator[tuple[int, Sentence]]:
        """Each after the number of its text. The texts of `ruled` are cut already, and come last."""
        yield from self.tokenizer.numbered_sentences(
            ["" if number in ruled else text for number, text in enumerate(texts)] if ruled else texts
        )
        for number, text in ruled.items():
            for sentence in text.sentences:
                yield number, sentence

    def _in_parts(self, tokens: Sequence[str], *, isolated: bool) -> list[Sentence]:
        return [
            self.tokenizer.ready(tokens[first : first + LONGEST_SENTENCE], first=first, isolated=isolated)
            for first in range(0, len(tokens), LONGEST_SENTENCE)
        ]

    def _edits(self, pending: Iterator[_Piece], *, counts_tokens: bool) -> Iterator[tuple[int, Edit]]:
        """Each edit, after its source."""
        while pieces := list(islice(pending, _BATCH_SENTENCES)):
            for piece, choices in zip(pieces, self.ranker.decide([piece.sentence for piece in pieces]), strict=True):
                if self._settlers or self._casing.corrects_case:
                    choices = self._completed(piece, choices)
                for choice in choices:
                    if edit := self._writer.edit(piece.sentence, choice, counts_tokens=counts_tokens):
                        yield piece.source, edit

    def _completed(self, piece: _Piece, choices: list[Choice]) -> list[Choice]:
        """Adds what systems settle, and each word that stays, since its capitals may need a change."""
        _, sentence, word_classes = piece
        by_position = {position: choice for choice in choices for position in range(choice.start, choice.end)}
        for position, token in enumerate(sentence.tokens):
            chosen = by_position.get(position)
            if token.protection != OPEN or (chosen and chosen.end - chosen.start > 1):
                continue
            by_position.setdefault(position, Choice(position, position + 1, Candidate(token.folded, 0), 1.0))
            word_class = word_classes[position] if word_classes else None
            for name, system in self._settlers.items():
                answer = system.settle(
                    token.written, starts_sentence=sentence.starts_at(position), word_class=word_class
                )
                # What the user has taught the model, as by rejecting this very answer, comes first.
                if answer and not self.resources.memory.teaches(token.folded, by_position[position].best.word):
                    best = answer._replace(word=fold(answer.word), systems=(name,))
                    by_position[position] = Choice(position, position + 1, best, _SETTLED_CONFIDENCE)
        return [choice for position, choice in sorted(by_position.items()) if position == choice.start]


def _with_users_edits(edits: list[Edit], ruled: Ruled) -> list[Edit]:
    if ruled.ignored_spaces:
        edits = [edit for edit in edits if not spans_any(edit.start, edit.end, ruled.ignored_spaces)]
    return sorted([*edits, *ruled.edits], key=lambda edit: edit.start) if ruled.edits else edits
