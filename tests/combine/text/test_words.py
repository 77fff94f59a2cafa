import pytest

from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.tables import Tables
from combine.text.memory import Memory, MemoryEntry
from combine.text.policy import EditPolicy
from combine.text.protection.words import WordProtection


@pytest.fixture(scope="module")
def protection(tmp_path_factory):
    tables = Tables(tmp_path_factory.mktemp("tables"))
    lexicon = Lexicon.build("und", [Entry(word, -5, LISTED) for word in ("jamás", "mas", "si")], tables / "lexicon")
    remembered = [MemoryEntry("mas", "más", 0, 0, True), MemoryEntry("2", "dos", 0, 0, True)]
    memory = Memory.build([*remembered, MemoryEntry("si", "sí", 3, -1, False)], tables / "memory")
    return WordProtection(lexicon, memory, EditPolicy(strips_accents=False), [])


def test_a_flooded_accented_letter_may_be_cut_to_one_but_keeps_its_accent(protection):
    assert protection.keeps_accents("jamááás", "jamás")
    assert not protection.keeps_accents("jamááás", "jamas")
    assert not protection.keeps_accents("créée", "crée")
