"""Drives the review page in a real browser, opened from a file as a user would."""

import json
import random
from pathlib import Path

import pytest

from combine import Normalizer

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text>\n{}</text></TEI>'
TEXT = "Loue the sonne\nwe loue pompie\nLOUE vs\nwe doe loue thy selfe\nsee thy selfe\n"


class Reviewer:
    def __init__(self, page):
        self.page = page

    def press(self, keys):
        for key in keys.split():
            self.page.keyboard.press(key)

    def enter(self, key, text):
        self.press(key)
        self.page.keyboard.type(text)
        self.press("Enter")

    def find(self, word):
        self.enter("/", word)

    def click(self, word, number=0):
        self.page.locator("#text .word", has_text=word).nth(number).click()

    def shows(self, selector):
        return self.page.text_content(selector)

    @property
    def result(self):
        """The text pane without what is struck out."""
        return self.page.eval_on_selector_all(
            "#text p",
            """lines => lines.map((line) => {
                const copy = line.cloneNode(true);
                copy.querySelectorAll("del").forEach((old) => old.remove());
                return copy.textContent + "\\n";
            }).join("")""",
        )

    def save(self, name="d.json"):
        with self.page.expect_download() as download:
            self.press("s")
        download.value.save_as(name)
        return json.loads(Path(name).read_text("utf-8"))

    def load(self, name):
        with self.page.expect_file_chooser() as chooser:
            self.page.click("#load")
        chooser.value.set_files(name)
        return self.page.locator("#status", has_text=name).text_content()


@pytest.fixture
def review(browser, combine, model):
    """Opens the page of some files in a new profile. No page may report an error or ask for anything."""
    contexts, problems = [], []

    def open_page(files, options="", *, script="", **settings):
        assert combine(f"review {' '.join(files)} --model {model} -o page.html {options}", files) == ""
        address = Path("page.html").resolve().as_uri()
        contexts.append(context := browser.new_context(**settings))
        context.add_init_script(script)
        context.on("weberror", lambda error: problems.append(error.error))
        context.on("console", lambda message: problems.append(message.text))
        context.on("request", lambda request: request.url == address or problems.append(request.url))
        page = context.new_page()
        page.goto(address)
        return Reviewer(page)

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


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
    user.click("doe")
    user.enter("e", "do")
    user.click("thy")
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
    assert user.result == "Love me\nwe love\nLOVE us\nso love\n"
    user.press("z z z")
    assert user.shows("#counts") == "0 of 2 words · 0 of 5 edits reviewed"
    user.press("y Control+Shift+z c")
    assert user.shows("#status") == "Cleared loue → love in 4 places"


def test_the_mouse_is_enough_in_a_narrow_window(review):
    user = review({"a.txt": TEXT}, viewport={"width": 360, "height": 700})
    user.page.click("#words .row:has-text('loue')")
    user.page.click("#panes [value=occurrences]")
    user.page.click("#occurrences .row:has-text('pompie')")
    user.page.click("#reject")
    user.page.click("#panes [value=text]")
    user.click("doe")
    user.page.fill("#form", "do")
    user.page.click("#typing button")
    assert user.result.splitlines()[1:4] == ["we loue pompey", "LOVE us", "we do love thy self"]
    assert user.page.evaluate("document.documentElement.scrollWidth") == 360


def test_work_place_and_undo_survive_a_reload_and_reach_other_tabs(review):
    user = review({"a.txt": TEXT})
    user.press("r r")
    before = user.result, user.shows("#word"), user.shows("#counts")
    user.page.reload()
    assert (user.result, user.shows("#word"), user.shows("#counts")) == before
    second = Reviewer(user.page.context.new_page())
    second.page.goto(user.page.url)
    second.press("z")
    user.page.locator("#counts", has_text="1 of 9 edits").wait_for()
    assert user.result == second.result != before[0]


def test_a_browser_that_cannot_store_says_so(review):
    user = review({"a.txt": TEXT}, script="Storage.prototype.setItem = () => { throw new Error('full'); };")
    user.press("a")
    assert "cannot keep your work" in user.page.text_content("#keeping.problem")
    assert user.save()["files"][0]["edits"][0]["verdict"] == "accepted"


def test_decisions_load_into_another_browser_or_a_new_page(review):
    files = {"a.txt": TEXT, "b.md": "😀 *loue* her son\n"}
    first = review(files)
    first.press("r r")
    first.click("her")
    first.press("m Enter")
    saved = first.save()

    second = review(files)
    second.press("a")
    assert "Loaded 7 decisions from d.json. 1 of yours changed" in second.load("d.json")
    assert second.save("again.json") == saved
    second.press("z")
    assert second.shows("#counts").startswith("1 of 5 words")
    assert "a.txt: not JSON" in second.load("a.txt")

    changed = {**files, "a.txt": "come home\n" + TEXT}
    assert "5 did not fit" in review(changed).load("d.json")
    assert review(changed, "--decisions d.json").result == "come home\n" + first.result


def test_text_stays_text(review, combine):
    text = (
        "loue </script><script>console.log(1)</script> <!-- {{data}}\n<img src=x onerror=console.log(2)> 😀 vs &amp;\n"
    )
    user = review({"<b>.txt": text})
    user.click("vs")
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
    word, pane = (user.page.locator(selector).bounding_box() for selector in ("#text .current", "#text"))
    assert user.shows("#text .current del") == "hom"
    assert pane["y"] <= word["y"] <= pane["y"] + pane["height"]
    assert user.page.locator("*").count() < 6000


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
    while user.page.is_enabled("#undo"):
        user.press("z")
    assert user.result == start
