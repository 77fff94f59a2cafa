"""Hides front matter, template code and the JavaScript of MDX from the parser, as `templates.py` describes."""

import json
import re
from collections.abc import Iterator

from combine.formats.documents import templates
from combine.formats.documents.prose import OBJECT

_FRONT_MATTER = re.compile(
    r"""  (?: ---[a-z]*[ \t]*[\r\n] | \s+---[ \t]*\r?\n(?=[\w-]+:) )       # after blank lines, `---` may be a rule
          .*? (?<=[\r\n])(?:---|\.\.\.)(?=\s|\Z)
        | \s* (\+\+\+|;;;) \s .*? (?<=[\r\n])\1                            # TOML; the JSON of Hexo
    """,
    re.VERBOSE | re.DOTALL,
)
_JSON_START = re.compile(r'\s*(?=\{\s*")')
_FENCE = re.compile(
    r"(?m)^(?P<lead>(?:[ \t>]|[-*+:][ \t]|\d{1,9}[.)][ \t])*+)(?P<marks>`{3,}+(?!.*`)|~{3,}+)(?P<info>.*)"
)
_CODE_INDENT = 4
_DEEPEST_BRACES = 8


def _braces(character: str) -> str:
    """A pattern for balanced braces round any of such characters."""
    pattern = rf"\{{(?:{character})*+\}}"
    for _ in range(_DEEPEST_BRACES):
        pattern = rf"\{{(?:{character}|{pattern})*+\}}"
    return pattern


_BRACES = _braces(r"[^{}]")
_BRACES_IN_PARAGRAPH = _braces(r"[^{}\n]|\n(?![ \t\r]*\n)")
_MODULE_START = r"""
      import \s++ (?:type\s++)? (?: ["'{*] | [\w$]++ (?: \s*+,\s*+[{*] | \s++from\s*+["'] ) )
    | export \s++ (?: [{*] | default\s | (?:async\s++)? function\b | (?:const|let|var|class|type|interface|enum) \s++
                                                                     (?: [{\[] | [\w$]++ \s*+ (?:[=:{<]|extends\b) ) )
"""
_CODE_SPAN = r"(?<!`)(?P<ticks>`++) (?:[^`\n]|\n(?![ \t\r]*\n)|(?!(?P=ticks)(?!`))`++){1,1000}+ (?P=ticks)"
_CODE = re.compile(
    rf"""  (?P<skipped> \\[{{`] | {_CODE_SPAN} )
        | {templates.TAGS}
        | <\? (?:(?!<\?).)*? \?> | ^<\?php .*                        # PHP; in a sentence, `<?php` may be only named
        | ^(?={_MODULE_START}) (?: {_BRACES} | `[^`]*+` | \([^()]*+\) | [^\n] | \n(?![ \t\r]*\n) )++
        | (?: ^ | (?<==) ) {_BRACES}                                  # an expression of MDX as a block or an attribute
        | (?<![\w}}\]^*]) (?<!:::) {_BRACES_IN_PARAGRAPH}             # one in a sentence; not LaTeX, nor a directive
        | </?[A-Z]\w*\.[\w.]++ (?:[^<>{{}}]|{_BRACES})*+ >            # a component whose name HTML does not allow
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_OPENING_TAG = re.compile(
    rf"""<[A-Za-z][\w:-]*+
        (?: \s++ (?:[\w:@.-]++|{OBJECT}++) (?: = (?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>]++) )? )*+ \s*+/?>
    """,
    re.VERBOSE,
)
_FOREIGN_TO_TAGS = re.compile(f"[\r\n@]|(?<=\\s){OBJECT}+")
_QUOTED_LINE = re.compile(r"[ \t]*>")
_LONGEST_LOOK_BACK = 1000
_ONLY_CODE = re.compile(f"(?m)^([ \t>]*+)((?:{OBJECT}++[ \t]*+)++)(?=\r?$)")


def masked_markdown(source: str) -> str:
    """It has the length of the source, and its lines but for those inside a tag."""
    source = re.sub(r"\r(?!\n)", "\n", source)
    end = _front_matter_end(source)
    text = re.sub(r"[^\r\n]", " ", source[:end]) + source[end:]
    text = templates.masked(text, _fenced(text))
    text = templates.masked(text, templates.code_found_by(_CODE, text))
    text = _OPENING_TAG.sub(_as_html, text)
    # Code that has a line to itself is no word of a sentence.
    return _ONLY_CODE.sub(lambda line: line[1] + " " * len(line[2]), text)


def fenced_code(source: str) -> list[str]:
    """The blocks between fences, which `masked_markdown` hides from the parser."""
    source = re.sub(r"\r(?!\n)", "\n", source)
    return [source[start:end] for start, end in _fenced(source)]


def _as_html(tag: re.Match[str]) -> str:
    """The tag in a form that CommonMark knows, or its attributes would be prose.

    A component's tag may have code for an attribute, go on after a blank line, or have its `>` at a line's start.
    """
    line_start = tag.string.rfind("\n", max(tag.start() - _LONGEST_LOOK_BACK, 0), tag.start()) + 1
    if "\n" in tag[0] and _QUOTED_LINE.match(tag.string, line_start):
        return tag[0]  # that `>` is the quotation's
    return _FOREIGN_TO_TAGS.sub(lambda found: " " * len(found[0]), tag[0])


def _front_matter_end(source: str) -> int:
    if front_matter := _FRONT_MATTER.match(source):
        return front_matter.end()
    if not (space := _JSON_START.match(source)):
        return 0
    try:
        return json.JSONDecoder(strict=False).raw_decode(source, space.end())[1]
    except (ValueError, RecursionError):
        return 0  # its braces still hide it


def _fenced(text: str) -> Iterator[templates.Span]:
    """Each block of fenced code that is closed, however far it is indented. The others are left to the parser.

    CommonMark knows no fence inside a component or an indented block of some dialect. Nor may a template's tag that is
    only shown in code be paired with one outside.
    """
    opening: re.Match[str] | None = None
    for fence in _FENCE.finditer(text):
        if not opening:
            opening = fence
            continue
        indent = len(fence["lead"].expandtabs(4)) - len(opening["lead"].expandtabs(4))
        depth = fence["lead"].count(">") - opening["lead"].count(">")
        is_bare = not fence["info"].strip() and not fence["lead"].strip(" \t>")
        if depth < 0 or indent <= -_CODE_INDENT:  # what held the open one has ended
            opening = fence
        elif is_bare and not depth and indent < _CODE_INDENT and fence["marks"].startswith(opening["marks"]):
            yield opening.start("marks"), fence.end("marks")
            opening = None
