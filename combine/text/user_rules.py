"""The user's own rules, which apply before the model sees a text, and win over it.

With `^\\w+:` ignored, `c u` kept and `u` replaced by `you`, only the last `u` of `pls: c u when u can` changes.

The text is cut into tokens as always. A token that an ignored pattern or a kept phrase touches is then fixed. Of the
tokens that remain, those that make up one of the user's pairs get their edit here, and are fixed too, so that no ranker
needs to know of any of this. Single kept words are cheaper to fix as the tokens are made, in `protection/patterns.py`.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.lexicon import Lexicon
from combine.result import Edit
from combine.text.edits import edit_type
from combine.text.lines import WrappedText, lines_of, word_by_word
from combine.text.phrases import Phrases, is_one_piece, phrase_key
from combine.text.protection import rules
from combine.text.protection.rules import FIXED, Rule
from combine.text.replacements import SYSTEM, Replacements
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import Sentence, Token

Patterns = str | re.Pattern[str] | Iterable[str | re.Pattern[str]]

_LONGEST_PREFIX = 2
"""So short a part of a word with hyphens is no word of its own: `u-turn`, `re-use`."""


def checked_patterns(patterns: Patterns) -> tuple[re.Pattern[str], ...]:
    checked = []
    for pattern in [patterns] if isinstance(patterns, str | re.Pattern) else patterns:
        source, flags = (pattern.pattern, pattern.flags) if isinstance(pattern, re.Pattern) else (pattern, 0)
        try:
            checked.append(re.compile(source, flags | re.MULTILINE))
        except (re.error, OverflowError, RecursionError) as error:
            raise InputError(
                f"cannot ignore '{source}', which is no regular expression ({error}); "
                "put a backslash before a sign that stands for itself"
            ) from None
    return tuple(checked)


class PreparedText(NamedTuple):
    """A text after the user's rules."""

    sentences: Sequence[Sentence]
    edits: Sequence[Edit] = ()
    """In order."""
    ignored_spaces: Sequence[int] = ()
    """Where a pattern matched only the space between two tokens, which must therefore not merge. In order."""


class _Tokens:
    """The tokens of a text's sentences, numbered through, with the place of each in the text."""

    def __init__(self, sentences: Sequence[Sentence], starts: list[int]) -> None:
        self._sentences = sentences
        self._firsts = list(accumulate((len(sentence.tokens) for sentence in sentences), initial=0))
        self.all = [token for sentence in sentences for token in sentence.tokens]
        self.starts = starts
        self.ends = [start + len(token.written) for start, token in zip(starts, self.all, strict=True)]

    def touching(self, start: int, end: int) -> range:
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))

    def fix(self, numbers: range, rule: Rule) -> None:
        for number in numbers:
            self.all[number] = self.all[number].under(rule)

    def locate(self, numbers: range) -> tuple[Sentence, range]:
        """The sentence in which these tokens begin, as it was cut, and their positions there."""
        place = bisect_right(self._firsts, numbers.start) - 1
        first = self._firsts[place]
        return self._sentences[place], range(numbers.start - first, numbers.stop - first)

    def sentences(self) -> list[Sentence]:
        return [
            sentence._replace(tokens=self.all[first : first + len(sentence.tokens)])
            for sentence, first in zip(self._sentences, self._firsts, strict=False)
        ]


class _Matches(NamedTuple):
    protected: list[tuple[int, int, Rule]]
    listed: list[tuple[int, int]]
    """Where the user's pairs occur: from left to right, and the longest first."""


