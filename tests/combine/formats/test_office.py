"""Word and Excel. Other libraries write the inputs and read the outputs."""

import io
import json
import random
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

from combine.formats.base import Source
from combine.formats.documents.office import comments
from combine.formats.documents.office import package as office
from combine.result import Edit

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
BODY = "word/document.xml"
WORDS = {"u": "you", "gonna": "going to", "freind": "friend", "lt": "<b>&", "é&": "é&", "menu": "menu"}


def saved(document):
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def word_file(body, **others):
    """`others` are the contents of further parts, by their kind."""
    relationship = f'<Relationships><Relationship Type="a/officeDocument" Target="/{BODY}"/></Relationships>'
    members = {"_rels/.rels": relationship, BODY: f'<w:document xmlns:w="{W[1:-1]}">{body}</w:document>'}
    if others:
        listed = "".join(f'<Relationship Type="a/{kind}" Target="{kind}.xml"/>' for kind in others)
        members["word/_rels/document.xml.rels"] = f"<Relationships>{listed}</Relationships>"
    for kind, content in others.items():
        members[f"word/{kind}.xml"] = f'<w:{kind} xmlns:w="{W[1:-1]}">{content}</w:{kind}>'
    return packed(members)


def field(result, code=""):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{mark}"/></w:r>' for mark in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>REF a</w:instrText></w:r>{code}{separate}{result}{end}"


def control(properties, content):
    return f"<w:sdt><w:sdtPr>{properties}</w:sdtPr><w:sdtContent>{content}</w:sdtContent></w:sdt>"


def style(key, name, content=""):
    return f'<w:style w:styleId="{key}"><w:name w:val="{name}"/>{content}</w:style>'


def marked(lang):
    return f'<w:lang w:val="{lang}"/>'


def run(text, properties=""):
    return f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}<w:t>{text}</w:t></w:r>"


def letters(content, *, rejects=False):
    """Each letter with whether it is bold, after our revisions are accepted or rejected."""
    root = ElementTree.fromstring(parts(content)[BODY])
    ours = [
        element for element in root.iter(W + ("ins" if rejects else "del")) if element.get(W + "author") == "blocknorm"
    ]
    dropped = {inner for element in ours for inner in element.iter(W + "r")}
    return [
        (letter, element.find(f"{W}rPr/{W}b") is not None)
        for element in root.iter(W + "r")
        if element not in dropped
        for text in element
        if text.tag in (W + "t", W + "delText")
        for letter in text.text or ""
    ]


def text_of(content, **options):
    return "".join(letter for letter, _ in letters(content, **options))


@pytest.fixture
def convert(combine):
    def convert_file(name, content, options=""):
        assert combine(f"{name} -o out{name} {options}", {name: content}) == ""
        return Path(f"out{name}").read_bytes()

    return convert_file


