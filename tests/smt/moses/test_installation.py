import shutil

import pytest

from blockseg.errors import InputError
from smt.moses.installation import describe, require_training

PROGRAMS = """bin/moses bin/lmplz bin/symal bin/extract bin/score bin/consolidate bin/lexical-reordering-score
scripts/training/train-model.perl tools/GIZA++ tools/mkcls tools/snt2cooc.out path/perl"""


@pytest.fixture
def home(tmp_path, monkeypatch, no_moses):
    for name in PROGRAMS.split():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch(0o755)
    monkeypatch.setenv("MOSES_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    return tmp_path


def test_without_moses(no_moses):
    assert "set MOSES_HOME" in describe() and "built-in engine" in describe()


def test_giza_is_under_moses_unless_it_has_a_home(home, monkeypatch):
    assert describe() == f"Moses at {home}, GIZA++ at {home / 'tools'}"
    monkeypatch.setenv("GIZA_HOME", str(shutil.move(home / "tools", home / "my giza")))
    assert describe() == f"Moses at {home}, GIZA++ at {home / 'my giza'}"


@pytest.mark.parametrize(
    ("missing", "message"),
    [
        ("bin/moses", "no executable bin/moses; point MOSES_HOME"),
        ("bin/lmplz", "no executable bin/lmplz; point MOSES_HOME"),
        ("tools/mkcls", "no executable mkcls; point GIZA_HOME"),
        ("path/perl", "need Perl"),
    ],
)
def test_a_missing_program_is_named(home, missing, message):
    (home / missing).unlink()
    with pytest.raises(InputError, match=message):
        require_training(mert=False)
    assert message in describe()


def test_mert_needs_more(home):
    with pytest.raises(InputError, match="no executable bin/mert"):
        require_training(mert=True)
