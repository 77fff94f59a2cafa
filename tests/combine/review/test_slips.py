"""The page loses none of a reviewer's work, and decides nothing that they have not seen."""

import io
import json
import shlex
from pathlib import Path

import docx
import pytest

from combine.cli import main

TEXT = "we loue the sonne\nLoue vs\nso loue thy selfe\n"
FORMAT_1 = Path(__file__).with_name("format-1.decisions.json")
"""The page saved this for `TEXT` before it marked the decisions that were made singly."""


def test_a_single_decision_outlasts_later_decisions_for_all(review):
    files = {"a.txt": "we loue\nso loue\n"}
    user = review(files)
    user.press("ArrowRight a ArrowLeft r r z y")
    user.tab.reload()
    user.press("r")
    assert user.result == "we love\nso loue\n"
    user.save()
    loaded, carried = review(files), review(files, "--decisions d.json")
    loaded.load("d.json")
    for other in (loaded, carried):
        other.enter("e", "adore")
        assert other.result == "we love\nso adore\n"


def test_where_all_were_decided_singly_a_decision_for_all_says_what_it_replaced(review):
    user = review({"a.txt": "we loue\nso loue\n"})
    user.press("ArrowRight r r ArrowLeft a")
    assert user.result == "we love\nso love\n"
    assert "replaced 2 single decisions" in user.shows("#status")


def test_a_file_of_format_1_keeps_its_exceptions(review, combine):
    user = review({"a.txt": TEXT})
    Path("old.json").write_bytes(FORMAT_1.read_bytes())
    assert "Loaded 5 decisions" in user.load("old.json")
    user.find("loue")
    user.press("a")
    expected = "we love the sonnet\nLoue us\nso love thyself\n"
    assert user.result == expected
    assert combine("a.txt --decisions old.json") == expected


def test_a_double_click_decides_one_word(review):
    user = review({"a.txt": TEXT + "come hom olde pompie\n"})
    for number, button in enumerate(["#choices button", "#accept", "#reject"], 1):
        user.click(button, times=2)
        assert user.shows("#counts").startswith(f"{number} of 7 words")


def test_a_typed_form_is_used_or_kept_or_its_loss_is_told(review):
    user = review({"a.txt": TEXT})
    user.fill_in("sonnet")
    user.click("#accept")
    user.find("loue")
    user.fill_in("ad")
    user.click("#scope [value=one]")
    user.tab.type("ore")
    user.press("Enter")
    assert user.result == "we adore the sonnet\nLove us\nso love thy self\n"
    user.fill_in("like")
    user.click("#save")
    assert "“like” is not among them" in user.shows("#status")
    user.click_word("vs")
    assert "“like” was not set for Loue" in user.shows("#status")
    assert user.ask("#form", "it.value") == [""]


def test_a_typed_form_takes_the_capitals_of_its_word_unless_it_has_its_own(review):
    cases = [
        ("Qzxa", ["crow"], "Crow"),
        ("QZXB", ["thank you"], "THANK YOU"),
        ("Qzxc", ["thank God"], "Thank God"),
        ("QZXD", ["New York"], "New York"),
        ("Qzxe", ["iPhone"], "iPhone"),
        ("Qzxf", ["qzxf"], "qzxf"),
        ("Qzxg", ["crow", "crow"], "crow"),
    ]
    user = review({"a.txt": "".join(f"we see {word}\n" for word, _, _ in cases)})
    for word, forms, _ in cases:
        for form in forms:
            user.find(word)
            user.enter("e", form)
    assert user.result == "".join(f"we see {expected}\n" for _, _, expected in cases)


def test_no_key_decides_a_word_that_is_not_listed(review):
    user = review({"a.txt": TEXT})
    user.find("nothing like it")
    user.press("r a 1 m e")
    assert "No word is selected" in user.shows("#status")
    user.click("#shown [value=decided]")
    user.press("r")
    user.click("#accept")
    assert user.shows("#counts") == "0 of 4 words · 0 of 6 edits reviewed"
    user.click("#shown [value=edited]")
    user.press("r")
    user.find("nothing like it")
    user.press("z")
    assert user.shows("#words [aria-selected=true]").startswith("sonne")


