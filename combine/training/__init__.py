"""Training, as `combine train` does it. Nothing here is public."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from blockseg.errors import InputError
from blockseg.languages import profile
from blockseg.lexicon import frequencies
from blockseg.progress import log
from blockseg.system import Pair
from combine.context.ngrams import TEXT_MODEL
from combine.model.layout import MANIFEST, MEMORY
from combine.model.manifest import is_model
from combine.model.opened import Model, builtin_folder
from combine.run.atomic import replace_directory
from combine.systems import SYSTEMS
from combine.text.corpus import Corpus
from combine.text.examples import Examples
from combine.text.memory import read_memory
from combine.training.config import configure, read_config
from combine.training.folds import suffices_for_context, suffices_for_words
from combine.training.garbage import rare_collections
from combine.training.planting.recipes import like_the_pairs
from combine.training.planting.text_alone import from_text_alone, made_up_pairs
from combine.training.recipe import Recipe
from combine.training.stages import build
from combine.training.texts import read_texts, seen_lines
from combine.training.vocabulary import general_and_seen_entries

_LANGUAGE_TAG = re.compile(r"(?P<language>[a-z]{2,3})([-_][a-z0-9]+)*")
"""As in BCP 47: `pt`, `pt-br`, `sr_latn`."""


def train(
    corpora: Sequence[Corpus],
    out: Path,
    *,
    lang: str | None = None,
    systems: Sequence[str] | None = None,
    lexicons: Sequence[Path] = (),
    texts: Sequence[Path] = (),
    config: Path | None = None,
    base: str | None = None,
    encoding: str | None = None,
    learn_ranker: bool = True,
    minutes: float | None = None,
    cache_folder: Path | None = None,
) -> None:
    """Train a model, which replaces `out` only if all goes well.

    `cache_folder` keeps the finished stages for other trainings. The network then has no time limit, so that what is
    kept does not depend on how busy the machine was.
    """
    lang = None if lang is None else _language_code(lang)
    start = Model(base) if base else None
    if start and (systems or config or lang not in (None, start.manifest.lang)):
        raise InputError("--base keeps its model's language, systems and settings; drop --lang, --systems and --config")
    lang = start.manifest.lang if start else lang or "en"
    examples = Examples.of(corpora)
    if not corpora and not texts:
        raise InputError("nothing to learn from; give files of pairs, or standard sentences as --text")
    if corpora and not examples.pairs():
        raise InputError(f"{corpora[0].name}: holds no words to learn from; write `token TAB standard` on each line")
    if start:
        retrained = [name for name in start.manifest.systems if SYSTEMS[name].extendable]
        settings = configure(retrained, start.manifest.settings, start.folder / MANIFEST)
    else:
        settings = read_config(config, systems)
    if minutes is not None:
        if start or not texts or not learn_ranker:
            raise InputError("--minutes is for a new context network; give --text, and drop --base and --no-ranker")
        settings = replace(settings, network=replace(settings.network, minutes=minutes))
    language = profile(lang)
    # A built-in network has seen far more text than a few minutes allow, so it is replaced only on request.
    # Its forests come with it, and planted errors could improve on them only beside labelled text.
    lender = language.builtin_model if language.dictionary and not start else None
    trains_network = not lender or minutes is not None
    plants = learn_ranker and not start and (trains_network or suffices_for_context(examples))
    with replace_directory(out, is_model) as folder, rare_collections():
        standard = read_texts(texts, lang, encoding, for_network=plants)
        if not standard.held_back and (minutes is not None or (plants and not corpora)):
            log.warning("--text is too short to train a context network on")
        # A base model has the general words already.
        has_words = lexicons or texts or not start
        general, seen = general_and_seen_entries(lang, lexicons, standard, encoding) if has_words else ({}, None)
        if not start and not general and not frequencies(lang):
            if not corpora:
                raise InputError(f"{texts[0]}: gives no words to learn from; add sentences as --text, or --lexicon")
            log.warning(
                "No word list is known for '%s': give --lexicon or --text to reach words beyond the pairs", lang
            )
        if start and texts and (start.folder / TEXT_MODEL).exists():
            log.warning("--text replaces the text of %s; to add to it, give the old files as well", base)
        recipe = Recipe(corpora, lang, settings, general, standard, start, learn_ranker, _hints(language.builtin_model))
        has_few_pairs = not suffices_for_words(examples) and not suffices_for_context(examples)
        if not start and has_few_pairs and (standard.held_back or not corpora):
            recipe = replace(recipe, made_up_pairs=made_up_pairs(general, language))
        if standard.held_back:
            planting = from_text_alone if has_few_pairs else like_the_pairs
            recipe = replace(recipe, planting=partial(planting, standard.held_back), general_without_planted=seen)
            recipe = replace(recipe, labels_first=suffices_for_context(examples))
        if standard.held_back and trains_network:
            recipe = replace(recipe, context_text=partial(seen_lines, texts, standard, lang, encoding))
        elif lender:
            recipe = replace(recipe, context_from=Model(lender))
        build(replace(recipe, has_time_limit=cache_folder is None), folder, cache_folder)


def _language_code(tag: str) -> str:
    """Without the region, since no word list tells regions apart."""
    if match := _LANGUAGE_TAG.fullmatch(tag.lower()):
        return match["language"]
    raise InputError(f"'{tag}' is no language code; give one like en or nl, or und for any other")


def _hints(builtin: str | None) -> list[Pair]:
    known = read_memory(builtin_folder(builtin) / MEMORY) if builtin else ()
    return [Pair(one.token, one.standard) for one in known if one.list_rank == 0 and one.token != one.standard]
