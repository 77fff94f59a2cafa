"""The code that a server or a site's generator runs before HTML or Markdown is read: PHP, Hugo, Liquid, Jinja, JSX.

It follows neither grammar, and may stand anywhere, even inside a tag. So it is masked before a parser sees the text.
The masked text has the same length, so that an offset in it is one in the file.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from combine.formats.documents.prose import OBJECT

Span = tuple[int, int]

CODE_NAME = re.compile(
    r"(?i)code|highlight|syntax|snippet|terminal|console|verbatim|mermaid|graphviz|uml|katex|latex|^math|^raw|^eval"
)
"""Found in the name of a component, a directive or a shortcode whose body is code."""
_PROSE_NAME = re.compile(
    r"(?i)if|unless|case|for|block|with|(?:block)?trans(?:late)?|autoescape|spaceless|language|tabs|columns|details"
    r"|expand|note|notice|tip|hint|info|warning|caution|danger|important|alert|callout|admonition|aside|(?:block)?quote"
)
"""The paired tags whose body is known to be prose. A site defines tags of its own, so any other may hold code."""

_PHP = r"""
    <\?(?:php|=|\s) (?: [^"'/\#?<]++
        | "(?:[^"\\]|\\.)*+(?:"|\Z) | '(?:[^'\\]|\\.)*+(?:'|\Z)           # `?>` in a string ends nothing
        | <<<[ ]*["']?(?P<heredoc>\w+) .*? (?:\n\s*(?P=heredoc)\b|\Z)
        | /\*.*?(?:\*/|\Z) | (?://|\#)(?:(?!\?>)[^\n])*+
        | (?!\?>). )*+ (?:\?>|\Z)
"""
_BLANK_LINE = r"\n[ \t\r]*\n"
# Each gives up at the next opening of its kind, or else many that never close would take quadratic time.
TAGS = rf"""
      \{{\{{[<%] (?:(?!\{{\{{[<%]).)*? [>%]\}}\}}           # Hugo
    | \{{\{{ (?:(?!\{{\{{|{_BLANK_LINE}).)*? \}}\}}+                  # a value
    | \{{% (?:(?!\{{%).)*? %\}}                                       # Liquid, Jinja, Django
    | \{{\# (?:(?!\{{\#).)*? \#\}}                                    # their comments
    | <% (?:(?!<%).)*? %>                                             # ERB, EJS, JSP
"""
"""For `re.VERBOSE` and `re.DOTALL`."""
_IN_HTML = re.compile(
    rf"""  (?P<skipped> <!-- .*? (?:-->|\Z)
                     | <(?P<raw>(?i:script|style))\b[^<>]*(?<!/)> .*? (?:</(?i:(?P=raw))|\Z) )
        | {TAGS} | {_PHP}
    """,
    re.VERBOSE | re.DOTALL,
)
_NAMED_TAG = re.compile(
    r"\{\{(?P<hugo>[<%])(?:/\*)*\s*(?P<slash>/?)\s*(?P<shortcode>[\w./-]*\w)|\{%[-+]?\s*(?P<end>end_?|/)?(?P<name>[\w-]+)"
)
_SELF_CLOSING = re.compile(r"(?<!\*)/\s*(?:\*/)*(?:[>%]\}\}|%\})\Z")
_LINE_CONTENT = re.compile(r"(?:(?<=[\r\n])[ \t>]*+)?+([^\r\n]*)")


def masked_html(source: str) -> str:
    return masked(source, code_found_by(_IN_HTML, source))


def code_found_by(pattern: re.Pattern[str], source: str) -> list[Span]:
    """Each match but those of the group `skipped`, and the code between those that are paired tags."""
    tags = [tag for tag in pattern.finditer(source) if not tag["skipped"]]
    return [*(tag.span() for tag in tags), *_bodies(tags)]


def masked(source: str, spans: Iterable[Span]) -> str:
    """The source with `OBJECT` for each character of these stretches, which may overlap. Their lines stay."""
    pieces, position = [], 0
    for start, end in sorted(spans):
        if end > position:
            pieces += [source[position:start], _LINE_CONTENT.sub(_masked_line, source[max(start, position) : end])]
            position = end
    return "".join([*pieces, source[position:]])


def _masked_line(line: re.Match[str]) -> str:
    """Indentation and the marks of a quotation stay. A `>` that begins the rest of a tag does no harm."""
    return line[0].removesuffix(line[1]) + OBJECT * len(line[1])


def _bodies(tags: Iterable[re.Match[str]]) -> Iterator[Span]:
    """What stands between each closing tag and the nearest opening one of its name, unless that is prose."""
    opened: dict[str, list[int]] = defaultdict(list)
    for tag in tags:
        if not (named := _NAMED_TAG.match(tag[0])) or _SELF_CLOSING.search(tag[0][-20:]):
            continue
        name = named["shortcode"] or named["name"]
        # Hugo reads what stands between `{{% %}}` tags as Markdown.
        is_prose = not CODE_NAME.search(name) if named["hugo"] == "%" else _PROSE_NAME.fullmatch(name)
        if not (named["slash"] or named["end"]):
            opened[name].append(tag.end())
        elif opened[name] and not is_prose:
            yield opened[name].pop(), tag.start()
