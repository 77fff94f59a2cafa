"""What a Word file's styles and formatting say of a run: that it is code, raised, in some language, or unchecked."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from combine.formats.documents.xml.xml_events import Event, Kind

Properties = Mapping[str, str]
"""The `val` of each child of a properties element, by the child's name."""

HISTORY = ("rPrChange", "pPrChange")
"""They hold the formatting from before a tracked change."""
_CODE_NAME = re.compile(
    r"(?i:(html|source|inline)?code(char|block)?|html(preformatted|keyboard|sample|typewriter|variable)|macro(text)?"
    r"|verbatim(char)?|sourcetext|preformatted(text)?|teletype|userentry)|[A-Z]\w+Tok"
)
"""The names, without their spaces, that Word, LibreOffice and pandoc give their styles for code."""
_OFF = ("0", "false", "off")
_NO_LANGUAGE = ("x-none", "zxx")
"""How Word and LibreOffice write that text is in no language, and so is not checked."""


class Look(NamedTuple):
    is_code: bool
    is_raised: bool
    """Or lowered."""
    is_unchecked: bool
    """It is marked "Do not check spelling or grammar"."""
    lang: str


def take_property(properties: dict[str, str], event: Event) -> None:
    """A switch without a `val` is on. A `lang` without one speaks only of other scripts."""
    if (value := event.get("val")) is not None or event.local_name != "lang":
        properties[event.local_name] = "true" if value is None else value


class Styles:
    def __init__(self, events: Iterable[Event]) -> None:
        """`events` are those of the styles part, if the file has one."""
        self._styles: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, str] = {}
        self._default_style = ""
        properties: dict[str, str] = {}
        for event in events:
            if event.kind is not Kind.START:
                continue
            if event.local_name == "style":
                key = event.get("styleId") or ""
                properties = self._styles[key] = {}
                if event.get("type") == "paragraph" and (event.get("default") or "0") not in _OFF:
                    self._default_style = key
            elif event.local_name == "rPrDefault":
                properties = self._defaults
            elif event.local_name in (*HISTORY, "tblStylePr"):  # these come last in a style
                properties = {}
            else:
                take_property(properties, event)
        self._resolved: dict[str, tuple[bool, Properties]] = {}

    def look(self, paragraph_style: str, run: Properties) -> Look:
        """A run's own formatting overrides its style, that the paragraph's style, and that the file's defaults."""
        is_code_paragraph, of_paragraph = self._resolve(paragraph_style or self._default_style)
        is_code_run, of_run = self._resolve(run.get("rStyle", ""))
        properties = {**self._defaults, **of_paragraph, **of_run, **run}
        lang = properties.get("lang", "")
        return Look(
            is_code=is_code_paragraph or is_code_run,
            is_raised=properties.get("vertAlign", "baseline") != "baseline",
            is_unchecked=properties.get("noProof", "0") not in _OFF or lang in _NO_LANGUAGE,
            lang=lang,
        )

    def _resolve(self, key: str) -> tuple[bool, Properties]:
        """Whether a style is for code, and its properties with those that it inherits."""
        if key not in self._resolved:
            is_code, properties = False, dict[str, str]()
            for ancestor in self._lineage(key):
                own = self._styles.get(ancestor, {})
                is_code = is_code or self._is_named_as_code(ancestor) or self._is_named_as_code(own.get("link", ""))
                properties = own | properties
            self._resolved[key] = is_code, properties
        return self._resolved[key]

    def _lineage(self, key: str) -> Iterator[str]:
        seen = set()
        while key and key not in seen:
            yield key
            seen.add(key)
            key = self._styles.get(key, {}).get("basedOn", "")

    def _is_named_as_code(self, key: str) -> bool:
        """Word translates the id of a built-in style, and never its name."""
        if name := self._styles.get(key, {}).get("name"):
            return bool(_CODE_NAME.fullmatch(re.sub(r"[\s_-]", "", name)))
        # The id is all there is. Most of the styles with HTML in theirs are for code, and every translation keeps it.
        return bool(_CODE_NAME.fullmatch(key)) or "HTML" in key
