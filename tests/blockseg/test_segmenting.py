import random
import subprocess
import sys
from itertools import pairwise

import pytest

from blockseg.alignment import align
from blockseg.blocks import segment, segment_all
from blockseg.induced import InducedSegmenter, learn_blocks
from blockseg.languages import ENGLISH
from blockseg.languages.english import DICTIONARY
from blockseg.lexicon import frequencies, read_entries
from blockseg.phonetic import PhoneticSegmenter
from blockseg.spelling import fold
from blockseg.tables import Tables


@pytest.fixture(scope="module")
def english():
    return PhoneticSegmenter(ENGLISH.pronunciations())


def letters(segmenter, word):
    return [block.letters for block in segment(segmenter, word)]


@pytest.mark.parametrize(
    "blocks",
    [
        "y e s t er d ay",
        "v e r y",
        "n a tion",
        "c a t i o n",
        "n i ght",
        "l au gh t er",
        "h o t h ou s e",
        "f a th er",
        "s p e cial",
        "u p h i ll",
        "z or k i sh",  # not in the pronouncing dictionary
        "4 e v a",
    ],
)
def test_letters_are_a_block_only_where_they_sound_as_one(english, blocks):
    assert letters(english, blocks.replace(" ", "")) == blocks.split()


def test_blocks_have_phones_and_positions(english):
    assert ["/".join(block) for block in segment(english, "player")] == [
        "p/P/B/B",
        "l/L/I/I",
        "ay/EY/L/I",
        "er/ER/B/L",
    ]


def test_the_table_has_at_least_sixty_blocks(english):
    assert sum(len(block) > 1 for block in english.table) >= 60


def test_blocks_spell_the_word_and_its_pronunciation(english):
    words = [fold(entry.written) for entry in read_entries(DICTIONARY)]
    for word in random.Random(1).sample(words, 3000):
        blocks = segment(english, word)
        assert "".join(block.letters for block in blocks) == word
        if word in ENGLISH.pronunciations():
            assert " ".join(block.phones for block in blocks if block.phones) == ENGLISH.pronunciations()[word]


@pytest.mark.parametrize("is_induced", [False, True])
def test_a_whole_lexicon_gets_the_blocks_of_its_words(english, is_induced, tmp_path):
    segmenter = InducedSegmenter(["ch", "ou"]) if is_induced else english
    words = [fold(entry.written) for entry in random.Random(2).sample(list(read_entries(DICTIONARY)), 2000)]
    tables = Tables(tmp_path)
    tables.save_strings("words", words)
    together = segment_all(segmenter, tables.strings("words"))
    for word, (start, end) in zip(words, pairwise(together.starts), strict=True):
        assert tuple(together.items[number] for number in together.numbers[start:end]) == segment(segmenter, word)


def test_blocks_are_learned_from_a_word_list():
    segmenter = InducedSegmenter(learn_blocks(list(frequencies("de"))[:10_000]))
    assert letters(segmenter, "schaffen") == ["sch", "a", "ff", "e", "n"]


@pytest.mark.parametrize(
    ("token", "word", "expected"),
    [
        ("4eva", "forever", ["4", "", "e", "v", "a"]),
        ("ystrdy", "yesterday", ["y", "", "s", "t", "r", "d", "y"]),
        ("alot", "a lot", ["a", "", "l", "o", "t"]),
        ("waytoolongforit", "a", []),
    ],
)
def test_pairs_align_blocks_against_characters(english, token, word, expected):
    assert align([(token, letters(english, word))]) == [expected]


def test_the_command_prints_one_word_a_line():
    command = [sys.executable, "-c", "from blockseg.cli import main; main()", "Yesterday", "night"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "y e s t er d ay\nn i ght\n"
