"""The parser of blocks: CommonMark, tables, mathematics, footnotes, definition lists, admonitions and directives."""

import re
from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

from combine.formats.documents.templates import CODE_NAME

MAX_NESTING = 100
"""Of quotations and lists, where a list and its item count as two."""

_MATH_END = re.compile(r"\$\$\s*(?:\([^)$]+\)\s*)?$")
"""Of a line that closes displayed mathematics, with or without the number of the equation."""
_ADMONITION = re.compile(r'(?:!!!|\?\?\?\+?) *\w[^"]*(?:"(?P<title>.*)")?|===[!+]* +".*"')
_ADMONITION_INDENT = 4
_DIRECTIVE = re.compile(r"(?P<colons>:{3,}|/{3,})\s*\{?(?P<name>[\w-]*)")

_Rule = Callable[[StateBlock, int, int, bool], bool]


def _line(state: StateBlock, number: int) -> str:
    return state.src[state.bMarks[number] + state.tShift[number] : state.eMarks[number]]


def _if_math_ends(rule: _Rule) -> _Rule:
    """For each `$$` that is never closed, the plug-in would read on to the end of the file."""

    def guarded(state: StateBlock, first: int, last: int, silent: bool) -> bool:  # noqa: FBT001 (markdown-it's)
        if not state.src.startswith("$$", state.bMarks[first] + state.tShift[first]):
            return False
        if "math_ends" not in state.env:
            lines = enumerate(state.src.split("\n"))
            state.env["math_ends"] = [number for number, line in lines if _MATH_END.search(line)]
        ends = state.env["math_ends"]
        return bisect_left(ends, first) < bisect_left(ends, last) and rule(state, first, last, silent)

    return guarded


def _admonition(state: StateBlock, first: int, last: int, silent: bool) -> bool:  # noqa: FBT001
    """`!!! note "Title"`, `??? note` or `=== "Tab"` of MkDocs, and the indented blocks under it.

    The plug-in for these knows no tabs, and takes the indentation from the spaces after the marks.
    """
    heading = None if state.is_code_block(first) else _ADMONITION.match(_line(state, first))
    if not heading or silent:
        return bool(heading)
    state.push("admonition_open", "div", 1).map = [first, first + 1]
    title = state.push("inline", "", 0)
    title.map, title.content = [first, first + 1], heading["title"] or ""
    outer_indent, state.blkIndent = state.blkIndent, state.sCount[first] + _ADMONITION_INDENT
    state.line = first + 1
    state.md.block.tokenize(state, first + 1, last)
    state.blkIndent = outer_indent
    state.push("admonition_close", "div", -1)
    return True


def _directive(state: StateBlock, first: int, last: int, silent: bool) -> bool:  # noqa: FBT001
    """A line such as `:::tip` or `:::`, which opens or closes a box. If it names code, the whole box is passed over."""
    marks = None if state.is_code_block(first) else _DIRECTIVE.match(_line(state, first))
    if not marks or silent:
        return bool(marks)
    end = first
    if CODE_NAME.search(marks["name"]):
        end = next(
            (number for number in range(first + 1, last) if _line(state, number).strip() == marks["colons"]), last
        )
    state.line = min(end + 1, last)
    return True


@cache
def block_parser() -> MarkdownIt:
    """It leaves the content of each `inline` token unparsed."""
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING}).enable("table")
    parser.use(dollarmath_plugin).use(amsmath_plugin).use(deflist_plugin).use(footnote_plugin)
    parser.disable(["inline", "text_join", "footnote_tail"])
    rules = parser.block.ruler
    rules.at("math_block", _if_math_ends(rules.getRules("")[rules.get_active_rules().index("math_block")]))
    for name, rule in (("admonition", _admonition), ("directive", _directive)):
        rules.before("fence", name, rule, {"alt": ["paragraph", "reference", "blockquote", "list"]})
    return parser
