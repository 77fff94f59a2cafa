"""Drives the review page in real browsers, opened from a file as a user would."""

import random

import pytest

from combine import Normalizer

from .reviewer import PHONE, Reviewer

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text>\n{}</text></TEI>'
TEXT = "Loue the sonne\nwe loue pompie\nLOUE vs\nwe doe loue thy selfe\nsee thy selfe\n"


def test_review_save_apply_and_train(review, combine, model):
    user = review({"a.xml": TEI.format("".join(f"<l>{line}</l>\n" for line in TEXT.splitlines()))})
    assert user.shows("#counts") == "0 of 5 words · 0 of 9 edits reviewed"
    assert user.shows("#word").startswith("sonne → ")
    other = user.shows("#choices button:nth-child(2) bdi")
    user.press("2")
    assert user.shows("#word") == "loue → love"
    user.press("a")
    user.find("pompie")
    user.press("r")
    user.click_word("doe")
    user.enter("e", "do")
    user.click_word("thy")
    user.press("m Enter Space 1")
    assert user.shows("#counts") == "4 of 5 words · 8 of 9 edits reviewed"
    expected = f"Love the {other}\nwe love pompie\nLOVE us\nwe do love thyself\nsee thyself\n"
    assert user.result == expected

    [saved] = user.save()["files"]
    verdicts = {edit["old"]: edit["verdict"] for edit in saved["edits"]}
    assert verdicts == {
        **dict.fromkeys(["Loue", "loue", "LOUE"], "accepted"),
        **dict.fromkeys(["sonne", "doe", "thy selfe"], "corrected"),
        "pompie": "rejected",
        "vs": "unreviewed",
    }
    assert combine("a.xml --decisions d.json --to text") == expected
    assert "<l>see <choice><orig>thy selfe</orig><reg>thyself</reg></choice></l>" in combine("a.xml --decisions d.json")
    assert combine(f"train d.json --base {model} --out taught") == ""
    assert Normalizer.load("taught").normalize(TEXT).text == expected


def test_a_decision_for_all_spares_exceptions_and_carries_capitals(review):
    user = review({"a.txt": "Loue me\nwe loue\nLOUE vs\nso loue\n"})
    user.press("ArrowRight ArrowDown r")
    assert user.shows("#facts").startswith("line 3")
    user.press("ArrowLeft")
    assert user.shows("#scope [aria-pressed=true]") == "The other 3"
    user.enter("e", "adore")
    assert user.result == "Adore me\nwe loue\nADORE us\nso adore\n"
    user.press("ArrowUp a")
    assert user.result == "Love me\nwe loue\nLOVE us\nso love\n"
    user.press("z z z")
    assert user.shows("#counts") == "0 of 2 words · 0 of 5 edits reviewed"
    user.press("y Control+Shift+z c")
    assert user.shows("#status") == "Cleared loue → love in 3 places"
    assert user.result == "Love me\nwe loue\nLOVE us\nso love\n"
    user.press("c")
    assert user.shows("#counts") == "0 of 2 words · 0 of 5 edits reviewed"


def test_the_mouse_is_enough_in_a_narrow_window(review):
    user = review({"a.txt": TEXT}, size=PHONE)
    user.click("#words .row", "loue")
    user.click("#panes [value=occurrences]")
    user.click("#occurrences .row", "pompie")
    user.click("#reject")
    user.click("#panes [value=text]")
    user.click_word("doe")
    user.fill_in("do")
    user.click("#typing button")
    assert user.result.splitlines()[1:4] == ["we loue pompey", "LOVE us", "we do love thy self"]
    assert user.tab.evaluate("document.documentElement.scrollWidth") == 360


