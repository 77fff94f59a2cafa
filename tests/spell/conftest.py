import math

import pytest

from blockseg.languages.english import DICTIONARY
from blockseg.lexicon import LISTED, Entry, Lexicon, read_entries
from blockseg.spelling import fold
from blockseg.system import Pair, SystemFiles, TrainingTask
from blockseg.tables import Tables


@pytest.fixture(scope="session")
def english(tmp_path_factory):
    return Lexicon.build("en", read_entries(DICTIONARY), Tables(tmp_path_factory.mktemp("english")))


@pytest.fixture(scope="session")
def lexicon_of(tmp_path_factory):
    def build(words):
        entries = [Entry(word, -5 - math.log(rank), LISTED) for rank, word in enumerate(words.split(), 1)]
        return Lexicon.build("xx", entries, Tables(tmp_path_factory.mktemp("lexicon")))

    return build


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    def build(module, lexicon, pairs=(), **settings):
        folder = tmp_path_factory.mktemp("system")
        module.train(TrainingTask(sorted(Pair(*pair) for pair in pairs), lexicon, module.Settings(**settings)), folder)
        files = SystemFiles(lexicon, folder, Tables(folder / "tables"))
        module.derive(files)
        return module.load(files)

    return build


@pytest.fixture(scope="session")
def best():
    return lambda system, token: system.propose([token], 1)[0][0].word


@pytest.fixture(scope="session")
def accuracy(shared_data):
    def measure(system, name, top):
        lines = (shared_data / name).read_text(encoding="utf-8").splitlines()
        gold = [[fold(cell) for cell in line.split("\t")] for line in lines if line]
        right = 0
        for (token, *answers), found in zip(gold, system.propose([row[0] for row in gold], top + 1), strict=True):
            right += not set(answers).isdisjoint([other.word for other in found if other.word != token][:top])
        return 100 * right / len(gold)

    return measure
