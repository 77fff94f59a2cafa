"""`keep`, `replace` and `ignore`, with the built-in model."""

import pickle
import random
import re

import pytest

from combine import InputError, Normalizer
from combine.cli import main
from combine.result import standard_forms

PAIRS = {"u": "thou", "govt": "government", "c u": "farewell now", "in order to": "to", "github": "GitHub"}
PAIRS |= {"NYC": "New York", "US": "the States", "Teh": "The", "pls": "pls", "&": "and", ":-D": "(laughs)"}
PAIRS |= {"gray": "grey", "y'all": "you'uns", "e-mail": "email", "café": "bistro", "2": "two", "iphon": "iPhone"}


@pytest.fixture(scope="module")
def replacing():
    return Normalizer.load(replace=PAIRS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("thx, the govt needs u", "thanks, the government needs thou"),
        ("Govt and GOVT and govt.", "Government and GOVERNMENT and government."),
        ("U know that U can", "Thou know that thou can"),
        ("WHERE ARE U IN NYC", "WHERE ARE THOU IN NEW YORK"),
        ("Github in NYC or nyc. Iphon", "GitHub in New York or New York. iPhone"),
        ("tell us about the US", "tell us about the the States"),
        ("teh end, Teh end", "the end, The end"),
        ("PLS and Pls and pls", None),
        ("C u, c  u, c\tu", "Farewell now, farewell  now, farewell\tnow"),
        ("in  order to go, in\torder to go", "to go, in\torder to go"),
        ("in order\nto go", None),
        ("salt & vinegar :-D", "salt and vinegar (laughs)"),
        ("Y’all and y´all", "You’uns and you’uns"),
        ("an e-mail from the cafe\u0301", "an email from the bistro"),
        ("a gray-haired u-turn for 2, at $2 or 2.5", "a grey-haired u-turn for two, at $2 or 2.5"),
        ("`u & :-D` @govt #govt http://govt.org/u govt_id govt@u.org", None),
    ],
)
def test_replacements(replacing, text, expected):
    assert replacing.normalize(text).text == (expected or text)


@pytest.mark.parametrize("options", [{"rank": "rules"}, {"rank": "lm"}, {"threshold": 1}, {"model": "en-historical"}])
def test_a_replacement_wins_under_any_ranker(options):
    [edit] = Normalizer.load(replace=[("freind", "pal")], **options).normalize("my freind").edits
    assert (edit.start, edit.replacement, edit.confidence, edit.systems) == (3, "pal", 1, ("replace",))


@pytest.mark.parametrize(
    ("options", "text", "expected"),
    [
        ({"keep": ["c u"]}, "C  u c\xa0u c\tu, c u's", None),
        ({"keep": ["ur ma’s plz"]}, "ur ma's plz, UR MA`S PLZ, plz", "ur ma's plz, UR MA`S PLZ, please"),
        ({"keep": ["pls b4", "b4 tmrw"]}, "pls b4 tmrw, pls", "pls b4 tmrw, please"),
        ({"keep": ["a.org"]}, "http://a.org/pls/tmrw", None),
        ({"keep": ["u"], "replace": PAIRS}, "u and the govt", "u and the government"),
        ({"keep": ["the govt"], "replace": PAIRS}, "the govt, a govt", "the govt, a government"),
        ({"ignore": r"^\w+:"}, "ppl: pls\r\nppl: pls", "ppl: please\r\nppl: please"),
        ({"ignore": [r"\w+$", re.compile("THX", re.I)]}, "thx pls tmrw\r\npls pls", "thx please tmrw\r\nplease pls"),
        ({"ignore": ["mr"]}, "pls tmrw", "please tmrw"),
        ({"ignore": ["x*"]}, "pls thx", "please thx"),
        ({"ignore": [" "], "replace": PAIRS}, "in order to to morrow", None),
        ({"ignore": [r"\[.*?\]"], "replace": PAIRS}, "[ the govt ] govt", "[ the govt ] government"),
    ],
)
def test_what_is_kept_or_ignored_stays(options, text, expected):
    assert Normalizer.load(**options).normalize(text).text == (expected or text)


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        (False, ["ppl", "farewell", "now", "to", "", "", "thx", "b4", "government"]),
        (True, ["ppl", "c", "thou", "in", "order", "to", "thanks", "before", "government"]),
    ],
)
def test_ready_tokens_hold_phrases_unless_they_are_a_list(listed, expected):
    normalizer = Normalizer.load(replace=PAIRS | {"c": "c"}, keep=["thx b4"], ignore=["^ppl"])
    tokens = ["ppl", "c", "u", "in", "order", "to", "thx", "b4", "govt"]
    [edits, none] = normalizer.edit_tokens([tokens, []], listed=listed)
    assert (standard_forms(tokens, edits), none) == (expected, [])


