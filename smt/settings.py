"""The settings of a translator: the `[mt]` or `[twostep]` table of a config file."""

import re
from dataclasses import dataclass

from blockseg.errors import InputError
from blockseg.settings import require
from blockseg.system import SystemSettings
from smt.moses.installation import require_training

_LEXICALIZED = (
    "(wbe|phrase|hier)-(msd|mslr|monotonicity|leftright)-(bidirectional|backward|forward)-(fe|f)-(allff|collapseff)"
)
"""Moses' names for lexicalized reordering models: type, orientations, direction, conditioning and scores."""


@dataclass(frozen=True)
class Settings(SystemSettings):
    engine: str = "builtin"
    units: str = "blocks"
    reordering: str = "swap"
    max_phrase_length: int = 4
    lm_order: int = 5
    tune: bool = True
    # The rest is for Moses.
    distortion_limit: int = 6
    ibm1_iterations: int = 8
    hmm_iterations: int = 6
    ibm3_iterations: int = 6
    alignment: str = "intersect"
    mert_iterations: int = 0
    nbest: int = 100
    stack: int = 200

    def __post_init__(self) -> None:
        require(
            self,
            engine=("builtin", "moses"),
            units=("blocks", "characters"),
            max_phrase_length=range(1, 11),
            # KenLM's default build stops at order 6.
            lm_order=range(2, 7),
            distortion_limit=range(1, 21),
            ibm1_iterations=range(1, 101),
            hmm_iterations=range(101),
            ibm3_iterations=range(1, 101),
            alignment=("grow-diag-final-and", "grow-diag-final", "grow-diag", "intersect", "union"),
            mert_iterations=range(101),
            nbest=range(1, 10_001),
            stack=range(1, 10_001),
        )
        if self.reordering not in ("none", "swap", "distance") and not self.lexicalized:
            raise InputError(f"'reordering' is {self.reordering!r}; choose none, swap, distance or {_LEXICALIZED}")
        if self.engine == "builtin" and self.needs_moses:
            raise InputError(
                f"'reordering' is {self.reordering!r}, but the built-in engine only swaps neighbours; "
                'choose none or swap, or use Moses with engine = "moses"'
            )
        if self.mert_iterations and not (self.engine == "moses" and self.tune):
            raise InputError("'mert_iterations' needs engine = \"moses\" and tune = true; set those, or remove it")

    def require_tools(self) -> None:
        if self.engine == "moses":
            require_training(mert=self.mert_iterations > 0)

    @property
    def lexicalized(self) -> bool:
        return bool(re.fullmatch(_LEXICALIZED, self.reordering))

    @property
    def needs_moses(self) -> bool:
        return self.reordering not in ("none", "swap")
