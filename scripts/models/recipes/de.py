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
        # `das` must stay in edited text, although posts often mean `dass`. At this confidence, one word in 10,000 of
        # the corpus's test lines (see corpora.py) is a standard word that changes.
        least_for_words=0.8,
        # So many kinds of error are planted that the forests would doubt right words more than real text warrants.
        faultless_weight=1.5,
        own_errors=german_errors,
        outdated=outdated,
    )
