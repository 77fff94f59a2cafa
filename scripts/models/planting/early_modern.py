"""The running text that fits the ranker of `en-historical`: old books, modern text made old, and text that stays."""

import random
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from english_text import FOREIGN_LANGUAGES, REGISTERS, EnglishText, latin_lines, quoting, sample_lines
from inputs import Inputs

from blockseg.languages import ENGLISH
from blockseg.lexicon import Lexicon
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus, Labelled
from combine.text.examples import Example, Examples
from combine.training.planting.errors import Listed
from combine.training.planting.recipes import Materials
from combine.training.planting.sentences import Source, Style
from planting.lookalikes import Names

BOOKS = ("historical/folio.train.norm", "historical/kjv.train.norm")
STRETCHES = 8
"""Each book is cut into this many, and every other one fits the forests. Long ones keep names and rare words apart."""
AGED_WORDS, MODERN_WORDS = 35_000, 60_000
"""For each register."""
NAMED_WORDS = 20_000
AGED_REGISTERS = ("novels", "everyday", "wikipedia")
LATIN_LINES, FOREIGN_LINES, QUOTED_PHRASES = 900, 60, 500
OLD_VERB_SHARE, CAPITALIZED_SHARE = 0.5, 0.3
NOUN = re.compile(r"(?:(?<=\bthe )|(?<=\bof )|(?<=\band ))[a-z]{4,}\b(?=[,.;:]| (?:of|and|or|in|is)\b)")

# A pattern, its old spelling, and the chance that a printer uses it, in this order. V is a vowel and C a consonant.
HABITS = [
    (r"^u", "v", 0.95),
    (r"(?<=.)v", "u", 0.95),
    (r"j", "i", 0.95),
    (r"(?<=..C)y$", "ie", 0.35),
    (r"(?<=..[aeu])l$", "ll", 0.6),
    (r"(?<=..)ness$", "nes", 0.15),
    (r"(?<=..)ic$", "icke", 0.8),
    (r"(?<=C[aeiou])([bdgmnprt])$", r"\1\1e", 0.15),
    (r"(VV[dfklmnpr]|V[lnr][dfkmnp]|ck|ss|ow|^C+[eo])$", r"\1e", 0.35),
    (r"(VV[dfklmnpr]|V[lnr][dfkmnp]|ck)s$", r"\1es", 0.5),
    (r"(?<=V)i(?=C)", "y", 0.2),
    (r"(?<=C)i(?=Ce)", "y", 0.04),
    (r"ou(?=[dnrt])", "ow", 0.06),
    (r"ea(?=[rcvu])|ie(?=[fvu])", "ee", 0.1),
    (r"(?<=C)a(?=n[cdgt])", "au", 0.05),
    (r"^e(?=[nm]C)", "i", 0.15),
    (r"ll$", "l", 0.04),
    (r"(?<=[kp])ed$|(?<=[sc]h)ed$", "t", 0.15),
    (r"^w", "vv", 0.01),
    (r"(?<=V[uv])es$", "s", 0.1),
    (r"(?<=..)(Vs|Cs|ch|dg|Vz|V[lmnr])e$", r"\1", 0.08),
    (r"(?<=V)([bdfglmnprt])\1(?=V)", r"\1", 0.08),
    (r"(?<=V)([dlnprt])(?=V.)", r"\1\1", 0.03),
    (r"(?<=..C)y$", "ey", 0.06),
    (r"(?<=..C)e(?=[nr](ed|eth|ing)$)|(?<=..C)e(?=(ness|ly|ful|some)$)", "", 0.3),
    (r"^(her|our|your|their)s$", r"\1's", 0.3),
]
LETTER_CLASSES = {"V": "[aeiou]", "C": "[bcdfghjklmnpqrstvwz]"}
PATTERNS = [
    (re.compile(re.sub("[VC]", lambda found: LETTER_CLASSES[found[0]], pattern)), old, chance)
    for pattern, old, chance in HABITS
]
ALIKE = [
    *(("e", "i"), ("o", "u"), ("ea", "e"), ("ee", "ie"), ("oa", "o"), ("ai", "ei"), ("er", "ar"), ("oi", "oy")),
    *(("eu", "ew"), ("c", "s"), ("s", "z"), ("c", "ck"), ("ph", "f"), ("ti", "ci"), ("le", "el"), ("ll", "l")),
]
"""Letters that stood for each other."""
RAISED = str.maketrans("acdehiortu", "ᵃᶜᵈᵉʰⁱᵒʳᵗᵘ")
# What a scribe keeps of a word on the line, and what he raises.
ABBREVIATIONS = {
    "the": ("y", "e"),
    "that": ("y", "t"),
    "thou": ("y", "u"),
    "with": ("w", "th"),
    "which": ("w", "ch"),
    "our": ("o", "r"),
    "your": ("yo", "r"),
    "sir": ("s", "r"),
}


def aged(word: str, rng: random.Random) -> str:
    for pattern, old, chance in PATTERNS:
        if rng.random() < chance:
            word = pattern.sub(old, word)
    return word


def respelled(word: str, rng: random.Random) -> str:
    """With one or two letters changed in ways that `aged` does not have, since each printer had some of his own."""
    for _ in range(rng.choice([1, 1, 2])):
        swaps = [(old, new) for pair in ALIKE for old, new in (pair, pair[::-1]) if old in word]
        if swaps:
            old, new = rng.choice(swaps)
            place = rng.choice([found.start() for found in re.finditer(old, word)])
            word = word[:place] + new + word[place + len(old) :]
    return word


