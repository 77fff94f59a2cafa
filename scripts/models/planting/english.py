"""The planted text that fits the ranker of `en`: which registers, in which styles, and how much of each."""

import random
import re
import string
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product

from english_text import (
    DOCUMENT_REGISTERS,
    FOREIGN_LANGUAGES,
    EnglishText,
    has_any,
    latin_lines,
    quoting,
    sample_lines,
    stretch,
)
from rapidfuzz.distance import OSA

from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, NAME, RARE, Lexicon
from blockseg.system import Misspeller, Pair
from combine.text.corpus import Corpus
from combine.text.examples import Example, Examples
from combine.training.planting.errors import Listed, Observed, drop_marks, flood, slip
from combine.training.planting.recipes import Materials
from combine.training.planting.sentences import Source, Style
from planting.by_ear import ByEar
from planting.lookalikes import Names, before_code, has_thing, quantities, with_code, with_product, with_term

# For each register, the shares of its lines that stay clean, get a slip, or are written as by a learner, a child or a
# sender of messages.
SHARES = {
    "everyday": (0.2, 0.12, 0.28, 0.32, 0.08),
    "dialogue": (0.4, 0.1, 0.1, 0.15, 0.25),
    "chat": (0.3, 0.1, 0.1, 0.05, 0.45),
    "novels": (0.76, 0.05, 0.03, 0.16, 0.0),
    "wikipedia": (0.8, 0.08, 0.09, 0.0, 0.03),
    "expository": (0.7, 0.06, 0.22, 0.0, 0.02),
    "science": (0.88, 0.1, 0.02, 0.0, 0.0),
    "software": (0.84, 0.14, 0.02, 0.0, 0.0),
}
EDITED = ("novels", "wikipedia", "expository", "science", "software")
"""In these, a slip is seldom another word."""
WORDS_A_REGISTER = 230_000
FOREIGN_LINES, QUOTED_PHRASES, HEADINGS, LINES_WITH_VARIABLES = 300, 1200, 2500, 2600
"""FOREIGN_LINES counts for each language."""
LINES_WITH_DIGITS, SHORT_MESSAGES = 5000, 7000
MESSAGES_WITH_SIGNS, LINES_WITH_APOSTROPHES = 500, 1500
QUANTITIES, PRODUCTS, LINES_WITH_NAMES, LINES_WITH_PEOPLE, MISTYPED_NAMES = 2000, 2000, 2500, 3000, 1500
LINES_WITH_CODE, LINES_WITH_TERMS, COMMON_PRIOR, LONGEST_BRAND = 1200, 3000, -12.0, 5
MISTYPED_NAME = re.compile(r"[a-z] [A-Z][a-z]{4,} [A-Z]")
DECORATIONS = ("{}", "{}", "{}", "{} :)", "{} <3", "{}!!", "{} ...", "({})", "*{}*", "> {}", "{} [edit]", "{} xx")
OBJECT = re.compile(r"(?<= )(?:him|them|me)\b")
MODEL = re.compile(r"\b[a-z]\d\b")
PRONOUN_PAIR = re.compile(r"\b(?:[Yy]ou and|and you)\b")
COUNT = re.compile(
    r"(?<= )(?:two|three|four|five|six|ten|several|many|\d\d?)(?= [a-z])"
    r"|(?<=ed )(?:the|some|these)(?= (?:people|men|women|children|[a-z]+[^su\W]s)\b)"
)
"""Edited text spells small numbers out, so it has few of the digits that messages use for words."""
MOSTLY_CHANGED = 0.5
"""Unedited chat cannot show that a token stays if the labelled messages change it more often than this."""
VARIABLE = re.compile(r"(?<![\w'’.-])[b-z](?![\w'’-])")
ACRONYM_OR_NAME = re.compile(r"\b(?:[A-Z]{2,4}|[A-Z][a-z]{2,8})\b")
PLACE_FOR_A_TERM = re.compile(r"(?:(?<=\bthe )|(?<=\bmy )|(?<=\ba ))[a-z]{4,}\b|(?<=[a-z] )[A-Z][a-zA-Z]+\b")
COMMON_CONTRACTION = -9.0
"""A log frequency."""
JARGON_SHARE = 0.15
AMERICAN = {"our": "or", "is": "iz", "ys": "yz", "tre": "ter", "ell": "el", "ence": "ense", "aem": "em"}
"""The American letters for each British spelling."""
DROPPED_G = re.compile(r"in['’](?!\w)")
"""Novels and transcripts write `goin'`, which is no example of what should stay."""
STOCK_NAME = re.compile(r"\b(?:Tom|Mary)\b")
"""Half of the everyday sentences are about these two."""


