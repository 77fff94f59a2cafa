import json
import random
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from blockseg.candidate import Candidate
from combine.cli import evaluate, main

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

    monkeypatch.setattr(evaluate, "load_normalizer", load)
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
    options = "--systems mt,spell --systems spell --rank rules --predictions other.tsv --json"
    rows = run("gold.tsv", *options.split())["rows"]
    assert [(row["label"], row["signature"], row["top1"], row["seen"]["top1"]) for row in rows] == [
        ("mt,spell", "rank:rules", 25, 100),
        ("spell", "rank:rules", 0, 0),
        ("other.tsv", "", 50, 0),
    ]
    assert not trainings


def test_learning_curve_trains_the_models_systems_in_its_language(run, trainings):
    curve = run("gold.tsv", "--learning-curve", "gold.tsv", "--json")["learning_curve"]
    assert [(step["label"], step["pairs"], step["top1"]) for step in curve] == [("mt,crf", 3, 75), ("mt,crf", 4, 100)]
    assert trainings == [{"lang": "nl", "systems": ["mt", "crf"], "learn_ranker": True}] * 2


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", [], "other.tsv: ends after 0 of the 4 tokens of gold.tsv"),
        ("pls\ta\n\nb4\tb\n", [], "other.tsv, line 3: 'b4' where gold.tsv has 'txt'"),
        (GOLD + "more\n", [], "other.tsv, line 5: 'more' where gold.tsv has ended"),
        (GOLD, ["--predictions", "absent.tsv"], "absent.tsv: no such file"),
        (GOLD, ["--report", "gold.tsv"], "would overwrite this input"),
        (GOLD, ["--report", "absent/report.html"], "absent: no such file"),
    ],
)
def test_bad_input_gets_one_line_and_changes_no_file(run, capsys, content, options, message):
    Path("other.tsv").write_text(content, encoding="utf-8")
    with pytest.raises(SystemExit, match="2"):
        run("gold.tsv", "--predictions", "other.tsv", "--report", "report.html", *options)
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert sorted(path.name for path in Path().iterdir()) == ["gold.tsv", "other.tsv"]
    assert Path("gold.tsv").read_text(encoding="utf-8") == GOLD


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("pairs/liu.dev.tsv", "topn"),
        ("student/toefl.dev.tsv", "topn"),
        ("social/en.dev.norm", "tokens"),
        ("social/tr.dev.norm", "tokens"),
        ("social/nl.dev.norm", "tokens"),
        ("historical/de.dev.norm", "tokens"),
    ],
)
def test_agrees_with_the_reference_scorer(run, shared_data, name, mode):
    gold, scorer, rng = shared_data / name, shared_data.parent / "score.py", random.Random(0)
    if not scorer.is_file():
        pytest.skip(f"no reference scorer at {scorer}")
    lines = []
    for line in filter(None, gold.read_text(encoding="utf-8").split("\n")):
        token, *answers = line.split("\t")
        choices = [token, token.title(), *answers, answers[-1].title(), "", "other"]
        forms = rng.choices(choices, [3, 1, *[1] * len(answers), 1, 1, 6], k=rng.randint(0, 30))
        lines.append("\t".join([token, *forms]) + "\n")
    Path("other.tsv").write_text("".join(lines), encoding="utf-8")
    expected = json.loads(subprocess.check_output([sys.executable, scorer, mode, gold, "other.tsv"]))
    [row] = run(gold, "--predictions", "other.tsv", "--json")["rows"]
    assert {key: row[key] for key in expected} == expected
