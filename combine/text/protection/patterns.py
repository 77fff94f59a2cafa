"""What is not language, as regular expressions. A chunk is what stands between two spaces."""

import re
from collections.abc import Container
from typing import NamedTuple

from combine.text.marks import MARK
from combine.text.protection import rules
from combine.text.protection.rules import FIXED, OPEN, Rule

LONGEST_TOKEN = 64
"""In characters. The compiled edit distance looks no further."""

# These three are tried, in this order, wherever a token can start. They are written for re.VERBOSE, and for
# text with plain marks.
ADDRESS = rf"""
      [a-zA-Z][a-zA-Z0-9+.-]{{1,20}}://\S+ | www\.\S+
    | [@\#][\w{MARK}]+ (?:[.@'’-]\w+)*                   # @sam, #tbt, @sam@example.org
"""
CODE = r"""
      &\#?\w+; | </?\w+/?>                                # &amp; <br/>
    | [$\\%]\w+                                           # $HOME \alpha %s
    | (?<!\w) (?:--?|\.|~?/) [a-zA-Z][\w./-]* (?<![.-])   # --flag .profile ~/bin
    | (?<!\w) [:;=]['^-]?[a-zA-Z3] (?!\w) | [DO]:(?!\w)   # :-D D:
"""
LABEL = r"""
      (?<!\w) [A-Z]\. (?![\w.])                           # the J. of J. Smith
    | (?<=\() \w (?=\))                                   # the c of (c)
"""
GROUP_RULES = {"address": rules.ADDRESS, "code": rules.CODE, "label": rules.LABEL}
NOT_A_WORD = f"(?P<address>{ADDRESS}) | (?P<code>{CODE}) | (?P<label>{LABEL})"

BEGIN_ADDRESSES = ("www", "doi")
"""The only words that ordinary punctuation after them can turn into an address."""
WHOLE_ADDRESS = re.compile(ADDRESS, re.VERBOSE)
READY_ADDRESS = re.compile(ADDRESS + r"| \S+@\S+\.\w+$", re.VERBOSE)
"""Matches the start of a token that the user has cut, where a mail address is one token."""

_CODE_CHUNK = re.compile(
    r"""  \w=[^)(] | [{}\\]                  # a=b, but not the face in ok=)
        | \w@\w | \w\.\w+/ | ^doi: | \w\w/$  # addresses and folders
        | \w[(\[]\w*[)\]]\w | \w\(\w+[,=(]   # s[i]x f(a,b)
        | :\w+: | [>^]\w[<^]                 # :smile: ^o^
    """,
    re.VERBOSE,
)
"""Found anywhere in a chunk, it protects the whole chunk."""

_CODE_SPAN = re.compile(
    r"""  `[^`]{1,200}`                                       # inline code
        | <\w+[ ][^<>]{0,200}=[^<>]{1,200}>                   # a tag with attributes
        | \{\{[^{}]{0,200}\}\} | \{[%\#][^{}]{0,200}[%\#]\}       # {{ user }} {% if u %}
        | \$\{[^{}]{0,200}\} | \{[ ]\w{1,64}[ ]\}                # ${ user } { user }
        | <[%?][^<>]{0,200}[%?]>                              # <%= user %> <?php echo u ?>
        | \b\w{1,64}[ ][-+*]?==?[ ]\w+ (?:[ ][-+*/][ ]\w+){0,20}  # u = v + r
    """,
    re.VERBOSE,
)
_EMPHASIS = re.compile(r"(?<!\w)_(?=[^\W_])[^_]{1,200}(?<=[^\W_])_(?!\w)")
"""`_like this_`. Anywhere else an underscore belongs to an identifier."""
_BROKEN_CHUNK = re.compile(
    r"""  [^\W\d_] (?: &\#?\w{1,32}; | </?\w{1,32}/?> | \*+ | ~~ | \u00ad )+ [^\W\d_]  # isn&#39;t **pre**vious
        | [^\W\d_] \]\([^()]*\) [^\W\d_] | [^\W\d_] \[ \w+ \]\(                      # [pre](link)vious
    """,
    re.VERBOSE,
)
"""A word that markup or a soft hyphen cuts in two."""
_TELLTALE_SIGN = re.compile(r"[={}\\@/:(\[\]<>^&*~\u00ad]")
"""Every match of `_CODE_CHUNK` and `_BROKEN_CHUNK` has one, and it is much quicker to look for."""
_HYPHENS = "-\u2010\u00ad¬"
_MEASURE = re.compile(
    r"""  \d+ (?: st|nd|rd|th|am|pm|[a-z]|[kmcg][gmlbw]|hr?s?|mins?|lbs?|oz|ft|yrs? )? $  # 2nd 10am 5km
        | .*\d\d                                                                          # any two digits in a row
    """,
    re.VERBOSE,
)


class Span(NamedTuple):
    start: int
    end: int
    rule: Rule


def _with_cut_word(line: str, start: int, end: int) -> Span:
    """Code in the middle of a word takes the word with it, as in `un<b class="x">believable`."""
    if not (line[start - 1 : start].isalpha() and line[end : end + 1].isalpha()):
        return Span(start, end, rules.INSIDE_CODE)
    while start and line[start - 1].isalpha():
        start -= 1
    while end < len(line) and line[end].isalpha():
        end += 1
    return Span(start, end, rules.BROKEN)


def protected_spans(line: str) -> list[Span]:
    """The protected stretches, which may hold spaces, in order of their starts. They may overlap."""
    spans = []
    if "`" in line or "=" in line or "{" in line or "<" in line:
        spans = [_with_cut_word(line, *match.span()) for match in _CODE_SPAN.finditer(line)]
    if "_" in line:
        marks = [mark for match in _EMPHASIS.finditer(line) for mark in (match.start(), match.end() - 1)]
        spans += [Span(mark, mark + 1, rules.PUNCTUATION) for mark in marks]
    return sorted(spans)


def tightened(rule: Rule, written: str, folded: str, keep: Container[str]) -> Rule:
    """The rule for a token that the tokenizer, going by its form, has put under `rule`."""
    if rule.protection == FIXED:
        return rule
    if not folded:
        return rules.PUNCTUATION
    if len(written) > LONGEST_TOKEN:
        return rules.TOO_LONG
    if folded in keep or folded.removesuffix("'s") in keep:
        return rules.KEPT
    if rule.protection == OPEN and not written.isalpha() and _MEASURE.match(folded):
        return rules.NUMBER
    return rule


def chunk_rule(chunk: str) -> Rule | None:
    """The rule that protects all of a chunk, if there is one."""
    has_sign = _TELLTALE_SIGN.search(chunk)
    if is_cut_short(chunk) or (has_sign and _BROKEN_CHUNK.search(chunk)):
        return rules.BROKEN
    return rules.CODE if has_sign and _CODE_CHUNK.search(chunk) else None


def is_cut_short(chunk: str) -> bool:
    """Whether its word goes on in the next chunk, as at the end of a line: `struc-` `ture`."""
    return chunk[-1] in _HYPHENS and chunk[-2:-1].isalpha()


def lists_items(line: str) -> bool:
    """Whether a letter before a bracket is a label, as in `a) here or b) there`."""
    return ")" in line and "(" not in line
