import random
import re

import pytest

from blockseg.tables import Tables
from combine.rank.fuzzy.matching import open_suffix_array, save_suffix_array

LETTERS = "abé語😀"


def words(rng, count):
    return " ".join("".join(rng.choices(LETTERS, k=rng.randint(1, 4))) for _ in range(count))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    rng, tables = random.Random(1), Tables(tmp_path_factory.mktemp("suffixes"))
    sentences = [words(rng, 5) for _ in range(60)]
    save_suffix_array(sentences, tables)
    return " \n " + " \n ".join(sentences) + " \n ", open_suffix_array(tables)


def test_counts_agree_with_a_scan(corpus):
    text, suffixes = corpus
    rng = random.Random(2)
    for query in [text, text[-3:], text[-3:] + "a", "z", "\ud800", *(words(rng, 2)[:5] for _ in range(200))]:
        assert suffixes.count(query) == len(re.findall(f"(?={re.escape(query)})", text))


def test_coverage_agrees_with_a_scan(corpus):
    text, suffixes = corpus
    rng = random.Random(3)
    for query in (words(rng, 3) + rng.choice(["", "z"]) for _ in range(50)):
        spans = [(a, b) for a in range(len(query)) for b in range(a, min(a + 6, len(query)) + 1) if query[a:b] in text]
        worth = [max((b - a for a, b in spans if a <= place < b), default=0) for place in range(len(query))]
        expected = [sum(length for length in worth if length >= least) / 6 / len(query) for least in range(7)]
        assert suffixes.coverage(query, 6) == pytest.approx(expected)


def test_gaps_agree_with_a_scan(corpus):
    text, suffixes = corpus
    rng = random.Random(4)
    for _ in range(50):
        left, word, right = f"{words(rng, 1)} ", words(rng, 1), f" {words(rng, 1)}"
        query, start, end = left + word + right, len(left), len(left + word)
        expected = {
            query[start:gap] + filler + query[after:end]
            for gap in range(max(start, 3), end + 1)
            for after in range(gap, min(gap + 2, end, len(query) - 3) + 1)
            for width in range(3)
            for filler in re.findall(rf"(?={query[gap - 3 : gap]}(\S{{{width}}}){query[after : after + 3]})", text)
        }
        assert set(suffixes.fill_gaps(query, start, end, 3, 2)) == expected
