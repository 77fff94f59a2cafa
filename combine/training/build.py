"""Trains a new model into a folder."""

import dataclasses
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from blockseg.lexicon import Entry, Lexicon, read_entries, write_entries
from blockseg.modelfiles import write_json, write_rows
from blockseg.progress import log
from blockseg.system import Pair, Task
from blockseg.tables import Tables
from combine.corpus import Corpus
from combine.model.layout import LEXICON, MEMORY, PAIRS, derive_ranker_tables, trees_file
from combine.model.manifest import TABLES, Manifest, write_manifest
from combine.model.memory import Memory, write_recollections
from combine.model.opened import Knowledge, general_word_models, own_word_models
from combine.rank.forest import STAGES
from combine.systems import system_module
from combine.training.config import Config
from combine.training.examples import Examples
from combine.training.folds import Fold, Workshop, train_system, write_own_word_models
from combine.training.habits import learn_habits
from combine.training.learned import FEWEST_CHANGES, borrowed, fit_learned
from combine.training.text_rankers import tune_text_rankers, write_text_rankers
from combine.training.texts import Texts, write_text_model
from combine.training.vocabulary import with_pairs


@dataclass(frozen=True)
class Recipe:
    corpora: Sequence[Corpus]
    lang: str
    config: Config
    general: Mapping[str, Entry]
    texts: Texts = field(default_factory=Texts)
    learn_ranker: bool = True
    hints: Sequence[Pair] = ()
    # The rest serves the built-in models.
    default_systems: Sequence[str] = ()
    for_weights_only: Sequence[Corpus] = ()
    """Data that fits the ranker's numbers, and leaves no word in the model."""
    for_memory_only: Sequence[Pair] = ()
    lists_teach: bool = True
    habits: Mapping[str, Any] = field(default_factory=dict)
    own_word_models: bool = True


def build(recipe: Recipe, folder: Path) -> None:
    examples, tables = Examples.of(recipe.corpora), Tables(folder / TABLES)
    usual = list(recipe.default_systems or recipe.config.systems)
    log.info("Building the lexicon")
    write_entries(folder / LEXICON, with_pairs(recipe.general, examples))
    lexicon = Lexicon.build(recipe.lang, read_entries(folder / LEXICON), tables / "lexicon")
    write_text_model(recipe.texts, folder)
    write_text_rankers(recipe.texts, recipe.lang, recipe.config.lm, folder)
    if recipe.own_word_models:
        write_own_word_models(examples, folder)
    extra = Examples.of(recipe.for_weights_only)
    changes = [token != answer for some in (examples, extra) for token, answer, _ in some.labels()]
    with_context = recipe.learn_ranker and min(changes.count(True), changes.count(False)) >= FEWEST_CHANGES
    if with_context:
        # Only running text can show how far to trust them.
        examples.hints = recipe.hints
    remembered = Examples(examples.sentences, [*examples.listed, *recipe.for_memory_only], examples.hints)
    recollections = remembered.recollections(lexicon, lists_teach=recipe.lists_teach)
    write_recollections(folder / MEMORY, recollections)
    pairs = examples.pairs()
    write_rows(folder / PAIRS, pairs)

    with tempfile.TemporaryDirectory(prefix="blocknorm-") as scratch:
        workshop = Workshop(examples, recipe.config, recipe.general, lexicon, folder, Path(scratch))
        trial, places = workshop.trial(), {}
        for name, settings in recipe.config.systems.items():
            log.info("Training %s on %d pairs", name, len(pairs))
            task = Task(pairs, lexicon, settings, None, recipe.config.folder, trial)
            places[name] = train_system(name, task, folder / name, tables / name)

        splits = (examples.split(workshop.fold_count, [number]) for number in range(workshop.fold_count))
        views = ((workshop.lexicon_of(rest), held_back) for rest, held_back in splits if held_back.sentences)
        habits = learn_habits(examples, views, recipe.lang, own_context=with_context)
        habits = dataclasses.replace(habits, **recipe.habits)

        forests, folds = {}, []
        if recipe.learn_ranker and (with_context or sum(a != b for a, b, _ in pairs) >= FEWEST_CHANGES):
            general_models = general_word_models(folder, recipe.lang)
            folds = list(workshop.folds(habits, general_models, recipe.for_memory_only))
            if recipe.for_weights_only:
                systems = {name: system_module(name).load(place) for name, place in places.items()}
                memory = Memory.build(recollections, Tables(Path(scratch, "memory")))
                models = general_models | own_word_models(folder)
                folds.append(Fold(Knowledge(lexicon, memory, systems, habits, models.copy), extra, False))
            forests = fit_learned(folds, usual, with_context=with_context)
        for stage in STAGES:
            write_json(trees_file(folder, stage), forests.get(stage) or borrowed(stage))
        derive_ranker_tables(folder, tables)
        tune_text_rankers(recipe.texts, recipe.lang, recipe.config.lm, folds, folder, tables)

    settings = {name: dataclasses.asdict(value) for name, value in recipe.config.systems.items()}
    sources = [*describe(recipe.corpora, "pairs"), *describe(recipe.for_weights_only, "ranker weights only")]
    if examples.hints:
        sources.append({"file": "the built-in model's pairs", "tokens": len(examples.hints), "use": "hints"})
    if recipe.texts.sentences or recipe.texts.ready_model:
        settings["lm"] = dataclasses.asdict(recipe.config.lm)
    write_manifest(folder, Manifest(recipe.lang, list(recipe.config.systems), usual, settings, sources, habits))


def describe(corpora: Sequence[Corpus], use: str) -> list[dict[str, Any]]:
    return [{"file": Path(corpus.name).name, "tokens": len(corpus.tokens), "use": use} for corpus in corpora]
