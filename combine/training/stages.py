"""The one sequence of stages that trains a model, from nothing or on top of a base model."""

import dataclasses
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from blockseg.languages import profile
from blockseg.lexicon import Lexicon, read_entries, write_entries
from blockseg.modelfiles import read_rows, write_json, write_rows
from blockseg.progress import log
from blockseg.system import Pair, SystemFiles, TrainingTask
from blockseg.tables import Tables
from combine.context.capitals import without_chance_capitals
from combine.context.confusions import read_confusions
from combine.context.models import derive_context_tables, open_context_models
from combine.model.layout import LEXICON, MEMORY, PAIRS, TABLES, derive_ranker_tables, is_table
from combine.model.manifest import Manifest, write_manifest
from combine.rank.base import Fold, Resources
from combine.rank.learned.fitting.forests import fit_learned
from combine.rank.learned.forest import STAGES, trees_file
from combine.systems import system_module
from combine.text.corpus import Corpus
from combine.text.examples import Example, Examples
from combine.text.memory import Memory, read_memory, write_memory
from combine.text.policy import Building, EditPolicy, with_usual_cut_offs
from combine.training.analogies import learn_analogies, merging_hints
from combine.training.borrowing import borrowed_forest, copy_files
from combine.training.cache import RANKERS, WORD_MODELS, StageCache, as_written, source_files
from combine.training.context import write_context_models
from combine.training.folds import (
    CrossValidation,
    suffices_for_context,
    suffices_for_words,
    train_system,
    write_own_word_models,
)
from combine.training.planting.recipes import Materials
from combine.training.policy import harmless_case_rules, learn_policy
from combine.training.recipe import Recipe
from combine.training.remembering import added_to, memory_entries
from combine.training.shortcuts import write_draft, write_triage
from combine.training.text_rankers import tune_text_rankers, write_text_rankers
from combine.training.texts import write_text_model
from combine.training.vocabulary import as_seen_from, with_added_pairs, with_pairs

_WEIGHT_OF_REAL_TEXT = 3.5
"""In a built-in model, whose own sentences are model-labelled."""
_MOST_LENT_PAIRS = 2500
"""More would make the CRF much slower to train."""


def build(recipe: Recipe, folder: Path, cache_folder: Path | None = None) -> None:
    """Train a model into an empty folder. Finished stages are kept in `cache_folder`, and taken from it."""
    if recipe.base and cache_folder:
        raise ValueError("a model with a base overwrites files, which the cache cannot keep")
    with tempfile.TemporaryDirectory(prefix="blocknorm-") as scratch:
        training = _Training(recipe, folder, Path(scratch), StageCache(cache_folder))
        training.copy_base()
        training.write_word_models()
        lexicon = training.write_lexicon()
        training.write_memory(lexicon)
        validation = training.cross_validation(lexicon)
        training.train_systems(validation)
        if recipe.base:
            policy = recipe.base.manifest.policy
            derive_context_tables(folder, lexicon, training.tables)
            derive_ranker_tables(folder, training.tables)
        else:
            policy = training.learn_policy(validation)
            training.write_context_models(lexicon, policy)
            training.fit_rankers(validation, policy)
            training.add_shortcuts(lexicon, policy)
        write_manifest(folder, training.manifest(policy))


