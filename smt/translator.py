"""Trains and opens a translator on either engine. `mt` is one translator, and `twostep` is two.

Both engines read the same phrase table and language model, so a folder holds weights for each that can run it.
"""

import dataclasses
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from blockseg.errors import InputError
from blockseg.modelfiles import read_json, write_json, write_text
from blockseg.progress import log
from blockseg.spelling import squeeze
from blockseg.system import Pair
from blockseg.tables import Tables
from smt.builtin import train_builtin, tune_builtin
from smt.decoder import NARROW_OPEN_BEAM, BuiltinTranslator, derive_decoder
from smt.letter_edits import write_letter_edits
from smt.moses.installation import has_moses, moses_home
from smt.settings import Settings
from smt.vocabulary import LETTER_EDITS, SETTINGS, WEIGHTS, Pairs, Translator, Vocabulary
from smt.weights import DEFAULT_WEIGHTS

_LM_WORDS = 20_000
"""The language model learns from this many of the commonest words, and from those of the pairs."""
_MIN_TUNING_PAIRS = 30
"""With fewer held-back pairs, the default weights stay."""
_MAX_TUNING_PAIRS = 1200
"""More held-back pairs are thinned out, to bound the time of tuning."""
_MAX_RUN = 3
"""Letters. Longer runs in a token are cut to this."""
_UNTUNED_OPEN_BEAM, _WIDE_OPEN_BEAM = 4, 12
"""Hypotheses in a stack of the open search."""
_WIDE_OPEN_SHARE = 0.1
"""The open search is wide if the vocabulary lacks more than this share of the held-back corrections, else narrow."""


class Split(NamedTuple):
    """Pairs to tune with. The vocabulary has not seen the held-back ones."""

    pairs: Pairs
    held_back: Pairs
    vocabulary: Vocabulary


def shortened(token: str) -> str:
    """A token as translators see it, in training and after."""
    return squeeze(token, _MAX_RUN)


def translation_pairs(pairs: Sequence[Pair]) -> Pairs:
    return list(dict.fromkeys((shortened(token), standard) for token, standard, _ in pairs))


def train_translator(
    pairs: Pairs,
    vocabulary: Vocabulary,
    settings: Settings,
    folder: Path,
    *,
    split: Split | None = None,
    tuned: Path | None = None,
) -> None:
    """The weights are copied from the folder `tuned`, or else tuned on `split`, or else the defaults."""
    settings.require_tools()
    _train_tables(pairs, vocabulary, settings, folder)
    write_json(folder / SETTINGS, dataclasses.asdict(settings))
    if tuned:
        weights = read_json(tuned / WEIGHTS)
    elif settings.tune and split and len(split.held_back) >= _MIN_TUNING_PAIRS:
        weights = _tune(split, settings)
    else:
        if settings.mert_iterations:
            log.warning("MERT is skipped: it needs %d held-back pairs", _MIN_TUNING_PAIRS)
        weights = {"weights": DEFAULT_WEIGHTS, "open_beam": _UNTUNED_OPEN_BEAM}
    write_json(folder / WEIGHTS, weights)
    if settings.engine == "moses":
        from smt.moses.decoding import moses_weights
        from smt.moses.ini import ini_lines

        # For running Moses by hand. Decoding writes its own, since a model's files must not steer a program.
        write_text(folder / "moses.ini", "\n".join(ini_lines(settings, moses_weights(settings, weights).search)))


def _train_tables(pairs: Pairs, vocabulary: Vocabulary, settings: Settings, folder: Path) -> None:
    common = vocabulary.commonest(_LM_WORDS)
    words = [vocabulary.units(word) for word in dict.fromkeys([*common, *(word for _, word in pairs)])]
    inventory = sorted({part for units in words for unit in units for part in (unit, *unit)})
    train = train_builtin
    if settings.engine == "moses":
        from smt.moses.training import train_moses as train
    train(vocabulary.segmented(pairs), words, inventory, settings, folder)
    write_letter_edits(folder / LETTER_EDITS, pairs, common)


def _tune(split: Split, settings: Settings) -> dict[str, Any]:
    vocabulary, held_back = split.vocabulary, split.held_back[:: 1 + len(split.held_back) // _MAX_TUNING_PAIRS]
    weights: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _train_tables(split.pairs, vocabulary, settings, folder)
        if settings.engine == "moses":
            from smt.moses.tuning import tune_moses

            weights["moses"] = tune_moses(held_back, vocabulary, settings, folder)._asdict()
        if not settings.needs_moses:
            changed = [word for token, word in held_back if token != word]
            unknown = sum(not vocabulary.holds(word) for word in changed)
            weights["weights"] = tune_builtin(held_back, vocabulary, settings, folder)
            weights["open_beam"] = _WIDE_OPEN_BEAM if unknown > _WIDE_OPEN_SHARE * len(changed) else NARROW_OPEN_BEAM
    return weights


def saved_settings(folder: Path) -> Settings:
    return Settings(**read_json(folder / SETTINGS))


def derive_translator(folder: Path, vocabulary: Vocabulary, tables: Tables) -> None:
    if not saved_settings(folder).needs_moses:
        derive_decoder(folder, vocabulary, tables)


def open_translator(folder: Path, vocabulary: Vocabulary, tables: Tables, engine: str | None) -> Translator:
    """Without `engine`, the one that trained it, if it is here."""
    settings, weights = saved_settings(folder), read_json(folder / WEIGHTS)
    if settings.needs_moses and (engine == "builtin" or not has_moses()):
        raise InputError(
            f"{folder}: the built-in engine cannot run its reordering model, '{settings.reordering}'; "
            "decode with Moses (set MOSES_HOME), or train a monotone config"
        )
    if not engine and settings.engine == "moses" and not has_moses():
        log.warning("%s: was trained by Moses, which is not here; using the built-in decoder", folder)
    elif (engine or settings.engine) == "moses":
        from smt.moses.decoding import MosesTranslator, moses_weights

        moses_home()
        return MosesTranslator(folder, vocabulary, settings, moses_weights(settings, weights))
    return BuiltinTranslator(folder, vocabulary, tables, weights, swaps=settings.reordering == "swap")
