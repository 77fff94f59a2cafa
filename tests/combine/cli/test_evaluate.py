import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from blockseg.candidate import Candidate
from combine.cli import main, options

GOLD = "pls\tplease\ntxt\ttext\nb4\tbefore\ncafe\tcafé\n"
OTHER = "PLS\tplus\tplease\n\ntxt\tText \nb4\ncafe\tcafe\u0301\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gold.tsv").write_text(GOLD, encoding="utf-8")
    Path("other.tsv").write_text(OTHER, encoding="utf-8")


@pytest.fixture
def run(capsys):
    def run(*arguments):
        main(["evaluate", *map(str, arguments)])
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in arguments else output

    return run


@pytest.fixture
def trainings(monkeypatch):
    """Stand in for models: `mt` remembers its pairs, and other systems propose nothing."""
    calls, memories = [], {"en": {"pls": "please"}}

    def train(corpora, out, **settings):
        calls.append(settings)
        memories[str(out)] = {token: answers[0] for corpus in corpora for token, answers in corpus.tokens}

    def load(args, systems):
        memory, systems = memories[args.model], systems or ["mt", "crf"]
        known = memory if "mt" in systems else {}
        return SimpleNamespace(
            suggest_many=lambda tokens, top: [[Candidate(known[t], 0)] if t in known else [] for t in tokens],
            has_seen=memory.__contains__,
            signature=f"rank:{args.rank}",
            systems=systems,
            lang="nl",
        )

    monkeypatch.setattr(options, "load_normalizer", load)
    monkeypatch.setitem(sys.modules, "combine.training", SimpleNamespace(train=train))
    return calls


def test_predictions_alone(run):
    result = run("gold.tsv", "--predictions", "other.tsv", "--json")
    [row] = result["rows"]
    assert (result["kind"], row["label"], row["top1"], row["top3"]) == ("pairs", "other.tsv", 50, 75)
    assert "seen" not in row


@pytest.mark.parametrize("content", ['"\t"\nu\tyou\n', '""""\t""""\r\n"u"\t"you"\r\n'])
def test_quotation_marks_as_tokens_and_from_an_export(run, content):
    Path("gold.tsv").write_bytes(b'"\t"\nu\tyou\n')
    Path("other.tsv").write_bytes(content.encode())
    assert run("gold.tsv", "--predictions", "other.tsv", "--json")["rows"][0]["accuracy"] == 100


def test_kind_overrides_the_look_of_the_file(run):
    [row] = run("gold.tsv", "--predictions", "other.tsv", "--kind", "text", "--json")["rows"]
    assert (row["accuracy"], row["wrong"]) == (50, 2)


def test_tables_and_report(run):
    assert "75.00" in run("gold.tsv", "--predictions", "other.tsv", "--report", "report.html")
    assert "<code>plus</code>" in Path("report.html").read_text(encoding="utf-8")


def test_rows_side_by_side(run, trainings):
    arguments = "--systems mt,spell --systems spell --rank rules --predictions other.tsv --json"
    rows = run("gold.tsv", *arguments.split())["rows"]
    assert [(row["label"], row["signature"], row["top1"], row["seen"]["top1"]) for row in rows] == [
        ("mt,spell", "rank:rules", 25, 100),
        ("spell", "rank:rules", 0, 0),
        ("other.tsv", "", 50, 0),
    ]
    assert not trainings


@pytest.mark.parametrize("option", ["--model en", "--threshold 0", "--tag"])
def test_any_option_of_a_model_puts_its_row_beside_the_predictions(run, trainings, option):
    rows = run("gold.tsv", "--predictions", "other.tsv", "--json", *option.split())["rows"]
    assert [row["label"] for row in rows] == ["mt,crf", "other.tsv"]


def test_learning_curve_trains_the_models_systems_in_its_language(run, trainings):
    curve = run("gold.tsv", "--learning-curve", "gold.tsv", "--json")["learning_curve"]
    assert [(step["label"], step["pairs"], step["top1"]) for step in curve] == [("mt,crf", 3, 75), ("mt,crf", 4, 100)]
    assert trainings == [{"lang": "nl", "systems": ["mt", "crf"], "learn_ranker": True}] * 2


@pytest.mark.parametrize(
    ("content", "more", "message"),
    [
        ("", [], "other.tsv: ends after 0 of the 4 tokens of gold.tsv"),
        ("pls\ta\n\nb4\tb\n", [], "other.tsv, line 3: 'b4' where gold.tsv has 'txt'"),
        (GOLD + "more\n", [], "other.tsv, line 5: 'more' where gold.tsv has ended"),
        (GOLD, ["--predictions", "absent.tsv"], "absent.tsv: no such file"),
        (GOLD, ["--report", "gold.tsv"], "would overwrite this input"),
        (GOLD, ["--report", "absent/report.html"], "absent: no such file"),
    ],
)
def test_bad_input_gets_one_line_and_changes_no_file(run, capsys, content, more, message):
    Path("other.tsv").write_text(content, encoding="utf-8")
    report = [] if "--report" in more else ["--report", "report.html"]
    with pytest.raises(SystemExit, match="2"):
        run("gold.tsv", "--predictions", "other.tsv", *report, *more)
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert sorted(path.name for path in Path().iterdir()) == ["gold.tsv", "other.tsv"]
    assert Path("gold.tsv").read_text(encoding="utf-8") == GOLD


@pytest.mark.parametrize(
    ("gold", "predicted", "expected"),
    [
        (
            # Of 8 tokens, 4 need a change. 2 of those are mended, 1 gets a wrong word, and 1 right token is spoiled.
            "u\tyou\nr\tare\nok\tok\n\nto\ttomorrow\nmorrow\t\nwe\twe\nGo\tgo\nhome\thome\n",
            "u\tYou\nr\tour\nok\tokay\nto\tto\nmorrow\t\nwe\twe\nGo\tGo\nhome\thome\n",
            {"accuracy": 62.5, "err": 25.0, "precision": 50.0, "recall": 50.0, "f1": 50.0},
        ),
        (
            # The answers stand at the ranks 1, 2 (a second answer), 4 (an empty cell does not count) and nowhere.
            "u\tyou\nwer\twhere\twere\nbk\tbook\nzz\tsleep\n",
            "u\tYOU\nwer\twar\twere\nbk\t\tback\tbike\tbake\tbook\nzz\tbuzz\n",
            {"top1": 25.0, "top3": 50.0, "top10": 75.0, "top20": 75.0, "coverage": 75.0, "candidates": 2.0},
        ),
    ],
)
def test_measures_worked_out_from_their_definitions(run, gold, predicted, expected):
    Path("answers.norm").write_text(gold, encoding="utf-8")
    Path("other.tsv").write_text(predicted, encoding="utf-8")
    [row] = run("answers.norm", "--predictions", "other.tsv", "--json")["rows"]
    assert {key: row[key] for key in expected} == expected
