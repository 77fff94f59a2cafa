"""Trains the context network, and the tables that go with it."""

from pathlib import Path

from blockseg.lexicon import LISTED, Lexicon
from blockseg.progress import log
from blockseg.tables import Tables
from combine.context.confusions import write_confusions
from combine.context.long_lists import write_long_lists
from combine.context.models import NEURAL_FILES, derive_context_tables
from combine.context.network.corpus import encoded
from combine.context.network.fit import fit_network
from combine.context.network.model import read_vectors
from combine.context.wordforms import write_foreign_words, write_word_forms
from combine.rank.base import Resources
from combine.rank.learned.features import word_schema
from combine.rank.learned.fitting.confusing import find_confusions
from combine.rank.learned.forest import bind, pack
from combine.text.tokenizer import Tokenizer
from combine.training.borrowing import borrowed_forest, copy_files
from combine.training.cache import CONFUSIONS, NETWORK, WORD_FORMS, StageCache, source_files
from combine.training.recipe import Lines, Recipe


def write_context_models(recipe: Recipe, resources: Resources, folder: Path, tables: Tables, cache: StageCache) -> None:
    """Trains them, or copies those of another model, or does nothing, as the recipe says."""
    if recipe.context_from:
        copy_files(recipe.context_from, folder, lambda name: name.startswith(NEURAL_FILES))
    elif recipe.context_text:
        _write_network(recipe, recipe.network_text or recipe.context_text, resources.lexicon, folder, cache)
        log.info("Finding word forms and confusions")
        _write_word_forms(recipe, recipe.context_text, resources.lexicon, folder, cache)
        write_long_lists(recipe.long_lists, folder)
        _write_confusions(resources, folder, cache)
    derive_context_tables(folder, resources.lexicon, tables)


def _write_network(recipe: Recipe, lines: Lines, lexicon: Lexicon, folder: Path, cache: StageCache) -> None:
    log.info("Reading the text for the context network")
    cut, settings, has_time_limit = Tokenizer(lexicon.language).sentences, recipe.config.network, recipe.has_time_limit
    with encoded((sentence for line in lines() for sentence in cut(line)), settings.words) as text:
        cache.run(
            NETWORK,
            folder,
            inputs=lambda: (text, settings, has_time_limit),
            work=lambda: fit_network(text, settings, folder, has_time_limit=has_time_limit),
        )


def _write_word_forms(recipe: Recipe, lines: Lines, lexicon: Lexicon, folder: Path, cache: StageCache) -> None:
    words = [word for word in lexicon.words if lexicon.kind(word) & LISTED] or list(lexicon.words)

    def write() -> None:
        write_word_forms(lines(), words, recipe.rare_words, lexicon.language, folder)
        write_foreign_words(recipe.foreign_words, folder)

    cache.run(WORD_FORMS, folder, lambda: (recipe.lang, lines(), words, recipe.rare_words, recipe.foreign_words), write)


def _write_confusions(resources: Resources, folder: Path, cache: StageCache) -> None:
    trees = borrowed_forest("words", None)

    def write() -> None:
        common = {word: vector for word, vector in read_vectors(folder).items() if resources.lexicon.is_standard(word)}
        write_confusions(folder, find_confusions(common, resources, bind(pack(trees), word_schema())))

    cache.run(
        CONFUSIONS, folder, lambda: (source_files(folder), list(resources.systems), resources.policy, trees), write
    )