class _Training:
    """The stages, in their order. Each writes its files into `folder`."""

    def __init__(self, recipe: Recipe, folder: Path, scratch: Path, cache: StageCache) -> None:
        self.recipe, self.base, self.folder, self.scratch = recipe, recipe.base, folder, scratch
        self.tables, self.cache = Tables(folder / TABLES), cache
        self.planted: list[Example] = []
        self.language = profile(recipe.lang)
        self.examples = Examples.of(recipe.corpora, self.language)
        self.for_weights_only = Examples.of(recipe.for_weights_only, self.language)
        self.systems = self.base.manifest.systems if self.base else list(recipe.config.systems)
        self.default_systems = list(
            self.base.manifest.default_systems if self.base else recipe.default_systems or self.systems
        )

        self.running_text = Examples([*self.examples.sentences, *self.for_weights_only.sentences])
        enough = suffices_for_context(self.running_text)
        self.fits_context = (enough or bool(recipe.planting)) and recipe.learn_ranker and not self.base
        # Only running text can show how far to trust them. Without sentence breaks it is old, and no message.
        self.borrowed_hints = recipe.hints if self.fits_context and enough and not self.examples.unbroken else ()
        own_hints = merging_hints(self.examples, recipe.general) if recipe.labels_first else []
        self.examples.hints = [*self.borrowed_hints, *own_hints]

    def copy_base(self) -> None:
        """All but its tables and the systems that are trained again."""
        if self.base:
            retrained = self.recipe.config.systems
            copy_files(self.base, self.folder, lambda name: not (is_table(name) or name.split("/")[0] in retrained))

    def write_word_models(self) -> None:
        recipe = self.recipe

        def write() -> None:
            write_text_model(recipe.texts, self.language, recipe.config.lm.ngrams, self.folder)
            write_text_rankers(recipe, self.folder)

        inputs = recipe.lang, recipe.texts, recipe.config.lm, recipe.fuzzy_corpus
        self.cache.run(WORD_MODELS, self.folder, lambda: inputs, write)
        if recipe.own_word_models and not self.base:
            write_own_word_models(self.examples, self.folder)

    def write_lexicon(self) -> Lexicon:
        log.info("Building the lexicon")
        path, general = self.folder / LEXICON, self.recipe.general
        if self.base:
            known = without_chance_capitals(read_entries(path), self.base.folder, self.language)
            write_entries(path, with_added_pairs([*general.values(), *known], self.examples, self.language))
        else:
            write_entries(path, with_pairs(general, self.examples, self.language))
        return Lexicon.build(self.recipe.lang, read_entries(path), self.tables / "lexicon")

    def write_memory(self, lexicon: Lexicon) -> None:
        path, recipe = self.folder / MEMORY, self.recipe
        if self.base:
            write_memory(path, added_to(list(read_memory(path)), self.examples, lexicon))
        else:
            remembered = dataclasses.replace(self.examples, listed=[*self.examples.listed, *recipe.for_memory_only])
            write_memory(path, memory_entries(remembered, lexicon, lists_teach=recipe.lists_teach))

    def cross_validation(self, lexicon: Lexicon) -> CrossValidation:
        recipe, hints = self.recipe, self.borrowed_hints
        examples = dataclasses.replace(self.examples, listed=[*self.examples.listed, *recipe.made_up_pairs])
        # The systems plant the errors, so they should know more kinds than a short labelled text shows.
        lent = hints[:: 1 + len(hints) // _MOST_LENT_PAIRS] if recipe.planting else ()
        return CrossValidation(
            examples, recipe.config, recipe.general, lexicon, self.folder, self.scratch, self.cache, lent
        )

    def train_systems(self, validation: CrossValidation) -> None:
        config, lexicon = self.recipe.config, validation.lexicon
        counts = Counter({(token, word): times for token, word, times in validation.examples.pairs()})
        if self.base:
            counts.update({(token, word): int(times) for token, word, times in read_rows(self.folder / PAIRS)})
        pairs = validation.with_lent([Pair(*pair, times) for pair, times in counts.items()])
        write_rows(self.folder / PAIRS, pairs)
        tuning = None if self.base else validation.tuning_split()
        for name in self.systems:
            if name in config.systems:
                log.info("Training %s on %d pairs", name, len(pairs))
                tuned = self.base.folder / name if self.base else None
                task = TrainingTask(pairs, lexicon, config.systems[name], tuned, config.folder, tuning)
                train_system(name, task, self.folder / name, self.tables / name, self.cache)
            else:
                system_module(name).derive(self._files(name, lexicon))

    def learn_policy(self, validation: CrossValidation) -> EditPolicy:
        recipe = self.recipe
        policy = learn_policy(self.examples, validation.lexicon, validation.lexicons(), fits_context=self.fits_context)
        if recipe.planting:
            rules = harmless_case_rules(policy.case_rules, self._unplanted(validation.lexicon), recipe.texts.held_back)
            merges = policy.merges or bool(recipe.made_up_pairs)
            analogies = learn_analogies(self.examples) if recipe.labels_first else []
            # Planted text is full of names that stay, so the forests need no guard for them.
            policy = dataclasses.replace(policy, judges_standard_words=True, name_parts_stay=False)
            policy = dataclasses.replace(policy, case_rules=rules, merges=merges, analogies=analogies)
            respellings, links = dict(self.language.respellings), list(self.language.linking_letters)
            if respellings or links:
                policy = dataclasses.replace(policy, building=Building(respellings, linking_letters=links))
        elif recipe.context_from and not self.fits_context:
            # These go with the forest that is borrowed.
            lent = recipe.context_from.manifest.policy
            policy = dataclasses.replace(
                policy,
                judges_standard_words=lent.judges_standard_words,
                name_parts_stay=lent.name_parts_stay,
                obscenities=lent.obscenities,
                shortest_open_part=lent.shortest_open_part,
                least_for_numbers=lent.least_for_numbers,
                least_for_words=lent.least_for_words,
            )
        if recipe.context_from and self.fits_context:
            # A forest that is fitted here must see the fits of the full network, as it will in use.
            policy = dataclasses.replace(policy, filter=dataclasses.replace(policy.filter, draft=None))
        return with_usual_cut_offs(dataclasses.replace(policy, **recipe.policy))

    def write_context_models(self, lexicon: Lexicon, policy: EditPolicy) -> None:
        resources = self._resources(self.default_systems, lexicon, policy)
        write_context_models(self.recipe, resources, self.folder, self.tables, self.cache)

    def fit_rankers(self, validation: CrossValidation, policy: EditPolicy) -> None:
        """The two forests of `learned`, and the numbers of `lm` and `fuzzy`. They share their folds."""
        unseen = list(self._unseen_folds(validation.lexicon, policy))

        def inputs() -> object:
            # These parts of the recipe show in the files so far and in the planted text, or come later.
            read_apart = ("base", "context_from", "context_text", "network_text", "planting", "triage", "draft")
            recipe = {name: value for name, value in vars(self.recipe).items() if name not in read_apart}
            recipe["config"] = self.recipe.config.systems, self.recipe.config.lm
            borrowed = [borrowed_forest(stage, self.recipe.context_from) for stage in STAGES]
            return recipe, policy, borrowed, source_files(self.folder), as_written(self.planted)

        self.cache.run(RANKERS, self.folder, inputs, lambda: self._fit_rankers(validation, policy, unseen))
        derive_ranker_tables(self.folder, self.tables)

    def add_shortcuts(self, lexicon: Lexicon, policy: EditPolicy) -> None:
        recipe = self.recipe
        if recipe.triage:
            resources = self._resources(self.default_systems, lexicon, policy)
            examples = [*self.planted, *self.for_weights_only.sentences]
            write_triage(examples, resources, self.folder, self.tables, self.cache)
            derive_ranker_tables(self.folder, self.tables)
        if recipe.draft and (lines := recipe.network_text or recipe.context_text):
            write_draft(recipe.draft, lines, self.language, self.folder, self.cache)
            derive_context_tables(self.folder, lexicon, self.tables)

    def manifest(self, policy: EditPolicy) -> Manifest:
        recipe = self.recipe
        if self.base:
            sources = [*self.base.manifest.trained_on, *_described(recipe.corpora, "added pairs")]
            return dataclasses.replace(self.base.manifest, trained_on=sources, build={})
        settings = {name: dataclasses.asdict(value) for name, value in recipe.config.systems.items()}
        if recipe.texts.sentences or recipe.texts.ready_model:
            settings["lm"] = dataclasses.asdict(recipe.config.lm)
        if recipe.context_text:
            settings["network"] = dataclasses.asdict(recipe.config.network)
        sources = [*_described(recipe.corpora, "pairs"), *_described(recipe.for_weights_only, "ranker weights only")]
        if recipe.made_up_pairs:
            sources.append({"file": "made-up errors", "tokens": len(recipe.made_up_pairs), "use": "pairs"})
        if self.borrowed_hints:
            sources.append({"file": "the built-in model's pairs", "tokens": len(self.borrowed_hints), "use": "hints"})
        return Manifest(recipe.lang, self.systems, self.default_systems, settings, sources, policy)

    def _fit_rankers(self, validation: CrossValidation, policy: EditPolicy, unseen: Sequence[Fold]) -> None:
        recipe, forests, folds = self.recipe, {}, []
        borrow = partial(borrowed_forest, context_from=recipe.context_from)
        if self.fits_context or (recipe.learn_ranker and suffices_for_words(self.examples)):
            context = open_context_models(self.folder, validation.lexicon, self.tables)
            if not recipe.made_up_pairs:
                folds = list(validation.folds(policy, context, recipe.for_memory_only))
            folds += unseen
            forests = fit_learned(
                folds, self.default_systems, borrow, with_context=self.fits_context, labels_first=recipe.labels_first
            )
        for stage in STAGES:
            write_json(trees_file(self.folder, stage), forests.get(stage) or borrow(stage))
        derive_ranker_tables(self.folder, self.tables)
        labelled = [fold for fold in folds if not fold.is_planted]
        tune_text_rankers(recipe.texts, recipe.lang, recipe.config.lm, labelled, self.folder, self.tables)

    def _unseen_folds(self, lexicon: Lexicon, policy: EditPolicy) -> Iterator[Fold]:
        """The finished systems have not seen this data, so they need not be trained again for it."""
        recipe = self.recipe
        if recipe.for_weights_only:
            resources = self._resources(self.systems, lexicon, policy)
            yield Fold(resources, self.for_weights_only, remembers_lists=False, weight=_WEIGHT_OF_REAL_TEXT)
        if recipe.planting:
            log.info("Planting errors in standard text")
            resources = self._resources(self.default_systems, self._unplanted(lexicon), policy)
            labelled = Examples(self.running_text.sentences, self.examples.listed)
            self.planted = recipe.planting(Materials.of(resources, labelled, read_confusions(self.folder)))
            planted = Fold(resources, Examples(self.planted), remembers_lists=False, is_planted=True)
            yield planted._replace(faultless_weight=recipe.faultless_weight)

    def _unplanted(self, lexicon: Lexicon) -> Lexicon:
        """The lexicon as it would be without the text that errors are planted in."""
        general = self.recipe.general_without_planted
        return lexicon if general is None else as_seen_from(lexicon, general, self.examples)

    def _resources(self, names: Sequence[str], lexicon: Lexicon, policy: EditPolicy) -> Resources:
        systems = {name: system_module(name).load(self._files(name, lexicon)) for name in names}
        context = cache(partial(open_context_models, self.folder, lexicon, self.tables))
        return Resources(lexicon, self._memory, systems, policy, context)

    @cached_property
    def _memory(self) -> Memory:
        return Memory.build(read_memory(self.folder / MEMORY), Tables(self.scratch / "memory"))

    def _files(self, name: str, lexicon: Lexicon) -> SystemFiles:
        return SystemFiles(lexicon, self.folder / name, self.tables / name)


def _described(corpora: Sequence[Corpus], use: str) -> list[dict[str, Any]]:
    return [{"file": Path(corpus.name).name, "tokens": len(corpus.tokens), "use": use} for corpus in corpora]
