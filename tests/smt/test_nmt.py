import subprocess
import sys

import pytest

from blockseg.errors import InputError
from blockseg.system import Pair, SystemFiles, TrainingTask
from smt import nmt

PAIRS = [Pair("das", "das", 9), Pair("das", "dass"), Pair("jn", "in"), Pair("vnnd", "und"), Pair("zuhaus", "zu haus")]


def trained(folder, pairs=PAIRS, **settings):
    pytest.importorskip("torch")
    nmt.train(TrainingTask(pairs, None, nmt.Settings(**settings)), folder)
    files = SystemFiles(None, folder, None)
    nmt.derive(files)
    return nmt.load(files)


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    return trained(tmp_path_factory.mktemp("nmt"), epochs=12)


def test_learns_its_pairs_by_their_counts(system):
    lists = system.propose(["vnnd", "zuhaus", "jn", "das"], 2)
    assert [found[0].word for found in lists] == ["und", "zu haus", "in", "das"]
    assert lists[-1][1].word == "dass"


def test_a_batch_gives_what_each_token_gives_alone(system):
    tokens = ["vnd", "das", "", "jé", "x" * 500, "jn", "das"]
    for token, found in zip(tokens, system.propose(tokens, 3), strict=True):
        assert [one.word for one in found] == [one.word for one in system.propose([token], 3)[0]]
        assert [one.score for one in found] == sorted((one.score for one in found), reverse=True)


def test_the_seed_decides_the_weights(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        trained(tmp_path / name, epochs=1, seed=seed)
    a, b, c = ((tmp_path / name / "weights.safetensors").read_bytes() for name in "abc")
    assert a == b != c


@pytest.mark.parametrize("size", ["medium", "large"])
def test_larger_sizes_train_until_their_time_is_up(size, tmp_path, caplog):
    caplog.set_level("INFO", "blocknorm")
    system = trained(tmp_path, size=size, epochs=10_000, patience=10_000, minutes=0.01, beam=2)
    assert len(system.propose(["jn"], 5)[0]) <= 2
    assert len(caplog.records) < 10_000


def test_stops_when_nothing_is_gained(tmp_path, caplog, monkeypatch):
    pytest.importorskip("torch")
    caplog.set_level("INFO", "blocknorm")
    monkeypatch.setattr("smt.nmt.training._LEARNING_RATES", {"small": 0.0})
    trained(tmp_path, PAIRS[:1], patience=2)
    assert len(caplog.records) == 3


def test_without_pairs_it_proposes_nothing(tmp_path):
    assert trained(tmp_path, []).propose(["vnd"], 3) == [[]]


def test_without_torch_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match=r"blocknorm\[nmt\]"):
        nmt.train(TrainingTask(PAIRS, None, nmt.Settings()), tmp_path)


def test_importing_the_package_does_not_import_torch():
    code = "import sys, smt.nmt; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("settings", [{"size": "huge"}, {"minutes": 0.0}, {"beam": 0}])
def test_bad_settings(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        nmt.Settings(**settings)
