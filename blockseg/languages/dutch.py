"""Dutch."""

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.profile import Language, TaggerModel

_SPOKEN_DUTCH_CORPUS = {
    "ADJ": "ADJ TW(rang",
    "ADP": "VZ",
    "ADV": "BW",
    "CCONJ": "VG(neven",
    "DET": "LID",
    "INTJ": "TSW",
    "NOUN": "N(",
    "NUM": "TW",
    "PRON": "VNW",
    "PROPN": "N(eigen",
    "PUNCT": "LET",
    "SCONJ": "VG",
    "VERB": "WW",
}

DUTCH = Language(
    linking_letters=("s", "e", "en", "n"),
    builtin_model="nl",
    tagger=TaggerModel("morphmodel_dutch.pgz", _SPOKEN_DUTCH_CORPUS),
    code_pages=WESTERN,
)
