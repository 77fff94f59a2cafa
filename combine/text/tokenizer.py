"""Cuts text into tokens with offsets.

A line is cut at its spaces into chunks, and each chunk into tokens: `(thx,sam)` gives `(`, `thx`, `,`, `sam` and `)`.
native/text/cutting.h does this for plain chunks, and the patterns here for all others, whose tokens are cached.
Each token gets a rule of `combine.text.protection` as it is made.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from blockseg.languages import DEFAULT, Language
from combine._native import Cutter, PlainRule, SentenceBlock, SentenceRules, Sentences
from combine.text.cache import Cache
from combine.text.marks import MARK, with_plain_marks
from combine.text.memory import Memory
from combine.text.phrases import phrase_key
from combine.text.policy import EditPolicy
from combine.text.protection import patterns, rules
from combine.text.protection.patterns import LONGEST_TOKEN
from combine.text.protection.rules import FIXED, Rule
from combine.text.stretches import TELLTALE_MARKS, stretches_of
from combine.text.tokens import CASELESS, LONGEST_SENTENCE, OBJECT, SHAPES, Sentence, Token, shape_of

_LONG_SENTENCE = 60
"""After this many tokens, a line is cut at the next full stop."""
_LONGEST_CHUNK = 8 * LONGEST_TOKEN
"""Words joined by commas are still words, but a longer chunk is data."""
_MOST_SLASHES, _SHORTEST_BESIDE_A_SLASH = 2, 5
_CACHED_CHUNKS = 4_000
_CACHED_READY_TOKENS = 10_000
_FINAL_PUNCTUATION = ",.!?"

JOINER = re.compile("([-/])")
"""Stands between the parts of a compound."""
_WORD = r"""
      (?<!\w) ['’] (?i:{elisions}|\w) (?![\w'’])                        # 'em
    | (?<!\w) &[cC] (?!\w)                                              # the old way to write etc
    | {letter}+ (?: (?:[{signs}'’‘´`\u200b\u2060.@/\\:=+&*-]|\+\+) {letter}+ )*  # single signs between letters
      (?: (?<=[iI][nN])['’] | (?<=\b[wW])/ )?                           # goin' w/
"""
_PLAIN_RULES: dict[PlainRule, Rule] = {name: getattr(rules, name.name) for name in PlainRule}
_PART_RULES = (rules.WORD, rules.COMPOUND_PART, rules.NAME_PART)
_SENTENCE_RULES = SentenceRules(
    stretches_of=stretches_of,
    telltale_marks=TELLTALE_MARKS,
    long_sentence=_LONG_SENTENCE,
    longest_sentence=LONGEST_SENTENCE,
)


def _plain_token(
    by_name: Mapping[PlainRule, Rule],
    written: str,
    folded: str,
    shape: int,
    ends_sentence: bool,  # noqa: FBT001
    name: PlainRule,
    /,
) -> Token:
    rule = by_name[name]
    return Token(written, folded, SHAPES[shape], ends_sentence, rule, rule.protection)


def _uncut_token(written: str, rule: Rule) -> Token:
    """No model reads what is inside it."""
    folded = OBJECT if rule.fixes_a_word else ""
    return Token(written, folded, CASELESS, ends_sentence=False, rule=rule, protection=rule.protection)


def joiners_of(tokens: Sequence[Token], offsets: Sequence[int]) -> Iterator[int]:
    """The positions of the hyphens and slashes at which the tokenizer has cut compounds."""
    for position in range(1, len(tokens) - 1):
        if tokens[position].written in ("-", "/"):
            parts = before, _ = tokens[position - 1], tokens[position + 1]
            touches = offsets[position + 1] - offsets[position - 1] == len(before.written) + 1
            if touches and all(one.rule in _PART_RULES and one.written.isalpha() for one in parts):
                yield position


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
        old_spelling: bool = False,
        shortest_open_part: int = EditPolicy.shortest_open_part,
    ) -> None:
        """With `memory`, what it holds as one token (`e-mial`, `t.o.v.`) stays whole, and marks change as it has them.

        In an `old_spelling` any word may change, so the short parts of a compound are open, unless it is a name.
        """
        self._old_spelling, self._shortest_open_part = old_spelling, shortest_open_part
        self._short_part = rules.WORD if old_spelling else rules.COMPOUND_PART
        plain_rules = _PLAIN_RULES | {PlainRule.COMPOUND_PART: self._short_part}
        self._keep = frozenset(phrase_key(entry, language) for entry in keep)
        self._memory = memory
        self._fold = language.fold
        letter, signs = f"[\\w{MARK}{re.escape(extra_letters)}]", re.escape(language.word_signs)
        word = _WORD.format(letter=letter, signs=signs, elisions="|".join(map(re.escape, language.elisions)) or r"\w")
        self._pattern = re.compile(rf"{patterns.NOT_A_WORD} | (?P<word>{word}) | [.!?]+ | [^\w\s]", re.VERBOSE)
        self._plain_word = re.compile(f"{letter}+(?:[{signs}'’]{letter}+)*")
        self._cutter = Cutter(
            make_token=partial(_plain_token, plain_rules),
            fold=language.fold,
            folds_ascii_plainly=not any(map(str.isascii, language.folded_letters)),
            protections={name: rule.protection for name, rule in plain_rules.items()},
            special_words=[*self._keep, *patterns.BEGIN_ADDRESSES],
            memory=memory.compiled if memory else None,
            longest_plain=LONGEST_TOKEN,
            shortest_open_part=shortest_open_part,
        )
        self._cuts = Cache(self._cut, _CACHED_CHUNKS)
        self._pieces = Cache[tuple[str, Rule], Token](lambda piece: self._token(*piece), _CACHED_CHUNKS)
        self._uncut = Cache[tuple[str, Rule], Token](lambda piece: _uncut_token(*piece), _CACHED_CHUNKS)
        self._ready = Cache(self._classify, _CACHED_READY_TOKENS)

    def sentences(self, text: str) -> Iterator[Sentence]:
        """A line is one sentence unless it is long."""
        return (sentence for _, sentence in self.numbered_sentences([text]))

    def numbered_sentences(self, texts: Iterable[str]) -> Iterator[tuple[int, Sentence]]:
        """Cuts several texts, and yields (number of the text, sentence). This is faster than one text at a time."""
        for block in self.blocks(texts):
            yield from zip(block.sources, block, strict=True)

    def blocks(self, texts: Iterable[str]) -> Iterator[SentenceBlock]:
        """The same sentences, some thousands of words at a time. This is faster still if few of them are looked at."""
        cutting = Sentences(self._cutter, _SENTENCE_RULES, self.cut_chunk, tuple(texts))
        while not cutting.is_finished():
            if block := cutting.next_block():
                yield block

    def ready(self, tokens: Sequence[str], *, first: int = 0, isolated: bool = False) -> Sentence:
        """A sentence that the user has cut into tokens. Its offsets count on from `first`."""
        return Sentence([self._ready[token] for token in tokens], range(first, first + len(tokens)), isolated)

    def cut_chunk(self, chunk: str, rule: Rule | None, is_continued: bool, /) -> _Cut:  # noqa: FBT001
        """For the cutter: a chunk that is not plain, under the rule of its stretch."""
        if rule and rule.is_one_token:
            return _Cut([self._uncut[chunk, rule]], [0])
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
            yield written, patterns.GROUP_RULES.get(match.lastgroup or "") or self._mark_rule(chunk, *match.span())
        elif written.isdigit():
            yield written, rules.NUMBER if chunk.rstrip(_FINAL_PUNCTUATION) == written else rules.ATTACHED_NUMBER
        elif self._is_compound(written):
            short = rules.NAME_PART if written.istitle() else self._short_part
            for part in JOINER.split(written):
                if not part.isalpha():
                    yield part, rules.PUNCTUATION
                else:
                    yield part, rules.WORD if len(part) >= self._shortest_open_part else short
        elif self._old_spelling and all(map(self._is_word, written.split("-"))):
            yield written, rules.WORD  # qu'eſt-ce
        else:
            yield written, rules.WORD if self._is_word(written) else rules.INNER_MARKS

    def _is_word(self, written: str) -> bool:
        return self._is_plain(written) and "_" not in written

    def _mark_rule(self, chunk: str, start: int, end: int) -> Rule:
        """A mark that may become a word, as `&` may, stays where that word would run into another."""
        folded = self._fold(chunk[start:end])
        if not (self._memory and self._cutter.is_changed_by_pairs(folded)):
            return rules.PUNCTUATION
        touches_word = chunk[start - 1 : start].isalnum() or chunk[end : end + 1].isalnum()
        becomes_word = any(map(str.isalnum, "".join(entry.standard for entry in self._memory.look_up(folded))))
        return rules.PUNCTUATION if touches_word and becomes_word else rules.CHANGED_MARK

    def _is_compound(self, written: str) -> bool:
        """Words joined by hyphens, or by one or two slashes. More slashes make a path, and `w/o` is one token."""
        words = JOINER.split(written)[::2]
        if len(words) == 1 or not all(map(str.isalpha, words)) or written.count("/") > _MOST_SLASHES:
            return False
        if "/" in written and max(map(len, words)) < _SHORTEST_BESIDE_A_SLASH:
            return False
        return not (self._memory and self._memory.holds(self._fold(written)))
