"""Turn non-standard spelling into standard spelling. The names in `__all__` are the whole public interface."""

from typing import TYPE_CHECKING

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from combine.result import Edit, Result

if TYPE_CHECKING:
    from combine.normalizer import Normalizer

__all__ = ["Candidate", "Edit", "InputError", "Normalizer", "Result"]


def __getattr__(name: str) -> object:
    # Imported on demand, which keeps `combine --help` quick.
    if name == "Normalizer":
        from combine.normalizer import Normalizer

        return Normalizer
    raise AttributeError(f"module 'combine' has no attribute '{name}'")
