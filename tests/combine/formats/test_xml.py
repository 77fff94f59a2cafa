"""XML and TEI: what a file declares, and what its schema allows."""

from pathlib import Path

import pytest

from combine.formats.documents.xml.tei import NAMESPACE
from combine.result import Edit, Result
from spell.historical.spellings import GAP_MARKERS

HAVE = "<choice><orig>haue</orig><reg>have</reg></choice>"
PREFIXED = "<t:choice><t:orig>haue</t:orig><t:reg>have</t:reg></t:choice>"


def always(standard):
    """Stands in for a model that replaces each whole paragraph."""
    return lambda texts: [Result(text, [Edit(0, len(text), text, standard, 1.0, (), (), "spelling")]) for text in texts]


def paragraph(content):
    return f'<p xmlns="{NAMESPACE}">{content}</p>'


@pytest.mark.parametrize(
    ("declared", "encoding", "expected"),
    [
        ("US-ASCII", "ascii", "caf&#233;&#8217;s"),
        ("ISO-8859-1", "latin-1", "café&#8217;s"),
        ("windows-1252", "cp1252", "café’s"),
        ("UTF-8", "utf-8", "café’s"),
        ("x-unheard-of", "ascii", "caf&#233;&#8217;s"),
    ],
)
@pytest.mark.parametrize(
    ("name", "layout"),
    [("a.xml", '<?xml version="1.0" encoding="{}"?><p>{}</p>'), ("a.html", "<meta charset={}><p>{}</p>")],
)
def test_what_the_declared_encoding_lacks_is_a_reference(
    combine, dictionary, name, layout, declared, encoding, expected
):
    dictionary.normalize_many = always("café’s")
    combine(f"{name} -o {name}", {name: layout.format(declared, "cafes")})
    assert Path(name).read_bytes() == layout.format(declared, expected).encode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (paragraph("haue <sic>haue</sic>"), paragraph(f"{HAVE} <sic>haue</sic>")),
        (f"<a><b>haue</b>{paragraph('haue')}<b>haue</b></a>", f"<a><b>have</b>{paragraph(HAVE)}<b>have</b></a>"),
        (f'<a>haue <hi xmlns="{NAMESPACE}">haue</hi></a>', f'<a>have <hi xmlns="{NAMESPACE}">{HAVE}</hi></a>'),
        (
            paragraph(f'a <t:hi xmlns:t="{NAMESPACE}" xmlns="other">haue</t:hi>'),
            paragraph(f'a <t:hi xmlns:t="{NAMESPACE}" xmlns="other">{PREFIXED}</t:hi>'),
        ),
        (paragraph('haue <hi xmlns="other">haue</hi>'), paragraph(f'{HAVE} <hi xmlns="other">haue</hi>')),
        ("<TEI.2><p>haue</p></TEI.2>", f"<TEI.2><p>{HAVE}</p></TEI.2>"),
    ],
)
def test_tei_is_known_by_its_namespace(combine, before, after):
    assert combine("a.xml", {"a.xml": before}) == after


@pytest.mark.parametrize(
    "content",
    [
        *(f"<{name}>haue</{name}>" for name in ("m", "ex", "am", "app", "geo", "locus", "msName", "string", "val")),
        "<subst><add>h</add><add>aue</add></subst>",
        "<byline>by <docAuthor>h</docAuthor>aue</byline>",
        'u<lb break="maybe"/>haue',
        'u\n<pb break="maybe"/>\n<lb/>haue',
        "u=<lb/>haue",
        "u=\nhaue",
        "u-<pb/>haue",
        "u<pc>=</pc>\n<lb/>haue",
        'u<lb rend="hyphen"/>haue',
        '<w part="I">u</w><w part="F">haue</w>',
    ],
)
def test_what_stays_in_tei(combine, content):
    assert combine("a.xml", {"a.xml": paragraph(f"haue {content} haue")}) == paragraph(f"{HAVE} {content} {HAVE}")


@pytest.mark.parametrize(
    "word",
    ['ha<lb rend="hyphen"/>ue', 'ha=\n<lb break="no"/>ue', 'ha<lb type="inWord"/>ue', "<m>h</m><m>aue</m>"],
)
def test_a_word_in_parts_is_judged_whole(combine, word):
    expected = paragraph(f"a <choice><orig>{word}</orig><reg>have</reg></choice>")
    assert combine("a.xml", {"a.xml": paragraph(f"a {word}")}) == expected


@pytest.mark.parametrize(
    ("original", "standard"),
    [
        ('h<gap extent="1 letter"/>ue', "h[a]ve"),
        ('<gap quantity="2" unit="chars"/>ynge', "[Th]ing"),
        ("k•ngd•me", "k[i]ngd[o]m"),
        ("•mal", "[s]mall"),
        ("v•◊ly", "u[n&]ly"),
        ("doth•", "doth"),
        ("vn•er", "un•er"),
        *((f"w{sign}rld", "w[o]rld") for sign in GAP_MARKERS),
    ],
)
def test_letters_for_illegible_ones_are_marked_as_supplied(combine, dictionary, original, standard):
    dictionary.normalize_many = always(standard.replace("[", "").replace("]", ""))
    reg = standard.replace("&", "&amp;").replace("[", '<supplied reason="illegible">').replace("]", "</supplied>")
    expected = paragraph(f"<choice><orig>{original}</orig><reg>{reg}</reg></choice>")
    assert combine("a.xml", {"a.xml": paragraph(original)}) == expected


def test_tokens_need_no_space_between_them(combine):
    output = combine("a.xml", {"a.xml": paragraph("<w>we</w><w>haue</w><w>it</w>")})
    assert output == paragraph(f"<w>we</w><w>{HAVE}</w><w>it</w>")


def test_a_language_that_is_inherited_is_noted_once(combine):
    combine("a.xml", {"a.xml": '<TEI xml:lang="fr"><text><p>haue</p></text></TEI>'})
    assert combine.notes.count("marked as") == 1


@pytest.mark.parametrize(
    ("content", "seen"),
    [
        ("<p>its <math><mi>u</mi><mo>=</mo><mn>1</mn></math> case</p>", "its `x` case"),
        ("<p>its <code><n>f</n><n>(a, u)</n></code> call</p>", "its `f(a,_u)` call"),
        (paragraph("its <formula>u = 1</formula> and <gi>lb</gi>"), "its `x` and `lb`"),
    ],
)
def test_code_or_a_formula_is_one_word_of_its_sentence(combine, dictionary, content, seen):
    assert combine("a.xml", {"a.xml": content}) == content
    assert dictionary.texts == [seen]
