"""Greek. wordfreq writes `σ` for the final `ς`, and a word in capitals has no accent."""

import re

from blockseg.languages import code_pages
from blockseg.languages.profile import Frequencies, Language

_FINAL_SIGMA = re.compile(r"(?<=\w)σ(?![\w'])")


def _with_final_sigma(counted: Frequencies) -> Frequencies:
    return {_FINAL_SIGMA.sub("ς", key): frequency for key, frequency in counted.items()}


GREEK = Language(
    respell=_with_final_sigma,
    lost_in_capitals=dict(zip("άέήίόύώΐΰ", "ΑΕΗΙΟΥΩΪΫ", strict=True)),
    code_pages=code_pages.GREEK,
)
