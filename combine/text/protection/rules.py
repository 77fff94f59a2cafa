"""The levels of protection, and the rules that grant them."""

from enum import IntEnum
from typing import NamedTuple


class Protection(IntEnum):
    FIXED = 0
    """The token never changes."""
    LIMITED = 1
    """It changes only as it did in the training pairs."""
    OPEN = 2
    """Every system may propose a replacement."""


FIXED, LIMITED, OPEN = Protection


class Rule(NamedTuple):
    protection: Protection
    reason: str
    fixes_a_word: bool = False
    """What it fixes is still a word of its sentence, as a link or a mark is not."""
    is_one_token: bool = False
    """The stretch of a line that it covers is not cut, even at spaces."""


WORD = Rule(OPEN, "it is a word")

ADDRESS = Rule(FIXED, "it is a link, an address, a handle or a hashtag")
CODE = Rule(FIXED, "it is code, markup, a path or a face")
INSIDE_CODE = Rule(FIXED, "it is code, by the marks around it")
CODE_WORD = Rule(FIXED, "it is inline code, a placeholder or a formula", fixes_a_word=True, is_one_token=True)
TERMINAL_CODE = Rule(FIXED, "it is a control sequence of a terminal", is_one_token=True)
LABEL = Rule(FIXED, "it is an initial or the label of a list item")
PUNCTUATION = Rule(FIXED, "it has no letters or digits")
ATTACHED_NUMBER = Rule(FIXED, "it is a number with a sign or a unit")
COMPOUND_PART = Rule(FIXED, "it is a short part of a word with hyphens or slashes")
NAME_PART = Rule(FIXED, "it is a short part of a name with hyphens or slashes")
TOO_LONG = Rule(FIXED, "it is too long for a word")
KEPT = Rule(FIXED, "it is on the keep list", fixes_a_word=True)
IGNORED = Rule(FIXED, "a pattern of --ignore matches it")
REPLACED = Rule(FIXED, "it is on the --replace list", fixes_a_word=True)
BROKEN = Rule(FIXED, "it is cut by markup or a hyphen, and may be only a part of a word")
NUMBER = Rule(LIMITED, "it is a number or a measure")
INNER_MARKS = Rule(LIMITED, "it holds punctuation")
CHANGED_MARK = Rule(LIMITED, "it is a mark that the training pairs change")

SETTLED = Rule(FIXED, "it is a standard word that the training pairs leave alone")
QUESTIONED = Rule(OPEN, "it is a standard word, which changes only if another fits its context much better")
OTHER_SCRIPT = Rule(LIMITED, "it has letters of another script")
REAL_WORD = Rule(LIMITED, "it is a standard word")
VARIANT = Rule(LIMITED, "it is a standard word in capitals, with vowel marks or after an elision")
IDENTIFIER = Rule(LIMITED, "it has a capital inside, as an identifier has")
PART_OF_NAME = Rule(FIXED, "it is part of a name or a code")
NAME = Rule(FIXED, "its capitals make it look like a name")
ACRONYM = Rule(OPEN, "it is in capitals, and may be an acronym")
SYSTEM = Rule(FIXED, "a system's published method leaves it alone")
