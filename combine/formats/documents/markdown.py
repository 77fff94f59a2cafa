"""Markdown: CommonMark with tables, strike-through, front matter and mathematics.

markdown-it finds the blocks, but tells only on which lines they stand. So each of its inline rules is wrapped to note
what it consumed, and those notes are carried back to the source a line at a time. Text in square brackets changes only
if a target follows it, since it may otherwise be a label: `[fig]`, `[^note]`, `[x]`, `[[Page]]`.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from functools import cache
from html import unescape
from itertools import accumulate
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from blockseg.errors import InputError
from blockseg.textfile import split_lines
from combine.formats.documents.document import Document, Located
from combine.formats.documents.html_document import ProseFinder
from combine.formats.documents.prose import OBJECT, Builder, Paragraph

MAX_NESTING = 100
"""Of quotations and lists, where a list and its item count as two."""

_FRONT_MATTER = re.compile(r"(?s)---[ \t]*[\r\n].*?(?<=[\r\n])(?:---|\.\.\.)(?=\s|\Z)|\+\+\+\s.*?(?<=[\r\n])\+\+\+")
"""YAML or TOML."""
_NOT_PROSE = re.compile(
    r"""  \\\( .{0,2000}? \\\) | \\\[ .{0,2000}? \\\]       # mathematics, as LaTeX marks it
        | \{\{ [^{}]* \}\} | \{[%\#.:] [^{}]* \}            # templates and attributes
    """,
    re.VERBOSE | re.DOTALL,
)
_LABEL = re.compile(r"\[[^\[\]]*\](?:\([^()]*\)|:[ \t]*\S*[./\#]\S*)?")
"""Square brackets that are no link, with what may have been meant as their target."""
_TARGET = re.compile(r"\]\(|\]\[[^\]]")
_SYNTAX = re.compile(r"[\\`*_\[\]<>&|~$]|^[#+=-]")
_MATH_END = re.compile(r"\$\$\s*(?:\([^)$]+\)\s*)?$")
"""Of a line that closes displayed mathematics, with or without the number of the equation."""
_SHOWN_AS_WRITTEN = ("backticks", "label")
_SHOWN_AS_OBJECT = ("image", "autolink", "math_inline", "not_prose")

_Rule = Callable[[StateInline, bool], bool]
_BlockRule = Callable[[StateBlock, int, int, bool], bool]


class _Step(NamedTuple):
    """What one inline rule consumed."""

    start: int
    end: int
    rule: str
    tokens: list[Token]


def _noting(name: str, rule: _Rule) -> _Rule:
    def noting(state: StateInline, silent: bool) -> bool:  # noqa: FBT001 (markdown-it's signature)
        start, steps = state.pos, state.env["steps"]
        # Text that is pending becomes a token before any of this rule's.
        first_step, first_token = len(steps), len(state.tokens) + bool(state.pending)
        if not rule(state, silent):
            return False
        if silent:
            return True
        if name == "image" or (name == "link" and not _has_target(state, steps[first_step:])):
            del steps[first_step:]
            steps.append(_Step(start, state.pos, "image" if name == "image" else "label", []))
        elif name != "link":
            steps.append(_Step(start, state.pos, name, state.tokens[first_token:]))
        return True

    return noting


def _has_target(state: StateInline, text: list[_Step]) -> bool:
    """Whether a link's text is followed by an address or a label, and so is not the label itself."""
    return bool(text and _TARGET.match(state.src, text[-1].end))


def _matching(pattern: re.Pattern[str], *, while_scanning: bool = True) -> _Rule:
    """A rule that consumes what matches. The parser scans ahead, silently, to find where a link's text ends."""

    def rule(state: StateInline, silent: bool) -> bool:  # noqa: FBT001
        match = None if silent and not while_scanning else pattern.match(state.src, state.pos, state.posMax)
        if match:
            state.pos = match.end()
        return bool(match)

    return rule


def _if_math_ends(rule: _BlockRule) -> _BlockRule:
    """For each `$$` that is never closed, the plug-in would read on to the end of the file."""

    def guarded(state: StateBlock, first: int, last: int, silent: bool) -> bool:  # noqa: FBT001
        if not state.src.startswith("$$", state.bMarks[first] + state.tShift[first]):
            return False
        if "math_ends" not in state.env:
            lines = enumerate(state.src.split("\n"))
            state.env["math_ends"] = [number for number, line in lines if _MATH_END.search(line)]
        ends = state.env["math_ends"]
        return bisect_left(ends, first) < bisect_left(ends, last) and rule(state, first, last, silent)

    return guarded


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING}).enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True).use(amsmath_plugin)
    parser.disable(["inline", "text_join", "fragments_join"])
    blocks = parser.block.ruler
    blocks.at("math_block", _if_math_ends(blocks.getRules("")[blocks.get_active_rules().index("math_block")]))
    rules = parser.inline.ruler
    rules.before("escape", "not_prose", _matching(_NOT_PROSE))
    rules.push("label", _matching(_LABEL, while_scanning=False))
    rules.push("character", _matching(re.compile("(?s)."), while_scanning=False))
    for name, rule in list(zip(rules.get_active_rules(), rules.getRules(""), strict=True)):
        rules.at(name, _noting(name, rule))
    return parser