def printed(word: str, rng: random.Random) -> str:
    """As type or a damaged page may show it: with a long s, a stroke for a nasal, a thorn, an accent, or a gap."""
    if word in ABBREVIATIONS and rng.random() < 0.7:
        low, raised = ABBREVIATIONS[word]
        return low + raised.translate(RAISED)
    place = rng.randrange(len(word))
    stroke = re.sub(r"([aeiou])[mn](?![aeiou])", "\\1\u0304", word, count=1)
    gap = f"{word[:place]}•{word[place + 1 :]}" if len(word) > 4 else word
    # Black letter has one sort for a double e or o, with an accent.
    accented = word.replace("ee", "ée").replace("oo", "óo")
    forms = [re.sub(r"s\B", "ſ", word), stroke, stroke, gap, re.sub("^th", "þ", word), accented, accented]
    return unicodedata.normalize("NFC", rng.choice(forms))


class OldBooks:
    """The labelled books, of which the lexicon may count all, but the forests must meet their part as new text."""

    def __init__(self, inputs: Inputs) -> None:
        self.seen: list[list[Labelled]] = []
        self.held_back: list[list[Labelled]] = []
        for book in BOOKS:
            sentences = read_corpus(inputs.data(book)).sentences
            for number, sentence in enumerate(sentences):
                is_held_back = number * STRETCHES // len(sentences) % 2
                (self.held_back if is_held_back else self.seen).append(_with_days_merged(sentence))


def _with_days_merged(sentence: list[Labelled]) -> list[Labelled]:
    """The modern edition has `to-day` with a hyphen, which the labels take for two words that stay."""
    merged, words = sentence.copy(), [answers[0].lower() for _, answers in sentence]
    for at, (first, second) in enumerate(pairwise(words)):
        if first == "to" and second in ("day", "night", "morrow") and second not in words[max(at - 2, 0) : at]:
            merged[at : at + 2] = (
                Labelled(sentence[at].token, (first + second,)),
                Labelled(sentence[at + 1].token, ("",)),
            )
    return merged


def modern_side(sentences: Sequence[Sequence[Labelled]]) -> list[list[str]]:
    return [[word for _, answers in sentence for word in answers[0].split()] for sentence in sentences]


@dataclass(frozen=True)
class EarlyModernPlanting:
    text: EnglishText
    books: OldBooks
    names: Sequence[str]

    def __call__(self, materials: Materials) -> list[Example]:
        rng, lexicon = materials.rng, materials.resources.lexicon
        clean = Style(title_cased=0.02, upper_cased=0.01, fragments=0.05)
        listed = Listed((token, word) for token, word, _ in materials.examples.pairs() if token != word)
        sources = [Source(listed, 0.15, by_length=False), Source(aged, 1.5, by_length=False)]
        marks = Source(lambda word, rng: printed(rng.choice([word, aged(word, rng)]), rng), 0.15, by_length=False)
        old = replace(clean, sources=sources, split=0.05, capitalized_factor=1.0)
        styles = [(0.65, old), (0.35, replace(old, sources=[marks, *sources]))]

        planted = Examples.of([Corpus("books", self.books.held_back, has_breaks=True)], ENGLISH).sentences
        for register in AGED_REGISTERS:
            lines = sample_lines(self.text.held_back(register), AGED_WORDS, rng)
            lines = (with_capitals(with_old_grammar(line, lexicon, rng), rng) for line in lines)
            planted += materials.planted(lines, styles)
        modern = [line for one in REGISTERS for line in sample_lines(self.text.held_back(one), MODERN_WORDS, rng)]
        foreign = [line for lang in FOREIGN_LANGUAGES for line in rng.sample(self.text.foreign(lang), FOREIGN_LINES)]
        lines = latin_lines(self.text.latin_words, LATIN_LINES, lexicon, rng)
        latin = [rng.choice([line, _with_old_letters(line)]) for line in lines]
        quotes = (quoting(rng.choice(modern), rng.choice(latin), rng) for _ in range(QUOTED_PHRASES))
        # Old books are full of names and of terms for herbs and trades, which stay amid old spellings.
        names = Names(self.names)
        for line in sample_lines(self.text.held_back("wikipedia"), NAMED_WORDS, rng):
            planted += materials.planted([names.in_prose(line, rng)], [(1.0, replace(old, capitalized_factor=0.3))])
        return [*planted, *materials.planted([*modern, *foreign, *latin, *quotes], [(1.0, clean)])]


def with_capitals(line: str, rng: random.Random) -> str:
    """Printers gave many nouns a capital, so that a capital is no sign of a name."""
    return NOUN.sub(lambda noun: noun[0].title(), line) if rng.random() < CAPITALIZED_SHARE else line


def _with_old_letters(line: str) -> str:
    return re.sub(r"\bu", "v", re.sub(r"\Bv", "u", line))


def with_old_grammar(line: str, words: Lexicon, rng: random.Random) -> str:
    """`he walks` becomes `he walketh`, and `you walk` becomes `thou walkest`, so that such forms are seen to stay."""

    def inflected(match: re.Match[str]) -> str:
        subject, verb = match.groups()
        forms = [form for form in _old_forms(subject.lower(), verb) if form in words]
        return f"{re.sub('^you', 'thou', subject)} {forms[0]}" if forms and rng.random() < OLD_VERB_SHARE else match[0]

    line = re.sub(r"\b([Hh]e|[Ss]he|[Ii]t|that|who|which|you) ([a-z]{3,})\b", inflected, line)
    return re.sub(r"\byou\b", "thee", re.sub(r"\byour\b", "thy", line)) if rng.random() < OLD_VERB_SHARE else line


def _old_forms(subject: str, verb: str) -> Iterator[str]:
    if subject == "you":
        yield from (f"{verb.removesuffix('e')}est", f"{verb}st")
    elif verb.endswith("s"):
        yield f"{verb[:-1].removesuffix('e')}eth"
