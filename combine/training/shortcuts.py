"""Trains the two parts that save time by imitating the finished model: the triage forest and the draft network."""

import random
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from blockseg.languages import Language
from blockseg.modelfiles import write_json
from blockseg.progress import log
from blockseg.tables import Tables
from combine.context.confusions import CONFUSIONS, read_confusions
from combine.context.network.distil import distil_network
from combine.context.network.model import NETWORK
from combine.rank.base import Resources
from combine.rank.learned.features import context_schema, word_schema
from combine.rank.learned.filter import SiteFinder
from combine.rank.learned.fitting.triage import fit_triage
from combine.rank.learned.forest import TRIAGE, open_forest, trees_file
from combine.text.examples import Example
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import Sentence
from combine.training import cache as stages
from combine.training.cache import StageCache, as_written, source_files
from combine.training.recipe import Draft, Lines


def write_triage(
    examples: Sequence[Example], resources: Resources, folder: Path, tables: Tables, cache: StageCache
) -> None:
    """Adds a triage forest to the model in `folder`, from what its ranker does to the sentences of `examples`."""

    def write() -> None:
        log.info("Fitting the triage forest")
        sentences = [example.sentence for example in examples]
        random.Random(0).shuffle(sentences)
        word_forest = open_forest("words", tables / "learned", word_schema())
        context_forest = open_forest("context", tables / "learned", context_schema())
        trees = fit_triage(SiteFinder(resources, lambda _: word_forest), context_forest, sentences)
        write_json(trees_file(folder, TRIAGE), trees)

    def inputs() -> object:
        return source_files(folder), list(resources.systems), resources.policy, as_written(examples)

    cache.run(stages.TRIAGE, folder, inputs, write)


def write_draft(draft: Draft, lines: Lines, language: Language, folder: Path, cache: StageCache) -> None:
    """Adds a draft network to the model in `folder`, from what its context network makes of some of `lines`."""

    def sentences() -> Iterator[Sentence]:
        return chain.from_iterable(map(Tokenizer(language).sentences, islice(lines(), 0, None, draft.line_step)))

    def write() -> None:
        log.info("Training the draft network")
        distil_network(sentences(), read_confusions(folder), draft.positions, folder)

    def inputs() -> object:
        text = ([token.written for token in sentence.tokens] for sentence in sentences())
        return folder / NETWORK, folder / CONFUSIONS, draft.positions, text

    cache.run(stages.DRAFT, folder, inputs, write)
