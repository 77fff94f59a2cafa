"""Every spelling that the system knows: the lexicon's words, further standard spellings, and mapped variants."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from blockseg.lexicon import RARE, UNKNOWN, Lexicon
from blockseg.spelling import sound_key
from blockseg.tables import Tables

GAP_MARKERS = "•●◊▪■□◆∙\ufffd"
"""Each stands for one illegible letter."""
GAP = re.compile(f"[{GAP_MARKERS}]")

_NEIGHBOURS = 12
_OLD_VERB_DISCOUNT = 5.0
_SHORTEST_STEM = 3


class Spellings:
    def __init__(self, lexicon: Lexicon, tables: Tables) -> None:
        self._lexicon = lexicon
        self._listed = tables.hash_index("standard")
        self._variants = tables.key_index("variants")
        self._standards = tables.strings("mapped")
        self._shares = tables.array("shares")
        self._known = tables.strings("known")
        self._known_places = tables.hash_index("known")
        self._known_edits = tables.edit_index("known")

    @staticmethod
    def save(tables: Tables, standard: list[str], mapped: list[tuple[str, str, float]]) -> None:
        """`mapped` has a variant, a standard spelling and the share of the variant's uses that mean it."""
        variants = [variant for variant, _, _ in mapped]
        known = sorted({*standard, *variants})
        tables.save_hash_index("standard", standard)
        tables.save_key_index("variants", variants)
        tables.save_strings("mapped", [word for _, word, _ in mapped])
        tables.save_array("shares", np.array([share for _, _, share in mapped], np.float32))
        tables.save_strings("known", known)
        tables.save_hash_index("known", known)
        tables.save_edit_index("known")

    def is_standard(self, word: str) -> bool:
        return (word in self._lexicon and self._lexicon.is_standard(word)) or self._listed.find(word) >= 0

    def is_settled(self, word: str) -> bool:
        """Standard, and not only by a large dictionary, which holds old spellings too."""
        return self.is_standard(word) and (not self._lexicon.kind(word) & RARE or self._listed.find(word) >= 0)

    def prior(self, word: str) -> float:
        return self._old_verb_prior(word) or max(self._lexicon.log_prior(word), UNKNOWN)

    def mapped(self, variant: str) -> list[tuple[str, float]]:
        """The variant's standard spellings, each with a cost."""
        return [(self._standards[row], -math.log(self._shares.item(row))) for row in self._variants.find(variant)]

    def readings(self, spelling: str) -> list[tuple[str, float]]:
        """The standard spellings that this one is, or is mapped to, each with a cost."""
        is_word = spelling in self._lexicon or self._old_verb_prior(spelling)
        if self._known_places.find(spelling) < 0:
            return [(spelling, 0.0)] if is_word else []
        return self.mapped(spelling) + [(spelling, 0.0)] * bool(is_word or self._listed.find(spelling) >= 0)

    def near(self, spelling: str) -> Iterator[str]:
        """Known spellings within two edits, or with the same sound."""
        lexicon = self._lexicon
        alike = lexicon.sound_index.find(sound_key(spelling))
        for word, _ in lexicon.edit_index.closest(spelling, 2, alike, 0.7, lexicon.prior, 0.05, _NEIGHBOURS):
            yield word
        for place, _ in sorted(self._known_edits.near(spelling, 2), key=lambda hit: hit[1])[:_NEIGHBOURS]:
            yield self._known[place]

    def filled(self, spelling: str) -> Iterable[str]:
        """Spellings that have a letter for each gap marker. Some may be hidden words, which have no readings."""
        pieces = GAP.split(spelling)
        pattern, gaps = r"\w".join(map(re.escape, pieces)), len(pieces) - 1
        if gaps > 2:
            return re.findall(f"\n({pattern})(?=\n)", self._all_lines)
        sources = (self._lexicon.words, self._lexicon.edit_index), (self._known, self._known_edits)
        found = (words[place] for words, index in sources for place, _ in index.near(spelling, gaps))
        return filter(re.compile(pattern).fullmatch, found)

    @cached_property
    def _all_lines(self) -> str:
        """For the few tokens with more gaps than an index reaches."""
        return "\n".join(["", *self._lexicon.words, *self._known, ""])

    def _old_verb_prior(self, word: str) -> float | None:
        """No list has every form like `advanceth` and `runnest`; they count as words if the form in -ing is one."""
        language = self._lexicon.language
        for ending in language.old_verb_endings:
            if word.endswith(ending) and word not in self._lexicon:
                stem = word.removesuffix(ending)
                place = self._lexicon.find(stem + language.participle_ending)
                if place >= 0 and len(stem) >= _SHORTEST_STEM:
                    return self._lexicon.prior.item(place) - _OLD_VERB_DISCOUNT
        return None
