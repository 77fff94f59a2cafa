"""German."""

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.profile import Language, TaggerModel

_STTS = {
    "ADJ": "ADJ",
    "ADP": "AP PTKVZ",
    "ADV": "ADV PROAV PWAV PTKA",
    "AUX": "VA VM",
    "CCONJ": "KON KOKOM",
    "DET": "ART PDAT PIAT PPOSAT PRELAT PWAT",
    "INTJ": "ITJ PTKANT",
    "NOUN": "NN",
    "NUM": "CARD",
    "PART": "PTK",
    "PRON": "P",
    "PROPN": "NE",
    "PUNCT": "$",
    "SCONJ": "KOU",
    "VERB": "VV",
}

GERMAN = Language(tagger=TaggerModel("morphmodel_ger.pgz", _STTS), code_pages=WESTERN)