class Jargon:
    """Messages are full of acronyms and names in lower case that no list has, and the corpus of chat has few."""

    def __init__(self, prose: Sequence[str], lexicon: Lexicon, changed: Container[str], asides: Sequence[str]) -> None:
        capitalized = {word.lower() for line in prose for word in ACRONYM_OR_NAME.findall(line)}
        terms = sorted(word for word in capitalized if not lexicon.is_standard(word) and word not in changed)
        self._acronyms = [word for word in terms if len(word) <= 4]
        self._names = [word for word in terms if len(word) > 4]
        self._asides = [word for word in asides if word.isalpha() and len(word) <= 5]

    def __call__(self, line: str, rng: random.Random) -> str:
        def term(match: re.Match[str]) -> str:
            return rng.choice(rng.choice([self._acronyms, self._names])) if rng.random() < JARGON_SHARE else match[0]

        line = PLACE_FOR_A_TERM.sub(term, line)
        if rng.random() < JARGON_SHARE:
            aside = rng.choice(self._asides)
            return rng.choice([f"{aside} {line}", f"{line.rstrip('.')} {aside}"])
        return line


def _with_other_variables(line: str, rng: random.Random) -> str:
    """A few words or many around one of the line's variables, which become letters that messages use for words."""
    words = line.split()
    middle = rng.choice([at for at, word in enumerate(words) if VARIABLE.search(word)] or [0])
    reach = rng.choice([3, 5, 12])
    text = " ".join(words[max(middle - rng.randint(1, reach), 0) : middle + rng.randint(2, reach)])
    text = VARIABLE.sub(lambda _: rng.choice("bcdkmnnrrsuuuvwy"), text)
    return f"{text[0].upper()}{text[1:].rstrip('.,;:')}."


def _with_ampersand(line: str, rng: random.Random) -> str:
    """A few words of a message in which a shortening stands among signs, as a variable does in a formula."""
    words = line[next(PRONOUN_PAIR.finditer(line)).start() :].split()[: rng.randint(3, 7)]
    return rng.choice(DECORATIONS).format(" ".join(words).replace("and", "&", 1).rstrip("."))


def _is_rare(word: str, lexicon: Lexicon) -> bool:
    """No everyday word in lower case."""
    return lexicon.kind(word) & (LISTED | NAME | RARE) != LISTED


def _is_near_a_common_word(word: str, lexicon: Lexicon) -> bool:
    return any(lexicon.log_prior(lexicon.words[index]) > COMMON_PRIOR for index, _ in lexicon.edit_index.near(word, 1))


def _british(line: str, lexicon: Lexicon) -> str:
    """The line in British spelling, which the mostly American prose seldom shows."""

    def respelled(match: re.Match[str]) -> str:
        forms = (match[0].replace(american, british) for british, american in AMERICAN.items())
        return next((form for form in forms if form != match[0] and lexicon.kind(form) & LISTED), match[0])

    return re.sub(r"\b[a-z]{5,}\b", respelled, line)


def drop_g(word: str, rng: random.Random) -> str:
    """The network knows `goin'` from novels, so the forest must learn that it changes however well it fits."""
    return f"{word[:-1]}'" if word.endswith("ing") and len(word) > len("sing") else word


def add_apostrophe(lexicon: Lexicon, word: str, rng: random.Random) -> str:
    """A word is written as the contraction that has its letters, as `were` is in `we're`."""
    forms = (f"{word[:cut]}'{word[cut:]}" for cut in range(max(len(word) - 2, 1), len(word)))
    return next((form for form in forms if lexicon.log_frequency(form) > COMMON_CONTRACTION), word)


