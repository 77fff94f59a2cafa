"""Rebuild the English word list and the built-in models.

    python scripts/models/build.py DATA [--only en|en-historical|de|es|nl] [--keep-network] [--scowl FOLDER]

DATA is the folder of public data. It only fits numbers (the network, word counts and the forests): no sentence or
labelled pair of it enters a model.
"""

import argparse
import logging
import random
import re
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.resources import files
from itertools import chain, islice
from pathlib import Path

from build_lexicon import build_lexicon, rare_words
from english_text import EnglishText, latin_words
from message_models import LANGUAGES, message_model
from planting.early_modern import EarlyModernPlanting, OldBooks, modern_side, printed
from planting.english import AMERICAN, EnglishPlanting
from sources import SOURCES, listed_pairs, marked_sentences

from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, NAME, RARE, UNKNOWN, Entry
from blockseg.modelfiles import write_json
from blockseg.system import Pair
from combine.context.confusions import read_confusions
from combine.context.network.distil import distil_network
from combine.formats.lists.pairs import read_corpus
from combine.model.layout import TABLES
from combine.model.manifest import is_model, read_manifest, write_manifest
from combine.model.opened import BUILTIN_FOLDER, Model
from combine.rank.learned.features import context_schema, word_schema
from combine.rank.learned.forest import TRIAGE, open_forest, trees_file
from combine.rank.learned.sites import SiteFinder
from combine.rank.learned.triage import fit_triage
from combine.run.atomic import replace_directory
from combine.text.casing import LARGE_INITIAL
from combine.text.corpus import Corpus, Labelled, StandardText
from combine.text.examples import Examples
from combine.text.tokenizer import Tokenizer
from combine.training.config import configure
from combine.training.garbage import rare_collections
from combine.training.planting.recipes import Materials
from combine.training.recipe import Recipe
from combine.training.stages import build
from combine.training.vocabulary import general_entries

MISSPELLINGS_TAUGHT = 2500
LONGEST_CONFUSED_WORD = 4
"""Up to this length, a word is often written for a rarer one: `your` for `you're`."""
NETWORK = {"minutes": 120.0, "epochs": 5, "words": 48_000, "hidden": [320, 192]}
DRAFT_POSITIONS, DRAFT_LINE_STEP = 7_000_000, 10
"""The draft network learns from so many positions, in every tenth line of the text."""
# Log priors. An old form of a verb gets that of the form in -ing, less the discount.
ARCHAIC_PRIOR, RAREST_OLD_VERB, COMMON_OLD_VERB, OLD_VERB_DISCOUNT = -14.0, -15.5, -12.0, 3.0


def codespell_pairs(words: Mapping[str, Entry]) -> Iterator[Pair]:
    """codespell's misspellings of words in the lexicon."""
    for line in (files("codespell_lib") / "data" / "dictionary.txt").read_text(encoding="utf-8").lower().splitlines():
        token, _, answers = line.partition("->")
        for answer in map(str.strip, answers.split(",")):
            if re.fullmatch(r"[a-z']+", token) and token not in words and all(w in words for w in answer.split(" ")):
                yield Pair(token, answer)


def with_right_words_kept(corpus: Corpus, words: Mapping[str, Entry]) -> Corpus:
    """The labels of the tweets make British spellings American, and turn a commoner variant of a slur into the slur."""

    def relabelled(token: str, answers: tuple[str, ...]) -> Labelled:
        word, answer = token.lower(), answers[0].lower()
        if word not in words or answer not in words:
            return Labelled(token, answers)
        is_british = any(word.replace(*change) == answer for change in AMERICAN.items())
        is_commoner = len(word) > LONGEST_CONFUSED_WORD and words[word].prior > words[answer].prior
        return Labelled(token, (token,) if is_british or (is_commoner and words[word].kind == LISTED) else answers)

    return replace(corpus, sentences=[[relabelled(*one) for one in sentence] for sentence in corpus.sentences])


def english(data: Path, scowl: Path) -> Recipe:
    general = general_entries("en", [], StandardText(), None)
    pairs = listed_pairs("en")
    misspellings = list(codespell_pairs(general))
    common = [pair for pair in misspellings if pair.standard in general and general[pair.standard].prior > -11.5]
    taught = [Labelled(token, (answer,)) for token, answer, _ in random.Random(0).sample(common, MISSPELLINGS_TAUGHT)]
    known = {(token, answers[0]) for token, answers in pairs + taught}
    learners = read_corpus(data / "student" / "toefl.train.tsv")
    tweets = with_right_words_kept(read_corpus(data / "social" / "en.train.norm"), general)
    sentences = {path.stem: marked_sentences(path) for path in sorted((SOURCES / "en" / "sentences").iterdir())}
    non_words = {pair.token for pair in misspellings}.union(token for token, _ in pairs if token not in general)
    text = EnglishText(data, non_words)
    messages = [sentences["messages"], sentences["forums"], tweets]
    pupils = [sentences["pupils"], sentences["children"]]
    return Recipe(
        [
            Corpus("model-labelled pairs", [pairs], has_breaks=False),
            Corpus("codespell", [taught], has_breaks=False),
            *sentences.values(),
        ],
        "en",
        configure(["mt", "crf", "spell", "gestalt", "rewrite"], {"network": NETWORK}, None),
        general,
        context_text=text.seen_lines,
        planting=EnglishPlanting(text, messages, pupils, learners, misspellings),
        default_systems=["mt", "crf", "spell"],
        for_weights_only=[tweets, learners],
        foreign_words=latin_words(),
        rare_words=rare_words(scowl, general),
        for_memory_only=[pair for pair in misspellings if (pair.token, pair.standard) not in known],
        lists_teach=False,
        policy={
            "depth": 4,
            "passes_plain_words": True,
            "unknown_words_change": False,
            "strips_accents": False,
            "names_stay": True,
            "least_for_numbers": 0.75,
            "never_written": (SOURCES / "en" / "slurs.txt").read_text(encoding="utf-8").split(),
            "case_rules": {},
        },
        own_word_models=False,
    )


