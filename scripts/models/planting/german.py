"""German as learners write it, as it was written before 1996, and from a keyboard without umlauts."""

import random
import re
from collections.abc import Iterator, Mapping
from functools import partial

from blockseg.languages import profile
from blockseg.lexicon import Entry
from blockseg.system import Misspeller
from combine.text.examples import Example
from combine.training.planting.built_words import ALWAYS, lines_with
from combine.training.planting.errors import slip, spell_out
from combine.training.planting.sentences import Source
from planting.by_rule import ByRule, Rule
from planting.messages import Careful

_CONSONANT, _VOWEL = "[bcdfghjklmnpqrstvwxzß]", "[aeiouäöüy]"
LEARNERS = ByRule(
    [
        # Umlauts are left off, or put where a related word has one.
        *(Rule(6, umlaut, plain) for umlaut, plain in (("ä", "a|a|e"), ("ö", "o|o|ü"), ("ü", "u|u|u|i|ö"))),
        *(Rule(1, f"(?<![aeä]){plain}(?={_CONSONANT})", umlaut) for plain, umlaut in ("aä", "oö", "uü")),
        # The length of a vowel.
        Rule(4, r"([bdfglmnprst])\1", r"\1"),
        Rule(1, f"(?<={_VOWEL})([flmnprst])(?={_VOWEL}|t|$)", r"\1\1"),
        Rule(3, f"(?<={_VOWEL})h(?=[lmnrt])", ""),
        Rule(0.5, f"(?<={_VOWEL})(?=[lmnr])", "h"),
        Rule(2, "ie", "i|i|ei"),
        Rule(1, "ei", "ie|ai|e"),
        Rule(2, "ck", "k|ch"),
        Rule(2, "tz", "z"),
        Rule(3, "ß", "s|ss"),
        # The same sound as other languages spell it.
        Rule(2, "sch", "sh|sh|ch|sc|s"),
        Rule(1, "(?<!s)ch", "h|c|sch|g|k"),
        Rule(1, "(?<!c)k", "c"),
        Rule(1, "(?<!t)z", "c|s|tz"),
        Rule(3, "ph", "f"),
        Rule(2, "th", "t"),
        Rule(2, "y", "i|ü"),
        Rule(1, "v", "f|w|b"),
        Rule(0.5, "f", "v|ph|pf"),
        Rule(0.7, "w", "v|b"),
        *(Rule(0.3, one, other) for one, other in ("dt", "td", "bp", "pb", "gk", "mn", "nm", "lr", "rl")),
        # Vowels that are hard to tell apart, and consonants that are lost in a cluster.
        Rule(1, f"(?<={_CONSONANT})e(?={_CONSONANT})", "a|i|ä|"),
        Rule(1, f"(?<={_CONSONANT})[aiou](?={_CONSONANT})", "e|e|a|o|u|i"),
        Rule(1.5, f"(?<={_CONSONANT})[nrst](?={_CONSONANT})|(?<={_VOWEL})[nr](?={_CONSONANT})", ""),
        Rule(0.5, f"(?<={_CONSONANT})(?=[lnrt])", "e"),
        # The ending of another class of words.
        Rule(1, "(?<=...[^e])e$", "er|en|s|"),
        Rule(1, "(?<=....)en$", "e|s|er"),
        Rule(1, f"(?<=...{_CONSONANT})$", "e|en|s|es"),
    ]
)
_LEARNER_LINES, _KEYBOARD_LINES, _OLD_LINES = 9000, 400, 500
_LEARNER_RATE, _SLIP_RATE = 0.25, 0.05
_MASTERED, _ERRORS_IF_MASTERED = -7.0, 0.05
"""A word with this prior has only that share of the errors."""

_SHARP_S = re.compile(r"(?<=[aeiouäöü])ss(?![aeiouäöüy])")
"""Before 1996 it was `ß` after any vowel, unless another followed."""
_TRIPLE = re.compile(r"([flmnprt])\1\1(?=[aeiouäöü])")
_OLD_STEMS = {
    "nummerier": "numerier",
    "platzier": "plazier",
    "stängel": "stengel",
    "gräuel": "greuel",
    "gämse": "gemse",
    "schwänglich": "schwenglich",
    "tollpatsch": "tolpatsch",
    "zierrat": "zierat",
    "rohheit": "roheit",
    "karamell": "karamel",
}


def before_1996(word: str) -> str:
    """How a folded word was spelled before the reform."""
    for stem, old in _OLD_STEMS.items():
        word = word.replace(stem, old)
    return _TRIPLE.sub(r"\1\1", _SHARP_S.sub("ß", word))


def outdated(entries: Mapping[str, Entry], counts: Mapping[str, int]) -> set[str]:
    """The old spellings among `entries`, and other words with a wrong `ß`. `counts` are those of today's text.

    Such a text still quotes old ones, but has the new form more often. That spares names such as `Gauß`.
    """
    respell = profile("de").respell
    assert respell
    pairs = [(before_1996(word), word) for word in counts]
    pairs += [(word, word.replace("ß", "ss")) for word in entries if "ß" in word]
    rarer = {old: new for old, new in pairs if old in entries and counts.get(old, 0) < counts.get(new, 0)}
    # `Maße` is rarer than `Masse`, but its vowel is long.
    return {old for old, new in rarer.items() if old not in respell({new: 1.0})}


def german_errors(careful: Careful) -> Iterator[Example]:
    def of_a_learner(misspell: Misspeller, word: str, rng: random.Random) -> str:
        is_mastered = careful.lexicon.log_prior(word) > _MASTERED and rng.random() > _ERRORS_IF_MASTERED
        return word if is_mastered else misspell(word, rng)

    learners = Source(partial(of_a_learner, LEARNERS), _LEARNER_RATE), Source(partial(of_a_learner, slip), _SLIP_RATE)
    yield from careful.with_errors(careful.plain(_LEARNER_LINES), *learners)
    keyboard = Source(partial(spell_out, careful.lexicon.language.spelled_out), ALWAYS, by_length=False)
    lines = lines_with(lambda word: not word.isascii(), careful.lines, _KEYBOARD_LINES)
    yield from careful.with_errors(lines, keyboard, any_word=True)
    old = Source(lambda word, _: before_1996(word), ALWAYS, by_length=False)
    # A list of pairs has the commonest words.
    lines = lines_with(lambda word: len(word) > len("dass") and before_1996(word) != word, careful.lines, _OLD_LINES)
    yield from careful.with_errors(lines, old, any_word=True)
