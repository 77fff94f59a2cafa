"""All that differs by language. A profile states only where its language departs from these defaults."""

import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from blockseg.languages.elision import host_of
from blockseg.spelling import fold

Pronunciations = dict[str, str]
"""The phones of each folded word, with spaces between them."""
Frequencies = Mapping[str, float]


class TaggerModel(NamedTuple):
    file: str
    """One of the models in the package HanTa."""
    tags: Mapping[str, str]
    """For each Universal POS tag, how the model's own tags begin, separated by spaces."""


@dataclass(frozen=True)
class Language:
    wordfreq_code: str | None = None
    """The list of wordfreq to use, if it is not filed under the language's own code."""
    respell: Callable[[Frequencies], Frequencies] | None = None
    """Turns wordfreq's keys into spellings, where the two differ: it folds `ß` and `ς`, and cuts `c'est` in two."""
    dictionary: Path | None = None
    """A checked word list that ships with blocknorm. Without one, the words come from wordfreq, errors included."""
    varieties: Path | None = None
    """A table for --spelling: a variety, a word of another one, its spelling in this one, and 1 if it is a name too."""
    pronunciations: Callable[[], Pronunciations] = dict
    """Without any, blocks are learned from the spelling."""
    speech_model: Callable[[], Path] | None = None
    """Finds a trigram model of general speech in pocketsphinx's format."""
    builtin_model: str | None = None
    """The built-in model from which a new one takes hints and, if they share a `dictionary`, the context network."""
    tagger: TaggerModel | None = None
    capitals: Mapping[str, str] = field(default_factory=dict)
    """The letters whose capital is not the one that Unicode gives."""
    capitalizes_nouns: bool = False
    """Not only names take a capital, so that many a word is right both with one and without."""
    lost_in_capitals: Mapping[str, str] = field(default_factory=dict)
    """How a word that is all in capitals writes the letters that cannot be told from it again."""
    folded_letters: Mapping[str, str] = field(default_factory=dict)
    """The characters that systems see otherwise than `blockseg.spelling.fold` has them."""
    spelled_out: Mapping[str, str] = field(default_factory=dict)
    """What people write for a letter that their keyboard lacks, besides leaving its accent off."""
    respellings: Mapping[str, str] = field(default_factory=dict)
    """Letters that people write for others in any word, with those others."""
    linking_letters: tuple[str, ...] = ()
    """What may stand between the parts of a compound, in a language that freely writes new ones as one word."""
    word_signs: str = ""
    """Punctuation that, between letters, is part of a word's spelling, as the apostrophe is everywhere."""
    has_optional_marks: bool = False
    """Vowel marks may be written or left out, and word lists leave them out."""
    elides: bool = False
    """A word that loses its last vowel joins the next with an apostrophe, so that no list can hold all such pairs."""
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
        if self.folded_letters:
            text = _replaced(unicodedata.normalize("NFC", text), self.folded_letters)
        return fold(text)

    def upper(self, text: str) -> str:
        return _replaced(_replaced(text, self.lost_in_capitals), self.capitals).upper()

    def capitalized(self, text: str) -> str:
        return _replaced(text[:1], self.capitals).upper() + text[1:]

    def readings(self, written: str) -> Iterator[str]:
        """Other folded words, any of which would make the token right: `straße` for `STRASSE`, `ami` for `l'ami`."""
        if self.lost_in_capitals and written.isupper():
            word = self.fold(written)
            for letter, capitals in self.lost_in_capitals.items():
                plain = self.fold(capitals)
                places = (place for place in range(len(word)) if word.startswith(plain, place))
                yield from (word[:place] + letter + word[place + len(plain) :] for place in places)
        if self.has_optional_marks and not written.isalpha():
            yield "".join(letter for letter in self.fold(written) if unicodedata.category(letter) != "Mn")
        if self.elides and (host := host_of(self.fold(written))):
            yield host

    def for_format_1(self) -> "Language":
        """Models of format 1 were trained on wordfreq's keys and Unicode's case, and give their results only so."""
        later = {"respell", "lost_in_capitals", "folded_letters", "word_signs", "has_optional_marks", "elides"}
        defaults = Language()
        return replace(self, **{name: getattr(defaults, name) for name in later})

    def without_possessive(self, word: str) -> str:
        return word.removesuffix(self.possessive)


def _replaced(text: str, letters: Mapping[str, str]) -> str:
    for letter, other in letters.items():
        text = text.replace(letter, other)
    return text
