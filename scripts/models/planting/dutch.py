"""The misspellings of Dutch writers who otherwise take care."""

from collections.abc import Iterator

from combine.text.examples import Example
from combine.training.planting.errors import slip
from combine.training.planting.sentences import Source
from planting.by_rule import ByRule, Rule
from planting.messages import Careful

_CONSONANT, _VOWEL = "[bcdfghjklmnpqrstvwxz]", "[aeiou]"
BY_EAR = ByRule(
    [
        Rule(4, r"([bcdfgklmnprst])\1", r"\1"),
        Rule(1, f"(?<={_VOWEL})([klmnprst])(?={_VOWEL})", r"\1\1"),
        Rule(1, r"([aeou])\1", r"\1"),
        Rule(2, "ei", "ij"),
        Rule(1, "ij", "ei"),
        Rule(2, "au", "ou"),
        Rule(1, "ou", "au"),
        Rule(2, f"c(?={_VOWEL}|t)", "k|s"),
        Rule(0.5, "k", "c"),
        Rule(1, "(?<!s)ch", "g"),
        Rule(2, "isch", "is|ies"),
        Rule(0.5, "d$", "t"),
        # Unstressed vowels sound alike.
        Rule(1, f"(?<=..{_CONSONANT})[aio](?={_CONSONANT}{_VOWEL})", "e"),
    ]
)
_LINES, _BY_EAR_RATE, _SLIP_RATE = 1500, 0.04, 0.015


def dutch_errors(careful: Careful) -> Iterator[Example]:
    return careful.with_errors(careful.plain(_LINES), Source(BY_EAR, _BY_EAR_RATE), Source(slip, _SLIP_RATE))