@pytest.mark.parametrize("options", ["", "--track-changes"])
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (run("see go") + "<w:proofErr/>" + run("n") + run("na u"), "see going to you"),
        (run("fr", "<w:b/>") + run("eind ") + run("u", "<w:b/>") + run("p"), "friend up"),
        (run("to ") + run("morrow", "<w:b/>") + run(" to") + run(" morrow"), "to morrow tomorrow"),
        ("<w:r><w:t>u</w:t><w:tab/><w:t>u</w:t><w:br/><w:t>men-</w:t><w:br/><w:t>u</w:t></w:r>", "youyoumen-u"),
        (run("u ", '<w:rStyle w:val="HTMLCode"/>') + run("u", '<w:vertAlign w:val="superscript"/>'), "u u"),
        (
            '<w:r><w:instrText>u</w:instrText></w:r><w:del w:id="4"><w:r><w:delText>u </w:delText></w:r></w:del>'
            + run("u"),
            "u you",
        ),
        ('<w:ins w:id="1" w:author="Kim">' + run("a u b u") + "</w:ins>", "a you b you"),
        (
            "<w:hyperlink>" + run("u") + "</w:hyperlink><w:r><w:pict><w:p>" + run("u") + "</w:p></w:pict></w:r>",
            "youyou",
        ),
        (run("to ") + field(run("morrow u")) + run(" u"), "to morrow u you"),
        (field(field(run("u")) + run(" u</w:t></w:r></w:p><w:p><w:r><w:t>u"), run("u")) + run(" u"), "uu uu you"),
        ("<w:fldSimple>" + run("u") + "</w:fldSimple>" + run(" u"), "u you"),
        *(
            (run("to ") + f'<w:{mark}Start w:id="1"/>' + run("morrow u") + f"<w:{mark}End/>", "to morrow you")
            for mark in ("bookmark", "commentRange", "perm")
        ),
        *(
            (control(properties, control("", run("u"))) + run(" u"), "u you")
            for properties in ("<w:dataBinding/>", "<w:comboBox/>", '<w:lock w:val="contentLocked"/>')
        ),
        (control('<w:lock w:val="sdtLocked"/><w:text/>', run("u")), "you"),
        (run("u ", "<w:noProof/>") + run("u", '<w:noProof w:val="0"/>'), "u you"),
        (run("u", '<w:rPrChange w:id="3"><w:rPr><w:rStyle w:val="Code"/></w:rPr></w:rPrChange>'), "you"),
        ('<w:pPr><w:rPr><w:noProof/><w:rStyle w:val="Code"/></w:rPr></w:pPr>' + run("u"), "you"),
        (
            '<w:pPr><w:pStyle w:val="Code"/><w:pPrChange><w:pStyle w:val="Normal"/></w:pPrChange></w:pPr>' + run("u"),
            "u",
        ),
    ],
)
def test_word_runs(convert, options, body, expected):
    before = word_file(f"<w:p>{body}</w:p>")
    after = convert("a.docx", before, options)
    assert text_of(after) == expected
    if options:
        assert letters(after, rejects=True) == letters(before)
        root = ElementTree.fromstring(parts(after)[BODY])
        ids = [element.get(W + "id") for element in root.iter() if element.get(W + "id")]
        assert len(ids) == len(set(ids))
        assert root.find(f".//{W}ins//{W}ins") is None


def test_text_after_ruby_keeps_the_formatting_of_its_own_run(convert):
    ruby = f"<w:ruby><w:rt>{run('u')}</w:rt><w:rubyBase>{run('x', '<w:i/>')}</w:rubyBase></w:ruby>"
    before = word_file(f"<w:p><w:r><w:rPr><w:b/></w:rPr>{ruby}<w:t> u a</w:t></w:r></w:p>")
    found = letters(convert("a.docx", before, "--track-changes"))
    assert "".join(letter for letter, is_bold in found if is_bold) == " you a"


@pytest.mark.parametrize(
    ("styles", "expected"),
    [
        (style("a", "HTML Preformatted"), "u"),
        (style("a", "Preformatted Text"), "u"),
        (style("a", "KeywordTok"), "u"),
        (style("a", "Mine", '<w:basedOn w:val="b"/>') + style("b", "Source Code"), "u"),
        (style("a", "Makrotext Zchn", '<w:link w:val="b"/>') + style("b", "macro"), "u"),
        (style("a", "Mine", "<w:rPr><w:noProof/></w:rPr>"), "u"),
        (style("a", "Mine", '<w:basedOn w:val="a"/>') + style("b", "Code"), "you"),
        (style("a", "HTML Cite"), "you"),
    ],
)
@pytest.mark.parametrize("body", ['<w:pPr><w:pStyle w:val="a"/></w:pPr>' + run("u"), run("u", '<w:rStyle w:val="a"/>')])
def test_styles_are_known_by_name(convert, body, styles, expected):
    assert text_of(convert("a.docx", word_file(f"<w:p>{body}</w:p>", styles=styles))) == expected


@pytest.mark.parametrize(
    ("default", "languages", "expected", "note"),
    [
        ("en-US", [None, "fr-FR", "en-GB"], "you u you ", "passed over 1 word marked as 'fr-FR'"),
        ("de-DE", [None, None, "fr-FR"], "you you u ", "marked as 'de-DE', which may be only its writer's locale"),
        ("en-US", ["nl-NL", "nl-NL"], "you you ", "marked as 'nl-NL', which may be"),
        ("de-DE", [None, None, "en-US"], "u u you ", "passed over 2 words marked as 'de-DE'"),
        ("en-US", ["zxx"], "u ", "marked as not to be checked"),
    ],
)
def test_another_language_stays_unless_it_is_the_whole_file(combine, convert, default, languages, expected, note):
    body = "".join(run("u ", marked(lang) if lang else '<w:lang w:eastAsia="ja-JP"/>') for lang in languages)
    styles = f"<w:docDefaults><w:rPrDefault><w:rPr>{marked(default)}</w:rPr></w:rPrDefault></w:docDefaults>"
    assert text_of(convert("a.docx", word_file(f"<w:p>{body}</w:p>", styles=styles))) == expected
    assert note in combine.notes


