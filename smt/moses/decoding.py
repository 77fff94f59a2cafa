"""Decodes with Moses, one process for each batch, then filters by the dictionary and adds the word prior."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from blockseg.modelfiles import read_text
from smt.escaping import bounded, line
from smt.moses.ini import Hypothesis, ini_lines, read_nbest, untuned_weights
from smt.moses.installation import moses_home
from smt.moses.workspace import workspace
from smt.settings import Settings
from smt.vocabulary import Scored, Translator, Vocabulary, best_first

_MAX_TOKEN_LENGTH = 100
"""Letters. A longer token gets no translation, as in the built-in decoder."""
_JUMPS_PER_SWAP = 4
"""The distortion, in letters, that Moses counts for swapping two neighbours."""
_UNTUNED_SCALE = 2.0
"""Moses' weights are on no scale of their own. Before tuning, this brings them to that of the prior."""


class MosesWeights(NamedTuple):
    search: Mapping[str, float]
    """What Moses searches with."""
    rescoring: Mapping[str, float]
    """What orders the words that pass the dictionary: the same features, and the prior."""

    @classmethod
    def of_search(cls, search: Mapping[str, float]) -> "MosesWeights":
        return cls(search, {name: _UNTUNED_SCALE * weight for name, weight in search.items()} | {"prior": 1.0})


def moses_weights(settings: Settings, saved: Mapping[str, Any]) -> MosesWeights:
    """From the content of a weights file, whichever engine wrote it."""
    if "moses" in saved:
        return MosesWeights(**saved["moses"])
    if settings.engine == "moses":
        return MosesWeights.of_search(untuned_weights(settings))
    ours = saved["weights"] | {"distortion": -saved["weights"]["swap"] / _JUMPS_PER_SWAP}
    shared = {name: ours[name] for name in untuned_weights(settings)}
    return MosesWeights(shared | {"lm": ours["open_lm"]}, shared | {"prior": ours["prior"]})


def decode(
    sources: Sequence[str], settings: Settings, weights: Mapping[str, float], folder: Path
) -> list[list[Hypothesis]]:
    """Moses' own n-best lists."""
    wanted = [source for source in dict.fromkeys(sources) if 0 < len(source) <= _MAX_TOKEN_LENGTH]
    found = {}
    if wanted:
        with workspace("decode") as work:
            nbest = work.folder / "nbest"
            work.run(
                "decode",
                moses_home() / "bin" / "moses",
                *("-config", work.write("moses.ini", ini_lines(settings, weights)), "-verbose", 0),
                *("-input-file", work.write("tokens", (line(bounded(source)) for source in wanted))),
                *("-n-best-list", nbest, settings.nbest, "distinct"),
                makes=nbest,
                cwd=folder,
            )
            found = dict(zip(wanted, read_nbest(read_text(nbest).splitlines(), len(wanted)), strict=True))
    return [found.get(source, []) for source in sources]


class MosesTranslator(Translator):
    def __init__(self, folder: Path, vocabulary: Vocabulary, settings: Settings, weights: MosesWeights) -> None:
        self._folder, self._vocabulary, self._weights = folder.absolute(), vocabulary, weights
        # A long list of suggestions asks twice about the same tokens.
        self._decode = lru_cache(maxsize=1)(lambda sources: decode(sources, settings, weights.search, self._folder))

    def translate(self, sources: Sequence[str], top: int) -> list[Scored]:
        return [known for known, _ in self.translate_both_ways(sources, top, 0)]

    def translate_both_ways(self, sources: Sequence[str], top: int, open_top: int) -> list[tuple[Scored, Scored]]:
        search, rescoring = self._weights
        return [
            (
                _best(with_priors(found, self._vocabulary), rescoring, top),
                _best(found, search, open_top) if open_top else [],
            )
            for found in self._decode(tuple(sources))
        ]


def with_priors(hypotheses: Sequence[Hypothesis], vocabulary: Vocabulary) -> list[Hypothesis]:
    """Those that the vocabulary holds."""
    return [
        Hypothesis(text, features | {"prior": vocabulary.log_prior(text)})
        for text, features in hypotheses
        if vocabulary.holds(text)
    ]


def _best(hypotheses: Sequence[Hypothesis], weights: Mapping[str, float], top: int) -> Scored:
    scored = [(text, sum(weights[name] * value for name, value in own.items())) for text, own in hypotheses if text]
    return best_first(scored)[:top]
