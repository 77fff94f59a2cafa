"""The systems, by name. `blockseg.system` says what their modules must provide."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from blockseg.errors import InputError


class Entry(NamedTuple):
    module: str
    summary: str
    slow: bool = False
    """Fitting the ranker trains it twice, each time on half of the pairs, not once for each fold."""
    extendable: bool = True
    """`train --base` trains it again with the new pairs."""


# The compiled features have columns for as many; see SYSTEMS in native/describe.h.
SYSTEMS = {
    "mt": Entry("smt.mt", "phrase translation over character blocks"),
    "crf": Entry("crf.lookup", "block CRF and its reverse look-up table", slow=True),
    "twostep": Entry("smt.twostep", "letters to phones to words", slow=True),
    "spell": Entry("spell.jazzy", "edit distance and phonetic key"),
    "gestalt": Entry("spell.gestalt", "gestalt top 8, Damerau, Metaphone, frequency, compounds", slow=True),
    "nmt": Entry("smt.nmt", "character encoder-decoder", slow=True, extendable=False),
    "rewrite": Entry("spell.rewrite", "learned character rules with back-off"),
    "historical": Entry("spell.historical", "spelling maps, rules, nearest spelling, names", extendable=False),
}


def system_module(name: str) -> ModuleType:
    return import_module(SYSTEMS[name].module)


def known_systems(names: Iterable[str]) -> tuple[str, ...]:
    """The names without repeats, in the order of SYSTEMS. One string may hold several, with commas."""
    wanted = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
    for name in wanted or [""]:
        if name not in SYSTEMS:
            raise InputError(f"unknown system '{name}'; choose from {', '.join(SYSTEMS)}")
    return tuple(name for name in SYSTEMS if name in wanted)
