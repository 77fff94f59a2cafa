"""The settings of a translator: the `[mt]` or `[twostep]` table of a config file."""

from dataclasses import dataclass

from blockseg.system import require


@dataclass(frozen=True)
class Settings:
    engine: str = "builtin"
    units: str = "blocks"
    reordering: str = "swap"
    max_phrase_length: int = 4
    lm_order: int = 5
    tune: bool = True

    def __post_init__(self) -> None:
        require(
            self,
            engine=("builtin",),
            units=("blocks", "characters"),
            reordering=("none", "swap"),
            max_phrase_length=range(1, 11),
            # KenLM's default build stops at order 6.
            lm_order=range(2, 7),
        )
