"""Sets the built-in decoder beside Moses, on the tables of one monotone model: speed, accuracy and agreement.

    python scripts/measure/speed/benchmark_moses.py MODEL GOLD

Both make 100-best lists for all of GOLD's tokens, in turn, on one core. Each is run once on a single token first, and
that time is taken off, so loading does not count.
"""

import argparse
import os
import sys
import time
from dataclasses import replace
from pathlib import Path

from blockseg.errors import EngineError, InputError
from blockseg.lexicon import Lexicon
from blockseg.modelfiles import read_json
from blockseg.spelling import fold
from blockseg.system import System, SystemFiles
from combine.evaluation.rows import score_predictions
from combine.formats.lists.pairs import read_corpus
from combine.model.opened import Model
from smt import mt
from smt.decoder import beams_without_lexicon, open_decoder
from smt.moses.decoding import decode, moses_weights
from smt.translator import saved_settings, shortened
from smt.vocabulary import WEIGHTS, Vocabulary
from smt.weights import DEFAULT_WEIGHTS

TOP = 100


def timed(system: System, tokens: list[str]) -> tuple[float, list[list[str]]]:
    started = time.perf_counter()
    system.propose(tokens[:1], TOP)
    loaded = time.perf_counter()
    lists = system.propose(tokens, TOP)
    seconds = time.perf_counter() - loaded - (loaded - started)
    return seconds, [[c.word for c in found if c.word != token] for token, found in zip(tokens, lists, strict=True)]


def agreement(place: SystemFiles, tokens: list[str]) -> int:
    """How many best outputs are the same, with the lexicon off and Moses' weights in both decoders."""
    settings, sources = saved_settings(place.folder), [*map(shortened, tokens)]
    search = moses_weights(settings, read_json(place.folder / WEIGHTS)).search
    weights = {**DEFAULT_WEIGHTS, **search, "open_lm": search["lm"]}
    ours = open_decoder(place.folder, Vocabulary.of(place.lexicon, settings.units), place.tables, weights, swaps=False)
    theirs = decode(sources, replace(settings, nbest=1), search, place.folder)
    return sum(
        [text for text, _ in ours.decode([source], 1, beams_without_lexicon(1))[0]] == [text for text, _ in best]
        for source, best in zip(sources, theirs, strict=True)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", help="trained with block-monotone.toml, or another config without reordering")
    parser.add_argument("gold", type=Path, help="a list of token pairs")
    args = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    model, gold = Model(args.model), read_corpus(args.gold)
    place = SystemFiles(
        Lexicon(model.manifest.lang, model.tables(["mt"]) / "lexicon"), model.folder / "mt", model.tables(["mt"]) / "mt"
    )
    if "mt" not in model.manifest.systems or (settings := saved_settings(place.folder)).reordering != "none":
        raise InputError(f"{args.model}: has no monotone mt; train it with block-monotone.toml")
    if settings.nbest != TOP:
        raise InputError(f"{args.model}: has nbest = {settings.nbest}; train it with {TOP}")
    tokens, seconds = [fold(token) for token, _ in gold.tokens], {}
    for engine in ("moses", "builtin"):
        seconds[engine], lists = timed(mt.load(replace(place, engine=engine)), tokens)
        scores = score_predictions(engine, lists, gold, "pairs").measures
        accuracy = ", ".join(f"{name} {scores[name]:.1f}" for name in ("top1", "top20", "coverage"))
        print(f"{engine}: {len(tokens) / seconds[engine]:.0f} tokens a second, {accuracy}")
    print(f"the built-in decoder is {seconds['moses'] / seconds['builtin']:.0f} times as fast")
    same = agreement(place, tokens)
    print(f"with the lexicon off, the best outputs agree for {same} of {len(tokens)} ({same / len(tokens):.1%})")


if __name__ == "__main__":
    try:
        main()
    except (InputError, EngineError) as error:
        sys.exit(str(error))