def old_inflections(general: Mapping[str, Entry]) -> dict[str, float]:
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
    for word in (SOURCES / "en-historical" / "past-forms.txt").read_text(encoding="utf-8").split():
        forms[f"{word.removesuffix('e')}est"] = ARCHAIC_PRIOR
    return forms


def early_modern_words(sentences: list[list[str]]) -> dict[str, Entry]:
    """Today's words, archaic ones, and those of the editors' `sentences`, whose counts weigh on the priors."""
    general = general_entries("en", [], StandardText(sentences), None)
    added = [(word, prior, LISTED) for word, prior in old_inflections(general).items()]
    for name, kind in (("archaic-words.txt", LISTED), ("names.txt", LISTED + NAME)):
        words = (SOURCES / "en-historical" / name).read_text(encoding="utf-8").split()
        added += [(word, ARCHAIC_PRIOR, kind) for word in words]
    for word, prior, kind in added:
        known = general.get(word.lower(), Entry(word, UNKNOWN, kind))
        general[word.lower()] = Entry(known.written, max(known.prior, prior), known.kind & ~RARE | LISTED)
    return general


def early_modern_tokens(general: Mapping[str, Entry]) -> list[Labelled]:
    """The model-labelled pairs, with damaged words, and with modern ones that show when to leave a token alone."""
    rng, pairs = random.Random(0), read_corpus(SOURCES / "en-historical" / "pairs.tsv").tokens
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


def early_modern_english(data: Path, scowl: Path) -> Recipe:
    books, text = OldBooks(data), EnglishText(data, ())
    seen = modern_side(books.seen)
    general = early_modern_words(seen + modern_side(books.held_back))
    tokens = early_modern_tokens(general)
    merges = [pair for pair in tokens if " " in pair.token]
    lists = {"names": "names.txt", "word_classes": "word-classes.txt", "standard_spellings": "archaic-words.txt"}
    return Recipe(
        [Corpus("model-labelled spellings", [[pair for pair in tokens if " " not in pair.token]], has_breaks=False)],
        "en",
        configure(
            ["mt", "historical"], {"historical": lists, "network": NETWORK}, SOURCES / "en-historical" / "config"
        ),
        general,
        context_text=lambda: chain(text.seen_lines(), map(" ".join, seen)),
        planting=EarlyModernPlanting(text, books),
        general_without_planted=early_modern_words(seen),
        network_from=BUILTIN_FOLDER / "en",
        foreign_words=latin_words(),
        rare_words=rare_words(scowl, general),
        for_memory_only=[Pair(token.lower(), answers[0].lower()) for token, answers in merges],
        lists_teach=False,
        policy={"merges": True, "strips_accents": True, "case_rules": {LARGE_INITIAL: ("title", 0.9)}},
        own_word_models=False,
    )


RECIPES = {"en": english, "en-historical": early_modern_english}


def add_draft(recipe: Recipe, folder: Path) -> None:
    assert recipe.context_text
    cut, lines = Tokenizer(ENGLISH).sentences, islice(recipe.context_text(), 0, None, DRAFT_LINE_STEP)
    manifest = read_manifest(folder)
    distil_network(chain.from_iterable(map(cut, lines)), read_confusions(folder), DRAFT_POSITIONS, folder)
    write_manifest(folder, manifest)


def add_triage(recipe: Recipe, folder: Path) -> None:
    """It imitates the finished ranker, on planted text and on the real text that fitted its weights."""
    assert recipe.planting
    model = Model(folder)
    systems = model.manifest.default_systems
    resources, tables = model.resources(systems, None), model.tables(systems) / "learned"
    real = Examples.of(recipe.for_weights_only)
    listed = Examples.of(recipe.corpora).listed
    planted = recipe.planting(Materials.of(resources, Examples(real.sentences, listed), read_confusions(folder)))
    sentences = [example.sentence for example in [*planted, *real.sentences]]
    random.Random(0).shuffle(sentences)
    word_forest = open_forest("words", tables, word_schema())
    finder = SiteFinder(resources, lambda _: word_forest)
    write_json(
        trees_file(folder, TRIAGE), fit_triage(finder, open_forest("context", tables, context_schema()), sentences)
    )
    write_manifest(folder, model.manifest)


def drop_tables(folder: Path) -> None:
    """They are many times the size of the rest, so the first use derives them."""
    manifest = read_manifest(folder)
    shutil.rmtree(folder / TABLES)
    write_manifest(folder, manifest)


@rare_collections()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    names = [*RECIPES, *LANGUAGES]
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=names)
    parser.add_argument("--keep-network", action="store_true", help="do not train the context networks again")
    parser.add_argument("--scowl", type=Path, default=Path("/usr/share/dict/scowl"))
    args = parser.parse_args()
    if not args.data.is_dir():
        print(f"Skipped: no public data at {args.data}")
        return
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    if args.only not in LANGUAGES:
        build_lexicon(args.scowl)
    for name in [args.only] if args.only else names:
        recipe = message_model(args.data, name) if name in LANGUAGES else RECIPES[name](args.data, args.scowl)
        if args.keep_network:
            recipe = replace(recipe, network_from=BUILTIN_FOLDER / recipe.lang)
        with replace_directory(BUILTIN_FOLDER / name, is_model) as folder:
            build(recipe, folder)
            if name == "en":
                add_triage(recipe, folder)
                add_draft(recipe, folder)
            drop_tables(folder)


if __name__ == "__main__":
    main()
