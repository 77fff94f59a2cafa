"""What `lm` and `fuzzy` both promise."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from combine import Normalizer

TEXTS = ["we read the bok today", "", "they shut the bok again", "bok", "peopel bake the cak", "you roll the cak now"]


@pytest.fixture(scope="module")
def model(train_on_text, ambiguous):
    return train_on_text({"text.txt": ambiguous[0]}, ambiguous[1])


@pytest.fixture(params=["lm", "fuzzy"])
def rank(request):
    return request.param


def test_batches_and_threads_change_nothing(model, rank):
    alone = [Normalizer.load(model, rank=rank).normalize(text) for text in TEXTS]
    normalizer = Normalizer.load(model, rank=rank)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(normalizer.normalize, TEXTS * 20)) == alone * 20
    assert normalizer.normalize_many(TEXTS) == alone


def test_the_threshold_drops_the_less_confident_edits(model, rank):
    def edits(threshold):
        results = Normalizer.load(model, rank=rank, threshold=threshold).normalize_many(TEXTS)
        return [edit for result in results for edit in result.edits]

    every = edits(None)
    threshold = min(edit.confidence for edit in every) + 0.001
    assert [] != edits(threshold) == [edit for edit in every if edit.confidence >= threshold]


def test_words_without_context(model, rank):
    normalizer = Normalizer.load(model, rank=rank)
    found, nothing = normalizer.suggest_many(["bok", "xylophonist"])
    assert found[0].word == "book"
    assert [one.score for one in found] == sorted((one.score for one in found), reverse=True)
    assert nothing == []
    [edits] = normalizer.edit_tokens([["peopel", "the", "childern"]], listed=True)
    assert [edit.replacement for edit in edits] == ["people", "children"]


@pytest.mark.parametrize("odd", ["", " ", "<s>", "</s>", "a b", "\x00", "\ud800", "😀", "x" * 500])
def test_odd_neighbours(model, rank, odd):
    [edits] = Normalizer.load(model, rank=rank).edit_tokens([[odd, "peopel", odd]])
    assert "people" in [edit.replacement for edit in edits]


def test_the_remembered_pairs_are_not_consulted(train_on_text, ambiguous, rank):
    model = train_on_text({"text.txt": ambiguous[0]}, "paperback\tbook\n")
    assert Normalizer.load(model, rank=rank).normalize("we read the paperback today").edits == []


@pytest.mark.parametrize(
    ("files", "text", "expected"),
    [
        ({}, "they shut the bok now", "they shut the box now"),
        ({"new.txt": "they ride the bike home\n"}, "they ride the bkie home", "they ride the bike home"),
    ],
)
def test_a_base_model_keeps_them_working(train_on_text, model, rank, files, text, expected):
    extended = train_on_text(files, base=str(model))
    assert Normalizer.load(extended, rank=rank).normalize(text).text == expected