def test_code_or_an_equation_is_one_word_of_its_sentence(convert, dictionary):
    equation = '<m:oMathPara xmlns:m="m"><m:oMath><m:r><m:t>u</m:t></m:r></m:oMath></m:oMathPara>'
    code = run("f(a, ", '<w:rStyle w:val="Code"/>') + run("u)", '<w:rStyle w:val="Code"/><w:b/>')
    convert("a.docx", word_file(f"<w:p>{run('its ')}{code}{run(' and its ')}{equation}</w:p>"))
    assert dictionary.texts == ["its `f(a,_u)` and its `x`"]


def test_a_file_that_is_all_in_a_style_for_code_says_why_it_stays(combine, convert):
    before = word_file(f'<w:p><w:pPr><w:pStyle w:val="PreformattedText"/></w:pPr>{run("u")}</w:p>')
    assert convert("a.docx", before) == before
    assert "style for code" in combine.notes


def test_a_field_that_never_ends_is_reported(combine, convert):
    before = word_file(f'<w:p><w:r><w:fldChar w:fldCharType="begin"/></w:r>{run("u")}</w:p>')
    assert convert("a.docx", before) == before
    assert "never ends" in combine.notes


@pytest.mark.parametrize("seed", range(3))
def test_random_word_files_differ_only_by_the_edits(combine, convert, seed):
    generator, document, expected, count = random.Random(seed), docx.Document(), [], 0
    paragraphs = [document.add_paragraph() for _ in range(10)]
    paragraphs += [cell.paragraphs[0] for cell in document.add_table(1, 3).rows[0].cells]
    for paragraph in paragraphs:
        for old in generator.choices(list(WORDS), k=6):
            cut, bold = generator.randrange(len(old) + 1), generator.choice([True, None])
            for part in (old[:cut], old[cut:] + " "):
                paragraph.add_run(part).bold = bold
            expected += [(letter, bool(bold)) for letter in WORDS[old] + " "]
            count += old != WORDS[old]
    document.sections[0].footer.paragraphs[0].text = "u"
    before = saved(document)

    after = convert("a.docx", before, "--jobs 2")
    assert letters(after) == expected
    assert docx.Document(io.BytesIO(after)).sections[0].footer.paragraphs[0].text == "you"
    old, new = parts(before), parts(after)
    assert (list(old), [name for name in old if old[name] != new[name]]) == (list(new), [BODY, "word/footer1.xml"])
    assert re.sub(rb"<w:t\b[^>]*>[^<]*", b"", old[BODY]) == re.sub(rb"<w:t\b[^>]*>[^<]*", b"", new[BODY])
    assert convert("b.docx", after) == after

    tracked = convert("a.docx", before, "--track-changes")
    assert (letters(tracked), letters(tracked, rejects=True)) == (expected, letters(before))
    assert convert("b.docx", tracked, "--track-changes") == tracked
    assert (
        combine("a.docx --check", {}).count("\n")
        == combine("a.docx --to html", {}).partition("<main")[2].count("<del>")
        == count + 1
    )
    assert json.loads(combine("a.docx --to jsonl", {}).splitlines()[-1])["normalized"] == "you"


@pytest.fixture
def comment(dictionary, tmp_path):
    """Comments on the dictionary's edits, and on `zork` as an unknown word."""

    def commented(content):
        (tmp_path / "in.docx").write_bytes(content)
        reader, found = comments.WordCommenter(Source(tmp_path / "in.docx", "en")), []
        for passage in reader.read():
            passage.edits = dictionary.normalize_many([passage.text])[0].edits
            found += comments.comments_on(passage, [word.span() for word in re.finditer("zork|freind", passage.text)])
        return reader.commented(found)

    return commented


def comments_in(content):
    """The text of the body in each comment's range, and the comment."""
    members, ranges, open_ranges, references = parts(content), {}, set(), []
    for element in ElementTree.fromstring(members[BODY]).iter():
        key = element.get(W + "id")
        if element.tag == W + "commentRangeStart":
            assert key not in ranges
            ranges[key] = ""
            open_ranges.add(key)
        elif element.tag == W + "commentRangeEnd":
            open_ranges.remove(key)
        elif element.tag == W + "commentReference":
            references.append(key)
        elif element.tag == W + "t":
            ranges |= {key: ranges[key] + (element.text or "") for key in open_ranges}
    assert (open_ranges, sorted(references)) == (set(), sorted(ranges))
    listed = ElementTree.fromstring(members["word/comments.xml"])
    return [(ranges[one.get(W + "id")], "".join(one.itertext())) for one in listed]


