"""What is not language, as regular expressions. A chunk is what stands between two spaces."""

import re
from collections.abc import Container
from typing import NamedTuple

from blockseg.spelling import squeeze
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
    r"""  (?P<word>
            ``[^`]{1,200}`` | `[^`]{1,200}`                       # inline code
          | \{\{[^{}]{0,200}\}\} | \$\{[^{}]{0,200}\} | \{[ ]\w{1,64}[ ]\}  # {{ user }} ${ user } { user }
          | <[%?]=[^<>]{0,200}[%?]>                               # <%= user %>
          | \b\w{1,64}[ ][-+*]?==?[ ]\w+ (?:[ ][-+*/][ ]\w+){0,20}  # u = v + r
          | \$\$ (?=[^$]{0,200}[\\^_=+]) [^$]{1,200} \$\$           # $$ u^2 $$
          | (?<![\w$]) \$ (?![\s$]|\d+\b[ ,.]) [^$]{1,200} (?<!\s) \$ (?![\w$])   # $u + r$, but no prices
        )
        | <\w+[ ][^<>]{0,200}=[^<>]{1,200}>                       # a tag with attributes
        | \{[%\#][^{}]{0,200}[%\#]\} | <[%?][^<>]{0,200}[%?]>       # {% if u %} <?php echo u ?>
        | (?P<terminal> (?: \x1b\[[0-?]{0,64}[@-~] | \x1b\([A-B0] ){1,16} )  # a colour
    """,
    re.VERBOSE,
)
_SPAN_RULES = {"word": rules.CODE_WORD, "terminal": rules.TERMINAL_CODE, None: rules.INSIDE_CODE}
_BEGINS_CODE_SPAN = re.compile("[`={<$\x1b]")
"""Every match has one, and it is much quicker to look for."""
_EMPHASIS = re.compile(r"(?<!\w)_(?=[^\W_])[^_]{1,200}(?<=[^\W_])_(?!\w)")
"""`_like this_`. Anywhere else an underscore belongs to an identifier."""
_BROKEN_CHUNK = re.compile(
    r"""  [^\W\d_] (?: &\#?\w{1,32}; | </?\w{1,32}/?> | \*+ | ~~ | \u00ad )+ [^\W\d_]  # isn&#39;t **pre**vious
        | [^\W\d_] \]\([^()]*\) [^\W\d_] | [^\W\d_] \[ \w+ \]\(                      # [pre](link)vious
        | [\[⟨] [^\W\d_]{1,4} [\]⟩] [^\W\d_] | [^\W\d_] [\[⟨] [^\W\d_]{1,4} [\]⟩]      # [W]hen walk[ed]
        | \( [^\W\d_]{1,3} \) [^\W\d_]                                               # (re)write
    """,
    re.VERBOSE,
)
"""A word that markup, an editor's brackets or a soft hyphen cuts in two."""
_TELLTALE_SIGN = re.compile(r"[={}\\@/:(\[\]<>^&*~⟨\u00ad]")
"""Every match of `_CODE_CHUNK` and `_BROKEN_CHUNK` has one, and it is much quicker to look for."""
_DASHED_WORD = re.compile(r"(?<![^\s♪>])-([^\W\d_]+)(?![\w=/])")
_BEFORE_SPEECH = re.compile(r"""(?: ^ | [.!?…] ) (?: [\s"“”»«♪] | </?\w> )* $""", re.VERBOSE)
_LONGEST_BEFORE_SPEECH = 16
_OPTION = re.compile(r"(?<!\S)--?[a-z]")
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


def _with_cut_word(line: str, start: int, end: int, rule: Rule) -> Span:
    """Code in the middle of a word takes the word with it, as in `un<b class="x">believable`."""
    if not (line[start - 1 : start].isalpha() and line[end : end + 1].isalpha()):
        return Span(start, end, rule)
    while start and line[start - 1].isalpha():
        start -= 1
    while end < len(line) and line[end].isalpha():
        end += 1
    return Span(start, end, rules.BROKEN)


def _dialogue_dashes(line: str) -> list[int]:
    """Where a hyphen opens a speaker's words, as in `-Who? -Me.`, and no option such as `-Wall`."""
    found: list[int] = []
    for match in _DASHED_WORD.finditer(line):
        word, start = match[1], match.start()
        is_spoken = word[0].isupper() and (word[1:].islower() or word in "AIOY" or (" " in line and line.isupper()))
        opens = found or _BEFORE_SPEECH.search(line, max(start - _LONGEST_BEFORE_SPEECH, 0), start)
        if is_spoken and opens:
            found.append(start)
    return [] if found and _OPTION.search(line) else found


def protected_spans(line: str) -> list[Span]:
    """The protected stretches, which may hold spaces, in order of their starts. They may overlap."""
    spans = []
    if _BEGINS_CODE_SPAN.search(line):
        spans = [_with_cut_word(line, *one.span(), _SPAN_RULES[one.lastgroup]) for one in _CODE_SPAN.finditer(line)]
    if "-" in line:
        spans += [Span(dash, dash + 1, rules.PUNCTUATION) for dash in _dialogue_dashes(line)]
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


def is_identifier(word: str) -> bool:
    """Whether a capital inside it opens a part, as in `toJSON` and `XMLParser`. `THe` and `IDs` have no such part."""
    cases = "".join("A" if letter.isupper() else "a" if letter.islower() else " " for letter in word)
    return "aA" in cases or ("AAAaa" in cases and squeeze(word, 2) == word)  # but `NOOOOoo` is drawn out


def lists_items(line: str) -> bool:
    """Whether a letter before a bracket is a label, as in `a) here or b) there`."""
    return ")" in line and "(" not in line
