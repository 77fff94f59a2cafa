"""The parser of a paragraph's content. markdown-it tells no offsets, so each rule is wrapped to note what it consumed.

Text in square brackets changes only if a target follows it, since it may otherwise be a label: `[fig]`, `[[Page]]`.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from combine.formats.documents.markdown.blocks import MAX_NESTING

_NOT_PROSE = re.compile(
    r"""  \\\( .{0,2000}? \\\) | \\\[ .{0,2000}? \\\]       # mathematics, as LaTeX marks it
        | \{[\#.:] [^{}]* \}                                # attributes that touch a word or a link
    """,
    re.VERBOSE | re.DOTALL,
)
_NOTE_MARK = re.compile(r"\[\^[^\[\]\s]+\]")
_LABEL = re.compile(r"\[[^\[\]]*\](?:\([^()]*\)|:[ \t]*\S*[./\#]\S*)?")
"""Square brackets that are no link, with what may have been meant as their target."""

_Rule = Callable[[StateInline, bool], bool]


class Step(NamedTuple):
    """What one rule consumed."""

    start: int
    end: int
    rule: str
    tokens: list[Token]
    is_label: bool = False
    """It is in the text of a link that finds its target by that text."""


def steps_of(content: str, environment: dict[str, Any]) -> list[Step]:
    """In order. A link's brackets and target have none; `note_open` and `note_close` enclose those of `^[a note]`."""
    steps: list[Step] = []
    _parser().inline.parse(content, _parser(), environment | {"steps": steps}, [])
    return steps


def _noting(name: str, rule: _Rule) -> _Rule:
    def noting(state: StateInline, silent: bool) -> bool:  # noqa: FBT001 (markdown-it's signature)
        start, steps = state.pos, state.env["steps"]
        # Text that is pending becomes a token before any of this rule's.
        first_step, first_token = len(steps), len(state.tokens) + bool(state.pending)
        if not rule(state, silent):
            return False
        if silent:
            return True
        if name == "link":
            if not _has_target(state, steps[first_step:]):
                steps[first_step:] = [step._replace(is_label=True) for step in steps[first_step:]]
        elif name == "note":
            steps.insert(first_step, Step(start, start + 1, "note_open", []))
            steps.append(Step(state.pos - 1, state.pos, "note_close", []))
        else:
            steps[first_step:] = [Step(start, state.pos, name, state.tokens[first_token:])]
        return True

    return noting


def _has_target(state: StateInline, text: list[Step]) -> bool:
    """Whether the link just read has an address or a label after its text, which is then not the label itself."""
    return bool(text) and state.src[text[-1].end : state.pos] not in ("]", "][]")


def _matching(pattern: re.Pattern[str], *, while_scanning: bool = True) -> _Rule:
    """A rule that consumes what matches. The parser scans ahead, silently, to find where a link's text ends."""

    def rule(state: StateInline, silent: bool) -> bool:  # noqa: FBT001
        match = None if silent and not while_scanning else pattern.match(state.src, state.pos, state.posMax)
        if match:
            state.pos = match.end()
        return bool(match)

    return rule


def _note(state: StateInline, silent: bool) -> bool:  # noqa: FBT001
    """Pandoc's `^[note in place]`. A caret may also happen to stand before a link."""
    if silent or not state.src.startswith("^[", state.pos, state.posMax) or state.level >= MAX_NESTING - 1:
        return False
    end, outer_end = state.md.helpers.parseLinkLabel(state, state.pos + 1), state.posMax
    if end < 0 or (state.src.startswith(("](", "]["), end) and not _NOTE_MARK.match(state.src, end + 1)):
        return False
    state.pos, state.posMax, state.level = state.pos + len("^["), end, state.level + 1
    state.md.inline.tokenize(state)
    state.pos, state.posMax, state.level = end + 1, outer_end, state.level - 1
    return True


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING}).enable("strikethrough").disable("fragments_join")
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    rules = parser.inline.ruler
    rules.before("escape", "not_prose", _matching(_NOT_PROSE))
    rules.before("link", "note", _note)
    rules.push("note_mark", _matching(_NOTE_MARK, while_scanning=False))
    rules.push("label", _matching(_LABEL, while_scanning=False))
    rules.push("character", _matching(re.compile("(?s)."), while_scanning=False))
    for name, rule in list(zip(rules.get_active_rules(), rules.getRules(""), strict=True)):
        rules.at(name, _noting(name, rule))
    return parser
