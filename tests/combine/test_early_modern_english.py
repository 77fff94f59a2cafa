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
        ("They doe not loue vs, for wee are poore.", "They do not love us, for we are poor."),
        pytest.param(
            "They doe not loue vs, for wee bee poore.",
            "They do not love us, for we be poor.",
            marks=pytest.mark.xfail(strict=True, reason="two old spellings that are modern words hide each other"),
        ),
        pytest.param(
            "It is more blessed to giue then to receiue.",
            "It is more blessed to give than to receive.",
            marks=pytest.mark.xfail(strict=True, reason="`then` after a verb stays"),
        ),
        ("Hee is stronger then his sonne.", "He is stronger than his son."),
        ("The bee flew off, and then a doe came.", "The bee flew off, and then a doe came."),
        ("He that beleeueth trembleth, as thou knewest.", "He that believeth trembleth, as thou knewest."),
        ("an vnthriftie and vnheedfull youth", "an unthrifty and unheedful youth"),
        pytest.param(
            "Hee's deliuer'd o're to't, and you'l see",
            "He's deliver'd o'er to't, and you'll see",
            marks=pytest.mark.xfail(strict=True, reason="it writes the ending out, though no silent e precedes"),
        ),
        ("WHen Iacob came to Egipt", "When Jacob came to Egypt"),
        ("I will see her selfe to night.", "I will see herself tonight."),
        ("yᵉ man yᵗ came frō yoʳ house wᵗʰout þe booke", "the man that came from your house without the book"),
        ("Vanitas vanitatum, et omnia sunt vana in vniuerso.", "Vanitas vanitatum, et omnia sunt vana in vniuerso."),
        ("it is rare▪ and good", "it is rare▪ and good"),
    ],
)
def test_spellings(historical, text, expected):
    assert historical.normalize(text).text == expected


@pytest.mark.parametrize(("word_class", "expected"), [("NOUN", "doe"), ("VERB", "do")])
def test_the_word_class_decides(historical, word_class, expected):
    [edits] = historical.edit_tokens([["doe"]], word_classes=[[word_class]])
    assert standard_forms(["doe"], edits) == [expected]
