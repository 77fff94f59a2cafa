import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {"blockseg": set(), "smt": {"blockseg"}, "crf": {"blockseg"}, "spell": {"blockseg"}}
HEAVY = {
    "numpy",
    "torch",
    "lightgbm",
    "sklearn",
    "sklearn_crfsuite",
    "scipy",
    "wordfreq",
    "nltk",
    "dask",
    "spacy",
}


# For each part of `combine`, the others that it may import. They come in an order in which nothing looks ahead.
_BELOW_RANKERS = {"_native", "result", "systems", "text", "context"}
LAYERS = {
    "result": set(),
    "systems": set(),
    "version": set(),
    "text": {"_native", "result"},
    "context": {"_native", "text"},
    "rank": _BELOW_RANKERS,
    "model": _BELOW_RANKERS | {"rank"},
    "pipeline": _BELOW_RANKERS | {"rank"},
    "normalizer": _BELOW_RANKERS | {"version", "rank", "model", "pipeline"},
    "terms": {"rank", "pipeline"},
    "formats": {"result", "text"},
    "run": {"result", "text", "formats", "normalizer", "terms"},
    "evaluation": {"result", "text", "formats", "normalizer", "terms"},
    "training": _BELOW_RANKERS | {"rank", "model", "formats", "run"},
    "review": {"result", "text", "model", "formats", "normalizer", "terms", "run"},
    "spacy_component": {"result", "model", "normalizer", "terms"},
    "cli": _BELOW_RANKERS
    | {"version", "rank", "model", "pipeline", "normalizer", "formats", "run", "evaluation", "training", "review"},
    "__init__": {"result", "normalizer"},
    "__main__": {"cli"},
}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imports(path):
    return {name.partition(".")[0] for name in imported_names(path)}


def sources(*packages, pattern="*.py"):
    return [path for package in packages for path in (ROOT / package).rglob(pattern)]


def test_imports_inside_combine_run_one_way():
    order = ["_native", *LAYERS]
    assert all(order.index(other) < order.index(part) for part in LAYERS for other in LAYERS[part])
    for path in sources("combine"):
        part = path.relative_to(ROOT / "combine").parts[0].removesuffix(".py")
        used = {name.split(".")[1] for name in imported_names(path) if name.startswith("combine.")}
        assert used - {part} <= LAYERS[part], path


def test_only_the_bindings_know_of_python():
    headers = [path for path in sources(*MAY_IMPORT, "combine", pattern="*.h") if path.parent.name != "bindings"]
    assert [path.name for path in headers if re.search(r"pybind11|py::|bindings\.h", path.read_text())] == [
        "bindings.h"
    ]


def test_only_the_profiles_ask_which_language_it_is():
    asks = re.compile(r"""\blang (==|!=|in|not in) [("']+[a-z]{2}\b""")
    assert [path for path in sources(*MAY_IMPORT, "combine") if asks.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_packages_import_only_what_the_design_allows(package):
    used = {name for path in sources(package) for name in imports(path)}
    assert used & {*MAY_IMPORT, "combine"} - {package} == MAY_IMPORT[package]


def test_only_nmt_imports_pytorch():
    assert {path.parent for path in sources(*MAY_IMPORT, "combine") if "torch" in imports(path)} == {
        ROOT / "smt" / "nmt"
    }


def test_normalizing_imports_nothing_heavy():
    program = "import sys; from combine.cli import main; main([]); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", program], input="c u\n", capture_output=True, text=True, check=True)
    first, modules = output.stdout.splitlines()
    assert (first, HEAVY & set(modules.split())) == ("see you", set())
