"""The recipe of `en`: modern English, from messages to edited prose."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import long_lists
from dictionary import english_words, rare_words
from english_pairs import EnglishPairs
from english_text import CORPORA, NETWORK, TYPOS, EnglishText
from inputs import Inputs
from planting.english import AMERICAN, EnglishPlanting
from rapidfuzz.distance import OSA

from blockseg.lexicon import LISTED, Entry
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus, Labelled
from combine.training.config import configure
from combine.training.recipe import Draft, Recipe

SOURCES = ["en", "latin-words.txt"]
DATA = [
    *CORPORA,  # the network, the word counts, text to plant errors in, foreign lines that must stay, and real typos
    "social/en.train.norm",  # tweets
    "student/toefl.train.tsv",  # learners' errors
]
LONGEST_CONFUSED_WORD = 4
"""Up to this length, a word is often written for a rarer one: `your` for `you're`."""


def recipe(inputs: Inputs) -> Recipe:
    general = english_words(inputs)
    pairs, sentences = EnglishPairs(inputs, general), inputs.sentences("en")
    learners = read_corpus(inputs.data("student/toefl.train.tsv"))
    tweets = with_right_words_kept(read_corpus(inputs.data("social/en.train.norm")), general)
    typos = only_spelling(read_corpus(inputs.data(TYPOS)), general)
    lists = {"words": long_lists.words(inputs), "names": long_lists.names(inputs), "terms": long_lists.terms(inputs)}
    text = EnglishText(inputs, pairs)
    return Recipe(
        # What teaches the systems and is remembered.
        [*pairs.corpora(), *sentences.values()],
        "en",
        configure(["mt", "crf", "spell", "gestalt", "rewrite"], {"network": NETWORK}, None),
        general,
        default_systems=["mt", "crf", "spell"],
        for_memory_only=pairs.untaught(),
        # The forests weigh a listed pair in its sentence, since many of the tokens are also names or acronyms.
        lists_teach=False,
        # What the forests learn from besides. None of it stays in the model.
        for_weights_only=[tweets, learners, typos],
        planting=EnglishPlanting(
            text,
            messages=[sentences["messages"], sentences["forums"], tweets],
            pupils=[sentences["pupils"], sentences["children"]],
            learners=learners,
            misspellings=pairs.misspellings,
            typos=typos,
            informal_words=inputs.informal_words("en"),
            names=lists["names"],
            terms=lists["terms"],
        ),
        # Real text has far fewer errors than the planted one, and a harmed word costs more than a missed error.
        faultless_weight=2.0,
        # What speaks for or against a word in its place.
        context_text=text.seen_lines,
        own_word_models=False,
        foreign_words=text.latin_words,
        rare_words=rare_words(inputs, general),
        long_lists=lists,
        # These two only save time.
        triage=True,
        draft=Draft(positions=7_000_000, line_step=10),
        # combine/text/policy.py says what each means.
        policy={
            "depth": 4,
            "unknown_words_change": False,
            "strips_accents": False,
            "names_stay": True,
            "shortest_open_part": 3,
            "never_written": inputs.words("en/slurs.txt"),
            "obscenities": inputs.words("en/obscenities.txt"),
            "case_rules": {},
        },
    )


def only_spelling(corpus: Corpus, words: Mapping[str, Entry]) -> Corpus:
    """The sentences whose typo is one of spelling. Other commits changed a word's ending, or chose a better word."""

    def is_of_spelling(token: str, answer: str) -> bool:
        is_inflection = answer.startswith(token) or token.startswith(answer)
        return token == answer or token not in words or (OSA.distance(token, answer) == 1 and not is_inflection)

    def is_wanted(sentence: Sequence[Labelled]) -> bool:
        return all(is_of_spelling(token.lower(), answers[0].lower()) for token, answers in sentence)

    return replace(corpus, sentences=list(filter(is_wanted, corpus.sentences)))


def with_right_words_kept(corpus: Corpus, words: Mapping[str, Entry]) -> Corpus:
    """The labels of the tweets make British spellings American, and turn a commoner variant of a slur into the slur."""

    def relabelled(token: str, answers: tuple[str, ...]) -> Labelled:
        word, answer = token.lower(), answers[0].lower()
        if word not in words or answer not in words:
            return Labelled(token, answers)
        is_british = any(word.replace(*change) == answer for change in AMERICAN.items())
        is_commoner = len(word) > LONGEST_CONFUSED_WORD and words[word].prior > words[answer].prior
        return Labelled(token, (token,) if is_british or (is_commoner and words[word].kind == LISTED) else answers)

    return replace(corpus, sentences=[[relabelled(*one) for one in sentence] for sentence in corpus.sentences])
