"""Check that a model trained on three pairs leaves a language's commonest words alone, in small letters and capitals.

    python scripts/measure/check_languages.py            every language that wordfreq serves without extra packages
    python scripts/measure/check_languages.py el tr      only these

A word passes only if no system is even asked about it, so the result holds for any systems, and the script trains only
the cheapest. It exits with 1 if a word fails.
"""

import argparse
import sys
import tempfile
from itertools import islice
from pathlib import Path

import wordfreq
from wordfreq.language_info import get_language_info

from blockseg.languages import profile
from blockseg.lexicon import spelling_frequencies
from combine import Normalizer
from combine.normalizer import pipeline_of
from combine.text.corpus import Corpus, Labelled
from combine.text.protection.rules import OPEN, QUESTIONED
from combine.training import train

WORDS = 500
_PAIRS = 3
_SHORTEST_PAIR = 5
_SHOWN = 10


def languages() -> list[str]:
    """Chinese, Japanese and Korean need a tokenizer from another package."""
    return sorted(code for code in wordfreq.available_languages() if get_language_info(code)["tokenizer"] == "regex")


def commonest_words(lang: str) -> list[str]:
    return list(islice((word for word in spelling_frequencies(lang) if any(map(str.isalpha, word))), WORDS))


def failures(lang: str, folder: Path) -> list[str]:
    words = commonest_words(lang)
    taught = [word for word in words if len(word) >= _SHORTEST_PAIR][:_PAIRS]
    pairs = [Labelled(word + 2 * word[-1], (word,)) for word in taught]
    train([Corpus("pairs", [pairs], has_breaks=False)], folder, lang=lang, systems=["spell"])
    normalizer = Normalizer.load(folder)
    texts = list(dict.fromkeys([*words, *map(profile(lang).upper, words)]))
    return [
        f"{text} -> {result.text}" if result.edits else f"{text} is unknown"
        for text, result in zip(texts, normalizer.normalize_many(texts), strict=True)
        if result.edits or _is_in_doubt(normalizer, text)
    ]


def _is_in_doubt(normalizer: Normalizer, text: str) -> bool:
    pipeline = pipeline_of(normalizer)
    [sentence] = pipeline.tokenizer.sentences(text)
    rules = (pipeline.resources.protection.learned_rule(sentence, place) for place in range(len(sentence.tokens)))
    return any(rule.protection == OPEN and rule != QUESTIONED for rule in rules)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("languages", nargs="*", metavar="CODE")
    has_failed = False
    for lang in parser.parse_args().languages or languages():
        with tempfile.TemporaryDirectory() as folder:
            found = failures(lang, Path(folder, lang))
        print(f"{lang}\t{len(found)}\t{', '.join(found[:_SHOWN])}", flush=True)
        has_failed = has_failed or bool(found)
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
