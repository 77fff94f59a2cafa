"""docs/results.md: the script that writes its tables, and the built-in models against their figures there."""

import fcntl
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from combine import Normalizer
from combine.evaluation.rows import score_normalizer
from combine.formats.lists.pairs import read_corpus

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/results.md").read_text(encoding="utf-8")
POINTS = 2
MOST_CHANGED = {"en": 0.12, "en-historical": 0.06, "de": 0.2, "es": 0.2, "nl": 0.2}
"""The percentage of the words of any standard text, whatever the page says."""


def rows_of(table):
    block = PAGE.partition(f"<!-- {table} -->")[2].partition(f"<!-- /{table} -->")[0]
    lines = [line for line in block.splitlines() if line.startswith("|")][2:]
    return [[cell.strip(" `%") for cell in line.split("|")[1:-1]] for line in lines]


@pytest.fixture(scope="module")
def script():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "path", [str(ROOT / "scripts/measure"), *sys.path])
        return SimpleNamespace(**runpy.run_path(str(ROOT / "scripts/measure/results.py")))


@pytest.fixture
def setup(script, tmp_path):
    (tmp_path / "rows").mkdir()
    return script.Setup(tmp_path, tmp_path)


@pytest.mark.parametrize(("model", "file", "figure"), [(*row[:2], float(row[3])) for row in rows_of("builtin")])
def test_a_built_in_model_keeps_its_figure(shared_data, script, model, file, figure):
    found = score_normalizer("", Normalizer.load(model), read_corpus(shared_data / file)).measures
    assert found[script.builtin.LABELLED[model][file]] == pytest.approx(figure, abs=POINTS)


@pytest.mark.parametrize(("model", "file", "figure"), [(*row[:2], float(row[3])) for row in rows_of("builtin-clean")])
def test_a_built_in_model_leaves_standard_text_alone(shared_data, script, model, file, figure):
    lines = script.builtin.standard_lines(script.Setup(shared_data, Path()), file)
    ceiling = min(1.25 * figure + 0.01, MOST_CHANGED[model])
    assert script.builtin.changed_by(Normalizer.load(model), lines) <= ceiling


def test_the_page_has_a_figure_for_every_file_of_every_built_in_model(script):
    for table, files in (("builtin", script.builtin.LABELLED), ("builtin-clean", script.builtin.CLEAN)):
        assert [row[:2] for row in rows_of(table)] == [[model, file] for model in files for file in files[model]]


def test_every_table_has_its_place_and_every_measurement_its_own_name(script):
    assert all(PAGE.count(f"<!-- {end}{table.name} -->") == 1 for table in script.TABLES for end in ("", "/"))
    names = [name for table in script.TABLES for name in table.measurements]
    assert len(set(names)) == len(names)


def test_a_run_resumes_and_the_page_says_what_is_missing(script, setup):
    table = script.Table(
        "toy", ["name"], ["size"], {"a": lambda _: [["a", "1"]], "b": lambda _: [["b", "2"]]}, lambda _: ["sum", "3"]
    )
    page, frame = (
        setup.work / "page.md",
        "<!-- machine --><!-- /machine -->\nBefore\n<!-- toy -->{}<!-- /toy -->\nAfter\n",
    )
    page.write_text(frame.format("old"))

    def written():
        script.write_page(page, [table], setup.work)
        return page.read_text().partition("Before\n<!-- toy -->")[2].removesuffix("<!-- /toy -->\nAfter\n").strip()

    assert written() == "old"
    script.measure("a", table.measurements["a"], setup)
    with (setup.work / "rows/b.lock").open("w") as other_run:
        fcntl.flock(other_run, fcntl.LOCK_EX)
        script.measure("b", table.measurements["b"], setup)
    assert written() == "| name | size |\n|---|--:|\n| a | 1 |\n\nNot measured: `b`."
    script.measure("a", lambda _: pytest.fail("it was kept"), setup)
    script.measure("b", table.measurements["b"], setup)
    assert written() == "| name | size |\n|---|--:|\n| a | 1 |\n| b | 2 |\n| sum | 3 |"


def test_a_ratio_is_the_quotient_of_the_figures_beside_it(script):
    row = script.benchmark.compared("speed", [30, 10, 20.4], "peer", [5, 10, 8], 0)
    assert row == ["speed", "peer", "20", "8", "2.50", "1.00 to 6.00"]


def test_only_the_minority_of_a_spelling_that_is_not_standard_counts(script):
    passages = [
        {"text": "Sonne doe sonne", "edits": [{"start": 0, "end": 5}, {"start": 6, "end": 9}]},
        {"text": "sonne doe moone", "edits": [{"start": 0, "end": 5}]},
    ]
    assert script.harm.against_majority(passages, {"doe"}) == 1
