"""Rebuild the English word list and the built-in models.

    python scripts/build_models.py DATA [--only en|en-historical] [--scowl FOLDER]

DATA is the folder of public data. It only fits the ranker's numbers: none of its words enters a model.
"""

import argparse
import logging
import random
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path

from build_lexicon import build_lexicon

from blockseg.lexicon import LISTED, NAME, RARE, UNKNOWN, Entry
from blockseg.pronunciations import pronunciations
from blockseg.system import Pair
from combine.atomic import replace_directory
from combine.corpus import Corpus, Labelled
from combine.formats.pairs import read_corpus
from combine.model.builtin import FOLDER
from combine.model.manifest import TABLES, is_model, read_manifest, write_manifest
from combine.training.build import Recipe, build
from combine.training.config import configure
from combine.training.texts import Texts, read_texts
from combine.training.vocabulary import general_entries

SOURCES = Path(__file__).parent / "data"
MISSPELLINGS_TAUGHT, PLANTED_SENTENCES = 2500, 6000


def marked_sentences(path: Path) -> Corpus:
    """One sentence a line, where `token=>standard` marks a change and `_` a space."""

    def labelled(item: str) -> Labelled:
        token, arrow, standard = item.partition("=>")
        # Capitals are carried over from the input, never corrected.
        return Labelled(token, (standard.replace("_", " ") if arrow and standard.lower() != token.lower() else token,))

    lines = path.read_text(encoding="utf-8").splitlines()
    return Corpus(f"model-labelled {path.name}", [list(map(labelled, line.split())) for line in lines], True)


def codespell_pairs(words: Mapping[str, Entry]) -> Iterator[Pair]:
    """codespell's misspellings of words in the lexicon."""
    for line in (files("codespell_lib") / "data" / "dictionary.txt").read_text(encoding="utf-8").lower().splitlines():
        token, _, answers = line.partition("->")
        for answer in map(str.strip, answers.split(",")):
            if re.fullmatch(r"[a-z']+", token) and token not in words and all(w in words for w in answer.split(" ")):
                yield Pair(token, answer)


def planted_errors(data: Path, errors: Corpus, words: Mapping[str, Entry]) -> Corpus:
    """Standard sentences with unfamiliar names, which must stay, and learners' errors, which must not."""
    luck, misspelled = random.Random(0), defaultdict(list)
    for token, answers in errors.tokens:
        misspelled[answers[0].lower()].append(token.lower())
    names = [word.title() for word in pronunciations("en") if word.isalpha() and word not in words]
    long_ones = [
        sentence for sentence in read_texts([data / "text" / "en.txt"], "en", None).sentences if len(sentence) > 8
    ]
    sentences = []
    for sentence in luck.sample(long_ones, PLANTED_SENTENCES):
        row = []
        for word in sentence:
            token = word = luck.choice(names) if word in ("Tom", "Mary") else word
            if misspelled[word.lower()] and luck.random() < 0.5:
                error = misspelled[word.lower()].pop()
                token = error.title() if word.istitle() else error
            row.append(Labelled(token, (word,)))
        sentences.append(row)
    return Corpus("Tatoeba sentences with TOEFL-Spell errors", sentences, True)


def english(data: Path) -> Recipe:
    general = general_entries("en", [], Texts(), None)
    pairs = [token for path in sorted((SOURCES / "en" / "pairs").iterdir()) for token in read_corpus(path).tokens]
    misspellings = list(codespell_pairs(general))
    common = [pair for pair in misspellings if pair.standard in general and general[pair.standard].prior > -11.5]
    taught = [Labelled(token, (answer,)) for token, answer, _ in random.Random(0).sample(common, MISSPELLINGS_TAUGHT)]
    known = {(token, answers[0]) for token, answers in pairs + taught}
    learners = read_corpus(data / "student" / "toefl.train.tsv")
    tweets = read_corpus(data / "social" / "en.train.norm")
    return Recipe(
        [
            Corpus("model-labelled pairs", [pairs], False),
            Corpus("codespell", [taught], False),
            *map(marked_sentences, sorted((SOURCES / "en" / "sentences").iterdir())),
        ],
        "en",
        configure(["mt", "crf", "spell", "gestalt", "rewrite"], {}, None),
        general,
        default_systems=["mt", "crf", "spell"],
        for_weights_only=[tweets, learners, planted_errors(data, learners, general)],
        for_memory_only=[pair for pair in misspellings if pair[:2] not in known],
        lists_teach=False,
        depth=4,
        own_word_models=False,
    )


def early_modern_english(data: Path) -> Recipe:
    source, luck = SOURCES / "en-historical", random.Random(0)
    general = general_entries("en", [], Texts(), None)
    pairs = read_corpus(source / "pairs.tsv").tokens
    for name, kind in (("archaic-words.txt", LISTED), ("names.txt", LISTED + NAME)):
        for word in (source / name).read_text(encoding="utf-8").split():
            known = general.get(word.lower(), Entry(word, UNKNOWN, kind))
            general[word.lower()] = Entry(known.written, max(known.prior, -14), known.kind & ~RARE)
    # To learn when to leave a token alone: rare words, names and words that the lexicon lacks.
    old = {token for token, _ in pairs}
    rare = [word for word, entry in general.items() if entry.kind & RARE and word.isalpha()]
    unlisted = [word.title() for word in pronunciations("en") if word.isalpha() and word not in general]
    modern = [word for word in luck.sample(rare, 500) + luck.sample(unlisted, 600) if word.lower() not in old]
    tokens = [Labelled(t.title(), (a[0].title(),)) if luck.random() < 0.25 else Labelled(t, a) for t, a in pairs]
    tokens += [Labelled(word, (word,)) for word in modern]
    luck.shuffle(tokens)
    tables = {
        "historical": {
            "names": "names.txt",
            "word_classes": "word-classes.txt",
            "standard_spellings": "archaic-words.txt",
        }
    }
    config = configure(["mt", "historical"], tables, source / "config")
    return Recipe([Corpus("model-labelled spellings", [tokens], False)], "en", config, general)


RECIPES = {"en": english, "en-historical": early_modern_english}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=list(RECIPES))
    parser.add_argument("--scowl", type=Path, default=Path("/usr/share/dict/scowl"))
    args = parser.parse_args()
    if not args.data.is_dir():
        print(f"Skipped: no public data at {args.data}")
        return
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    build_lexicon(args.scowl)
    for name in [args.only] if args.only else RECIPES:
        with replace_directory(FOLDER / name, is_model) as folder:
            build(RECIPES[name](args.data), folder)
            manifest = read_manifest(folder)
            shutil.rmtree(folder / TABLES)
            write_manifest(folder, manifest)


if __name__ == "__main__":
    main()