def test_edits_never_overlap_or_touch_what_is_ignored():
    rng, pattern = random.Random(3), re.compile(r"\(.*?\)|w \w")
    normalizer = Normalizer.load(replace=PAIRS, keep=["to morrow"], ignore=[pattern])
    pieces = [*PAIRS, *"     \t\n().`'\u0301", "", "thx", "to morrow", "U"]
    for _ in range(150):
        parts = rng.choices(pieces, k=rng.choice([8, 40, 300]))
        text = rng.choice(["", " "]).join(parts)
        result = normalizer.normalize(text)
        changed = [offset for edit in result.edits for offset in range(edit.start, edit.end)]
        assert changed == sorted(set(changed))
        assert all(text[edit.start : edit.end] == edit.original != edit.replacement for edit in result.edits)
        assert all(set(changed).isdisjoint(range(*match.span())) for match in pattern.finditer(text))
        [edits] = normalizer.edit_tokens([parts])
        assert all(" ".join(parts[edit.start : edit.end]) == edit.original for edit in edits)


def test_a_replacement_leads_the_suggestions(replacing):
    assert [one.word for one in replacing.suggest("U", 2)] == ["thou", "you"]
    assert replacing.suggest("pls", 1)[0].word == "please"


def test_the_rules_survive_pickling_and_show_in_the_signature():
    normalizer = Normalizer.load(replace={"u": "thou"}, ignore=["^pls"])
    copy = pickle.loads(pickle.dumps(normalizer))
    assert (copy.normalize("pls u").text, copy.signature) == ("pls thou", normalizer.signature)
    assert Normalizer.load(replace={"u": "ye"}, ignore=["^pls"]).signature != normalizer.signature


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ignore": ["(a"]}, r"cannot ignore '\(a'.*missing \)"),
        ({"replace": "pairs.tsv"}, "pairs of strings"),
        ({"replace": {"u": None}}, "pairs of strings"),
        ({"replace": {"u": " "}}, "'u' has no replacement"),
        ({"replace": {"u": "\a"}}, "control character"),
    ],
)
def test_bad_rules_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        Normalizer.load(**options)


@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        ("a.txt --jobs 2", "ppl: c u\n", "ppl: see ye\n"),
        ("a.md", "ppl: c\nu, *c* u\nppl: `c u` ppl\n", "ppl: see\nye, *see* ye\nppl: `c u` people\n"),
        ("a.html", "<p>ppl: rnd<br>ppl: thx</p>", "<p>ppl: R&amp;D<br>ppl: thanks</p>"),
        ("a.srt", "1\n0:01 --> 0:02\nppl: c u\nppl: thx\n", "1\n0:01 --> 0:02\nppl: see ye\nppl: thanks\n"),
        ("a.vtt", "WEBVTT\n\n0:01 --> 0:02\nrnd\n", "WEBVTT\n\n0:01 --> 0:02\nR&amp;D\n"),
        ("a.norm", "c\nu\n\n", "c\tsee\nu\tye\n\n"),
        ("suggest --top 1 a.txt", "rnd\n", "rnd\tr&d\n"),
    ],
)
def test_on_the_command_line(tmp_path, monkeypatch, capsys, arguments, content, expected):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pairs").write_text("c u\tsee ye\nrnd\tR&D\n")
    (tmp_path / re.search(r"a\.\w+", arguments)[0]).write_text(content)
    main([*arguments.split(), "--replace", "pairs", *(["--ignore", r"^\w+:"] * ("suggest" not in arguments))])
    assert capsys.readouterr().out == expected


@pytest.mark.parametrize(("token", "words"), [("u", "--replace list, so the model is not asked"), ("ppl", "--ignore")])
def test_explain_names_the_rule(tmp_path, capsys, token, words):
    (tmp_path / "pairs").write_text("u\tye\n")
    main(["explain", token, "--in", "ppl see u", "--replace", str(tmp_path / "pairs"), "--ignore", "pp"])
    assert words in capsys.readouterr().out
