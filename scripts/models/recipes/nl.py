"""The recipe of `nl`: Dutch and Flemish messages and posts. message_models.py has the rest of it."""

from inputs import Inputs
from message_models import message_model
from planting.dutch import dutch_errors

from combine.training.recipe import Recipe

SOURCES = ["nl"]
DATA = [
    "corpora/nl.txt.xz",  # the network, the n-grams, the word counts, and the text to plant errors in
    "corpora/en.wikipedia.txt.xz",  # foreign names to plant
    "social/nl.train.norm",  # real posts, which fit only the forests
]


def recipe(inputs: Inputs) -> Recipe:
    return message_model(
        inputs,
        "nl",
        # These four sizes keep the model under 8 MB.
        lexicon_words=160_000,
        network_words=14_000,
        ngram_words=9_000,
        ngrams=9_000,
        # Set on edited text, whose standard words must stay.
        least_for_words=0.7,
        own_errors=dutch_errors,
        # It runs only on request, as with --systems rewrite.
        more_systems=["rewrite"],
    )
