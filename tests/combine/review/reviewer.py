"""What a person does on a page, and sees there."""

import json
from pathlib import Path

from .browsers import wait_for

DESKTOP, ZOOMED_LAPTOP, PHONE = (1280, 720), (640, 400), (360, 700)


class Reviewer:
    def __init__(self, profile, name, size=DESKTOP, script=""):
        self.profile = profile
        self.tab = profile.open(Path(name).resolve().as_uri(), size, script)

    def press(self, keys):
        for key in keys.split():
            self.tab.press(key)

    def enter(self, key, text):
        self.press(key)
        self.tab.type(text)
        self.press("Enter")

    def find(self, word):
        self.enter("/", word)

    def ask(self, selector, expression, text=""):
        """The value of `expression` for each element that has the text, which it knows as `it`."""
        return self.tab.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})]"
            f".filter((it) => it.textContent.includes({json.dumps(text)})).map((it) => {expression})"
        )

    def box(self, selector, text=""):
        return self.ask(selector, "it.getBoundingClientRect().toJSON()", text)[0]

    def click(self, selector, text="", times=1):
        self.tab.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        box = self.box(selector, text)
        assert box["width"], f"{selector} is hidden"
        self.tab.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, times)

    def fill_in(self, form):
        self.click("#form")
        self.tab.type(form)

    def click_word(self, word):
        self.click("#text .word", word)

    def shows(self, selector):
        return self.ask(selector, "it.textContent")[0]

    def wait_until_shown(self, selector, text):
        return wait_for(lambda: self.ask(selector, "it.textContent", text))[0]

    @property
    def result(self):
        """The text pane without what is struck out."""
        without_old = """{
            const copy = it.cloneNode(true);
            copy.querySelectorAll("del").forEach((old) => old.remove());
            return copy.textContent + "\\n";
        }"""
        wait_for(lambda: not self.ask("#text .block:not(:has(p))", "1"))
        return "".join(self.ask("#text p", without_old))

    def save(self, name="d.json"):
        Path(name).write_bytes(self.tab.download(lambda: self.press("s")))
        return json.loads(Path(name).read_text("utf-8"))

    def load(self, name):
        self.ask("#status", "it.replaceChildren()")
        self.tab.choose_file(lambda: self.click("#load"), Path(name).resolve())
        return self.wait_until_shown("#status", name)