def test_work_place_and_undo_survive_a_reload_and_reach_other_tabs(review):
    user = review({"a.txt": TEXT})
    user.press("r r")
    before = user.result, user.shows("#word"), user.shows("#counts")
    user.tab.reload()
    assert (user.result, user.shows("#word"), user.shows("#counts")) == before
    second = Reviewer(user.profile, "page.html")
    second.press("z")
    user.wait_until_shown("#counts", "1 of 9 edits")
    assert user.result == second.result != before[0]


def test_a_browser_that_cannot_store_says_so(review):
    user = review({"a.txt": TEXT}, script="Storage.prototype.setItem = () => { throw new Error('full'); };")
    user.press("a")
    assert "Save it" in user.wait_until_shown("#keeping.problem", "cannot keep your work")
    assert user.save()["files"][0]["edits"][0]["verdict"] == "accepted"


def test_decisions_load_into_another_browser_or_a_new_page(review):
    files = {"a.txt": TEXT, "b.md": "😀 *loue* her son\n"}
    first = review(files)
    first.press("r r")
    first.click_word("her")
    first.press("m Enter")
    saved = first.save()

    second = review(files)
    second.press("a")
    assert "Loaded 7 decisions from d.json. 1 of yours changed" in second.load("d.json")
    assert second.save("again.json") == saved
    second.press("z")
    assert second.shows("#counts").startswith("1 of 5 words")

    changed = {**files, "a.txt": "come home\n" + TEXT}
    assert "5 did not fit, since the text has changed; combine review --decisions" in review(changed).load("d.json")
    assert review(changed, "--decisions d.json").result == "come home\n" + first.result


def test_text_stays_text(review, combine):
    text = (
        "loue </script><script>console.log(1)</script> <!-- {{data}}\n<img src=x onerror=console.log(2)> 😀 vs &amp;\n"
    )
    user = review({"<b>.txt": text})
    user.click_word("vs")
    user.enter("e", '</script><b a="')
    expected = text.replace("loue", "love").replace("vs", '</script><b a="')
    assert (user.result, user.shows("#title")) == (expected, "<b>.txt")
    user.save()
    assert combine("<b>.txt --decisions d.json") == expected


@pytest.mark.parametrize("text", ["we see the sun\n", "... !\n"])
def test_a_text_without_edits(review, combine, text):
    user = review({"a.txt": text})
    user.press("ArrowDown ArrowRight r n z t End Escape / Escape")
    assert "changed nothing" in user.shows("#words")
    user.save()
    assert combine("a.txt --decisions d.json") == text


@pytest.mark.parametrize("separator", ["\n", " "])
def test_a_long_text_draws_only_what_is_in_view(review, separator):
    user = review({"a.txt": separator.join(["we loue the olde sun"] * 2000 + ["come hom"])})
    user.find("loue")
    user.press("a t End")
    assert user.shows("#counts") == "1 of 3 words · 2,000 of 4,001 edits reviewed"
    word, pane = user.box("#text .current"), user.box("#text")
    assert user.shows("#text .current del") == "hom"
    assert pane["y"] <= word["y"] <= pane["y"] + pane["height"]
    assert len(user.ask("*", "1")) < 6000


@pytest.mark.parametrize("seed", range(2))
def test_whatever_is_pressed_the_document_is_what_the_page_shows(review, combine, seed):
    rng = random.Random(seed)
    words = ["loue", "Loue", "VS", "sonne", "thy", "selfe", "to", "day", "doe", "😀", ",", "xqzzk"]
    user = review({"a.txt": "".join(" ".join(rng.choices(words, k=6)) + "\n" for _ in range(6))})
    start = user.result
    moves = ["j", "k", "ArrowRight", "ArrowLeft", "t", "Space", "n", "End", "Home", "Escape"]
    user.press(" ".join(rng.choices([*moves, "a", "r", "c", "1", "2", "z", "y", "m Enter", "e X Enter"], k=120)))
    user.save()
    assert combine("a.txt --decisions d.json") == user.result
    while user.ask("#undo:enabled", "1"):
        user.press("z")
    assert user.result == start