class UserRules:
    def __init__(
        self,
        lexicon: Lexicon,
        tokenizer: Tokenizer,
        keep: Iterable[str],
        pairs: Iterable[tuple[str, str]],
        patterns: Sequence[re.Pattern[str]],
    ) -> None:
        self._language, self._tokenizer, self._patterns = lexicon.language, tokenizer, patterns
        self.replacements = Replacements(pairs, lexicon)
        phrases = [key for entry in keep if not is_one_piece(key := phrase_key(entry, self._language))]
        self._kept = Phrases(phrases, self._language)
        self._listed = Phrases(self.replacements.by_key, self._language)
        self._is_empty = not (phrases or patterns or self.replacements.by_key)

    def on_text(self, text: str) -> PreparedText:
        return self.on_texts([text]).get(0) or PreparedText(list(self._tokenizer.sentences(text)))

    def on_texts(self, texts: Sequence[str]) -> dict[int, PreparedText]:
        """Only the texts that some rule matches, by their numbers. Offsets count code points."""
        found = () if self._is_empty else enumerate(map(self._find, texts))
        return {number: self._on_text(texts[number], matches) for number, matches in found if any(matches)}

    def _on_text(self, text: str, matches: _Matches) -> PreparedText:
        whole = list(self._tokenizer.sentences(text))
        tokens = _Tokens(whole, [offset for sentence in whole for offset in sentence.offsets])
        edits, spaces = self._apply(text, tokens, matches)
        return PreparedText(tokens.sentences(), [part for edit in edits for part in _keeping_spaces(edit)], spaces)

    def on_tokens(self, sentences: Sequence[Sentence]) -> PreparedText:
        """For the parts of one sentence of ready tokens. It counts as a line, as does each token of a list."""
        if self._is_empty or not sentences:
            return PreparedText(sentences)
        words = [token.written for sentence in sentences for token in sentence.tokens]
        text = ("\n" if sentences[0].isolated else " ").join(words)
        tokens = _Tokens(sentences, list(accumulate((len(word) + 1 for word in words[:-1]), initial=0)))
        edits, spaces = self._apply(text, tokens, self._find(text))
        counted = []
        for edit in edits:
            is_one_for_one = len(edit.replacement.split()) == len(tokens.touching(edit.start, edit.end)) > 1
            for part in _in_words(edit) if is_one_for_one else [edit]:
                numbers = tokens.touching(part.start, part.end)
                counted.append(replace(part, start=numbers.start, end=numbers.stop))
        return PreparedText(tokens.sentences(), counted, [bisect_left(tokens.starts, space) for space in spaces])

    def _find(self, text: str) -> _Matches:
        protected, listed = [], []
        for shift, line in lines_of(text):
            protected += [(shift + start, shift + end, rules.KEPT) for start, end, _ in self._kept.find(line)]
            listed += [(shift + start, shift + end) for start, end, _ in self._listed.find(line)]
            lines = text.as_lines[shift : shift + len(line)] if isinstance(text, WrappedText) else line
            for pattern in self._patterns:
                spans = (match.span() for match in pattern.finditer(lines) if match[0])
                protected += [(shift + start, shift + end, rules.IGNORED) for start, end in spans]
        return _Matches(protected, sorted(listed, key=lambda span: (span[0], -span[1])))

    def _apply(self, text: str, tokens: _Tokens, matches: _Matches) -> tuple[list[Edit], list[int]]:
        """Fixes the tokens. Returns the edits and the ignored spaces."""
        spaces = []
        for start, end, rule in matches.protected:
            tokens.fix(numbers := tokens.touching(start, end), rule)
            if not numbers:
                spaces.append(start)
        spaces.sort()
        edits = []
        for start, end in matches.listed:
            numbers, found = tokens.touching(start, end), text[start:end]
            is_whole = bool(numbers) and (tokens.starts[numbers[0]], tokens.ends[numbers[-1]]) == (start, end)
            if not is_whole or spans_any(start, end, spaces) or not (entry := self.replacements.look_up(found)):
                continue
            if not self._may_replace(found, tokens.all[numbers.start : numbers.stop]):
                continue
            sentence, positions = tokens.locate(numbers)
            standard = self.replacements.write(entry, found, sentence, positions)
            if "'" in standard and sentence.has_curly_apostrophe():
                standard = standard.replace("'", "’")
            if "\t" in found and word_by_word(found, standard) is None:
                continue  # a tab may part two cells
            tokens.fix(numbers, rules.REPLACED)
            self._show_to_neighbours(tokens, numbers, standard)
            if standard != found:
                edits.append(_edit(start, found, standard))
        return edits, spaces

    def _may_replace(self, found: str, tokens: Sequence[Token]) -> bool:
        """Protection that tokens owe to their place holds: `u` stays in code. That of their own form yields: `:-D`."""
        fixing = {
            token.rule
            for token in tokens
            if token.protection == FIXED and (token.rule != rules.COMPOUND_PART or len(found) <= _LONGEST_PREFIX)
        }
        if fixing & {rules.KEPT, rules.IGNORED, rules.REPLACED}:
            return False
        return not fixing or fixing <= {one.rule for alone in self._tokenizer.sentences(found) for one in alone.tokens}

    def _show_to_neighbours(self, tokens: _Tokens, numbers: range, standard: str) -> None:
        """The model judges other words by the standard ones beside them, where a token can stand for each."""
        words = self._language.fold(standard).split(" ")
        if len(words) == len(numbers):
            for number, word in zip(numbers, words, strict=True):
                tokens.all[number].folded = word  # `fix` has made it a copy


def spans_any(start: int, end: int, places: Sequence[int]) -> bool:
    """Whether one of the sorted places lies strictly inside the stretch."""
    return bisect_right(places, start) < bisect_left(places, end)


def _edit(start: int, original: str, replacement: str) -> Edit:
    kind = edit_type(original, replacement)
    return Edit(start, start + len(original), original, replacement, 1.0, (), (SYSTEM,), kind)


def _keeping_spaces(edit: Edit) -> list[Edit]:
    has_plain_spaces = edit.original == " ".join(edit.original.split())
    return [edit] if has_plain_spaces else _in_words(edit)


def _in_words(edit: Edit) -> list[Edit]:
    """An edit for each word, unless words merge."""
    parts = word_by_word(edit.original, edit.replacement)
    if parts is None:
        return [edit]
    return [_edit(edit.start + start, edit.original[start:end], word) for start, end, word in parts]
