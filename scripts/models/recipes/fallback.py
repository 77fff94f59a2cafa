"""The recipe of the fallback: the two forests that a model borrows if it has too little data to fit its own.

They are those of an English model without a context network. A forest tests scores and distances, never particular
words, so they serve any language. The first also ranks the confusions of every model that trains a network.
"""

from dictionary import english_words, rare_words
from english_pairs import EnglishPairs
from inputs import Inputs
from planting.fallback import planted_errors

from blockseg.lexicon import frequencies
from combine.formats.lists.pairs import read_corpus
from combine.training.config import configure
from combine.training.recipe import Recipe
from combine.training.texts import read_texts

SENTENCES = ("edited", "messages", "pupils")
SOURCES = ["en/informal-words.txt", "en/pairs", *(f"en/sentences/{name}.txt" for name in SENTENCES)]
DATA = [
    "social/en.train.norm",  # tweets
    "student/toefl.train.tsv",  # learners' errors, which are also planted
    "text/en.txt",  # the sentences to plant them in
]
SHIPPED = ["learned/words.json.gz", "learned/context.json.gz"]


def recipe(inputs: Inputs) -> Recipe:
    general, in_use = english_words(inputs), frequencies("en")
    pairs = EnglishPairs(inputs, general)
    learners = read_corpus(inputs.data("student/toefl.train.tsv"))
    prose = read_texts([inputs.data("text/en.txt")], "en", None).sentences
    rare = [word for word in rare_words(inputs, general) if word in in_use and word.isalpha() and len(word) > 4]
    return Recipe(
        [*pairs.corpora(), *(inputs.marked_sentences(f"en/sentences/{name}.txt") for name in SENTENCES)],
        "en",
        # More systems than run by default, so that the forests also serve a model that has chosen others.
        configure(["mt", "crf", "spell", "gestalt", "rewrite"], {}, None),
        general,
        default_systems=["mt", "crf", "spell"],
        for_weights_only=[
            read_corpus(inputs.data("social/en.train.norm")),
            learners,
            planted_errors(prose, learners, general, rare),
        ],
        for_memory_only=pairs.untaught(),
        lists_teach=False,
        policy={"depth": 4, "least_for_words": 0.7, "unknown_words_change": False},
        # A model that borrows the forests may have no running text, so they must not lean on a model of it.
        own_word_models=False,
    )
