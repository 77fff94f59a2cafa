"""The context models of one model directory, together."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from blockseg.lexicon import Lexicon
from blockseg.tables import Tables
from combine._native import NeuralModels, Vocabulary
from combine.context.confusions import CONFUSIONS, derive_confusions, open_confusions
from combine.context.network.model import NETWORK, derive_network, has_network, open_networks
from combine.context.ngrams import WordModel, general_word_models, own_word_models
from combine.context.wordforms import WORD_FORMS, derive_word_forms, open_word_forms

NEURAL_FILES = (f"{NETWORK}/", f"{WORD_FORMS}/", CONFUSIONS)
"""How the names of the files of `NeuralModels` begin. They hold no pairs, so one model can take them from another."""


class ContextModels(NamedTuple):
    ngrams: Mapping[str, WordModel] = {}
    """By the names in `ngrams.WORD_MODELS`."""
    neural: NeuralModels | None = None
    """The network, and what is always trained with it."""


def derive_context_tables(folder: Path, lexicon: Lexicon, tables: Tables) -> None:
    if has_network(folder):
        derive_network(folder, tables / "network")
        derive_word_forms(folder, lexicon, tables / "wordforms")
        derive_confusions(folder, tables / "confusions")


def open_context_models(folder: Path, lexicon: Lexicon, tables: Tables) -> ContextModels:
    ngrams = general_word_models(folder, lexicon.language.speech_model) | own_word_models(folder)
    if not has_network(folder):
        return ContextModels(ngrams)
    neural = NeuralModels(
        *open_networks(folder, tables / "network"),
        Vocabulary((tables / "network").hash_index("vocabulary")),
        (tables / "network").mapped("priors"),
        open_word_forms(folder, lexicon, tables / "wordforms"),
        open_confusions(tables / "confusions"),
    )
    return ContextModels(ngrams, neural)
