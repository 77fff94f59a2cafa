import math
import os

import pytest

from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.system import Pair, SystemFiles, TrainingTask, TuningSplit
from blockseg.tables import Tables

WORDS = """the you to see be for that this with what right write night light fight might sight tight going doing coming
making taking talking walking working looking thinking nothing something morning evening running singing playing reading
saying waiting people please thanks today tomorrow yesterday before great later never forever other mother brother water
better letter phone photo laugh enough love good school friend home house back black check quick don't can't lot a in
fact café"""


def misspell(word):
    """Three patterns, each regular enough to learn from a few pairs."""
    if word.endswith("ing"):
        return word[:-1]
    if word.endswith("ight"):
        return word[:-4] + "ite"
    return word[0] + "".join(letter for letter in word[1:] if letter not in "aeiou")


@pytest.fixture(scope="session")
def lexicon(tmp_path_factory):
    entries = [Entry(word, -math.log(20 * rank), LISTED) for rank, word in enumerate(WORDS.split(), 1)]
    return Lexicon.build("en", entries, Tables(tmp_path_factory.mktemp("lexicon")))


@pytest.fixture(scope="session")
def unseen():
    return {misspell(word): word for word in ("walking", "singing", "fight", "brother", "letter")}


@pytest.fixture(scope="session")
def pairs(unseen):
    found = {Pair(misspell(word), word) for word in WORDS.split() if word not in unseen.values()}
    return sorted(pair for pair in found if pair.token != pair.standard)


@pytest.fixture(scope="session")
def tuning(pairs, lexicon):
    return TuningSplit(pairs[::2], pairs[1::2], lexicon)


@pytest.fixture(scope="session")
def trained(tmp_path_factory, pairs, lexicon):
    """Trains a system's module with the given settings, and returns its SystemFiles."""

    def train(module, pairs=pairs, lexicon=lexicon, tuning=None, tuned=None, **settings):
        root = tmp_path_factory.mktemp("model")
        files = SystemFiles(lexicon, root / "system", Tables(root / "tables"))
        module.train(TrainingTask(pairs, lexicon, module.Settings(**settings), tuned, tuning=tuning), files.folder)
        module.derive(files)
        return files

    return train


@pytest.fixture(scope="session")
def words():
    return lambda system, token, top=10: [candidate.word for candidate in system.propose([token], top)[0]]


@pytest.fixture(scope="session")
def real_moses():
    if not os.environ.get("MOSES_HOME"):
        pytest.skip("needs Moses and GIZA++; set MOSES_HOME")


@pytest.fixture
def no_moses(monkeypatch):
    monkeypatch.delenv("MOSES_HOME", raising=False)
    monkeypatch.delenv("GIZA_HOME", raising=False)
