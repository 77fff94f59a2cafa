"""The Python side of the built-in decoder, whose searches are in native/decoder.h.

`derive_decoder` turns a phrase table and an ARPA model into arrays, and `open_decoder` maps them. A token is then
searched twice: inside the lexicon, and by an "open" search that may write any string. `beams` says how hard each tries.

A beam is a number of hypotheses in a stack. A width is how far a hypothesis may score below the best of its stack.
A table limit is the number of targets that the open search tries for each source phrase.
"""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from blockseg._native import HashIndex, Trie
from blockseg.lexicon import WORD_END, WORD_START
from blockseg.modelfiles import parsed
from blockseg.numbering import NumberedLists
from blockseg.numeric import np
from blockseg.tables import Tables, release_pages
from smt import _native
from smt.escaping import escape
from smt.letter_edits import read_letter_edits
from smt.ngram import UNKNOWN_ID
from smt.phrases import read_phrase_rows
from smt.vocabulary import LANGUAGE_MODEL, LETTER_EDITS, PHRASE_TABLE, Scored, Translator, Vocabulary
from smt.weights import DEFAULT_WEIGHTS

_MIN_PROBABILITY = 1e-43
"""Keeps the logarithm of a phrase's score finite. It is near the smallest float32."""

# The lexicon search. Up to so many candidates, a list is short or medium; beyond that it is long.
_SHORT_LIST, _MEDIUM_LIST = 4, 21
_SHORT_WIDTH, _MEDIUM_WIDTH, _LONG_WIDTH = 5.5, 8.5, 10
_SHORT_BEAM = 14
# For other lists the beam grows with the candidates asked for: steeply at first, and slowly once that is less.
_STEEP_BEAM_BASE, _STEEP_BEAM_PER_CANDIDATE = 8, 3
_SLOW_BEAM_BASE, _SLOW_BEAM_PER_CANDIDATE = 56, 0.5

NARROW_OPEN_BEAM = 2
"""Up to this beam the open search has the two limits below, and short lists do without it."""
_NARROW_TABLE_LIMIT, _NARROW_OPEN_WIDTH = 3, 2.5
# With a larger beam, both limits grow with it.
_TABLE_LIMIT_BASE = 4
_OPEN_WIDTH_BASE, _OPEN_WIDTH_PER_HYPOTHESIS = 4, 0.5

# The open search alone, for `translate_both_ways`.
_OPEN_ONLY_BEAM_PER_CANDIDATE, _OPEN_ONLY_TABLE_LIMIT, _OPEN_ONLY_WIDTH = 2, 10, 8
# The open search alone, for comparisons with Moses. The table limit and the width are its defaults.
_MIN_COMPARISON_BEAM, _MOSES_TABLE_LIMIT, _MOSES_WIDTH = 100, 20, -math.log(1e-5)


def derive_decoder(folder: Path, vocabulary: Vocabulary, tables: Tables) -> None:
    ngrams, index, numbers = parsed(folder / LANGUAGE_MODEL, _native.read_arpa)
    tables.save_array("grams", ngrams)
    tables.save_array("gram_index", index)

    def number(unit: str) -> int:
        return numbers.get(escape(unit), UNKNOWN_ID)

    def numbered(units: NumberedLists[str]) -> np.ndarray:
        return np.array(list(map(number, units.items)), np.uint32)[units.numbers]

    rows, units, probabilities = read_phrase_rows(folder / PHRASE_TABLE)
    order, keys, targets, target_units = rows.sorted(units)
    tables.save_trie("phrases", keys)
    tables.save_array("scores", np.log(np.maximum(probabilities[order], _MIN_PROBABILITY), dtype=np.float32))
    tables.save_strings("targets", targets)
    of_phrases = NumberedLists(units, *target_units)
    tables.save_array("unit_starts", of_phrases.starts)
    tables.save_array("units", numbered(of_phrases))

    # Inside the lexicon a word's language-model score never changes, so it is computed once.
    of_words = vocabulary.all_units()
    scores = _open_ngrams(tables).score(numbered(of_words), of_words.starts, number(WORD_START), number(WORD_END))
    tables.save_array("word_scores", scores)


