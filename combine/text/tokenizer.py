"""Cuts text into tokens with offsets.

A line is cut at its spaces into chunks, and each chunk into tokens: `(thx,sam)` gives `(`, `thx`, `,`, `sam` and `)`.
native/text/cutting.h does this for plain chunks, and the patterns here for all others, whose tokens are cached.
Each token gets a rule of `combine.text.protection` as it is made.
"""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from blockseg.languages import DEFAULT, Language
from combine._native import SHORTEST_OPEN_PART, Cutter, SentenceRules, Sentences
from combine.text.cache import Cache
from combine.text.marks import MARK, with_plain_marks
from combine.text.memory import Memory
from combine.text.phrases import phrase_key
from combine.text.protection import patterns, rules
from combine.text.protection.patterns import LONGEST_TOKEN
from combine.text.protection.rules import FIXED, Rule
from combine.text.stretches import TELLTALE_MARKS, stretches_of
from combine.text.tokens import CASELESS, LONGEST_SENTENCE, SHAPES, Sentence, Token, shape_of

_LONG_SENTENCE = 60
"""After this many tokens, a line is cut at the next full stop."""
_LONGEST_CHUNK = 8 * LONGEST_TOKEN
"""Words joined by commas are still words, but a longer chunk is data."""
_MOST_SLASHES = 2
_CACHED_CHUNKS = 4_000
_CACHED_READY_TOKENS = 10_000
_FINAL_PUNCTUATION = ",.!?"

_JOINER = re.compile("([-/])")
_WORD = r"""
      (?<!\w) ['’] (?i:{elisions}|\w) (?![\w'’])                        # 'em
    | {letter}+ (?: (?:[{signs}'’‘´`\u200b\u2060.@/\\:=+&*-]|\+\+) {letter}+ )*  # single signs between letters
      (?: (?<=[iI][nN])['’] | (?<=\b[wW])/ )?                           # goin' w/
"""
_PLAIN_RULES = (
    rules.WORD,
    rules.PUNCTUATION,
    rules.NUMBER,
    rules.ATTACHED_NUMBER,
    rules.COMPOUND_PART,
    rules.INNER_MARKS,
    rules.ADDRESS,
)
"""Those that native/text/cutting.h gives, by their numbers there."""
_SENTENCE_RULES = SentenceRules(
    stretches_of=stretches_of,
    telltale_marks=TELLTALE_MARKS,
    long_sentence=_LONG_SENTENCE,
    longest_sentence=LONGEST_SENTENCE,
)


def _plain_token(written: str, folded: str, shape: int, ends_sentence: bool, number: int, /) -> Token:  # noqa: FBT001
    rule = _PLAIN_RULES[number]
    return Token(written, folded, SHAPES[shape], ends_sentence, rule, rule.protection)


