"""English. Its pronunciations (the CMU dictionary) and its model of speech come with the package pocketsphinx."""

import re
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.profile import Language, Pronunciations, TaggerModel

DICTIONARY = Path(__file__).parents[1] / "data" / "words-en.tsv.gz"

_CLAWS5 = {
    "ADJ": "AJ ORD",
    "ADP": "PR AVP",
    "ADV": "AV",
    "AUX": "VB VM",
    "CCONJ": "CJC",
    "DET": "AT DT",
    "INTJ": "ITJ",
    "NOUN": "NN",
    "NUM": "CRD",
    "PART": "POS TO XX",
    "PRON": "PN DPS EX",
    "PROPN": "NP",
    "PUNCT": "PU",
    "SCONJ": "CJ",
    "VERB": "V",
}


def _pocketsphinx_file(name: str) -> Path:
    package = find_spec("pocketsphinx")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("pocketsphinx is missing: install blocknorm again")
    return Path(package.origin).parent / "model" / "en-us" / name


@cache
def _pronunciations() -> Pronunciations:
    """Each word's first pronunciation, in ARPAbet. Later ones are listed as `word(2)`."""
    text = _pocketsphinx_file("cmudict-en-us.dict").read_text(encoding="utf-8")
    return dict(re.findall(r"\n([^ (\n]+) ([A-Z ]*[A-Z])", f"\n{text}"))


ENGLISH = Language(
    dictionary=DICTIONARY,
    varieties=DICTIONARY.with_name("varieties-en.tsv"),
    code_pages=WESTERN,
    pronunciations=_pronunciations,
    speech_model=partial(_pocketsphinx_file, "en-us.lm.bin"),
    builtin_model="en",
    tagger=TaggerModel("morphmodel_en.pgz", _CLAWS5),
    possessive="'s",
    old_verb_endings=("eth", "est"),
    participle_ending="ing",
)