@pytest.mark.parametrize("seed", range(3))
def test_comments_mark_each_edit_and_unknown_word_and_change_no_text(comment, seed):
    generator, document, expected = random.Random(seed), docx.Document(), []
    if seed:
        document.add_comment(document.add_paragraph().add_run("a u b"), "Mine", author="Kim")
        expected += [("a u b", "Mine"), ("u", "u → you")]
    remarks = {old: f"{old} → {new}" for old, new in (WORDS | {"to morrow": "tomorrow"}).items() if old != new}
    remarks["zork"] = "Unknown word: zork"
    for paragraph in [document.add_paragraph() for _ in range(10)]:
        for old in generator.choices([*remarks, "é&"], k=6):
            place = generator.randrange(len(old) + 1)
            for part in (old[:place], old[place:] + generator.choice(" \t")):
                paragraph.add_run(part).bold = generator.choice([True, None])
            expected += [(old, remarks[old])] if old in remarks else []
    before = saved(document)

    after = comment(before)
    assert (comments_in(after), letters(after)) == (expected, letters(before))
    opened = docx.Document(io.BytesIO(after))
    assert [one.text for one in opened.comments] == [text for _, text in expected]
    assert [one.text for one in opened.paragraphs] == [one.text for one in document.paragraphs]
    assert comment(after) == after


def test_comments_on_text_outside_the_body_are_put_in_it(comment):
    box = f"<w:pict><w:p>{run('gonna')}</w:p></w:pict>"
    twice = (
        f'<m:AlternateContent xmlns:m="m"><m:Choice>{box}</m:Choice><m:Fallback>{box}</m:Fallback></m:AlternateContent>'
    )
    body = run("u a") + '<w:r><w:t>*</w:t><w:footnoteReference w:id="2"/></w:r>' + f"<w:r>{twice}</w:r>"
    body += run(" zork u ", '<w:rStyle w:val="Code"/>') + control("<w:text/>", run("a zork"))
    note = f'<w:footnote w:id="2"><w:p>{run("haue")}</w:p></w:footnote>'
    before = word_file(f"<w:p>{body}</w:p>", footnotes=note, header=f"<w:p>{run('isnt')}</w:p>", comments="")
    after = comment(before)
    assert comments_in(after) == [
        ("u", "u → you"),
        ("a zork", "Unknown word: zork"),
        ("gonnagonna", "gonna → going to"),
        ("*", "In the footnote: haue → have"),
        ("u a", "In the header or footer: isnt → isn't"),
    ]
    assert comment(after) == after


def test_comments_stop_at_the_most_that_word_opens(comment, monkeypatch):
    monkeypatch.setattr(comments, "MAX_COMMENTS", 2)
    assert len(comments_in(comment(word_file(f"<w:p>{run('u u u')}</w:p>", comments="")))) == 2


