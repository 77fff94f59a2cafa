"""The recipe of `es`: Spanish messages and posts. message_models.py has the rest of it."""

from dataclasses import replace

from inputs import Inputs
from message_models import message_model
from planting.spanish import Voseo, spanish_errors

from combine.training.recipe import Recipe

SOURCES = ["es"]
DATA = [
    "corpora/es.txt.xz",  # the network, the n-grams, the word counts, and the text to plant errors in
    "corpora/en.wikipedia.txt.xz",  # foreign names to plant
    "social/es.train.norm",  # real posts, which fit only the forests
    "text/es.conllu",  # lemmas and tags for --rank lm
]


def recipe(inputs: Inputs) -> Recipe:
    model = message_model(
        inputs,
        "es",
        # These four sizes keep the model under 8 MB.
        lexicon_words=150_000,
        network_words=12_000,
        ngram_words=9_000,
        ngrams=9_000,
        # Set on edited text, whose standard words must stay.
        least_for_words=0.7,
        own_errors=spanish_errors,
        annotated_text=[inputs.data("text/es.conllu")],
    )
    voseo = Voseo(model.general)
    return replace(
        model,
        rare_words=[*model.rare_words, *sorted(voseo.forms)],
        policy={**model.policy, "regional_words": sorted(set(voseo.present.values()))},
    )
