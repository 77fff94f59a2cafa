from dataclasses import dataclass

import numpy as np
import pytest

from combine.training.cache import NETWORK, StageCache
from combine.training.fingerprint import code_fingerprint, fingerprint


@dataclass
class Settings:
    size: int


@pytest.mark.parametrize(
    "make",
    [Settings, lambda n: {"a", str(n)}, lambda n: np.arange(n), lambda n: iter(["a"] * n), lambda n: {"a": [(n,)]}],
)
def test_a_fingerprint_follows_the_value(make):
    assert fingerprint(make(1)) == fingerprint(make(1)) != fingerprint(make(2))


def test_a_path_stands_for_its_content(tmp_path):
    for name, text in {"a": "same", "b": "same", "c": "other"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "file").write_text(text)
    assert fingerprint(tmp_path / "a") == fingerprint(tmp_path / "b") != fingerprint(tmp_path / "c")


def test_a_function_is_refused_rather_than_hashed_by_its_address():
    with pytest.raises(TypeError, match="cannot hash a function"):
        fingerprint([lambda: 0])


@pytest.mark.parametrize(
    ("suffix", "first", "second", "is_same"),
    [
        (".py", "x = f(1)", '"""Doc."""\nfrom a import f\nx = f(\n    1,  # why\n)', True),
        (".py", "def f(a): return a", "def f(a: int) -> int:\n    'Doc.'\n    return a", True),
        (".py", "x = 1", "x = 1.0", False),
        (".py", "x = 0", "x = None", False),
        (".py", "x = '# a'", "x = '# b'", False),
        (".h", "int x = 1;", "// Why.\nint x =\n    1; /* and how */", True),
        (".h", 'auto x = "// a";', 'auto x = "// b";', False),
    ],
)
def test_only_what_code_does_counts(tmp_path, suffix, first, second, is_same):
    paths = tmp_path / f"first{suffix}", tmp_path / f"second{suffix}"
    for path, text in zip(paths, (first, second), strict=True):
        path.write_text(text)
    assert (code_fingerprint(paths[0]) == code_fingerprint(paths[1])) == is_same


def test_a_stage_is_kept_only_when_it_has_finished_and_only_for_its_inputs(tmp_path):
    cache, runs = StageCache(tmp_path / "cache"), []

    def run(model, inputs, *, fails=False):
        folder = tmp_path / model
        folder.mkdir()
        (folder / f"earlier-{model}").touch()

        def work():
            runs.append(model)
            (folder / "weights").write_text(model)
            if fails:
                raise KeyboardInterrupt

        cache.run(NETWORK, folder, lambda: inputs, work)
        return {path.name: path.read_text() for path in folder.iterdir()}

    with pytest.raises(KeyboardInterrupt):
        run("a", 1, fails=True)
    run("b", 1)
    assert run("c", 1) == {"earlier-c": "", "weights": "b"}
    run("d", 2)
    assert runs == ["a", "b", "d"]
