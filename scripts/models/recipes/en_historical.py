"""The recipe of `en-historical`: Early Modern English, as printed from about 1500 to 1700."""

import random
from collections.abc import Mapping
from itertools import chain

import long_lists
from dictionary import english_words, rare_words
from english_pairs import EnglishPairs
from english_text import CORPORA, NETWORK, EnglishText
from inputs import Inputs
from planting.early_modern import BOOKS, EarlyModernPlanting, OldBooks, modern_side, printed

from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, NAME, RARE, UNKNOWN, Entry
from blockseg.system import Pair
from combine.formats.lists.pairs import read_corpus
from combine.text.casing import LARGE_INITIAL
from combine.text.corpus import Corpus, Labelled, StandardText
from combine.training.config import configure
from combine.training.recipe import Recipe
from combine.training.vocabulary import general_entries

SOURCES = [
    "en-historical",
    "latin-words.txt",
    "en/informal-words.txt",  # part of the English word list
    "en/pairs",  # they only choose the lines that the network of `en` reads
]
DATA = [
    *CORPORA,  # the network, the word counts, modern text to make old, and text that must stay
    *BOOKS,  # they fit the forests, and their modern side weighs on the words' priors
]
# Log priors. An old form of a verb gets that of the form in -ing, less the discount.
ARCHAIC_PRIOR, RAREST_OLD_VERB, COMMON_OLD_VERB, OLD_VERB_DISCOUNT = -14.0, -15.5, -12.0, 3.0


def recipe(inputs: Inputs) -> Recipe:
    books, text = OldBooks(inputs), EnglishText(inputs, EnglishPairs(inputs, english_words(inputs)))
    names = long_lists.names(inputs)
    seen = modern_side(books.seen)
    general = early_modern_words(inputs, seen + modern_side(books.held_back))
    tokens = early_modern_tokens(inputs, general)
    merges = [pair for pair in tokens if " " in pair.token]
    lists = {"names": "names.txt", "word_classes": "word-classes.txt", "standard_spellings": "archaic-words.txt"}
    settings = {"historical": lists, "network": NETWORK}
    return Recipe(
        [Corpus("model-labelled spellings", [[pair for pair in tokens if " " not in pair.token]], has_breaks=False)],
        "en",
        # The names of the lists count from the folder of this path.
        configure(["mt", "historical"], settings, inputs.source("en-historical/config")),
        general,
        # No system reads two tokens at once.
        for_memory_only=[Pair(token.lower(), answers[0].lower()) for token, answers in merges],
        lists_teach=False,
        planting=EarlyModernPlanting(text, books, names),
        general_without_planted=early_modern_words(inputs, seen),
        # The network is that of `en`: with the same text and settings, the cache holds one for both.
        network_text=text.seen_lines,
        # The counts of word forms also take in the old books.
        context_text=lambda: chain(text.seen_lines(), map(" ".join, seen)),
        own_word_models=False,
        foreign_words=text.latin_words,
        rare_words=rare_words(inputs, general),
        long_lists={"words": long_lists.words(inputs), "names": names},
        # `to day` becomes `today`, and the `WHen` after a large initial `When`.
        policy={"merges": True, "strips_accents": True, "case_rules": {LARGE_INITIAL: ("title", 0.9)}},
    )


def old_inflections(inputs: Inputs, general: Mapping[str, Entry]) -> dict[str, float]:
    """`walketh`, `walkest`, `walk'd`, `walk'st` and `knewest`, which no list has for every verb, with their priors."""
    forms: dict[str, float] = {}
    for word, entry in general.items():
        stem = word.removesuffix("ing")
        is_verb = stem != word and len(stem) > 2 and any(stem + ending in general for ending in ("s", "es", "ed"))
        if is_verb and entry.kind & LISTED and entry.prior > RAREST_OLD_VERB:
            endings = ["eth", "est"]
            # After a silent e, editors write the ending out.
            if f"{stem}ed" in general and (stem in general or f"{stem}e" not in general):
                endings += ["'d"] if entry.prior < COMMON_OLD_VERB else ["'d", "'st", "edst"]
            forms |= dict.fromkeys((stem + ending for ending in endings), entry.prior - OLD_VERB_DISCOUNT)
    for word in inputs.words("en-historical/past-forms.txt"):
        forms[f"{word.removesuffix('e')}est"] = ARCHAIC_PRIOR
    return forms


def early_modern_words(inputs: Inputs, sentences: list[list[str]]) -> dict[str, Entry]:
    """Today's words, archaic ones, and those of the editors' `sentences`, whose counts weigh on the priors."""
    general = general_entries("en", [], StandardText(sentences), None)
    added = [(word, prior, LISTED) for word, prior in old_inflections(inputs, general).items()]
    for name, kind in (("archaic-words.txt", LISTED), ("names.txt", LISTED + NAME)):
        words = inputs.words(f"en-historical/{name}")
        added += [(word, ARCHAIC_PRIOR, kind) for word in words]
    for word, prior, kind in added:
        known = general.get(word.lower(), Entry(word, UNKNOWN, kind))
        general[word.lower()] = Entry(known.written, max(known.prior, prior), known.kind & ~RARE | LISTED)
    return general


def early_modern_tokens(inputs: Inputs, general: Mapping[str, Entry]) -> list[Labelled]:
    """The model-labelled pairs, with damaged words, and with modern ones that show when to leave a token alone."""
    rng, pairs = random.Random(0), read_corpus(inputs.source("en-historical/pairs.tsv")).tokens
    old = {token.lower() for token, _ in pairs}
    rare = [word for word, entry in general.items() if entry.kind & RARE and word.isalpha()]
    unlisted = [word.title() for word in ENGLISH.pronunciations() if word.isalpha() and word not in general]
    unlisted = [rng.choice([word, word, f"{word}'s", word[:4].upper()]) for word in rng.sample(unlisted, 900)]
    modern = [word for word in rng.sample(rare, 500) + unlisted if word.lower() not in old]
    common = [word for word, entry in general.items() if entry.kind & LISTED and entry.prior > -11 and word.isalpha()]
    damaged = [(printed(word, rng), word) for word in rng.sample(common, 900)]
    damaged += [(printed(token, rng), answers[0]) for token, answers in rng.sample(pairs, 300)]
    pairs += [Labelled(token, (word,)) for token, word in damaged if not token.isascii()]
    tokens = [
        Labelled(t.capitalize(), (a[0].capitalize(),)) if rng.random() < 0.25 else Labelled(t, a) for t, a in pairs
    ]
    tokens += [Labelled(word, (word,)) for word in modern]
    rng.shuffle(tokens)
    return tokens