class _Cut(NamedTuple):
    """The tokens of a chunk, and where each starts in it."""

    tokens: list[Token]
    offsets: list[int]
    is_cut_short: bool = False

    def under(self, rule: Rule) -> "_Cut":
        return self._replace(tokens=[token.under(rule) for token in self.tokens])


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
        self._keep = frozenset(phrase_key(entry, language) for entry in keep)
        self._memory = memory
        self._fold = language.fold
        letter, signs = f"[\\w{MARK}{re.escape(extra_letters)}]", re.escape(language.word_signs)
        word = _WORD.format(letter=letter, signs=signs, elisions="|".join(map(re.escape, language.elisions)) or r"\w")
        self._pattern = re.compile(rf"{patterns.NOT_A_WORD} | (?P<word>{word}) | [.!?]+ | [^\w\s]", re.VERBOSE)
        self._plain_word = re.compile(f"{letter}+(?:[{signs}'’]{letter}+)*")
        self._cutter = Cutter(
            make_token=_plain_token,
            fold=language.fold,
            folds_ascii_plainly=not any(map(str.isascii, language.folded_letters)),
            protections=[rule.protection for rule in _PLAIN_RULES],
            special_words=[*self._keep, *patterns.BEGIN_ADDRESSES],
            memory=memory.compiled if memory else None,
            longest_plain=LONGEST_TOKEN,
        )
        self._cuts = Cache(self._cut, _CACHED_CHUNKS)
        self._pieces = Cache[tuple[str, Rule], Token](lambda piece: self._token(*piece), _CACHED_CHUNKS)
        self._ready = Cache(self._classify, _CACHED_READY_TOKENS)

    def sentences(self, text: str) -> Iterator[Sentence]:
        """A line is one sentence unless it is long."""
        return (sentence for _, sentence in self.numbered_sentences([text]))

    def numbered_sentences(self, texts: Iterable[str]) -> Iterator[tuple[int, Sentence]]:
        """Those of several texts, each after the number of its own. This is faster than one text at a time."""
        cutting = Sentences(self._cutter, _SENTENCE_RULES, self.cut_chunk, tuple(texts))
        while not cutting.is_finished():
            for number, tokens, offsets, is_ascii in cutting.next_block():
                yield number, Sentence(tokens, array("Q", offsets), is_ascii=is_ascii)

    def ready(self, tokens: Sequence[str], *, first: int = 0, isolated: bool = False) -> Sentence:
        """A sentence that the user has cut into tokens. Its offsets count on from `first`."""
        return Sentence([self._ready[token] for token in tokens], range(first, first + len(tokens)), isolated)

    def cut_chunk(self, chunk: str, rule: Rule | None, is_continued: bool, /) -> _Cut:  # noqa: FBT001
        """For the cutter: a chunk that is not plain, under the rule of its stretch."""
        cut = self._cuts[chunk] if len(chunk) <= LONGEST_TOKEN else self._cut(chunk)
        rule = rules.BROKEN if is_continued else rule
        return cut.under(rule) if rule else cut

    def _is_plain(self, written: str) -> bool:
        return bool(self._plain_word.fullmatch(with_plain_marks(written)))

    def _token(self, written: str, rule: Rule) -> Token:
        folded = self._fold(written)
        rule = patterns.tightened(rule, written, folded, self._keep)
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
        for whole in dict.fromkeys((chunk, chunk.rstrip(_FINAL_PUNCTUATION))):
            if self._memory and self._memory.teaches(self._fold(whole)):
                token = self._token(whole, rules.WORD if self._is_plain(whole) else rules.INNER_MARKS)
                rest = self._cut_apart(chunk[len(whole) :])
                return _Cut([token, *rest.tokens], [0, *(len(whole) + offset for offset in rest.offsets)])
        if patterns.WHOLE_ADDRESS.fullmatch(chunk) and not patterns.is_cut_short(chunk):
            return _Cut([self._token(chunk, rules.ADDRESS)], [0])
        cut, rule = self._cut_apart(chunk), patterns.chunk_rule(chunk)
        return cut.under(rule)._replace(is_cut_short=patterns.is_cut_short(chunk)) if rule else cut

    def _cut_apart(self, chunk: str) -> _Cut:
        tokens, offsets = [], []
        for match in self._pattern.finditer(with_plain_marks(chunk)):
            offset = match.start()
            for written, rule in self._parts(match, chunk):
                tokens.append(self._pieces[written, rule])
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
                    yield part, rules.WORD if len(part) >= SHORTEST_OPEN_PART else rules.COMPOUND_PART
        else:
            yield written, rules.WORD if self._is_plain(written) and "_" not in written else rules.INNER_MARKS

    def _is_compound(self, written: str) -> bool:
        """Words joined by hyphens, or by one or two slashes. More slashes make a path, and `w/o` is one token."""
        words = _JOINER.split(written)[::2]
        if len(words) == 1 or not all(map(str.isalpha, words)) or written.count("/") > _MOST_SLASHES:
            return False
        if "/" in written and max(map(len, words)) < SHORTEST_OPEN_PART:
            return False
        return not (self._memory and self._memory.holds(self._fold(written)))