class MarkdownReader(Document):
    is_document, is_plain_text = False, True

    def find(self) -> Iterator[Located]:
        lines, builder = split_lines(self.text), Builder(self.text)
        starts = list(accumulate(map(len, lines), initial=0))
        front_matter = _FRONT_MATTER.match(self.text)
        skipped = len(split_lines(front_matter[0])) if front_matter else 0
        environment: dict[str, object] = {}
        html, position, in_table = ProseFinder(self, builder), 0, False
        for token in _parser().parse("\n" * skipped + "".join(lines[skipped:]), environment):
            first, last = token.map or (0, 0)
            if token.level >= MAX_NESTING - 1:
                raise InputError(f"{self.name}, line {first + 1}: nested over {MAX_NESTING} deep; flatten it")
            in_table = token.type == "table_open" or (in_table and token.type != "table_close")
            if token.type == "html_block" and token.content == "".join(lines[first:last]).replace("\r\n", "\n"):
                html.scan(starts[first], starts[last])
            elif token.type == "inline" and token.content:
                content = token.content.replace("|", r"\|") if in_table else token.content
                places = []
                for number, line in enumerate(content.split("\n"), first):
                    # A cell follows the one before it. Any other line of content ends its line of source.
                    search = self.text.find if in_table else self.text.rfind
                    found = search(line.strip(), max(position, starts[number]), starts[number + 1])
                    places.append(found - (len(line) - len(line.lstrip())) if found >= 0 else None)
                    position = max(position, found + len(line.strip()))
                if None not in places:
                    html.paragraphs += self._inline(content, [place or 0 for place in places], environment, html)
            html.paragraphs += builder.finish()
        return map(Located, html.paragraphs)

    def _inline(self, content: str, places: list[int], environment: dict, outer: ProseFinder) -> list[Paragraph]:
        """`places` says where each line of the content stands in the source."""
        line_starts = list(accumulate((len(line) + 1 for line in content.split("\n")), initial=0))

        def in_source(offset: int) -> int:
            line = bisect_right(line_starts, offset) - 1
            return places[line] + offset - line_starts[line]

        steps: list[_Step] = []
        _parser().inline.parse(content, _parser(), environment | {"steps": steps}, [])
        builder = outer.builder
        html, stretch, last_end = ProseFinder(self, builder, outer), 0, 0
        for step in steps:
            written = content[step.start : step.end]
            start, end = in_source(step.start), in_source(step.end - 1) + 1
            stretch += step.start != last_end  # the brackets of a link came between
            style, last_end = stretch if html.is_prose else None, step.end
            if step.rule in ("text", "character"):
                builder.add_flowing(start, end, style, None)
            elif step.rule == "newline" or written.startswith("\\\n"):
                builder.add_space(start, start)
            elif step.rule in ("escape", "entity"):
                builder.add(step.tokens[-1].content if step.rule == "escape" else unescape(written), start, end, style)
            elif step.rule in _SHOWN_AS_WRITTEN:
                builder.add(" ".join(written.split()), start, end)
            elif step.rule in _SHOWN_AS_OBJECT:
                builder.add(OBJECT, start, end)
            elif step.rule == "html_inline":
                html.scan(start, end)
                stretch += 1
            else:  # marks of emphasis; those that found no partner are text
                unpaired = "".join(token.content for token in step.tokens if token.type == "text")
                builder.add(unpaired, start, end)
                stretch += 1
        return html.paragraphs

    def escape(self, text: str) -> str:
        """Character references, unlike backslashes, also work in HTML blocks."""
        return _SYNTAX.sub(lambda mark: f"&#{ord(mark[0])};", text)


READER, WRITER = MarkdownReader, None
