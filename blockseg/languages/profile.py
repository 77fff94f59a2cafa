"""All that differs by language. A profile states only where its language departs from these defaults."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from blockseg.spelling import fold

Pronunciations = Mapping[str, tuple[str, ...]]
"""The phones of each folded word."""


class TaggerModel(NamedTuple):
    file: str
    """One of the models in the package HanTa."""
    tags: Mapping[str, str]
    """For each Universal POS tag, how the model's own tags begin, separated by spaces."""


@dataclass(frozen=True)
class Language:
    wordfreq_code: str | None = None
    """The list of wordfreq to use, if it is not filed under the language's own code."""
    dictionary: Path | None = None
    """A checked word list that ships with blocknorm. Without one, the words come from wordfreq, errors included."""
    pronunciations: Callable[[], Pronunciations] = dict
    """Without any, blocks are learned from the spelling."""
    speech_model: Callable[[], Path] | None = None
    """Finds a trigram model of general speech in pocketsphinx's format."""
    builtin_model: str | None = None
    """The built-in model from which a newly trained model takes hints."""
    tagger: TaggerModel | None = None
    capitals: Mapping[str, str] = field(default_factory=dict)
    """The letters whose capital is not the one that Unicode gives."""
    foreign_languages: tuple[str, ...] = ("en", "fr", "de", "es", "it", "pt", "nl", "sv", "da", "pl", "ro", "tr", "id")
    """Those that its texts may quote, by wordfreq's codes. Their common words are evidence for leaving a line alone."""
    possessive: str = ""
    """An ending that any standard word can take."""
    elisions: tuple[str, ...] = ("em", "cause", "cos", "cuz", "till", "til", "bout", "round", "tis", "twas")
    """Words that begin with an apostrophe, as single letters may too. Messages in many languages borrow these."""
    old_verb_endings: tuple[str, ...] = ()
    """Endings that no word list has for every verb. Such a form is a word if its `participle_ending` form is one."""
    participle_ending: str = ""
    code_pages: tuple[str, ...] = ()
    """Those that a file which is not UTF-8 may be in. Without any, such a file needs --encoding."""
    letters: str = ""
    """The small letters outside ASCII, where it takes them to tell the code pages apart."""

    def fold(self, text: str) -> str:
        """The form that systems see."""
        return fold(text)

    def capitalized(self, text: str) -> str:
        return self.upper(text[:1]) + text[1:]

    def upper(self, text: str) -> str:
        for letter, capital in self.capitals.items():
            text = text.replace(letter, capital)
        return text.upper()

    def without_possessive(self, word: str) -> str:
        return word.removesuffix(self.possessive)
