"""The three pages fit a phone, and a laptop at 200% zoom."""

import pytest

from .reviewer import PHONE, ZOOMED_LAPTOP

TEXT = "we loue the sonne\nLoue vs\nso loue thy selfe\ncome hom olde pompie\n"
ROW = 30
"""The height of a row in a list."""


@pytest.mark.parametrize("size", [ZOOMED_LAPTOP, (800, 360), PHONE])
def test_every_part_of_the_review_page_has_room(review, size):
    user = review({"a.txt": TEXT}, size=size)
    for keys, pane in [("", "#words"), ("a ArrowRight", "#occurrences"), ("t", "#text")]:
        user.press(keys)
        assert user.box(pane)["height"] >= 4 * ROW
        for selector in (pane, "#status", "#accept", "#form", "#choices button", "#save", "#help"):
            box = user.box(selector)
            assert 0 <= box["left"] < box["right"] <= size[0], selector
            assert 0 <= box["top"] < box["bottom"] <= size[1], selector


def test_the_evaluation_report_breaks_no_word_in_its_tables(visit, combine, model):
    pairs = "unparalelled\tunparalleled\nwe\twe\nloue\tmisunderstanding\n\nsee\tsee\nvs\tus\n"
    combine(f"evaluate a.norm --model {model} --report report.html", {"a.norm": pairs})
    user = visit("report.html", size=PHONE)
    assert set(user.ask("td code", "it.getClientRects().length")) == {1}
    assert user.tab.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
