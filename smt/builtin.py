"""Trains a translator with the built-in engine."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from blockseg.alignment import align
from blockseg.tables import Tables
from smt.decoder import beams, derive_decoder, open_decoder
from smt.escaping import bounded, escape
from smt.letter_edits import write_letter_edits
from smt.ngram import write_arpa
from smt.phrases import score_phrases, write_phrase_table
from smt.settings import Settings
from smt.vocabulary import LANGUAGE_MODEL, LETTER_EDITS, PHRASE_TABLE, Vocabulary
from smt.weights import DEFAULT_WEIGHTS, NBest, fit_weights

Pairs = Sequence[tuple[str, str]]
_LM_WORDS = 20_000
_TUNING_ROUNDS, _TUNING_LIST, _TUNING_OPEN_BEAM = 3, 40, 8


def common_words(vocabulary: Vocabulary, count: int = _LM_WORDS) -> list[str]:
    places = np.argsort(-vocabulary.prior, kind="stable")[:count]
    return [vocabulary.words[place] for place in places[np.isfinite(vocabulary.prior[places])].tolist()]


def train_builtin(pairs: Pairs, vocabulary: Vocabulary, settings: Settings, folder: Path) -> None:
    """Write the phrase table, the language model and the letter edits."""
    words = common_words(vocabulary)
    corpus = [vocabulary.units(word) for word in dict.fromkeys([*words, *(word for _, word in pairs)])]
    write_arpa(folder / LANGUAGE_MODEL, ([*map(escape, bounded(units))] for units in corpus), settings.lm_order)
    segmented = [(token, vocabulary.units(word)) for token, word in pairs]
    aligned = [(units, chunks) for (_, units), chunks in zip(segmented, align(segmented), strict=True) if chunks]
    inventory = sorted({part for units in corpus for unit in units for part in (unit, *unit)})
    write_phrase_table(folder / PHRASE_TABLE, score_phrases(aligned, inventory, settings.max_phrase_length))
    write_letter_edits(folder / LETTER_EDITS, pairs, words)


def tune_builtin(pairs: Pairs, held_back: Pairs, vocabulary: Vocabulary, settings: Settings) -> dict[str, float]:
    """Train on `pairs`, then decode `held_back` and fit the weights, in turn."""
    weights = DEFAULT_WEIGHTS
    with tempfile.TemporaryDirectory() as name:
        folder, tables = Path(name), Tables(Path(name))
        train_builtin(pairs, vocabulary, settings, folder)
        derive_decoder(folder, vocabulary, tables)

        def decoded() -> Iterator[NBest]:
            decoder = open_decoder(folder, vocabulary, tables, weights, swaps=settings.reordering == "swap")
            # A list of non-standard tokens says nothing about how often a token should stay.
            may_stay = any(token == word for token, word in held_back)
            for token, word in held_back:
                found = decoder.explain(token, _TUNING_LIST, beams(_TUNING_LIST, _TUNING_OPEN_BEAM))
                found = [(text, features) for text, features in found if may_stay or text != token]
                yield np.array([features for _, features in found]), np.array([text == word for text, _ in found])

        for _ in range(_TUNING_ROUNDS):
            weights = fit_weights(list(decoded()), DEFAULT_WEIGHTS)
    return weights
