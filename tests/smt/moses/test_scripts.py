import json
import os
import subprocess
import sys
from pathlib import Path

SCRIPTS = Path(__file__).parents[3] / "scripts"
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "MOSES_HOME": ""}


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, check=False)


def test_training_without_moses_says_so_in_one_line(tmp_path):
    (tmp_path / "pairs.tsv").write_text("u\tyou\n")
    result = run(SCRIPTS / "train_moses.sh", "block-monotone", tmp_path / "pairs.tsv", tmp_path / "model")
    [message] = result.stderr.splitlines()
    assert result.returncode == 2 and "built-in engine" in message
    assert not (tmp_path / "model").exists()


def test_the_comparison_scores_as_evaluate_does_and_skips_what_is_done(tmp_path, pairs, unseen):
    training, gold, out = tmp_path / "my pairs.tsv", tmp_path / "gold.tsv", tmp_path / "my runs"
    training.write_text("".join(f"{token}\t{word}\n" for token, word, _ in pairs), encoding="utf-8")
    gold.write_text("".join(f"{token}\t{word}\n" for token, word in {**unseen, "xq": "you"}.items()))
    command = (SCRIPTS / "compare_configs.sh", training, gold, out, "builtin-char")
    first, second = run(*command), run(*command)
    assert first.returncode == 0 and "decoding" in first.stderr, first.stderr
    assert (second.stdout, second.stderr) == (first.stdout, "")
    evaluation = run("combine", "evaluate", gold, "--model", out / "builtin-char", "--rank", "rules", "--json")
    [row] = json.loads(evaluation.stdout)["rows"]
    assert f"| builtin-char | {row['top1']:.2f} | {row['top3']:.2f} |" in (out / "report.md").read_text()
    assert "builtin-char" in (out / "report.html").read_text(encoding="utf-8")
