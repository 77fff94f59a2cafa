"""What the recipes of `de`, `es` and `nl` share.

They follow `combine train --text`, with two differences. Pairs and sentences in the model are all model-labelled,
while the public messages and the corpus fit only numbers. And each part is cut down, so that a model stays under 8 MB.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import long_lists
from corpora import split_file, write_lines
from inputs import Inputs
from planting.messages import OwnErrors, in_messages_and_documents

from blockseg.languages import profile
from blockseg.lexicon import Entry
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus, StandardText
from combine.text.examples import is_held_back
from combine.training.config import DEFAULT_SYSTEMS, configure
from combine.training.planting.built_words import WORD
from combine.training.recipe import Recipe
from combine.training.texts import read_texts
from combine.training.vocabulary import general_and_seen_entries

NETWORK_MINUTES = 3.0
"""They plan the number of steps. No clock stops a build."""
POLICY = {"unknown_words_change": False, "names_stay": True, "case_rules": {}}
LETTER_MODEL = {"lm_order": 3}
FUZZY_WORDS, FEWEST_FUZZY_BIGRAMS, MOST_FUZZY_BIGRAMS = 10_000, 2, 25_000

Outdated = Callable[[Mapping[str, Entry], Mapping[str, int]], set[str]]
"""Takes the lexicon's entries, and how often the corpus has each word."""


def message_model(
    inputs: Inputs,
    lang: str,
    *,
    lexicon_words: int,
    network_words: int,
    ngram_words: int,
    ngrams: int,
    least_for_words: float,
    own_errors: OwnErrors,
    outdated: Outdated | None = None,
    faultless_weight: float = 1.0,
    more_systems: Sequence[str] = (),
    annotated_text: Sequence[Path] = (),
) -> Recipe:
    """Reads scripts/data/LANG, and the public corpora/LANG, corpora/en.wikipedia and social/LANG.train.

    `lexicon_words`, `network_words` and `ngram_words` are how many of the commonest words each part keeps, and `ngrams`
    how many bigrams and trigrams. `least_for_words` is the confidence that it takes to change a standard word.
    `own_errors` plants what is peculiar to the language, and `outdated` finds the words to keep out of the lexicon.
    `faultless_weight` is as in `Recipe`. `more_systems` are trained, but run only on request.
    `annotated_text` gives `--rank lm` its lemmas and tags.
    """
    lines = split_file(inputs.data(f"corpora/{lang}.txt.xz"), lang).training
    with TemporaryDirectory() as scratch:
        paths = [write_lines(Path(scratch, "corpus.txt"), lines), *annotated_text]
        texts = read_texts(paths, lang, None, for_network=True)
    general, seen = general_and_seen_entries(lang, [], texts, None)
    # Of a long corpus, `texts` has only a sample.
    held_back = dict.fromkeys([*texts.held_back, *filter(is_held_back, lines)])
    dropped = outdated(general, folded_counts(texts, lang)) if outdated else set()
    standard = [line for line in held_back if dropped.isdisjoint(WORD.findall(line.lower()))]
    encyclopedia = inputs.data("corpora/en.wikipedia.txt.xz")
    sentences = list(inputs.sentences(lang).values())
    network = {"minutes": NETWORK_MINUTES, "words": network_words}
    settings = {"mt": LETTER_MODEL, "network": network, "lm": {"ngrams": ngrams}}
    return Recipe(
        [Corpus("model-labelled pairs", [inputs.listed_pairs(lang)], has_breaks=False), *sentences],
        lang,
        configure([*DEFAULT_SYSTEMS, *more_systems], settings, None),
        likeliest(general, lexicon_words, dropped),
        with_common_words(texts, lang, ngram_words),
        context_text=lambda: (line for line in lines if line not in held_back),
        planting=partial(in_messages_and_documents, standard, encyclopedia, own_errors),
        general_without_planted=likeliest(seen or general, lexicon_words, dropped),
        faultless_weight=faultless_weight,
        default_systems=DEFAULT_SYSTEMS,
        for_weights_only=[read_corpus(inputs.data(f"social/{lang}.train.norm"))],
        rare_words=inputs.informal_words(lang),
        long_lists={"names": long_lists.names(inputs)},
        lists_teach=False,
        policy={**POLICY, "least_for_words": least_for_words, "obscenities": inputs.words(f"{lang}/obscenities.txt")},
        own_word_models=False,
        fuzzy_corpus=[*standard_sides(sentences), *common_phrases(texts, lang)],
    )


def likeliest(entries: Mapping[str, Entry], count: int, dropped: Container[str]) -> dict[str, Entry]:
    kept = (item for item in entries.items() if item[0] not in dropped)
    return dict(heapq.nlargest(count, kept, key=lambda item: item[1].prior))


def folded_counts(texts: StandardText, lang: str) -> Counter[str]:
    fold, words = profile(lang).fold, Counter[str]()
    for form, times in Counter(chain.from_iterable(texts.sentences)).items():
        words[fold(form)] += times
    return words


def with_common_words(texts: StandardText, lang: str, count: int) -> StandardText:
    """The others are dropped. As `<unk>` they would be so frequent that a model preferred every unknown word."""
    fold, common = profile(lang).fold, dict(folded_counts(texts, lang).most_common(count))
    is_common = {form for form in set(chain.from_iterable(texts.sentences)) if fold(form) in common}.__contains__
    return replace(
        texts,
        sentences=[list(filter(is_common, sentence)) for sentence in texts.sentences],
        seen_sentences=[list(filter(is_common, sentence)) for sentence in texts.seen_sentences],
        annotated=[[word for word in sentence if is_common(word[0])] for sentence in texts.annotated],
    )


def standard_sides(corpora: Sequence[Corpus]) -> Iterator[list[str]]:
    for corpus in corpora:
        for sentence in corpus.sentences:
            yield " ".join(answers[0] for _, answers in sentence).split()


def common_phrases(texts: StandardText, lang: str) -> Iterator[Sequence[str]]:
    """The commonest words and pairs of words. A few hundred sentences alone would leave most words without a match."""
    fold = profile(lang).fold
    words = Counter(filter(str.isalpha, chain.from_iterable(texts.sentences)))
    bigrams = Counter(chain.from_iterable(map(pairwise, texts.sentences)))
    yield from ([fold(word)] for word, _ in words.most_common(FUZZY_WORDS))
    for bigram, times in bigrams.most_common(MOST_FUZZY_BIGRAMS):
        if times >= FEWEST_FUZZY_BIGRAMS and all(map(str.isalpha, bigram)):
            yield bigram
