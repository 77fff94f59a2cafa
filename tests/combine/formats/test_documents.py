"""Markdown, HTML, XML, TEI and subtitles. In the cases, `«old|new»` marks what changes; all else must stay."""

import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from combine.formats.documents import document

CHANGE = re.compile(r"«([^|]*)\|([^»]*)»")
U = "«u|you»"
CUE = "1\n00:00:01,000 --> 00:00:02,000\n"


def choice(original, standard):
    return f"«|<choice><orig>»{original}«|</orig><reg>{standard}</reg></choice>»"


def tei(body):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><title>u</title></teiHeader><text>{body}</text></TEI>'


HAVE = choice("haue", "have")
MARKDOWN = [
    f"# {U} #\n\n{U}\n===",
    f"{U} `u` ``u ` u`` {U}",
    f"```u\nu\n```\n\n~~~\nu\n~~~\n\n{U}\n\n    u",
    f'[{U}](u "u") [{U}][u] [u][] [u] ![u](u) <http://u.org/u>\n\n[u]: u "u"',
    f"[no u label] [^u] [[u]] [a u](u u) {U}\n\n[^u]: a {U} b",
    f"$u$ and $$u$$ \\(u\\) cost $5, {U} $6\n\n$$\nu\n\nu\n$$\n\n\\begin{{align}}\nu\n\\end{{align}}",
    f"> 1. {U}\n>\t{U}  \n{U}\\\n> {U}",
    f"| {U} | `u` |\n|---|---|\n| {U} \\| {U} | {U} |",
    f"*{U}* __{U}__ ~~{U}~~ a_u_b \\*{U} &amp; {U} {{#u}} {{{{ u }}}}",
    f'<kbd>u</kbd> <span lang="fr">u</span> <b title="u">{U}</b> <!-- u -->',
    f'<div title="u">\n{U} <code>u</code>\n</div>',
    f'<div lang="fr">\n\nu\n\n</div>\n\n{U}',
    "**fr**«ei|ie»nd «to morrow|tomorrow» to\nmorrow to _morrow_ **u**p",
    "«lt|&#60;b&#62;&#38;»",
    f"{U} men-\nu {U} u-\nturn",
]
HTML = [
    f'<p title="u">{U} <a href="u">{U}</a><img alt="u"><!-- u --></p>',
    f"<script>u < u</script><style>u {{}}</style><pre>u <b>u</b></pre><textarea>u</textarea><p>{U} <code>u</code></p>",
    f'<div><p lang="fr">u <i lang="en-GB">{U}</i><p>{U}<ul><li lang=de><b>u<li>{U}</ul></div>',
    f"<p>&lt;{U}&nbsp;«&#117;|you» &copy {U}<br>{U}<svg><text>u</text></svg></p>",
    "<p><b>fr</b>«ei|ie»nd <b>u</b>p men<wbr>u x<sup>u</sup> <b>«gonna|going to»</b></p>",
    "<p>to\n morrow to <b>morrow</b> «to morrow|tomorrow» «lt|&lt;b&gt;&amp;»</p>",
    f"<table><tr><td>{U}<td>{U}</table>",
    f"<p>men-<br>\nu {U} {{{{ u }}}}</p>",
]
XML = [
    f'<a u="u">{U}<!-- u --><?u u?> &amp; «&#117;|you»</a>',
    f"<row><x>{U}</x><y>{U}</y><code>u</code></row>",
    f'<p xml:lang="fr">u <q xml:lang="eng">{U}</q></p>',
    f"<p>é <e>fr</e>«ei|ie»nd <e>u</e>p {U}<br/>{U} «lt|&lt;b&gt;&amp;»</p>",
    f"<c><![CDATA[{U} lt]]></c><c><![CDATA[<u>]]></c>",
]
TEI = [
    f"<l>I {HAVE} <hi>{HAVE}</hi></l>",
    '<p><foreign>haue</foreign> <sic>haue</sic> <orig>haue</orig> <reg>haue</reg> <q xml:lang="lat">haue</q></p>',
    f"<p><choice>\n<sic>haue</sic>\n<corr>haue</corr></choice> {HAVE}</p>",
    "<p>" + choice('ha<g ref="char:EOLhyphen"/>ue', "have") + ' men<g ref="char:EOLhyphen"/>\n<pb/>u</p>',
    "<p>" + choice('ha-\n <lb break="no"/>ue', "have") + f"<lb/>{HAVE} men-<lb/>u</p>",
    "<p>"
    + choice('h<gap extent="1 letter"> <desc>•</desc> </gap>ue', 'h<supplied reason="illegible">a</supplied>ve')
    + "</p>",
    '<p>u<gap quantity="2" unit="chars"/> <gap extent="1 span"/>u</p>',
    "<p>" + choice('fro<g ref="char:cmbAbbrStroke">\u0304</g>', "from") + "</p>",
    f"<p>{choice('<hi>h</hi>aue', 'have')} {choice('hau<hi>e</hi>', 'have')} <hi>I h</hi>aue</p>",
    f'<p>{HAVE}<g ref="char:punc">▪</g></p>',
    f"<p><lb/>{HAVE}<pb/> <w>{HAVE}</w><pc>,</pc></p>",
    f"<p>{HAVE}<note>{HAVE}</note> ha<note>a</note>ue men<fw>a</fw>u</p>",
    "<p>" + choice("to\n  morrow", "tomorrow") + " <![CDATA[haue]]> " + choice("lt", "&lt;b&gt;&amp;") + "</p>",
]
SUBTITLES = [
    f"{CUE}{U} <i>{U}</i>\n{{\\an8}}<font color=u>{U}</font> <u>lt</u>\n",
    f"{CUE}to\nmorrow men-\nu\n{CUE}{U}\n",
]
WEBVTT = [
    "NOTE u\nu\n",
    "STYLE\n::cue(u) { color: red }\n",
    f"u\n00:01.000 --> 00:02.000 region:u\n<v u>{U} &amp; <00:01.500>{U} <lang fr>u</lang> <c.u>{U}</c>\n",
]
JSON = [f'{{"u": "u", "text": "{U}\\n\\"{U}"}}', '{"n": 1.0}', '{"text": null}', f'{{"text": "é {U}", "a": ["u"]}}']
KINDS = {
    "a.md": (MARKDOWN, lambda parts: "---\nu: u\n---\n" + "\n\n".join(parts)),
    "a.html": (HTML, lambda parts: f"<!DOCTYPE html><title>{U}</title>" + "\n".join(parts)),
    "a.xml": (XML, lambda parts: '<?xml version="1.0"?>\n<all>' + "\n".join(parts) + "</all>\n"),
    "a.tei": (TEI, lambda parts: tei("\n".join(parts))),
    "a.srt": (SUBTITLES, "\n".join),
    "a.vtt": (WEBVTT, lambda parts: "\n".join(["WEBVTT u\n", *parts])),
    "a.json": (JSON, lambda parts: "[" + ",\n".join([*parts, '{"text": ""}']) + "]"),
}