def near(misspell: Misspeller, most_edits: int) -> Misspeller:
    """The systems have learned from messages too, but a learner neither writes digits nor leaves out half a word."""

    def draw(word: str, rng: random.Random) -> str:
        token = misspell(word, rng)
        return token if token.isalpha() and OSA.distance(token, word) <= min(most_edits, len(word) // 3) else word

    return draw


@dataclass(frozen=True)
class EnglishPlanting:
    text: EnglishText
    messages: Sequence[Corpus]
    pupils: Sequence[Corpus]
    learners: Corpus
    misspellings: Sequence[Pair]
    typos: Corpus
    informal_words: Sequence[str]
    names: Sequence[str]
    terms: Sequence[str]

    def __call__(self, materials: Materials) -> list[Example]:
        rng, lexicon = materials.rng, materials.resources.lexicon
        styles = clean, typed, *_, message = english_styles(
            materials,
            messages=self.messages,
            pupils=self.pupils,
            learners=self.learners,
            misspellings=self.misspellings,
            typos=self.typos,
        )
        names = [word.title() for word in ENGLISH.pronunciations() if word.isalpha() and word not in lexicon]
        names += [lexicon.written(word) for word in lexicon.commonest(20_000) if lexicon.written(word).istitle()]
        lines = {register: self.text.held_back(register) for register in SHARES}
        lines = {register: [line for line in some if not DROPPED_G.search(line)] for register, some in lines.items()}
        informal = self._mostly_changed()
        for register in ("chat", "dialogue"):
            lines[register] = [line for line in lines[register] if not has_any(line, informal)]
        lines["everyday"] = [STOCK_NAME.sub(lambda _: rng.choice(names), line) for line in lines["everyday"]]
        prose = lines["wikipedia"] + lines["expository"]
        jargon = Jargon(prose, lexicon, informal, self.informal_words)
        lines["chat"] = [jargon(line, rng) for line in lines["chat"]]
        for register in ("wikipedia", "expository"):
            lines[register] = [_british(line, lexicon) if rng.random() < 0.5 else line for line in lines[register]]

        lines["software"] = [with_code(line, rng) if rng.random() < 0.4 else line for line in lines["software"]]

        planted: list[Example] = []
        proofread = replace(typed, sources=[*typed.sources[:-1], typed.sources[-1]._replace(rate=0.005)])
        for register, shares in SHARES.items():
            own = (clean, proofread, *styles[2:]) if register in EDITED else styles
            sampled = sample_lines(lines[register], WORDS_A_REGISTER, rng)
            planted += materials.planted(sampled, list(zip(shares, own, strict=True)))
        planted += self._lookalikes(lines, materials, clean, proofread, message)
        foreign = [line for lang in FOREIGN_LANGUAGES for line in rng.sample(self.text.foreign(lang), FOREIGN_LINES)]
        foreign += latin_lines(self.text.latin_words, FOREIGN_LINES, lexicon, rng)
        formulas = [line for line in lines["expository"] if VARIABLE.search(line)]
        # One variable makes the next look like another shortening, so lines with several come more often.
        formulas = rng.choices(
            formulas, [min(len(VARIABLE.findall(line)), 3) for line in formulas], k=LINES_WITH_VARIABLES
        )
        stays = [
            *foreign,
            *(quoting(rng.choice(prose), rng.choice(foreign), rng) for _ in range(QUOTED_PHRASES)),
        ]
        planted += materials.planted(stays, [(1.0, replace(clean, lower_cased=0.1))])
        counts = [line for some in lines.values() for line in some if COUNT.search(line) and len(line) < 140]
        exact = [_with_other_variables(line, rng) for line in formulas]
        exact += [COUNT.sub(lambda _: rng.choice("2244"), line) for line in rng.choices(counts, k=LINES_WITH_DIGITS)]
        planted += materials.planted(exact, [(1.0, Style())])
        # A short message often has one shortening and no other sign of haste.
        short = [line for one in ("everyday", "dialogue", "chat") for line in lines[one] if line.count(" ") < 8]
        texts = [rng.choice(DECORATIONS).format(line.rstrip(".")) for line in rng.sample(short, SHORT_MESSAGES)]
        pairs = [line for some in lines.values() for line in some if PRONOUN_PAIR.search(line)]
        texts += [_with_ampersand(line, rng) for line in rng.choices(pairs, k=MESSAGES_WITH_SIGNS)]
        texting = replace(
            message,
            sources=[Source(drop_g, 0.06, by_length=False)],
            observed_factor=1.3,
            lower_cased=0.8,
            upper_cased=0.02,
            unpunctuated=0.1,
        )
        planted += materials.planted(texts, [(1.0, texting)])
        # An apostrophe too many is a common slip even in careful writing.
        apostrophes = partial(add_apostrophe, lexicon)
        possessive = [line for some in lines.values() for line in some if " its " in line and len(line) < 120]
        slipping = Style([Source(apostrophes, 0.4, by_length=False)])
        planted += materials.planted(rng.choices(possessive, k=LINES_WITH_APOSTROPHES), [(1.0, slipping)])
        # Titles, list items and table cells have little context.
        headings = [
            stretch(line, rng.randint(1, 7), rng) for line in rng.choices(prose + lines["everyday"], k=HEADINGS)
        ]
        hasty = replace(typed, sources=[source._replace(rate=8 * source.rate) for source in typed.sources])
        planted += materials.planted(headings, [(0.5, replace(one, title_cased=0.4)) for one in (clean, hasty)])
        return planted

    def _lookalikes(
        self, lines: Mapping[str, list[str]], materials: Materials, clean: Style, typed: Style, message: Style
    ) -> Iterator[Example]:
        """Names, quantities and products, which stay, and beside them names with slips, which do not."""
        rng, lexicon, memory = materials.rng, materials.resources.lexicon, materials.resources.memory
        listed = [name for name in self.names if memory.holds(name) and _is_rare(name, lexicon)]
        # Those that messages often have for a word are the likeliest to be mistaken, so they make half of these.
        in_messages = [
            name for name in listed if any(one.times and one.standard != name for one in memory.look_up(name))
        ]
        names = Names(self.names, [*listed, *rng.choices(in_messages, k=len(listed))])
        prose = [line for line in sample_lines(lines["wikipedia"], 2 * WORDS_A_REGISTER, rng) if len(line) < 200]
        stays = [names.in_prose(line, rng) for line in rng.choices(prose, k=LINES_WITH_NAMES)]
        people = (names.as_people(line, rng) for line in lines["everyday"] if re.search(r"\b(He|She)\b", line))
        stays += islice(people, LINES_WITH_PEOPLE)
        objects = rng.choices([line for line in lines["everyday"] if OBJECT.search(line)], k=LINES_WITH_PEOPLE // 2)
        stays += [OBJECT.sub(lambda _: f"{names.draw(rng)} {names.draw(rng)}", line, count=1) for line in objects]
        stays += quantities(lines["everyday"] + lines["expository"] + lines["novels"], QUANTITIES, rng)
        terms = [term for term in self.terms if len(term) > 3 and _is_rare(term, lexicon)]
        near_words = [term for term in terms if memory.holds(term) or _is_near_a_common_word(term, lexicon)]
        technical = [line for one in DOCUMENT_REGISTERS for line in sample_lines(lines[one], WORDS_A_REGISTER, rng)]
        technical = rng.choices([line for line in technical if len(line) < 120], k=LINES_WITH_TERMS)
        stays += before_code([*technical, *prose, *lines["everyday"]], LINES_WITH_CODE, rng)
        stays += [with_term(line, rng.choice([terms, near_words]), rng) for line in technical]
        yield from materials.planted(stays, [(1.0, Style(fragments=clean.fragments))])

        brands = [term for term in self.terms if len(term) <= LONGEST_BRAND and _is_rare(term, lexicon)]
        brands += [brand for brand in brands if len(brand) == 2] * 3  # the most like a shortening
        owned = [line for one in ("everyday", "chat") for line in lines[one] if has_thing(line) and len(line) < 100]
        products = (with_product(line, brands, rng) for line in rng.choices(owned, k=PRODUCTS))
        # Half of the models get a code that is also a shortening, since chance seldom gives one.
        codes = [code for code in map("".join, product(string.ascii_lowercase, string.digits)) if memory.holds(code)]
        products = (MODEL.sub(lambda code: rng.choice([code[0], rng.choice(codes)]), line) for line in products)
        yield from materials.planted(products, [(0.7, replace(clean, unpunctuated=0.6)), (0.3, message)])

        with_names = rng.choices([line for line in prose if MISTYPED_NAME.search(line)], k=MISTYPED_NAMES)
        slips = replace(typed, sources=typed.sources[:2], observed=None, run_together=0, capitalized_factor=3)
        yield from materials.planted(with_names, [(1.0, slips)])

    def _mostly_changed(self) -> set[str]:
        outcomes = defaultdict(list)
        for token, answer, _ in Examples.of(self.messages).labels():
            outcomes[token].append(token != answer)
        return {
            token
            for token, changed in outcomes.items()
            if len(changed) > 1 and sum(changed) > MOSTLY_CHANGED * len(changed)
        }


def english_styles(
    materials: Materials,
    *,
    messages: Sequence[Corpus],
    pupils: Sequence[Corpus],
    learners: Corpus,
    misspellings: Sequence[Pair],
    typos: Corpus,
) -> tuple[Style, ...]:
    """In the order of SHARES."""
    crf, phrases, real_words = materials.misspellers["crf"], materials.misspellers["mt"], materials.real_words
    by_ear, common = ByEar(), Listed((pair.token, pair.standard) for pair in misspellings)
    listed = Listed((pair.token, pair.standard) for pair in materials.examples.listed)
    by_learners = Listed((token.lower(), answers[0].lower()) for token, answers in learners.tokens)
    by_pupils, in_messages = Observed(Examples.of(pupils)), Observed(Examples.of(messages))
    clean = Style(title_cased=0.01, upper_cased=0.005, lower_cased=0.04, unpunctuated=0.04, fragments=0.1)
    by_typists = Listed((token, answer) for token, answer, _ in Examples.of([typos]).labels() if token != answer)
    slips = [Source(slip, 0.02), Source(common, 0.015), Source(by_typists, 0.01), Source(near(phrases, 2), 0.004)]
    slips.append(Source(partial(add_apostrophe, materials.resources.lexicon), 0.06, by_length=False))
    typed = replace(
        clean,
        sources=[*slips, Source(real_words, 0.012, by_length=False)],
        observed=by_pupils,
        observed_factor=0.15,
        run_together=0.006,
        split=0.02,
    )
    learner = Style(
        [
            Source(by_learners, 0.09),
            Source(slip, 0.025),
            Source(by_ear, 0.025),
            Source(near(crf, 2), 0.02),
            Source(near(phrases, 2), 0.02),
            Source(real_words, 0.012, by_length=False),
        ],
        by_pupils,
        observed_factor=0.15,
        run_together=0.003,
        split=0.02,
        capitalized_factor=0.7,
        lower_cased=0.05,
    )
    child = Style(
        [
            Source(near(listed, 3), 0.04),
            Source(by_ear, 0.06),
            Source(near(crf, 3), 0.05),
            Source(near(phrases, 3), 0.05),
            Source(slip, 0.025),
            Source(real_words, 0.025, by_length=False),
        ],
        by_pupils,
        observed_factor=0.5,
        run_together=0.002,
        split=0.06,
        lower_cased=0.1,
        unpunctuated=0.45,
    )
    message = Style(
        [
            Source(listed, 0.012),
            Source(slip, 0.01),
            Source(crf, 0.004),
            Source(phrases, 0.004),
            Source(flood, 0.005, by_length=False),
            Source(drop_g, 0.04, by_length=False),
            Source(drop_marks, 0.25, by_length=False),
            Source(real_words, 0.002, by_length=False),
        ],
        in_messages,
        observed_factor=0.6,
        run_together=0.002,
        split=0.005,
        lower_cased=0.5,
        upper_cased=0.08,
        unpunctuated=0.35,
    )
    return clean, typed, learner, child, message
