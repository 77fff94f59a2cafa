import random

import numpy as np
import pytest
from rapidfuzz.distance import OSA

from blockseg.lexicon import LISTED, NAME, UNKNOWN, Entry, Lexicon
from blockseg.spelling import fold, sound_key, squeeze, without_accents
from blockseg.tables import Tables


@pytest.fixture
def lexicon(tmp_path):
    entries = [Entry("night", -5, LISTED), Entry("London", -7, LISTED + NAME), Entry("knight", -9, 0)]
    return Lexicon.build("und", entries, Tables(tmp_path))


def test_words_are_found_by_their_folded_form(lexicon):
    assert (lexicon.written("london"), lexicon.log_prior("london night")) == ("London", -12)
    assert lexicon.log_prior("paris") == UNKNOWN
    assert [lexicon.is_standard(word) for word in ("night", "knight", "nite")] == [True, False, False]
    assert [lexicon.words[position] for position in lexicon.sound_index.find(sound_key("nite"))] == ["knight", "night"]


def test_a_hidden_word_is_absent(lexicon):
    hidden = lexicon.reweighted(np.array([-9, -7, -np.inf], np.float32), lexicon.kinds)
    assert ("night" in lexicon, "night" in hidden) == (True, False)
    assert hidden.commonest(5) == ["london", "knight"]


def test_a_reweighted_lexicon_shares_the_blocks(lexicon):
    other = lexicon.reweighted(np.zeros(3), lexicon.kinds)
    assert other.all_blocks() is lexicon.all_blocks()
    assert other.blocks("night") is lexicon.blocks("night")


@pytest.mark.parametrize("max_distance", [1, 2, 3])
def test_the_edit_index_finds_what_a_scan_finds(tmp_path, max_distance):
    rng = random.Random(max_distance)

    def word():
        return "".join(rng.choices("abcж", k=rng.randint(1, 11)))

    words, tables = sorted({word() for _ in range(1500)}), Tables(tmp_path)
    tables.save_strings("words", words)
    tables.save_edit_index("words", max_distance)
    index = tables.edit_index("words")
    for token in (word() for _ in range(60)):
        distances = enumerate(OSA.distance(token, other) for other in words)
        expected = [(position, edits) for position, edits in distances if edits <= max_distance]
        assert index.near(token, max_distance) == expected


@pytest.mark.parametrize(
    ("function", "given", "expected"),
    [
        (fold, "Don’t", "don't"),
        (fold, "Cafe\u0301", "café"),
        (fold, "İyi", "iyi"),
        (fold, "a\ud83d\x00", "a\ufffd\ufffd"),
        (without_accents, "številø", "stevilo"),
        (lambda token: squeeze(token, 2), "soooo1000", "soo1000"),
    ],
)
def test_spelling_keys(function, given, expected):
    assert function(given) == expected