def sides(marked):
    return CHANGE.sub(r"\1", marked), CHANGE.sub(r"\2", marked)


@pytest.mark.parametrize(("name", "case"), [(name, case) for name, (cases, _) in KINDS.items() for case in cases])
def test_only_prose_changes(combine, name, case):
    before, after = sides(KINDS[name][1]([case]))
    assert combine(name, {name: before}) == after
    assert combine(name, {name: after}) == after


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", KINDS)
def test_random_documents_differ_only_by_the_reported_edits(combine, dictionary, monkeypatch, name, seed):
    monkeypatch.setattr(document, "BLOCK_SIZE", 100)
    generator, (cases, join) = random.Random(seed), KINDS[name]
    marked = join(generator.choices(cases, k=25)).replace("\n", generator.choice(["\n", "\r\n"]))
    encoding = ["utf-8", "utf-8-sig", "utf-16", "utf-8"][seed]
    before, after = (side.encode(encoding) for side in sides(marked))
    combine(f"{name} -o b{name} --jobs {1 + (seed == 3)}", {name: before})
    assert Path(f"b{name}").read_bytes() == after

    records = map(json.loads, combine(f"{name} --to jsonl", {}).splitlines())
    reported = [edit["replacement"] for record in records for edit in record.get("edits", ())]
    assert len(reported) == len(CHANGE.findall(marked)) // (2 if name == "a.tei" else 1)
    assert sorted(re.findall(" -> (.*)", combine(f"{name} --check", {}))) == sorted(reported)
    assert combine(f"{name} --to html", {}).partition("<main")[2].count("<del>") == len(reported)

    monkeypatch.setattr("combine.run.job.find_batch_edits", lambda *_: None)
    combine(f"{name} -o b{name}", {})
    assert Path(f"b{name}").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "content", "texts"),
    [
        ("a.md", "> one *two*\n> [three](x) `x`\n\nfour", ["one two three `x`", "four"]),
        ("a.html", "<h1>one</h1><p>\n two <b>th</b>ree<br>four &amp; </p>", ["one", "two three four &"]),
        (
            "a.xml",
            tei('<p>one<note>two</note> b<gap extent="2 letters"/>k<g ref="char:punc">▪</g></p>'),
            ["one b••k·", "two"],
        ),
        ("a.srt", f"{CUE}one\r\n<i>two</i>\n", ["one two"]),
    ],
)
def test_a_paragraph_is_one_context(combine, dictionary, name, content, texts):
    combine(name, {name: content})
    assert dictionary.texts == texts


