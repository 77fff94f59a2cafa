import pytest

from smt.escaping import bounded, escape, line, unescape

AWKWARD = [*"|[]<>&_ '\"#\\\t\x85\xa0\u2028\ud800é😀\x02\x03", "&amp;", "'s", "ght"]


@pytest.mark.parametrize("unit", AWKWARD)
def test_a_unit_survives_as_one_harmless_word(unit):
    name = escape(unit)
    assert unescape(name) == unit
    assert name.split() == [name] and name.isprintable() and not set(name) & set("|[]<>")


def test_units_keep_apart():
    assert len({*map(escape, AWKWARD)}) == len(AWKWARD)


def test_a_line_has_word_boundaries():
    assert line(bounded(["a", " ", "l", "|"])) == "BOW a SPACE l &#124; EOW"
