import pytest

from blockseg.errors import InputError
from spell import rewrite

PAIRS = [("kint", "kind"), ("egt", "echt"), ("kheb", "ik heb"), ("ff", "even")]


@pytest.fixture(scope="module")
def dutch(lexicon_of):
    return lexicon_of("ik het heb heel kind echt even bont hond vriend slecht goed")


@pytest.mark.parametrize(
    ("token", "word"),
    [
        pytest.param("ff", "even", id="whole word"),
        pytest.param("hont", "hond", id="back-off beats a typing error"),
        pytest.param("slegt", "slecht", id="longer output"),
        pytest.param("kheb", "ik heb", id="rule with a space"),
        pytest.param("geod", "goed", id="typing error"),
        pytest.param("vreint", "vriend", id="rule and typing error"),
        pytest.param("heelgoed", "heel goed", id="split"),
        pytest.param("heelslegt", "heel slecht", id="rule and split"),
        pytest.param("heeeeel", "heel", id="flooding"),
        pytest.param("bont", "bont", id="a word"),
    ],
)
def test_first_choice(token, word, dutch, trained, best):
    assert best(trained(rewrite, dutch, PAIRS), token) == word


@pytest.mark.parametrize(("least", "kept"), [(0.01, False), (0.001, True)])
def test_rare_rules_are_dropped(least, kept, lexicon_of, trained):
    pairs = [("x", "ks"), *((f"x{number}", f"x{number}") for number in range(200))]
    system = trained(rewrite, lexicon_of("heks"), pairs, window=1, least_probability=least)
    assert ("heks" in [found.word for found in system.propose(["hex"], 5)[0]]) is kept


@pytest.mark.parametrize(
    ("written", "starts_sentence", "protected"),
    [("Hey", True, True), ("Mary", True, True), ("Jolien", False, True), ("Wat", True, False), ("mary", False, False)],
)
def test_names_and_greetings(written, starts_sentence, protected, english, trained):
    assert trained(rewrite, english).protects(written, starts_sentence=starts_sentence) is protected


@pytest.mark.parametrize("settings", [{"window": 0}, {"least_probability": 2.0}, {"greetings": (1,)}])
def test_bad_settings(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        rewrite.Settings(**settings)