@pytest.mark.parametrize(
    ("name", "marked", "encoding"),
    [
        ("a.html", '<meta charset="iso-8859-1"><p>“é” «Lodz|&#321;ód&#378;»', "windows-1252"),
        ("a.xml", "<?xml version='1.0' encoding='ISO-8859-2'?><a>ż «Lodz|Łódź»</a>", "iso-8859-2"),
        ("a.srt", f"{CUE}café Lodz {U}", "windows-1252"),
    ],
)
def test_a_document_keeps_its_encoding(combine, name, marked, encoding):
    before, after = (side.encode(encoding) for side in sides(marked))
    combine(f"{name} -o {name}", {name: before})
    assert Path(name).read_bytes() == after


def test_mathematics_that_is_never_closed_is_prose(combine):
    content = "$$\nu\n$$ (1)\n\n" + "$$ u\n\n" * 3000
    assert combine("a.md", {"a.md": content}) == content.replace("$$ u", "$$ you")


def test_entities_are_neither_loaded_nor_expanded(combine, dictionary):
    laughs = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(12))
    doctype = f'<!DOCTYPE a SYSTEM "other.txt" [<!ENTITY e0 "u">{laughs}<!ENTITY file SYSTEM "other.txt">]>'
    before, after = sides(f"{doctype}<a>{U} &file; &e12; men&uacute; &undeclared;</a>")
    assert combine("a.xml", {"a.xml": before, "other.txt": "secret <"}) == after
    assert dictionary.texts == ["u `x` `x` menú `x`"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xml", "<a>\n<b></a>", "line 2: not well-formed XML (mismatched tag)"),
        ("a.xml", "<a>" * 20_000, "nested over 10,000 deep"),
        ("a.html", "<div>" * 20_000, "nested over 10,000 deep"),
        ("a.md", "u\n\n" + ">" * 20_000 + " u", "line 3: nested over 100 deep"),
        ("a.srt", "only words", "no cue"),
    ],
    ids=range(5),
)
def test_refusals(combine, name, content, message):
    outcome = combine(name, {name: content})
    assert outcome.startswith(f"2 combine: {name}, line ")
    assert message in outcome


def test_a_document_in_another_language_says_why_it_stays(combine):
    assert combine("a.html", {"a.html": '<html lang="de"><p>u'}) == '<html lang="de"><p>u'
    assert "marked as 'de'" in combine.notes


def test_tei_with_a_prefix_gets_it_on_the_new_elements(combine):
    output = combine("a.xml", {"a.xml": '<t:TEI xmlns:t="tei"><t:p>u</t:p></t:TEI>'})
    assert ElementTree.fromstring(output).findtext(".//{tei}choice/{tei}reg") == "you"


def test_a_real_edition_keeps_its_text(combine, shared_data):
    source = (shared_data / "historical" / "sonnets.xml").read_bytes().decode()
    output = combine("a.xml", {"a.xml": source})
    assert len(ElementTree.fromstring(output).findall(".//{*}choice")) > 50
    assert re.sub("<choice><orig>|</orig><reg>[^<]*</reg></choice>", "", output) == source
    assert combine("a.xml", {"a.xml": output}) == output
