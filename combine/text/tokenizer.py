"""Cuts text into tokens with offsets.

A line is cut at its spaces into chunks, and each chunk into tokens: `(thx,sam)` gives `(`, `thx`, `,`, `sam` and `)`.
Chunks recur, so their tokens are cached. Each token gets a rule of `combine.text.protection` as it is made.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from blockseg.languages import DEFAULT, Language
from combine.text.cache import Cache
from combine.text.lines import CHUNK, LINE
from combine.text.marks import MARK, with_plain_marks
from combine.text.memory import Memory
from combine.text.protection import patterns, rules
from combine.text.protection.patterns import LONGEST_TOKEN, Patterns
from combine.text.protection.rules import FIXED, Rule
from combine.text.tokens import CASELESS, LONGEST_SENTENCE, Sentence, Token, shape_of

_LONG_SENTENCE = 60
"""After this many tokens, a line is cut at the next full stop."""
_LONGEST_CHUNK = 8 * LONGEST_TOKEN
"""Words joined by commas are still words, but a longer chunk is data."""
_SHORTEST_OPEN_PART = 5
"""Of a word with hyphens or slashes. Shorter parts are mostly prefixes and the like, which no word list has."""
_MOST_SLASHES = 2
_CACHED_CHUNKS = 30_000
_FINAL_PUNCTUATION = ",.!?"

_JOINER = re.compile("([-/])")
_WORD = r"""
      (?<!\w) ['’] (?i:{elisions}|\w) (?![\w'’])                        # 'em
    | {letter}+ (?: (?:[{signs}'’‘´`\u200b\u2060.@/\\:=+&*-]|\+\+) {letter}+ )*  # single signs between letters
      (?: (?<=[iI][nN])['’] | (?<=\b[wW])/ )?                           # goin' w/
"""
# In `'keep talkin'` the last mark closes a quote, so on a line that opens one, a chunk ends before such a mark.
_OPENING_QUOTE = re.compile(r"‘|(?<!\w)'(?!em\b|cause\b|till?\b|bout\b)\w")
_BEFORE_CLOSING_QUOTE = re.compile(r"(?<=[iI][nN])(?=['’](?!\w))")
_QUOTED_CHUNK = re.compile(rf"\S+?(?:{_BEFORE_CLOSING_QUOTE.pattern}|(?!\S))")


class _Cut(NamedTuple):
    """The tokens of a chunk, and where each starts in it."""

    tokens: Sequence[Token]
    offsets: Sequence[int]
    is_cut_short: bool = False

    def under(self, rule: Rule) -> "_Cut":
        return self._replace(tokens=[replace(token, rule=rule, protection=rule.protection) for token in self.tokens])


class Tokenizer:
    def __init__(
        self,
        language: Language = DEFAULT,
        *,
        keep: Iterable[str] = (),
        extra_letters: str = "",
        memory: Memory | None = None,
    ) -> None:
        """With `memory`, what it holds as one token (`e-mial`, `t.o.v.`) is not taken apart."""
        self._patterns = Patterns(keep, language)
        self._memory = memory
        self._fold = language.fold
        letter, signs = f"[\\w{MARK}{re.escape(extra_letters)}]", re.escape(language.word_signs)
        word = _WORD.format(letter=letter, signs=signs, elisions="|".join(map(re.escape, language.elisions)) or r"\w")
        self._pattern = re.compile(rf"{patterns.NOT_A_WORD} | (?P<word>{word}) | [.!?]+ | [^\w\s]", re.VERBOSE)
        self._plain_word = re.compile(f"{letter}+(?:[{signs}'’]{letter}+)*")
        self._cuts = Cache(self._cut, _CACHED_CHUNKS)
        self._ready = Cache(self._classify, _CACHED_CHUNKS)

    def sentences(self, text: str) -> Iterator[Sentence]:
        """A line is one sentence unless it is long."""
        is_continued = False
        for line in LINE.finditer(text):
            tokens: list[Token] = []
            offsets: list[int] = []
            line_start = line.start()
            for start, cut in self._chunks(line[0]):
                tokens += cut.under(rules.BROKEN).tokens if is_continued else cut.tokens
                is_continued = cut.is_cut_short
                for offset in cut.offsets:
                    offsets.append(line_start + start + offset)
                if len(tokens) >= _LONG_SENTENCE and (tokens[-1].ends_sentence or len(tokens) >= LONGEST_SENTENCE):
                    yield Sentence(tokens, offsets)
                    tokens, offsets = [], []
            if tokens:
                yield Sentence(tokens, offsets)

    def ready(self, tokens: Sequence[str], *, first: int = 0, isolated: bool = False) -> Sentence:
        """A sentence that the user has cut into tokens. Its offsets count on from `first`."""
        return Sentence([self._ready[token] for token in tokens], range(first, first + len(tokens)), isolated)

    def _chunks(self, line: str) -> Iterator[tuple[int, _Cut]]:
        has_quote = _BEFORE_CLOSING_QUOTE.search(line) and _OPENING_QUOTE.search(line)
        find_chunks = (_QUOTED_CHUNK if has_quote else CHUNK).finditer
        has_labels = patterns.lists_items(line)
        for start, end, rule in self._stretches(line):
            for match in find_chunks(line, start, end):
                chunk = match[0]
                cut = self._cuts[chunk] if len(chunk) <= LONGEST_TOKEN else self._cut(chunk)
                if rule or (has_labels and chunk[1:] == ")"):
                    cut = cut.under(rule or rules.LABEL)
                yield match.start(), cut

    def _stretches(self, line: str) -> Iterator[tuple[int, int, Rule | None]]:
        """The whole line, cut where protection begins or ends."""
        position = 0
        for start, end, rule in self._patterns.spans(line):
            if end > position:
                yield position, start, None
                yield max(start, position), end, rule
                position = end
        yield position, len(line), None

    def _is_plain(self, written: str) -> bool:
        return bool(self._plain_word.fullmatch(with_plain_marks(written)))

    def _token(self, written: str, rule: Rule) -> Token:
        folded = self._fold(written)
        rule = self._patterns.tightened(rule, written, folded)
        ends_sentence = written[:1] in ".!?…" and not written[-1:].isalnum()
        return Token(written, folded, shape_of(written), ends_sentence, rule, rule.protection)

    def _classify(self, written: str) -> Token:
        if len(written) <= LONGEST_TOKEN and patterns.READY_ADDRESS.match(with_plain_marks(written)):
            return self._token(written, rules.ADDRESS)
        letters = sum(map(str.isalpha, written))
        if letters > 1 or (letters and self._is_plain(written)):
            return self._token(written, rules.WORD)
        return self._token(written, rules.NUMBER if written.isdigit() else rules.INNER_MARKS)

    def _cut(self, chunk: str) -> _Cut:
        if len(chunk) > _LONGEST_CHUNK:
            return _Cut([Token(chunk, "", CASELESS, ends_sentence=False, rule=rules.TOO_LONG, protection=FIXED)], [0])
        if chunk.isalpha():
            return _Cut([self._token(chunk, rules.WORD)], [0])
        for whole in (chunk, chunk.rstrip(_FINAL_PUNCTUATION)):
            if self._memory and self._memory.teaches(self._fold(whole)):
                token = self._token(whole, rules.WORD if self._is_plain(whole) else rules.INNER_MARKS)
                rest = self._cut_apart(chunk[len(whole) :])
                return _Cut([token, *rest.tokens], [0, *(len(whole) + offset for offset in rest.offsets)])
        cut, rule = self._cut_apart(chunk), patterns.chunk_rule(chunk)
        return cut.under(rule)._replace(is_cut_short=patterns.is_cut_short(chunk)) if rule else cut

    def _cut_apart(self, chunk: str) -> _Cut:
        tokens, offsets = [], []
        for match in self._pattern.finditer(with_plain_marks(chunk)):
            offset = match.start()
            for written, rule in self._parts(match, chunk):
                tokens.append(self._token(written, rule))
                offsets.append(offset)
                offset += len(written)
        return _Cut(tokens, offsets)

    def _parts(self, match: re.Match[str], chunk: str) -> Iterator[tuple[str, Rule]]:
        """Most matches are one token, but `well-meant` and `either/neither` are three."""
        written = chunk[match.start() : match.end()]
        if match.lastgroup != "word" or not any(map(str.isalnum, written)):
            yield written, patterns.GROUP_RULES.get(match.lastgroup or "", rules.PUNCTUATION)
        elif written.isdigit():
            yield written, rules.NUMBER if chunk.rstrip(_FINAL_PUNCTUATION) == written else rules.ATTACHED_NUMBER
        elif self._is_compound(written):
            for part in _JOINER.split(written):
                if not part.isalpha():
                    yield part, rules.PUNCTUATION
                else:
                    yield part, rules.WORD if len(part) >= _SHORTEST_OPEN_PART else rules.COMPOUND_PART
        else:
            yield written, rules.WORD if self._is_plain(written) and "_" not in written else rules.INNER_MARKS

    def _is_compound(self, written: str) -> bool:
        """Words joined by hyphens, or by one or two slashes. More slashes make a path, and `w/o` is one token."""
        words = _JOINER.split(written)[::2]
        if len(words) == 1 or not all(map(str.isalpha, words)) or written.count("/") > _MOST_SLASHES:
            return False
        if "/" in written and max(map(len, words)) < _SHORTEST_OPEN_PART:
            return False
        return not (self._memory and self._memory.holds(self._fold(written)))
