"""The built-in decoder: its tables, derived from a phrase table and an ARPA model, and its two searches."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from blockseg._native import HashIndex
from blockseg.modelfiles import read_text
from blockseg.tables import Tables
from smt import _native
from smt.escaping import bounded, escape, line
from smt.letter_edits import read_letter_edits
from smt.ngram import SPECIAL, open_kenlm
from smt.phrases import read_phrase_table
from smt.vocabulary import LANGUAGE_MODEL, LETTER_EDITS, PHRASE_TABLE, Scored, Translator, Vocabulary
from smt.weights import DEFAULT_WEIGHTS

_LN_10 = math.log(10)


def derive_decoder(folder: Path, vocabulary: Vocabulary, tables: Tables) -> None:
    numbers = _save_ngrams(folder / LANGUAGE_MODEL, tables)
    phrases = sorted(
        (f"{source}\0{''.join(target)}", target, scores)
        for source, target, scores in read_phrase_table(folder / PHRASE_TABLE)
    )
    targets = [target for _, target, _ in phrases]
    tables.save_trie("phrases", [key for key, _, _ in phrases])
    tables.save_array("scores", np.log(np.maximum([scores for _, _, scores in phrases], 1e-43), dtype=np.float32))
    tables.save_strings("targets", ["".join(target) for target in targets])
    tables.save_array("unit_starts", np.cumsum([0, *map(len, targets)], dtype=np.uint32))
    tables.save_array("units", np.array([numbers.get(escape(unit), 0) for unit in chain(*targets)], np.uint32))
    # Inside the lexicon a word's language-model score never changes, so KenLM computes it once.
    score = open_kenlm(folder / LANGUAGE_MODEL).score
    scores = [score(line(bounded(vocabulary.units(word)))) for word in vocabulary.words]
    tables.save_array("word_scores", np.array(scores, np.float32) * np.float32(_LN_10))


def _save_ngrams(arpa: Path, tables: Tables) -> dict[str, int]:
    """Save the model as the automaton of native/model.h, and return each n-gram's number."""
    rows = [row.split("\t") for row in read_text(arpa).split("\n") if "\t" in row]
    rows.sort(key=lambda row: SPECIAL.index(row[1]) if row[1] in SPECIAL else len(SPECIAL))
    numbers = {row[1]: number for number, row in enumerate(rows)}
    parts = [row[1].rpartition(" ") for row in rows]
    contexts = [numbers.get(context, -1) for context, _, _ in parts]
    grams = np.zeros((len(rows), 4), np.int32)
    logs = [(float(row[0]), float(row[2]) if len(row) > 2 else 0.0) for row in rows]
    grams[:, :2] = (np.array(logs) * _LN_10).astype(np.float32).view(np.int32)
    shorter = [numbers.get(row[1].partition(" ")[2], -1) for row in rows]
    extended = set(contexts)
    states = [-1] * (len(rows) + 1)
    for number, (_, backoff) in enumerate(logs):
        states[number] = number if number in extended or backoff else states[shorter[number]]
    grams[:, 2], grams[:, 3] = shorter, states[:-1]
    tables.save_array("grams", grams.view(np.uint32))
    tables.save_array("gram_index", _native.NgramModel.build_index(contexts, [numbers[last] for _, _, last in parts]))
    return numbers


def open_decoder(
    folder: Path, vocabulary: Vocabulary, tables: Tables, weights: Mapping[str, float], *, swaps: bool
) -> _native.Decoder:
    ordered = [weights[name] for name in DEFAULT_WEIGHTS]
    scores, unit_starts, units = map(tables.array, ("scores", "unit_starts", "units"))
    return _native.Decoder(
        _native.PhraseTable(tables.trie("phrases"), scores, unit_starts, units, tables.strings("targets"), ordered),
        _native.NgramModel(HashIndex(tables.array("gram_index")), tables.array("grams")),
        vocabulary.trie,
        vocabulary.words,
        vocabulary.index,
        vocabulary.prior,
        tables.array("word_scores"),
        read_letter_edits(folder / LETTER_EDITS),
        ordered,
        swaps,
    )


def beams(top: int, open_beam: int) -> _native.Beams:
    """A short list needs only a narrow search. Where the lexicon seldom lacks a word, so does the open path."""
    beam, width = (14, 5.5) if top <= 4 else (min(8 + 3 * top, 56 + top // 2), 8.5 if top <= 21 else 10)
    if open_beam <= 2:
        return _native.Beams(beam, 0 if top <= 4 else open_beam, 3, width, 2.5)
    return _native.Beams(beam, open_beam, 4 + open_beam, width, 4 + open_beam / 2)


def beams_without_lexicon(top: int) -> _native.Beams:
    """The open search alone, with Moses' default limits."""
    return _native.Beams(0, max(top, 100), 20, 0, -math.log(1e-5))


class BuiltinTranslator(Translator):
    def __init__(
        self, folder: Path, vocabulary: Vocabulary, tables: Tables, saved: Mapping[str, Any], *, swaps: bool
    ) -> None:
        self._open_beam = saved["open_beam"]
        self._decode = open_decoder(folder, vocabulary, tables, saved["weights"], swaps=swaps).decode

    def translate(self, sources: Sequence[str], top: int) -> list[Scored]:
        limits = beams(top, self._open_beam)
        return [self._decode(source, top, limits) for source in sources]

    def translate_both_ways(self, sources: Sequence[str], top: int, free: int) -> list[tuple[Scored, Scored]]:
        limits = _native.Beams(0, 2 * free, 10, 0, 8)
        return list(
            zip(self.translate(sources, top), (self._decode(one, free, limits) for one in sources), strict=True)
        )
