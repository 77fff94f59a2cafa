"""A recipe that uses every stage, for a made-up language. test_build.py copies it to scripts/models/recipes."""

from functools import partial

from planting.toy import plant

from combine.formats.lists.pairs import read_corpus
from combine.training.config import configure
from combine.training.recipe import Draft, Recipe
from combine.training.texts import read_texts, seen_lines
from combine.training.vocabulary import general_and_seen_entries

SOURCES = ["toy"]
DATA = ["text.txt", "posts.norm"]


def recipe(inputs):
    paths = [inputs.data("text.txt")]
    texts = read_texts(paths, "und", None, for_network=True)
    general, seen = general_and_seen_entries("und", [], texts, None)
    return Recipe(
        list(inputs.sentences("toy").values()),
        "und",
        configure(["spell", "rewrite"], {"network": {"hidden": [32], "epochs": 15}, "lm": {"weights": "em"}}, None),
        general,
        texts,
        context_text=partial(seen_lines, paths, texts, "und", None),
        planting=partial(plant, texts.held_back),
        general_without_planted=seen,
        for_weights_only=[read_corpus(inputs.data("posts.norm"))],
        triage=True,
        draft=Draft(positions=10_000, line_step=2),
    )
