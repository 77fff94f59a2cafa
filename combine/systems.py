"""The table of systems. `blockseg.system` is their contract."""

import math
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from blockseg.errors import InputError

if TYPE_CHECKING:
    from blockseg.system import SystemModule


class SystemEntry(NamedTuple):
    module: str
    """Imported only when the system is used."""
    summary: str
    precedence: float = math.inf
    """In the fused order, a tie goes to the system with the lower number."""
    slow: bool = False
    """Fitting the ranker trains it twice, each time on half of the pairs, not once for each fold."""
    extendable: bool = True
    """`train --base` trains it again with the new pairs."""


SYSTEMS = {
    "mt": SystemEntry("smt.mt", "phrase translation over character blocks", precedence=1),
    "crf": SystemEntry("crf.lookup", "block CRF and its reverse look-up table", precedence=2, slow=True),
    "twostep": SystemEntry("smt.twostep", "letters to phones to words", precedence=3, slow=True),
    "spell": SystemEntry("spell.jazzy", "edit distance and phonetic key", precedence=8),
    "gestalt": SystemEntry(
        "spell.gestalt", "gestalt top 8, Damerau, Metaphone, frequency, compounds", precedence=7, slow=True
    ),
    "nmt": SystemEntry("smt.nmt", "character encoder-decoder", precedence=4, slow=True, extendable=False),
    "rewrite": SystemEntry("spell.rewrite", "learned character rules with back-off", precedence=5),
    "historical": SystemEntry(
        "spell.historical", "spelling maps, rules, nearest spelling, names", precedence=6, extendable=False
    ),
}


def system_module(name: str) -> "SystemModule":
    from blockseg.system import SystemModule

    module = import_module(SYSTEMS[name].module)
    if not isinstance(module, SystemModule):
        raise TypeError(f"{module.__name__} is no system: it must define Settings, train, derive and load")
    return module


def known_systems(names: Iterable[str]) -> tuple[str, ...]:
    """The names without repeats, in the order of SYSTEMS. One string may hold several, with commas."""
    wanted = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
    for name in wanted or [""]:
        if name not in SYSTEMS:
            raise InputError(f"unknown system '{name}'; choose from {', '.join(SYSTEMS)}")
    return tuple(name for name in SYSTEMS if name in wanted)
