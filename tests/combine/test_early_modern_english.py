import pytest

from combine import Normalizer
from combine.result import standard_forms


@pytest.fixture(scope="module")
def historical():
    return Normalizer.load("en-historical")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("strykynge at the vniuersitie", "striking at the university"),
        ("Vlysses came to Syracvse", "Ulysses came to Syracuse"),
        ("in CPADOCIA, OHPPADOCIA, Coppadocia, CAPRADOCIA", "in CAPPADOCIA, CAPPADOCIA, Cappadocia, CAPPADOCIA"),
        ("his ſonne is moſt happie", "his son is most happy"),
        ("a cōmon mā", "a common man"),
        ("the w•rld", "the world"),
        ("• one ~ two", "• one ~ two"),
        ("Thou hast a modern laptop, said Mr. Okafor.", "Thou hast a modern laptop, said Mr. Okafor."),
    ],
)
def test_spellings(historical, text, expected):
    assert historical.normalize(text).text == expected


@pytest.mark.parametrize(("word_class", "expected"), [("NOUN", "doe"), ("VERB", "do")])
def test_the_word_class_decides(historical, word_class, expected):
    [edits] = historical.edit_tokens([["doe"]], word_classes=[[word_class]])
    assert standard_forms(["doe"], edits) == [expected]
