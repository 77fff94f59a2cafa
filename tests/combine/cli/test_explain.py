import pytest

from combine import Normalizer
from combine.cli import main


@pytest.fixture
def explain(capsys):
    def run(*arguments):
        main(["explain", *arguments])
        return " ".join(capsys.readouterr().out.split())

    return run


def test_the_trace_runs_from_blocks_to_the_edit_that_is_made(explain):
    [edit] = Normalizer.load("en").normalize("It rained ystrdy.").edits
    output = explain("ystrdy", "--in", "It rained ystrdy.")
    steps = ["blocks y s t r d y", "mt yesterday", "crf yesterday", "spell", "fused yesterday", "ranker"]
    steps += ["result ystrdy -> yesterday"]
    assert sorted(steps, key=output.index) == steps
    shown = output.partition("ranker")[2].partition("yesterday")[2].split()[0]
    assert float(shown) == pytest.approx(edit.confidence, abs=0.001)


@pytest.mark.parametrize(
    ("token", "sentence", "options", "reason"),
    [
        ("@ur_pal", "thx @ur_pal", [], "a handle"),
        ("txt", "run `cat txt` now", [], "it is inline code"),
        ("Wen", "We met Wen Jiabao", ["--rank", "rules"], "look like a name"),
        ("house", "a house", ["--rank", "rules"], "standard word"),
        ("$5", "only $5", [], "so it stays"),
    ],
)
def test_the_rule_that_protects_a_token_is_named(explain, token, sentence, options, reason):
    output = explain(token, "--in", sentence, *options)
    assert reason in output
    assert output.endswith("result unchanged")


@pytest.mark.parametrize("rank", ["learned", "rules", "lm"])
def test_every_occurrence_is_traced_under_any_ranker(explain, rank):
    assert explain("freind", "--in", "my freind and your freind", "--rank", rank).count("freind -> friend") == 2


def test_a_token_that_is_not_in_the_sentence_is_refused(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["explain", "wit", "--in", "come with me"])
    assert (stop.value.code, "'wit' is no token" in capsys.readouterr().err) == (2, True)
