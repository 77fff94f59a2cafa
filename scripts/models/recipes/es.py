"""The recipe of `es`: Spanish messages and posts. message_models.py has the rest of it."""

from inputs import Inputs
from message_models import message_model

from combine.training.recipe import Recipe

SOURCES = ["es"]
DATA = [
    "corpora/es.txt.xz",  # the network, the n-grams, the word counts, and the text to plant errors in
    "social/es.train.norm",  # real posts, which fit only the forests
    "text/es.conllu",  # lemmas and tags for --rank lm
]


def recipe(inputs: Inputs) -> Recipe:
    return message_model(
        inputs,
        "es",
        # These four sizes keep the model under 7 MB.
        lexicon_words=150_000,
        network_words=12_000,
        ngram_words=9_000,
        ngrams=9_000,
        # Set on edited text, whose standard words must stay.
        least_for_words=0.7,
        annotated_text=[inputs.data("text/es.conllu")],
    )
