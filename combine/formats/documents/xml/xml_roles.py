"""What the elements of an XML vocabulary mean for the prose in and round them."""

from enum import Enum, auto
from typing import NamedTuple

from combine.formats.documents.prose import OBJECT
from combine.formats.documents.xml.xml_events import Event

_CODE = ("code", "pre", "script", "style", "programlisting", "literal", "codeph", "codeblock", "monospace")
_FORMULAS = ("math", "tex-math", "inline-formula", "inlineequation")
"""With `_CODE`, the names that XHTML, MathML, DocBook, DITA and JATS use."""


class Role(Enum):
    BLOCK = auto()
    """It ends the paragraph before it, and its end does so too."""
    INLINE = auto()
    ASIDE = auto()
    """A paragraph of its own, such as a note. The one round it goes on afterwards."""
    HIDDEN = auto()
    """Its content is no part of the text."""
    SIGN = auto()
    """As a whole it stands for some characters."""
    JOIN = auto()
    """The end of a line in the middle of a word."""


class Cut(Enum):
    """Whether the end of a line or a page cuts a word in two."""

    AFTER_HYPHEN = auto()
    MAYBE = auto()


class Tag(NamedTuple):
    """Markup inside a paragraph."""

    start: int
    end: int
    step: int
    """1 opens an element and -1 closes one."""
    is_barrier: bool = False
    """No markup may be put round it, or into it."""
    prefix: str | None = None
    """The prefix that new markup needs right after this tag. None if the element there may hold none."""
    cut: Cut | None = None


class Vocabulary:
    """What can be assumed of any XML."""

    def role(self, event: Event, parent: Event | None) -> Role | None:
        """None leaves it to the document whether the element is inline."""
        return Role.SIGN if event.local_name in _FORMULAS else None

    def is_code(self, event: Event) -> bool:
        """Whether the text in the element must stay, and counts as one word of its sentence."""
        return event.local_name in _CODE

    def is_fixed(self, event: Event) -> bool:
        """Whether the text in the element must stay, though it is made of words."""
        return False

    def parts_words(self, event: Event) -> bool:
        """Whether an empty inline element counts as a space, as `<br/>` does."""
        return True

    def starts_word(self, event: Event, previous: Event) -> bool:
        """Whether a new word starts with the element, even if no space follows `previous`, the event before it."""
        return False

    def ignores_space(self, event: Event | None) -> bool:
        """Whether white space directly inside the element is only indentation."""
        return False

    def sign(self, event: Event, content: str) -> tuple[str, bool]:
        """What a `Role.SIGN` stands for, and whether that may be part of a word."""
        return OBJECT, False
