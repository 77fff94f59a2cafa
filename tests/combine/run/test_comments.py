"""--comments, with the built-in model."""

from pathlib import Path

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE


@pytest.fixture
def essay(write):
    document = docx.Document()
    document.styles.add_style("Inline Code", WD_STYLE_TYPE.CHARACTER)
    paragraph = document.add_paragraph("Run ")
    paragraph.add_run("qwxz --with a long line of options that goes on and on", "Inline Code")
    paragraph.add_run(" to recieve the xqzvkw file.")
    document.save("a.docx")
    return paragraph.text


def commented(name):
    """The text of the file, and each comment with the words that it is on."""
    document = docx.Document(name)
    words = [run.text for run in document.element.xpath("//w:commentRangeStart/following-sibling::w:r[1]")]
    return document.paragraphs[0].text, list(zip(words, [one.text for one in document.comments], strict=True))


@pytest.mark.parametrize(
    ("options", "output"),
    [("-o b.docx", "b.docx"), ("-o out/ --no-adapt --summary s.json", "out/a.docx"), ("--in-place", "a.docx")],
)
def test_edits_and_unknown_words_get_comments_once(run, essay, options, output):
    assert run(f"a.docx --comments {options}").status == 0
    assert commented(output) == (essay, [("recieve", "recieve → receive"), ("xqzvkw", "Unknown word: xqzvkw")])
    run(f"{output} --comments -o again.docx")
    assert commented("again.docx") == commented(output)


@pytest.mark.parametrize(
    "arguments",
    ["a.docx --check", "a.docx --diff", "a.docx --track-changes -o b.docx", "a.docx --to jsonl", "a.md -o b.md"],
)
def test_refusals(write, run, essay, arguments):
    write({"a.md": essay})
    status, _, messages = run(f"{arguments} --comments")
    assert (status, "--comments" in messages) == (2, True)


def test_a_flag_sets_aside_the_comments_of_the_settings(write, run, essay):
    write({"blocknorm.toml": "comments = true\n"})
    assert "recieve -> receive" in run("a.docx --check").output
    assert run("a.docx --track-changes -o b.docx").status == 0
    assert Path("b.docx").exists()
    assert commented("b.docx")[1] == []
