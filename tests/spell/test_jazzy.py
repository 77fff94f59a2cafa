import pytest

from spell import jazzy
from spell.flooding import unflooded


@pytest.mark.parametrize(
    ("token", "word"), [("teh", "the"), ("fotograf", "photograph"), ("goooood", "good"), ("pleeeaaassse", "please")]
)
def test_first_choice(token, word, english, trained, best):
    assert best(trained(jazzy, english), token) == word


@pytest.mark.parametrize(
    ("token", "forms"),
    [("good", ["good"]), ("1000", ["1000"]), ("sooo", ["soo", "so"]), ("aaahhh", ["aahh", "aah", "ahh", "ah"])],
)
def test_flooding(token, forms):
    assert unflooded(token) == forms


@pytest.mark.parametrize(("top", "floor"), [(1, 47), (20, 70)])
def test_accuracy_on_messages(top, floor, english, trained, accuracy):
    assert accuracy(trained(jazzy, english), "pairs/liu.dev.tsv", top) >= floor
