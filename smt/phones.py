"""Pronunciations at one character a phone, so that a translator treats them as words: `right` is `rīt`."""

import math
from functools import cached_property

import numpy as np

from blockseg.lexicon import Lexicon, save_word_trie
from blockseg.tables import KeyIndex, Tables
from smt.vocabulary import Scored, Vocabulary

# The other phones are a letter already. A phone that is named like its usual letter is easier to learn.
_LETTERS = {
    **{"AE": "a", "EH": "e", "IH": "i", "AA": "o", "AH": "u", "AO": "ɔ", "UH": "ʊ", "ER": "ɚ"},
    **{"EY": "ā", "IY": "ē", "AY": "ī", "OW": "ō", "UW": "ū", "AW": "ȣ", "OY": "ø"},
    **{"CH": "č", "SH": "š", "ZH": "ž", "JH": "j", "TH": "θ", "DH": "ð", "NG": "ŋ", "HH": "h"},
}


def pronounce(lexicon: Lexicon, text: str) -> str:
    """A word that the dictionary lacks is guessed from its blocks. Empty if any word has no sound."""
    known, sounds = lexicon.language.pronunciations(), []
    for word in text.split(" "):
        phones = known.get(word) or " ".join(block.phones for block in lexicon.blocks(word))
        sounds.append("".join(_LETTERS.get(phone) or phone.lower() for phone in phones.split()))
    return " ".join(sounds) if all(sounds) else ""


class Sounds:
    """The pronunciations of a lexicon's words."""

    def __init__(self, lexicon: Lexicon, tables: Tables) -> None:
        self._lexicon, self._tables = lexicon, tables

    @classmethod
    def build(cls, lexicon: Lexicon, tables: Tables) -> "Sounds":
        of_words = [pronounce(lexicon, word) for word in lexicon.words]
        distinct = sorted(set(filter(None, of_words)))
        tables.save_key_index("of_words", of_words)
        tables.save_strings("sounds", distinct)
        tables.save_hash_index("sounds", distinct)
        save_word_trie(tables, "sounds", distinct)
        # For each word, the index of its pronunciation. Saved models know the table by this name.
        tables.save_array("places", np.array([*map(tables.hash_index("sounds").find, of_words)], np.int32))
        return cls(lexicon, tables)

    def vocabulary(self, lexicon: Lexicon) -> Vocabulary:
        """A pronunciation has the prior of its commonest word in `lexicon`, which may be a reweighted one."""
        sounds = self._tables.strings("sounds")
        # Silent words have index -1, the spare cell.
        prior = np.full(len(sounds) + 1, -math.inf, np.float32)
        np.maximum.at(prior, self._tables.array("places"), lexicon.prior)
        return Vocabulary(sounds, self._tables.hash_index("sounds"), self._tables.trie("sounds"), prior[:-1].data)

    def spellings(self, sound: str) -> Scored:
        """The words that sound so, each with how far its prior is below the commonest. A phrase gets only that one."""
        if " " in sound:
            parts = [self.spellings(part) for part in sound.split(" ")]
            if not all(parts):
                return []
            return [(" ".join(word for (word, _), *_ in parts), 0.0)]
        prior = self._lexicon.prior
        found = sorted((-prior[index], index) for index in self._index.find(sound))
        best_cost, _ = found[0] if found else (math.inf, None)
        return [(self._lexicon.words[index], best_cost - cost) for cost, index in found if cost < math.inf]

    @cached_property
    def _index(self) -> KeyIndex:
        return self._tables.key_index("of_words")
