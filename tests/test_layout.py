import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {"blockseg": set(), "smt": {"blockseg"}, "crf": {"blockseg"}, "spell": {"blockseg"}}
HEAVY = {"torch", "lightgbm", "sklearn", "sklearn_crfsuite", "scipy", "sacremoses", "wordfreq", "nltk", "dask", "spacy"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_packages_import_only_what_the_design_allows(package):
    used = {name for path in (ROOT / package).rglob("*.py") for name in imports(path)}
    assert used & {*MAY_IMPORT, "combine"} - {package} == MAY_IMPORT[package]


def test_only_nmt_imports_pytorch():
    sources = [path for package in (*MAY_IMPORT, "combine") for path in (ROOT / package).rglob("*.py")]
    assert {path.parent for path in sources if "torch" in imports(path)} == {ROOT / "smt" / "nmt"}


def test_normalizing_imports_nothing_heavy():
    program = "import sys; from combine.cli import main; main([]); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", program], input="c u\n", capture_output=True, text=True, check=True)
    first, modules = output.stdout.splitlines()
    assert (first, HEAVY & set(modules.split())) == ("see you", set())
