import pytest

from blockseg.errors import InputError
from spell import gestalt
from spell.splitter import splits


@pytest.mark.parametrize(
    ("token", "word"),
    [
        ("brittish", "british"),
        ("waht", "what"),
        ("wich", "which"),
        ("schoolyears", "school years"),
        ("childrenlitterature", "children literature"),
        ("infact", "in fact"),
    ],
)
def test_examples_of_the_thesis(token, word, english, trained, best):
    assert best(trained(gestalt, english), token) == word


@pytest.mark.parametrize(
    ("words", "token", "switch", "with_it", "without_it"),
    [
        ("winch witch", "wich", {"sound": False}, "witch", "winch"),
        ("witch which", "wich", {"frequency": False}, "witch", "which"),
        ("whet what", "waht", {"distance": False}, "what", "whet"),
        ("pop art apart", "popart", {"compounds": False}, "pop art", "apart"),
        ("what wat", "waht", {"shortlist": 1}, "what", "wat"),
    ],
)
def test_switches(words, token, switch, with_it, without_it, lexicon_of, trained, best):
    lexicon = lexicon_of(words)
    assert best(trained(gestalt, lexicon), token) == with_it
    assert best(trained(gestalt, lexicon, **switch), token) == without_it


@pytest.mark.parametrize(
    ("written", "starts_sentence", "settings", "protected"),
    [
        ("15-years", True, {}, True),
        ("15-years", True, {"keep_digits": False}, False),
        ("Uppsala", False, {}, True),
        ("Uppsala", False, {"keep_capitals": False}, False),
        ("Waht", True, {}, False),
        ("waht", False, {}, False),
    ],
)
def test_digits_and_capitals(written, starts_sentence, settings, protected, english, trained):
    assert trained(gestalt, english, **settings).protects(written, starts_sentence=starts_sentence) is protected


def test_splitter_mends_only_when_asked(english):
    assert splits(english, "alot") == {"a lot": 0}
    assert splits(english, "holidaytripps") == {}
    assert splits(english, "holidaytripps", allow_edit=True)["holiday trips"] == 1


def test_empty_shortlist_is_refused():
    with pytest.raises(InputError, match="shortlist"):
        gestalt.Settings(shortlist=0)


def test_accuracy_on_learners(english, trained, accuracy):
    assert accuracy(trained(gestalt, english), "student/toefl.dev.tsv", 1) >= 76