def test_the_commenter_serves_as_a_reader(tmp_path):
    (tmp_path / "a.docx").write_bytes(word_file(f"<w:p>{run('a ')}{run('lot', '<w:b/>')}</w:p>", comments=""))
    reader = comments.WordCommenter(Source(tmp_path / "a.docx", "en"))
    (passage,) = reader.read()
    passage.edits = [Edit(0, 5, "a lot", "allot", 0.4, ("alto",), (), "spelling", review=True)]
    assert reader.admits(passage, passage.edits[0])
    (after,) = reader.assemble([[reader.rewrite(passage)]])
    assert comments_in(after) == [("a lot", "a lot → allot (not sure; or: alto)")]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def cells(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {sheet.title: [[(cell.value, cell.data_type) for cell in row] for row in sheet] for sheet in book}


def with_shared_strings(content):
    """Moves inline strings to the table in which Excel keeps them, if the library has not put them there."""
    members, strings = parts(content), {}

    def share(match):
        return b't="s"><v>%d</v>' % strings.setdefault(match[1], len(strings))

    members = {name: re.sub(rb't="inlineStr"><is>(.*?)</is>', share, part) for name, part in members.items()}
    if not strings:
        return content
    table = b"".join(b"<si>%s</si>" % string for string in strings)
    namespace = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    members["xl/sharedStrings.xml"] = b'<sst xmlns="%s" uniqueCount="%d">%s</sst>' % (namespace, len(strings), table)
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    for name, end, entry in [
        ("[Content_Types].xml", b"</Types>", b'<Override PartName="/xl/sharedStrings.xml" ContentType="%s"/>' % kind),
        (
            "xl/_rels/workbook.xml.rels",
            b"</Relationships>",
            b'<Relationship Id="s" Type="a/sharedStrings" Target="sharedStrings.xml"/>',
        ),
    ]:
        members[name] = members[name].replace(end, entry + end)
    return packed(members)


@pytest.mark.parametrize("seed", range(3))
def test_random_workbooks_differ_only_by_the_edits(combine, convert, seed):
    generator, forms = random.Random(seed), WORDS | {"eq": "=1+1", " u\nu ": " you\nyou "}
    rows = [generator.choices([*forms, 1.5, True, None, '=LEN("u")'], k=3) for _ in range(40)]
    before = with_shared_strings(workbook(notes=[["u"]], posts=[["Survey u"], ["u", "Text", "x"], *rows]))
    expected = cells(before)
    for row in expected["posts"][2:]:
        value, kind = row[1]
        row[1] = forms.get(value, value), kind

    after = convert("a.xlsx", before, "--jobs 2")
    assert cells(after) == expected
    old, new = parts(before), parts(after)
    assert {name for name in old if old[name] != new[name]} <= {"xl/sharedStrings.xml", "xl/worksheets/sheet2.xml"}
    assert convert("b.xlsx", after) == after
    changed = [number for number, (_, text, _) in enumerate(rows, 3) if forms.get(text, text) != text]
    assert sorted(set(map(int, re.findall(r"a.xlsx:(\d+)", combine("a.xlsx --check", {}))))) == changed
    assert (
        combine("a.xlsx --to jsonl", {}).count('"original"')
        == combine("a.xlsx --to html", {}).partition("<main")[2].count("<del>")
        > 0
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--column post", ["you", "u", "u", "u"]),
        ("--column post --sheet Two", ["u", "u", "you", "u"]),
        ("--column 2 --sheet 2", ["u", "u", "u", "you"]),
        ("--column B", ["u", "you", "u", "u"]),
    ],
)
def test_choosing_the_sheet_and_column(convert, options, expected):
    rows = [["post", "other"], ["u", "u"]]
    found = cells(convert("a.xlsx", workbook(one=rows, two=rows), options))
    assert [value for sheet in found.values() for value, _ in sheet[1]] == expected


def test_the_header_of_a_formatted_table_stays(convert):
    book = openpyxl.load_workbook(io.BytesIO(workbook(one=[["u"], ["u"]])))
    book.active.add_table(Table(displayName="posts", ref="A1:A2"))
    assert cells(convert("a.xlsx", saved(book), "--column A")) == {"one": [[("u", "s")], [("you", "s")]]}


@pytest.mark.parametrize(
    ("add", "expected"),
    [
        (lambda sheet: sheet.add_table(Table(displayName="t", ref="A1:A4", totalsRowCount=1)), "you you u"),
        (lambda sheet: sheet.add_table(Table(displayName="t", ref="B3:B4", totalsRowCount=1)), "you you you"),
        (lambda sheet: sheet.add_data_validation(DataValidation("list", '"u,x"', sqref="B2 A3:B99999")), "you u u"),
        (lambda sheet: sheet.add_data_validation(DataValidation("textLength", "9", sqref="A2:A4")), "you you you"),
        (lambda sheet: setattr(sheet["A2"], "hyperlink", Hyperlink("A2", location="B1", display="u")), "u you you"),
    ],
)
def test_a_cell_stays_if_the_file_has_its_text_twice(combine, convert, add, expected):
    book = openpyxl.load_workbook(io.BytesIO(workbook(one=[["text", "b"], *[["u", "b"]] * 3])))
    add(book.active)
    assert [row[0][0] for row in cells(convert("a.xlsx", saved(book)))["one"][1:]] == expected.split()
    assert ("passed over" in combine.notes) == ("u" in expected.split())


@pytest.mark.parametrize("prepare", [bytes, with_shared_strings])
def test_a_pronunciation_stays_with_its_text(convert, prepare):
    def string(text, *spans):
        return (f"<t>{text}</t>" + "".join(f'<rPh sb="{a}" eb="{b}"><t>u</t></rPh>' for a, b in spans)).encode()

    members = parts(prepare(workbook(one=[["text"], ["x"]])))
    before = string("_xD83D__xDE00_ 山 u 川 u u", (3, 4), (7, 8), (9, 10))
    after = convert("a.xlsx", packed({name: part.replace(b"<t>x</t>", before) for name, part in members.items()}))
    assert string("_xD83D__xDE00_ 山 you 川 u you", (3, 4), (9, 10), (11, 12)) in b"".join(parts(after).values())


