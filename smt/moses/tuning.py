"""Tunes on held-back pairs: MERT for Moses' search, if asked for, and then the order of the words that it finds."""

import shutil
from pathlib import Path

from blockseg.modelfiles import read_text
from blockseg.progress import log
from smt.escaping import bounded, line
from smt.moses.decoding import MosesWeights, decode, with_priors
from smt.moses.ini import ini_lines, read_weights, untuned_weights
from smt.moses.workspace import workspace
from smt.settings import Settings
from smt.vocabulary import Pairs, Segmented, Vocabulary
from smt.weights import fit_weights, nbest

_MERT_RESTARTS = 5
"""Random starting points in each iteration of MERT. Each adds to its time."""


def tune_moses(held_back: Pairs, vocabulary: Vocabulary, settings: Settings, folder: Path) -> MosesWeights:
    """The tables in `folder` were trained without `held_back`."""
    search = untuned_weights(settings)
    if settings.mert_iterations:
        search = _mert(vocabulary.segmented(held_back), settings, folder)
    log.info("decoding %d held-back pairs with Moses, which takes some minutes", len(held_back))
    start = MosesWeights.of_search(search).rescoring
    found = [
        [(text, [features[name] for name in start]) for text, features in with_priors(hypotheses, vocabulary)]
        for hypotheses in decode([token for token, _ in held_back], settings, search, folder)
    ]
    return MosesWeights(search, fit_weights(nbest(held_back, found), start))


def _mert(held_back: Segmented, settings: Settings, folder: Path) -> dict[str, float]:
    """The weights with which the tables in `folder` translate `held_back` best, by BLEU over units."""
    with workspace("mert") as work:
        scripts, tuned = work.stage_scripts(), work.folder / "mert" / "moses.ini"
        model = shutil.copytree(folder, work.folder / "model")
        log.info("running MERT on %d pairs", len(held_back))
        work.run(
            "mert",
            scripts / "mert-moses.pl",
            work.write("tokens", (line(bounded(token)) for token, _ in held_back)),
            work.write("words", (line(bounded(units)) for _, units in held_back)),
            work.folder / "bin" / "moses",
            work.write("moses.ini", ini_lines(settings, untuned_weights(settings), model)),
            *("--working-dir", tuned.parent, "--mertdir", work.folder / "bin", "--no-filter-phrase-table"),
            *("--maximum-iterations", settings.mert_iterations, "--predictable-seeds", "--return-best-dev"),
            *("--nbest", settings.nbest, "--random-restarts", _MERT_RESTARTS, "--decoder-flags", "-v 0"),
            makes=tuned,
        )
        return read_weights(read_text(tuned))