def test_a_merge_that_is_given_up_leaves_the_edits_of_its_words(review):
    user = review({"a.txt": "we loue vs\n"})
    user.click_word("loue")
    user.press("m Escape a")
    assert (user.result, user.shows("#counts")) == ("we love us\n", "1 of 2 words · 1 of 2 edits reviewed")
    user.find("loue vs")
    user.press("a")
    assert user.result == "we love us\n"


def test_a_form_that_the_file_cannot_take_is_refused_or_warned_of(review, combine):
    document, content = docx.Document(), io.BytesIO()
    paragraph = document.add_paragraph("we ")
    paragraph.add_run("see").bold = True
    paragraph.add_run("her")
    document.add_paragraph("we seeher")
    document.save(content)
    user = review({"a.docx": content.getvalue()})
    user.click_word("seeher")
    assert "see her" not in user.shows("#choices")
    user.press("Space")
    user.enter("e", "see her")
    assert "cannot take “see her” on line 1" in user.shows("#status.problem")
    user.save()
    assert combine("a.docx --decisions d.json --to text") == user.result
    assert user.result.count("see her") == 1
    user.click_word("seeher")
    user.enter("e", "o")
    assert "may not take “o” on line 1" in user.shows("#status.problem")


def test_a_letter_that_the_encoding_may_lack_is_warned_of(review):
    user = review({"a.srt": "1\n0:00:01,000 --> 0:00:02,000\nwe loue café\n".encode("cp1252")}, "--encoding cp1252")
    user.find("loue")
    user.enter("e", "lové")
    assert user.ask("#status.problem", "1") == []
    user.enter("e", "lőve")
    assert "may not take “lőve”" in user.shows("#status.problem")


def test_a_file_that_cannot_be_loaded_gets_true_advice(review):
    saved = FORMAT_1.read_text("utf-8")
    cases = {
        "notes.txt": ("we loue", "is not a decisions file"),
        "data.json": ("[1]", "is not a decisions file"),
        "page.html": (None, "is not a decisions file"),
        "cut.json": (saved[:300], "is damaged or cut short"),
        "edit.json": (saved.replace('"rejected"', '"maybe"'), "is damaged or cut short"),
        "newer.json": (json.dumps({"blocknorm_decisions": 99}), "newer release"),
        "other.json": (saved, "is about another text (a.txt)"),
    }
    user = review({"a.txt": "come hom to the olde hart\n"})
    for name, (content, advice) in cases.items():
        if content:
            Path(name).write_text(content, "utf-8")
        message = user.load(name)
        assert advice in message
        assert message.endswith("Nothing was loaded.")
        assert "did not fit" not in message


def test_the_commands_in_help_write_every_file_and_train(review):
    user = review({"one/a.txt": "we loue\n", "two/a.txt": "see vs\n", "two/it's.md": "*hom*\n"})
    user.press("r r r")
    user.save("a-and-others.decisions.json")
    for command in user.shows("#commands").splitlines():
        main(shlex.split(command)[1:])
    written = [Path(name).read_text() for name in ("one/reviewed-a.txt", "two/reviewed-a.txt", "two/reviewed-it's.md")]
    assert written == ["we loue\n", "see vs\n", "*hom*\n"]
    assert Path("my-model/manifest.json").exists()


@pytest.mark.parametrize("answer", ["Keep them", "Start over"])
def test_starting_over_asks_first_and_can_be_undone(review, answer):
    user = review({"a.txt": TEXT})
    user.press("r r")
    before = user.result, user.shows("#counts")
    user.click("#restart")
    user.press("r")
    user.click("#restarting button", answer)
    if answer == "Start over":
        user.wait_until_shown("#counts", "0 of 6 edits")
        user.tab.reload()
        assert user.shows("#counts") == "0 of 4 words · 0 of 6 edits reviewed"
        user.press("z")
    assert (user.result, user.shows("#counts")) == before