def _open_ngrams(tables: Tables) -> _native.NgramModel:
    return _native.NgramModel(HashIndex(tables.mapped("gram_index")), tables.mapped("grams"))


def open_decoder(
    folder: Path, vocabulary: Vocabulary, tables: Tables, weights: Mapping[str, float], *, swaps: bool
) -> _native.Decoder:
    ordered = [weights[name] for name in DEFAULT_WEIGHTS]
    trie, scores = tables.mapped("phrases.trie"), tables.mapped("scores")
    phrases = _native.PhraseTable(
        trie=Trie(trie),
        scores=scores,
        unit_starts=tables.mapped("unit_starts"),
        units=tables.mapped("units"),
        targets=tables.strings("targets"),
        weights=ordered,
    )
    decoder = _native.Decoder(
        phrases=phrases,
        model=_open_ngrams(tables),
        trie=vocabulary.trie,
        words=vocabulary.words,
        word_index=vocabulary.index,
        prior=vocabulary.prior,
        lm=tables.mapped("word_scores"),
        letters=read_letter_edits(folder / LETTER_EDITS),
        weights=ordered,
        swaps=swaps,
    )
    # The lexicon search has its own form of these two.
    release_pages(trie)
    release_pages(scores)
    return decoder


def beams(top: int, open_beam: int) -> _native.Beams:
    """The limits for a list of `top` candidates. A short list needs only a narrow search."""
    if top <= _SHORT_LIST:
        beam, width = _SHORT_BEAM, _SHORT_WIDTH
    else:
        steep = _STEEP_BEAM_BASE + _STEEP_BEAM_PER_CANDIDATE * top
        slow = _SLOW_BEAM_BASE + int(_SLOW_BEAM_PER_CANDIDATE * top)
        beam, width = min(steep, slow), _MEDIUM_WIDTH if top <= _MEDIUM_LIST else _LONG_WIDTH
    if open_beam <= NARROW_OPEN_BEAM:
        table_limit, open_width = _NARROW_TABLE_LIMIT, _NARROW_OPEN_WIDTH
        if top <= _SHORT_LIST:
            open_beam = 0
    else:
        table_limit = _TABLE_LIMIT_BASE + open_beam
        open_width = _OPEN_WIDTH_BASE + _OPEN_WIDTH_PER_HYPOTHESIS * open_beam
    return _native.Beams(
        lexicon_beam=beam, lexicon_width=width, open_beam=open_beam, open_width=open_width, table_limit=table_limit
    )


def beams_without_lexicon(top: int) -> _native.Beams:
    """The open search alone, with limits like Moses' own."""
    return _native.Beams(
        open_beam=max(top, _MIN_COMPARISON_BEAM), open_width=_MOSES_WIDTH, table_limit=_MOSES_TABLE_LIMIT
    )


class BuiltinTranslator(Translator):
    def __init__(
        self, folder: Path, vocabulary: Vocabulary, tables: Tables, saved: Mapping[str, Any], *, swaps: bool
    ) -> None:
        self._open_beam = saved["open_beam"]
        self._decode = open_decoder(folder, vocabulary, tables, saved["weights"], swaps=swaps).decode

    def translate(self, sources: Sequence[str], top: int) -> list[Scored]:
        return self._decode(sources, top, beams(top, self._open_beam))

    def translate_both_ways(self, sources: Sequence[str], top: int, open_top: int) -> list[tuple[Scored, Scored]]:
        limits = _native.Beams(
            open_beam=_OPEN_ONLY_BEAM_PER_CANDIDATE * open_top,
            open_width=_OPEN_ONLY_WIDTH,
            table_limit=_OPEN_ONLY_TABLE_LIMIT,
        )
        unconstrained = self._decode(sources, open_top, limits)
        return list(zip(self.translate(sources, top), unconstrained, strict=True))
