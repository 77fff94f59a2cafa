"""The context models of one model directory, together."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from blockseg.lexicon import Lexicon
from blockseg.tables import Tables
from combine.context.confusions import CONFUSIONS, Confusions, derive_confusions
from combine.context.network.model import NETWORK, Network, derive_network, has_network
from combine.context.ngrams import WordModel, general_word_models, own_word_models
from combine.context.wordforms import WORD_FORMS, WordForms, derive_word_forms

NEURAL_FILES = (f"{NETWORK}/", f"{WORD_FORMS}/", CONFUSIONS)
"""How the names of the files of `NeuralModels` begin. They hold no pairs, so one model can take them from another."""


class NeuralModels(NamedTuple):
    """The network, and what is always trained with it."""

    network: Network
    word_forms: WordForms
    confusions: Confusions


class ContextModels(NamedTuple):
    ngrams: Mapping[str, WordModel] = {}
    """By the names in `ngrams.WORD_MODELS`."""
    neural: NeuralModels | None = None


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
        Network(folder, tables / "network"),
        WordForms(folder, lexicon, tables / "wordforms"),
        Confusions(tables / "confusions"),
    )
    return ContextModels(ngrams, neural)