@pytest.mark.parametrize("prepare", [bytes, with_shared_strings])
def test_rich_text_keeps_its_runs(convert, prepare):
    before = prepare(workbook(one=[["text"], [CellRichText(TextBlock(InlineFont(b=True), "u fr"), "eind")]]))
    bold, rest = openpyxl.load_workbook(io.BytesIO(convert("a.xlsx", before)), rich_text=True).active["A2"].value
    assert (bold.text, bold.font.b, str(rest)) == ("you fr", True, "iend")


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        ("a.docx", b"\xd0\xcf\x11\xe0" + bytes(99), "not a readable Word file"),
        ("a.docx", word_file("<w:p/>")[:-30], "not a readable Word file"),
        ("a.docx", workbook(one=[]), "not a readable Word file"),
        ("a.docx", word_file("<w:p>"), "word/document.xml, line 1: not well-formed"),
        ("a.docx", word_file(" " * 200_000), "unpacks to over 100,000 bytes"),
        ("a.docx --track-changes --to text", word_file(""), "--track-changes writes Word"),
        ("a.xlsx", workbook(one=[["id", "post"]]), "no column 'text'; choose with --column from: id, post"),
        ("a.xlsx --sheet x", workbook(one=[], two=[]), "choose with --sheet from: one, two"),
    ],
    ids=range(8),
)
def test_refusals(combine, monkeypatch, arguments, content, message):
    monkeypatch.setattr(office, "MAX_UNPACKED_BYTES", 100_000)
    outcome = combine(arguments, {arguments.split()[0]: content})
    assert outcome.startswith("2 combine: ")
    assert message in outcome


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice, whose command soffice is not on the PATH")
def test_files_from_libreoffice_open_in_it_again(convert, tmp_path):
    def libreoffice(name, target):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", target, "--outdir", "saved", name]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return next(Path("saved").glob(f"{Path(name).stem}.*")).read_bytes()

    Path("letter.html").write_text("<html><body><p>see u soon</p><pre>u</pre></body></html>")
    convert("a.docx", libreoffice("letter.html", "docx:MS Word 2007 XML"), "--track-changes")
    revisions = ElementTree.fromstring(libreoffice("outa.docx", "fodt")).findall(".//{*}changed-region/*")
    assert [revision.tag.partition("}")[2] for revision in revisions] == ["deletion", "insertion"]

    Path("table.csv").write_text("text,other\nu,u\neq,=1+2\n")
    convert("b.xlsx", libreoffice("table.csv", "xlsx"))
    assert libreoffice("outb.xlsx", "csv").decode().split() == ["text,other", "you,u", "=1+1,3"]


SURVEY = [["Survey"], ["id", "title", "body", None, "id"], [1, "u", "freind"], [2, None, "haue u", "u"], [3, 4.5]]


@pytest.mark.parametrize("columns", ["title body", "body B", "title 3 Title"])
def test_several_columns_of_a_sheet(convert, monkeypatch, columns):
    monkeypatch.setattr("combine.formats.documents.document.BLOCK_SIZE", 1)
    after = convert("a.xlsx", workbook(one=SURVEY), " ".join(f"--column {name}" for name in columns.split()))
    expected = [*SURVEY[:2], [1, "you", "friend"], [2, None, "have you", "u"], SURVEY[4]]
    assert cells(after) == cells(workbook(one=expected))


def test_a_converted_sheet_keeps_every_cell(combine, monkeypatch):
    monkeypatch.setattr("combine.formats.documents.document.BLOCK_SIZE", 1)
    command, files = "a.xlsx --column title --column body --to", {"a.xlsx": workbook(one=SURVEY)}
    rows = ["id,title,body,4,id_2", "1,you,friend,,", "2,,have you,u,", "3,4.5,,,"]
    assert combine(f"{command} csv", files).replace('"', "").splitlines() == rows
    first = json.loads(combine(f"{command} jsonl --jobs 2", {}).splitlines()[0])
    assert [first[key] for key in ("id", "title", "title_normalized", "body_normalized")] == ["1", "u", "you", "friend"]
    assert "no column 'note'" in combine("a.xlsx --column title --column note --check", {})
