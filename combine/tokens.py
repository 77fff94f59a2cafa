"""Cuts text into tokens, and says which of them may change."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from blockseg.spelling import fold
from combine.cache import Cache
from combine.model.memory import Memory

FIXED, MARKED, WORD = range(3)
"""A token never changes; changes only as the training pairs did (`2`, `w/o`); or is open to every system."""
CASELESS, LOWER, TITLE, UPPER, MIXED = range(5)

LONGEST_TOKEN = 64
LONGEST_SENTENCE, _LONG_SENTENCE = 200, 60
_LONG_LINE = 100_000
_CACHED = 30_000

# Python's \w lacks the combining marks of decomposed accents and of many scripts.
_MARKS = (
    "\u00ad\u0300-\u036f\u0483-\u0489\u0591-\u05bd\u0610-\u061a\u064b-\u065f\u0900-\u0963\u0981-\u0df3"
    "\u0e31-\u0e3a\u0e47-\u0e4e\u1ab0-\u1aff\u1dc0-\u1dff\u200c"
)
_ADDRESS = r"[a-zA-Z][a-zA-Z0-9+.-]{1,20}://\S+|www\.\S+|[@#][\w{marks}]+(?:[.@'’-]\w+)*"
_TOKEN = r"""
    (?P<fixed> {address} | &\#?\w+; | </?\w+/?> | [$\\%]\w+ | (?<!\w)(?:--?|\.|~?/)[a-zA-Z][\w./-]*(?<![.-])
      | (?<!\w)[:;=]['^-]?[a-zA-Z3](?!\w) | [DO]:(?!\w) | (?<!\w)[A-Z]\.(?![\w.]) | (?<=\()\w(?=\)) )
  | (?P<word> (?<!\w)['’](?i:em|cause|cos|cuz|till?|bout|round|tis|twas|\w)(?![\w'’])
      | {letter}+ (?: (?:['’‘´`\u200b\u2060.@/\\:=+&*-]|\+\+) {letter}+ )* (?: (?<=[iI][nN])['’] | (?<=\b[wW])/ )? )
  | [.!?]+ | [^\w\s]
"""
# Chunks between spaces that are code, addresses, shortcodes or faces as a whole.
_CODE = re.compile(r"\w=[^)(]|[{}\\]|\w@\w|\w\.\w+/|^doi:|\w\w/$|\w[(\[]\w*[)\]]\w|:\w+:|[>^]\w[<^]|\w\(\w+[,=(]")
# Stretches that may hold spaces: inline code, tags with attributes, assignments.
_SPANS = r"`[^`]{1,200}`|<\w+ [^<>]{0,200}=[^<>]{1,200}>|\b\w{1,64} [-+*]?==? \w+(?: [-+*/] \w+){0,20}"
_MAY_HAVE_SPAN = re.compile("[`=]")
_OPEN_QUOTE, _AFTER_IN = (
    re.compile(r"‘|(?<!\w)'(?!em\b|cause\b|till?\b|bout\b)\w"),
    re.compile(r"(?<=[iI][nN])(?=['’](?!\w))"),
)
_CHUNK = re.compile(r"\S+")
_MEASURE = re.compile(r"\d+(?:st|nd|rd|th|am|pm|[a-z]|[kmcg][gmlbw]|hr?s?|mins?|lbs?|oz|ft|yrs?)?$|.*\d\d")


class Token(NamedTuple):
    written: str
    folded: str
    freedom: int
    shape: int
    ends_sentence: bool


class Sentence(NamedTuple):
    tokens: Sequence[Token]
    isolated: bool = False
    """The tokens come from a list, so that their neighbours mean nothing."""

    def starts_at(self, place: int) -> bool:
        """Whether a capital would be usual here: only handles, quotes and the like stand between it and a full stop."""
        for before in range(place - 1, -1, -1):
            token = self.tokens[before]
            if token.ends_sentence or token.freedom != FIXED or token.written in ",;&":
                return token.ends_sentence or self.isolated
        return True

    def shouts(self) -> bool:
        """Whether it is written mostly in capitals."""
        shapes = [token.shape for token in self.tokens if token.freedom == WORD and len(token.written) > 1]
        return 2 * shapes.count(UPPER) > len(shapes)


def shape_of(written: str) -> int:
    if written.islower():
        return LOWER
    if written.isupper():
        return UPPER if len(written) > 1 else TITLE
    if written == written.lower():
        return CASELESS
    return TITLE if written[0].isupper() and written[1:] == written[1:].lower() else MIXED


def _fixed(tokens: Iterable[Token]) -> tuple[Token, ...]:
    return tuple(token._replace(freedom=FIXED) for token in tokens)


class Tokenizer:
    def __init__(self, keep: Iterable[str] = (), extra_letters: str = "", memory: Memory | None = None) -> None:
        """With `memory`, what it holds as one token (`e-mial`, `t.o.v.`) is not taken apart."""
        self._keep = frozenset(map(fold, keep))
        self._memory = memory
        in_parts = [entry for entry in sorted(self._keep) if entry and not entry.replace("'", "").isalnum()]
        phrases = [rf"(?<!\w){re.escape(entry)}(?!\w)" for entry in in_parts]
        self._has_phrases = bool(phrases)
        self._spans = re.compile(f"({'|'.join([_SPANS, *phrases])})", re.IGNORECASE)
        letter = f"[\\w{_MARKS}{re.escape(extra_letters)}]"
        address = _ADDRESS.replace("{marks}", _MARKS)
        self._pattern = re.compile(_TOKEN.replace("{address}", address).replace("{letter}", letter), re.VERBOSE)
        self._address = re.compile(address + r"|\S+@\S+\.\w+$")
        self._plain = re.compile(f"{letter}+(?:['’]{letter}+)*")
        self._chunks = Cache(self._cut, _CACHED)
        self._ready = Cache(self._classify, _CACHED)

    def sentences(self, line: str) -> Iterator[Sentence]:
        """A line is one sentence unless it is long, which keeps the work on any line linear."""
        tokens: list[Token] = []
        for found in self._chunk_tokens(line):
            tokens += found
            if len(tokens) >= _LONG_SENTENCE and (tokens[-1].ends_sentence or len(tokens) >= LONGEST_SENTENCE):
                yield Sentence(tokens)
                tokens = []
        if tokens:
            yield Sentence(tokens)

    def ready(self, tokens: Sequence[str], isolated: bool = False) -> Sentence:
        """A sentence that the user has cut into tokens."""
        return Sentence([self._ready[token] for token in tokens], isolated)

    def _chunk_tokens(self, line: str) -> Iterator[Sequence[Token]]:
        # Tokens are found again by their text, so an added space only keeps a closing quote out of `goin'`.
        if _AFTER_IN.search(line) and _OPEN_QUOTE.search(line):
            line = _AFTER_IN.sub(" ", line)
        parts = self._spans.split(line) if self._has_phrases or _MAY_HAVE_SPAN.search(line) else [line]
        lists_items = ")" in line and "(" not in line
        for number, part in enumerate(parts):
            for chunk in part.split() if len(part) < _LONG_LINE else (match[0] for match in _CHUNK.finditer(part)):
                found = self._chunks[chunk] if len(chunk) <= LONGEST_TOKEN else self._cut_long(chunk)
                yield _fixed(found) if number % 2 or (lists_items and chunk[1:] == ")") else found

    def _token(self, written: str, freedom: int) -> Token:
        folded = fold(written)
        if (
            not folded
            or len(written) > LONGEST_TOKEN
            or folded in self._keep
            or folded.removesuffix("'s") in self._keep
        ):
            freedom = FIXED
        elif freedom == WORD and not written.isalpha() and _MEASURE.match(folded):
            freedom = MARKED
        return Token(written, folded, freedom, shape_of(written), written[:1] in ".!?…" and not written[-1:].isalnum())

    def _classify(self, written: str) -> Token:
        if len(written) > LONGEST_TOKEN or self._address.match(written):
            return self._token(written, FIXED)
        letters = sum(map(str.isalpha, written))
        return self._token(written, WORD if letters > 1 or (letters and self._plain.fullmatch(written)) else MARKED)

    def _cut_long(self, chunk: str) -> Sequence[Token]:
        """Words joined by commas are still words, but a chunk of thousands of characters is data."""
        return self._cut(chunk) if len(chunk) <= 8 * LONGEST_TOKEN else [Token(chunk, "", FIXED, CASELESS, False)]

    def _cut(self, chunk: str) -> tuple[Token, ...]:
        if chunk.isalpha():
            return (self._token(chunk, WORD),)
        for whole in (chunk, chunk.rstrip(",.!?")):
            if self._memory and any(one.taught for one in self._memory.recall(fold(whole))):
                return (
                    self._token(whole, WORD if self._plain.fullmatch(whole) else MARKED),
                    *self._cut_apart(chunk[len(whole) :]),
                )
        return _fixed(self._cut_apart(chunk)) if _CODE.search(chunk) else self._cut_apart(chunk)

    def _cut_apart(self, chunk: str) -> tuple[Token, ...]:
        tokens: list[Token] = []
        for match in self._pattern.finditer(chunk):
            written = match[0]
            parts = written.split("-")
            if match.lastgroup != "word" or not any(map(str.isalnum, written)):
                tokens.append(self._token(written, FIXED))
            elif written.isdigit():
                tokens.append(self._token(written, MARKED if chunk.rstrip(",.!?") == written else FIXED))
            elif (
                len(parts) > 1
                and all(map(str.isalpha, parts))
                and not (self._memory and self._memory.holds(fold(written)))
            ):
                for part in parts:
                    tokens += [self._token(part, WORD if len(part) > 4 else FIXED), self._token("-", FIXED)]
                tokens.pop()
            else:
                plain = self._plain.fullmatch(written) and "_" not in written
                tokens.append(self._token(written, WORD if plain else MARKED))
        return tuple(tokens)
