"""The recipe of `terms`: the two forests that weigh a whole text's evidence for every model.

They learn from what the finished `en` and `en-historical` make of documents, so those are built first. No forest of
theirs has seen the planted text, and they have seen nothing of the science and the software.
"""

import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from dictionary import english_words
from english_pairs import EnglishPairs
from english_text import CORPORA, DOCUMENT_REGISTERS, TYPOS, EnglishText, Use
from inputs import Inputs
from planting.by_ear import ByEar
from planting.documents import DocumentPlanter, Writer, excerpt
from planting.early_modern import BOOKS, OldBooks, aged, respelled, with_capitals, with_old_grammar
from planting.english import english_styles
from term_forests import Document, write_forests

from blockseg.system import Misspeller
from combine import Normalizer
from combine.context.confusions import read_confusions
from combine.formats.lists.pairs import read_corpus
from combine.normalizer import pipeline_of
from combine.pipeline import Pipeline
from combine.text.corpus import Corpus
from combine.text.examples import Example, Examples
from combine.training.planting.errors import Listed, slip
from combine.training.planting.recipes import Materials
from combine.training.planting.sentences import Source, Style

SOURCES = ["en", "latin-words.txt"]
DATA = [*CORPORA, *BOOKS, "social/en.train.norm", "student/toefl.train.tsv"]
SHIPPED = ["forests.json.gz"]
MODELS = ["en", "en-historical"]

# The ranges of the factor on a style's rates of error.
PROOFREAD, CARELESS = (0.015, 0.5), (0.1, 1.3)
ESSAY_WORDS, ESSAYS = (40, 80, 150, 300, 600, 1500), 200
CLASSES, TOPIC_WORDS = (10, 20, 40, 80), (1000, 3000, 5000, 10_000, 20_000, 30_000)
COLLECTION_WORDS = (300, 1000, 3000) * 4 + (10_000, 10_000, 30_000, 80_000)
BOOK_WORDS = (200, 1000, 3000, 10_000) * 5 + (40_000,) * 4
DOCUMENTS_IN_A_FOLDER = 12


def write(inputs: Inputs, models: dict[str, Path], folder: Path) -> None:
    pairs = EnglishPairs(inputs, english_words(inputs))
    text = EnglishText(inputs, pairs)
    write_forests([*modern(inputs, pairs, text, models["en"]), *old(inputs, text, models["en-historical"])], folder)


def modern(inputs: Inputs, pairs: EnglishPairs, text: EnglishText, model: Path) -> Iterator[Document]:
    pipeline, sentences = pipeline_of(Normalizer.load(model)), inputs.sentences("en")
    learners, tweets = (read_corpus(inputs.data(name)) for name in ("student/toefl.train.tsv", "social/en.train.norm"))
    materials = Materials.of(pipeline.resources, Examples.of(pairs.corpora()), read_confusions(model))
    _, typed, learner, child, message = english_styles(
        materials,
        messages=[sentences["messages"], sentences["forums"], tweets],
        pupils=[sentences["pupils"], sentences["children"]],
        learners=learners,
        misspellings=pairs.misspellings,
        typos=read_corpus(inputs.data(TYPOS)),
    )
    typed = replace(typed, sources=[*typed.sources[:-1], typed.sources[-1]._replace(rate=0.003)], fragments=0)
    known = Listed((pair.token, pair.standard) for pair in pairs.misspellings)
    habits: list[Misspeller] = [known, known, ByEar(), ByEar(), slip, respelled, *materials.misspellers.values()]
    planter, rng = DocumentPlanter(materials), materials.rng

    author = Writer(typed, PROOFREAD, habits, habits_share=0.4, words_for_a_habit=1500, terms_share=0.6)
    typist, student, pupil = (Writer(style, CARELESS, habits) for style in (typed, learner, child))

    # Papers and proposals, one by one and as folders.
    for register in DOCUMENT_REGISTERS:
        documents = [document for document in text.documents(register, Use.TERMS) if document]
        planted = [planter.plant(document, author) for document in documents]
        yield from (Document(pipeline, one) for one in planted)
        for first in range(0, len(planted) // 2, DOCUMENTS_IN_A_FOLDER):
            yield Document(pipeline, [example for one in planted[first:][:DOCUMENTS_IN_A_FOLDER] for example in one])
        for _ in range(ESSAYS // 2):
            lines = excerpt(rng.choice(documents), rng.choice(ESSAY_WORDS), rng)
            yield Document(pipeline, planter.plant(lines, rng.choice([typist, student])))

    # Essays, one by one and as the work of a class. The chat and the novels have too many errors that no answer shows.
    everyday = text.seen("everyday")
    for lines, writers in (
        (everyday, [typist, student, pupil]),
        (text.seen("expository"), [typist._replace(care=PROOFREAD), typist, student]),
    ):
        for _ in range(ESSAYS):
            yield Document(pipeline, planter.plant(excerpt(lines, rng.choice(ESSAY_WORDS), rng), rng.choice(writers)))
        for size in CLASSES:
            essays = (planter.plant(excerpt(lines, 250, rng), writers[-1]) for _ in range(size))
            yield Document(pipeline, [example for essay in essays for example in essay])

        # Where many write on one topic, they misspell its words alike.
        for words in TOPIC_WORDS:
            shared = writers[-1]._replace(care=(0.3, 1.3), habits_share=1, words_for_a_habit=30)
            yield Document(pipeline, planter.plant(excerpt(lines, words, rng), shared))

    # Messages of many writers.
    for words in COLLECTION_WORDS:
        texter = Writer(message, (0.2, 1.3), habits, words_for_a_habit=2000, terms_share=0.5)
        yield Document(pipeline, planter.plant(excerpt(everyday, words, rng), texter))
    yield from stretches(pipeline, Examples.of([tweets]).sentences, rng)


def old(inputs: Inputs, text: EnglishText, model: Path) -> Iterator[Document]:
    pipeline = pipeline_of(Normalizer.load(model))
    materials = Materials.of(pipeline.resources, Examples(), read_confusions(model))
    planter, rng = DocumentPlanter(materials), materials.rng
    books = Corpus("books", OldBooks(inputs).seen, has_breaks=True)
    yield from stretches(pipeline, Examples.of([books]).sentences, rng)

    # Printers spelled many words in ways that no rule gives, and each kept to a few spellings of a word.
    registers, lexicon = (
        [text.seen(name) for name in ("everyday", "expository", "wikipedia")],
        pipeline.resources.lexicon,
    )
    style = Style([Source(aged, 1.5, by_length=False)], split=0.02, capitalized_factor=1.0)
    habits: list[Misspeller] = [respelled, slip, lambda word, rng: aged(respelled(word, rng), rng)]
    habits.append(lambda word, _: re.sub("e(s?)$", r"\1", word))
    printer = Writer(style, (0.3, 1.0), habits, habits_share=1, words_for_a_habit=25, capitals_share=0.3)
    for words in BOOK_WORDS:
        lines = excerpt(rng.choice(registers), words, rng)
        lines = [with_capitals(with_old_grammar(line, lexicon, rng), rng) for line in lines]
        yield Document(pipeline, planter.plant(lines, printer))


def stretches(pipeline: Pipeline, examples: Sequence[Example], rng: random.Random) -> Iterator[Document]:
    """Labelled text, cut into documents of very different lengths."""
    first = 0
    while first < len(examples):
        length = rng.choice([20, 100, 400, 1500])
        yield Document(pipeline, examples[first : first + length], is_planted=False)
        first += length
