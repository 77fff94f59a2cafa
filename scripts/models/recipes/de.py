"""The recipe of `de`: German messages and posts. message_models.py has the rest of it."""

from inputs import Inputs
from message_models import message_model
from planting.german import german_errors, outdated

from combine.training.recipe import Recipe

SOURCES = ["de"]
DATA = [
    "corpora/de.txt.xz",  # the network, the n-grams, the word counts, and the text to plant errors in
    "corpora/en.wikipedia.txt.xz",  # foreign names to plant
    "social/de.train.norm",  # real posts, which fit only the forests
]


def recipe(inputs: Inputs) -> Recipe:
    return message_model(
        inputs,
        "de",
        # These four sizes keep the model under 8 MB.
        lexicon_words=200_000,
        network_words=13_000,
        ngram_words=9_000,
        ngrams=9_000,
        # Set on edited text, where `das` must stay although posts often mean `dass`.
        least_for_words=0.85,
        own_errors=german_errors,
        outdated=outdated,
    )
