from html.parser import HTMLParser

import pytest

from combine.evaluation.learning import Step
from combine.evaluation.report import html_report
from combine.evaluation.rows import Row, score_predictions
from combine.evaluation.tables import markdown_table, terminal_tables
from combine.text.corpus import Corpus, Labelled

ROWS = [
    Row("mt|crf", {"top1": 70.5, "candidates": 12}, "model:en", {"top1": (68.04, 73.0)}),
    Row("paper", {"top1": 49.8}),
]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.texts.append(data)


def report(word, kind):
    gold = Corpus(word, [[Labelled(f"{word}1", (f"{word}2",))]], has_breaks=False)
    row = score_predictions(word, [[f"{word}3"]], gold, kind, word, has_seen=bool)
    return Page(html_report(word, [row], [Step(3, [row]), Step(6, [row])]))


@pytest.mark.parametrize("kind", ["pairs", "text"])
@pytest.mark.parametrize("word", ["<script>", '"><b>&amp;{title}'])
def test_markup_in_tokens_and_labels_stays_text(word, kind):
    page = report(word, kind)
    assert page.tags == report("plain", kind).tags
    assert {word, f"{word}1", f"{word}2", f"{word}3"} <= set(page.texts)


@pytest.mark.parametrize(("kind", "curves"), [("pairs", 2), ("text", 1)])
def test_page_holds_its_curves_and_refers_to_nothing(kind, curves):
    page = report("plain", kind)
    assert page.tags.count("polyline") == curves
    assert "script" not in page.tags
    assert not page.attributes & {"src", "href"}


def test_published_figures_get_a_line_but_no_curve():
    page = Page(html_report("title", ROWS))
    assert "49.80" in page.texts
    assert "svg" not in page.tags


def test_markdown():
    assert markdown_table(ROWS).splitlines() == [
        "|  | top-1 | candidates |",
        "| --- | ---: | ---: |",
        r"| mt\|crf | 70.50 | 12.0 |",
        "| paper | 49.80 | - |",
    ]


def test_terminal():
    lines = terminal_tables(ROWS).splitlines()
    assert lines[1:5] == [
        "               top-1  candidates",
        "mt|crf         70.50        12.0",
        "        [68.0, 73.0]",
        "paper          49.80           -",
    ]
    assert lines[-1] == "mt|crf: model:en"
