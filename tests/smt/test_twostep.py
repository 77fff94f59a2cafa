import math
from dataclasses import replace

import numpy as np
import pytest

from blockseg.errors import InputError
from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.modelfiles import read_json
from blockseg.tables import Tables
from smt import twostep
from smt.phones import Sounds, pronounce


@pytest.fixture(scope="module")
def files(trained, tuning):
    return trained(twostep, tuning=tuning)


def test_each_phone_has_a_character_of_its_own(lexicon):
    known = {word: phones.split() for word, phones in ENGLISH.pronunciations().items()}
    examples = {phone: word for word, phones in known.items() for phone in phones}.values()
    links = {link for word in examples for link in zip(known[word], pronounce(lexicon, word), strict=True)}
    assert len(links) == len(dict(links)) == len({letter for _, letter in links}) == 39


@pytest.mark.parametrize(("text", "sound"), [("right", "rīt"), ("in fact", "in fakt"), ("blick", "blik"), ("a ?", "")])
def test_pronunciations(lexicon, text, sound):
    assert pronounce(lexicon, text) == sound


@pytest.mark.parametrize(
    ("sound", "expected"), [("rīt", ["right", "write"]), ("in fakt", ["in fact"]), ("blik", []), ("in blik", [])]
)
def test_the_dictionary_spells_sounds_commonest_first(files, sound, expected):
    assert [word for word, _ in Sounds(files.lexicon, files.tables).spellings(sound)] == expected


def test_learned_patterns_carry_over_to_unseen_words(files, unseen, words):
    system = twostep.load(files)
    assert all(word in words(system, token, 2) for token, word in unseen.items())


def test_words_that_sound_alike_are_all_found(files, words):
    assert {"right", "write"} <= set(words(twostep.load(files), "rite", 4))


def test_a_hidden_word_is_in_neither_list(files, words):
    prior = np.array(files.lexicon.prior)
    prior[files.lexicon.find("right")] = -math.inf
    found = words(twostep.load(replace(files, lexicon=files.lexicon.reweighted(prior, files.lexicon.kinds))), "rite")
    assert "write" in found and "right" not in found


@pytest.mark.parametrize(
    ("looked_up", "translated", "expected"),
    [
        ("", "rot rat", "rot rat"),
        ("rot rat", "", "rot rat"),
        ("rate", "rot rat root rate", "rate rot rat root"),
        ("rot root", "write rot", "write rot root"),
    ],
)
def test_a_word_takes_its_better_position_and_ties_go_to_the_closer(looked_up, translated, expected):
    assert [c.word for c in twostep.rerank("rite", looked_up.split(), translated.split())] == expected.split()


def test_a_batch_equals_its_tokens_one_by_one(files):
    system, tokens = twostep.load(files), ["nite", "", "😀", "goin", "nite", "x" * 64]
    assert system.propose(tokens, 5) == [system.propose([token], 5)[0] for token in tokens]


def test_a_fold_copies_the_weights(trained, files, pairs):
    fold = trained(twostep, pairs=pairs[:5], tuned=files.folder)
    assert read_json(fold.folder / "to-phones/weights.json") == read_json(files.folder / "to-phones/weights.json")


def test_a_language_without_pronunciations_is_refused(trained, tmp_path):
    with pytest.raises(InputError, match="pronouncing dictionary and 'xx' has none"):
        trained(twostep, lexicon=Lexicon.build("xx", [Entry("hus", -5, LISTED)], Tables(tmp_path)))
