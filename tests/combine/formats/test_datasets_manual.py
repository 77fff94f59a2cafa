"""Runs the examples of docs/datasets.md, and compares what they print with the block that follows each."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[3] / "docs" / "datasets.md").read_text("utf-8")
EXAMPLES = re.findall(r"^```(sh|python)\n(.*?)^```\n\n```text\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def output_of(command, folder):
    environment = os.environ | {"HF_HOME": str(folder), "HF_HUB_OFFLINE": "1", "HF_DATASETS_OFFLINE": "1"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_example_shows_its_output():
    assert len(EXAMPLES) == len(re.findall("^```(?:sh|python)$", PAGE, re.MULTILINE)) > 0


def test_the_commands(tmp_path):
    prelude = f'combine() {{ {shlex.quote(sys.executable)} -m combine "$@"; }}\n'
    for language, code, expected in EXAMPLES:
        if language == "sh":
            assert output_of(["sh", "-ec", prelude + code], tmp_path) == expected


@pytest.mark.parametrize(
    ("code", "expected"),
    [pytest.param(code, expected, id=code.split()[1]) for language, code, expected in EXAMPLES if language == "python"],
)
def test_the_recipes(tmp_path, code, expected):
    assert output_of([sys.executable, "-c", code], tmp_path) == expected
