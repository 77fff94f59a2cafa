"""Moses' features under our names: writes moses.ini, and reads the weights and n-best lists that Moses writes."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import EngineError
from blockseg.lexicon import WORD_END, WORD_START
from smt.escaping import unescape
from smt.settings import Settings
from smt.vocabulary import LANGUAGE_MODEL, PHRASE_TABLE
from smt.weights import DEFAULT_WEIGHTS

REORDERING_TABLE = "reordering-table.gz"
_PHRASE_SCORES = 4
"""The columns of a phrase table, which are the first of our features."""
_MAX_REORDERING_SCORES = 8
"""Four orientations in two directions."""
_NAMES = {
    "TranslationModel0": list(DEFAULT_WEIGHTS)[:_PHRASE_SCORES],
    "PhrasePenalty0": ["phrase_penalty"],
    "WordPenalty0": ["word_penalty"],
    "LM0": ["lm"],
    "Distortion0": ["distortion"],
    "LexicalReordering0": [f"reordering_{number}" for number in range(_MAX_REORDERING_SCORES)],
}
_ORIENTATIONS = {"msd": 3, "mslr": 4, "monotonicity": 2, "leftright": 2}
"""How many orientations each kind of reordering model scores."""
_DISTORTION_LIMITS = {"none": 0, "swap": 2}
"""In letters. To swap two, Moses jumps one ahead and then two back."""
# The weights that train-model.perl writes.
_UNTUNED_PHRASE_WEIGHT, _UNTUNED_REORDERING_WEIGHT = 0.2, 0.3
_UNTUNED_WEIGHTS = {"phrase_penalty": 0.2, "word_penalty": -1.0, "lm": 0.5, "distortion": 0.3}


class Hypothesis(NamedTuple):
    text: str
    features: dict[str, float]


def untuned_weights(settings: Settings) -> dict[str, float]:
    weights = dict.fromkeys(_NAMES["TranslationModel0"], _UNTUNED_PHRASE_WEIGHT) | _UNTUNED_WEIGHTS
    if settings.lexicalized:
        _, orientation, direction, _, collapsing = settings.reordering.split("-")
        count = (_ORIENTATIONS[orientation] if collapsing == "allff" else 1) * (1 + (direction == "bidirectional"))
        weights |= dict.fromkeys(_NAMES["LexicalReordering0"][:count], _UNTUNED_REORDERING_WEIGHT)
    return weights


def ini_lines(settings: Settings, weights: Mapping[str, float], folder: Path = Path()) -> list[str]:
    """Without `folder`, the paths are relative, and Moses must start in the model's folder."""
    values = {group: [str(weights[name]) for name in names if name in weights] for group, names in _NAMES.items()}
    factors = "input-factor=0 output-factor=0"
    features = [
        "UnknownWordPenalty",
        "WordPenalty",
        "PhrasePenalty",
        "Distortion",
        f"PhraseDictionaryMemory name=TranslationModel0 num-features={_PHRASE_SCORES} {factors} "
        f"path={folder / PHRASE_TABLE}",
        f"KENLM name=LM0 factor=0 order={settings.lm_order} path={folder / LANGUAGE_MODEL}",
    ]
    if settings.lexicalized:
        # Given an output factor, Moses expects target phrases in the table.
        conditions = factors if "-fe-" in settings.reordering else "input-factor=0"
        features.append(
            f"LexicalReordering name=LexicalReordering0 num-features={len(values['LexicalReordering0'])} "
            f"type={settings.reordering} {conditions} path={folder / REORDERING_TABLE}"
        )
    sections = {
        "input-factors": ["0"],
        "mapping": ["0 T 0"],
        "distortion-limit": [str(_DISTORTION_LIMITS.get(settings.reordering, settings.distortion_limit))],
        "stack": [str(settings.stack)],
        "feature": features,
        "weight": ["UnknownWordPenalty0= 1", *(f"{group}= {' '.join(own)}" for group, own in values.items() if own)],
    }
    return [line for name, lines in sections.items() for line in (f"[{name}]", *lines, "")]


def read_weights(ini: str) -> dict[str, float]:
    return _named(ini.partition("[weight]")[2].partition("[")[0])


def read_nbest(lines: Iterable[str], count: int) -> list[list[Hypothesis]]:
    """The hypotheses for each of `count` inputs, best first. One text may come several times, in other blocks."""
    lists: list[list[Hypothesis]] = [[] for _ in range(count)]
    for number, line in enumerate(lines, 1):
        try:
            index, units, features, _ = line.split("|||")
            text = "".join(map(unescape, units.split())).replace(WORD_START, "").replace(WORD_END, "")
            lists[int(index)].append(Hypothesis(text, _named(features)))
        except (ValueError, IndexError):
            raise EngineError(f"Moses step 'decode' wrote a broken n-best list; line {number} is {line!r}") from None
    return lists


def _named(text: str) -> dict[str, float]:
    """`LM0= -3.5 WordPenalty0= -4` is lm -3.5 and word_penalty -4."""
    values, names = {}, iter(list[str]())
    for field in text.split():
        if field.endswith("="):
            names = iter(_NAMES.get(field[:-1], ()))
        elif name := next(names, None):
            values[name] = float(field)
    return values
