"""Rebuild the English word list and the built-in models.

    python scripts/build_models.py DATA [--only en|en-historical] [--scowl FOLDER]

DATA is the folder of public data. It only fits the ranker's numbers: none of its words enters a model.
"""

import argparse
import logging
import random
import re
import shutil
import unicodedata
from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path

from build_lexicon import build_lexicon, rare_words
from english_planting import EnglishPlanting
from english_text import EnglishText

from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, NAME, RARE, UNKNOWN, Entry
from blockseg.system import Pair
from combine.formats.pairs import read_corpus
from combine.model.layout import TABLES
from combine.model.manifest import is_model, read_manifest, write_manifest
from combine.model.opened import BUILTIN_FOLDER
from combine.run.atomic import replace_directory
from combine.text.corpus import Corpus, Labelled, StandardText
from combine.training.config import configure
from combine.training.recipe import Recipe
from combine.training.stages import build
from combine.training.vocabulary import general_entries

SOURCES = Path(__file__).parent / "data"
MISSPELLINGS_TAUGHT = 2500
NETWORK = {"minutes": 120.0, "epochs": 5, "words": 48_000, "hidden": [320, 192]}


def marked_sentences(path: Path) -> Corpus:
    """One sentence a line, where `token=>standard` marks a change and `_` a space."""

    def labelled(item: str) -> Labelled:
        token, arrow, standard = item.partition("=>")
        # Capitals are carried over from the input, never corrected.
        return Labelled(token, (standard.replace("_", " ") if arrow and standard.lower() != token.lower() else token,))

    lines = path.read_text(encoding="utf-8").splitlines()
    return Corpus(f"model-labelled {path.name}", [list(map(labelled, line.split())) for line in lines], has_breaks=True)


def codespell_pairs(words: Mapping[str, Entry]) -> Iterator[Pair]:
    """codespell's misspellings of words in the lexicon."""
    for line in (files("codespell_lib") / "data" / "dictionary.txt").read_text(encoding="utf-8").lower().splitlines():
        token, _, answers = line.partition("->")
        for answer in map(str.strip, answers.split(",")):
            if re.fullmatch(r"[a-z']+", token) and token not in words and all(w in words for w in answer.split(" ")):
                yield Pair(token, answer)


def english(data: Path, scowl: Path) -> Recipe:
    general = general_entries("en", [], StandardText(), None)
    pairs = [token for path in sorted((SOURCES / "en" / "pairs").iterdir()) for token in read_corpus(path).tokens]
    misspellings = list(codespell_pairs(general))
    common = [pair for pair in misspellings if pair.standard in general and general[pair.standard].prior > -11.5]
    taught = [Labelled(token, (answer,)) for token, answer, _ in random.Random(0).sample(common, MISSPELLINGS_TAUGHT)]
    known = {(token, answers[0]) for token, answers in pairs + taught}
    learners = read_corpus(data / "student" / "toefl.train.tsv")
    tweets = read_corpus(data / "social" / "en.train.norm")
    sentences = {path.stem: marked_sentences(path) for path in sorted((SOURCES / "en" / "sentences").iterdir())}
    non_words = {pair.token for pair in misspellings}.union(token for token, _ in pairs if token not in general)
    text = EnglishText(data, non_words)
    messages = [sentences["messages"], tweets]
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
        planting=EnglishPlanting(text, messages, [sentences["pupils"]], learners, misspellings),
        default_systems=["mt", "crf", "spell"],
        for_weights_only=[tweets, learners],
        rare_words=rare_words(scowl, general),
        for_memory_only=[pair for pair in misspellings if (pair.token, pair.standard) not in known],
        lists_teach=False,
        policy={"depth": 4, "unknown_words_change": False, "strips_accents": False},
        own_word_models=False,
    )


def printed(word: str, rng: random.Random) -> str:
    """A word as an old printer or a damaged page may show it: with a long s, a macron for a nasal, or a gap."""
    place = rng.randrange(len(word))
    macron = re.sub(r"([aeiou])[mn](?![aeiou])", "\\1\u0304", word, count=1)
    gap = f"{word[:place]}•{word[place + 1 :]}" if len(word) > 4 else word
    return unicodedata.normalize("NFC", rng.choice([re.sub(r"s\B", "ſ", word), macron, gap]))


def early_modern_english() -> Recipe:
    source, rng = SOURCES / "en-historical", random.Random(0)
    general = general_entries("en", [], StandardText(), None)
    pairs = read_corpus(source / "pairs.tsv").tokens
    for name, kind in (("archaic-words.txt", LISTED), ("names.txt", LISTED + NAME)):
        for word in (source / name).read_text(encoding="utf-8").split():
            known = general.get(word.lower(), Entry(word, UNKNOWN, kind))
            general[word.lower()] = Entry(known.written, max(known.prior, -14), known.kind & ~RARE)
    # To learn when to leave a token alone: rare words, names and words that the lexicon lacks.
    old = {token for token, _ in pairs}
    rare = [word for word, entry in general.items() if entry.kind & RARE and word.isalpha()]
    unlisted = [word.title() for word in ENGLISH.pronunciations() if word.isalpha() and word not in general]
    unlisted = [rng.choice([word, word, f"{word}'s", word[:4].upper()]) for word in rng.sample(unlisted, 900)]
    modern = [word for word in rng.sample(rare, 500) + unlisted if word.lower() not in old]
    common = [word for word, entry in general.items() if entry.kind == LISTED and entry.prior > -11 and word.isalpha()]
    damaged = [(printed(word, rng), word) for word in rng.sample(common, 900)]
    damaged += [(printed(token, rng), answers[0]) for token, answers in rng.sample(pairs, 300)]
    pairs += [Labelled(token, (word,)) for token, word in damaged if not token.isascii()]
    tokens = [Labelled(t.title(), (a[0].title(),)) if rng.random() < 0.25 else Labelled(t, a) for t, a in pairs]
    tokens += [Labelled(word, (word,)) for word in modern]
    rng.shuffle(tokens)
    tables = {
        "historical": {
            "names": "names.txt",
            "word_classes": "word-classes.txt",
            "standard_spellings": "archaic-words.txt",
        }
    }
    config = configure(["mt", "historical"], tables, source / "config")
    return Recipe([Corpus("model-labelled spellings", [tokens], has_breaks=False)], "en", config, general)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=["en", "en-historical"])
    parser.add_argument("--scowl", type=Path, default=Path("/usr/share/dict/scowl"))
    args = parser.parse_args()
    if not args.data.is_dir():
        print(f"Skipped: no public data at {args.data}")
        return
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    build_lexicon(args.scowl)
    for name in [args.only] if args.only else ["en", "en-historical"]:
        with replace_directory(BUILTIN_FOLDER / name, is_model) as folder:
            build(english(args.data, args.scowl) if name == "en" else early_modern_english(), folder)
            manifest = read_manifest(folder)
            shutil.rmtree(folder / TABLES)
            write_manifest(folder, manifest)


if __name__ == "__main__":
    main()
