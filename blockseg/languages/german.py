"""German. wordfreq writes `ss` for `ß`, which is put back by the stems that have it."""

import re

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.profile import Frequencies, Language, TaggerModel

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

_STEMS = """
    außen außer äußer strauß sträuß scheuß preuß beiß fleiß geiß gleißend heiß meiß reiß schleiß spleiß steiß weiß
    drieß gieß grieß hieß ließ nieß spieß sprieß stieß bloß blöß flöß groß größ kloß klöß soße stoß stöß ^floß$ ^schoß$
    fuß füß gruß grüß süß büß müßig bußg bußt buße$ bußen$ ^muße$ ^ruß$ spaß späß straße straßb sträß fraß fräß gefäß
    gesäß mäß maß$ maßar maßanz maßb maßein maßes$ maßg maßh maßk maßl maßn maßr maßs maßv maßw ^maße$ ^maßen$ ermaßen
    anmaß ausmaß gliedmaß mutmaß ^aß$ ^aßen$ ^saß$ ^saßen$ ^säße besaß besäß vergaß
"""
"""The parts of words in which `ß` follows a long vowel or a diphthong. `^` and `$` are the ends of the word."""
_LOOKALIKES = """
    preis kreis ^greis ausweis beweis hinweis nachweis verweis weissag reissch reissup aussende aussendung fussel
    blossom grossist massag massak nibuss
"""
"""These hold a stem only by chance, as where the parts of `Kreis-stadt` meet."""
_SHARP_S = f"{'|'.join(_LOOKALIKES.split())}|(?P<stem>{'|'.join(_STEMS.casefold().split())})"
_TWO_WORDS = {"masse", "massen", "busse", "bussen", "floss", "schoss", "ass"}
"""These are as common with `ss` as with `ß`, or more so."""
_SWISS_SHARE = 0.05
"""Switzerland writes `ss` throughout, so that spelling stays in the list."""


def _respelled(part: re.Match[str]) -> str:
    return part[0].replace("ss", "ß", 1) if part["stem"] else part[0]


def _with_sharp_s(counted: Frequencies) -> Frequencies:
    spellings, sharp_s = dict(counted), re.compile(_SHARP_S)
    for key, frequency in counted.items():
        if "ss" in key and (word := sharp_s.sub(_respelled, key)) != key:
            share = 0.5 if key in _TWO_WORDS else _SWISS_SHARE
            spellings[key], spellings[word] = frequency * share, frequency * (1 - share)
    return spellings


GERMAN = Language(
    respell=_with_sharp_s,
    capitalizes_nouns=True,
    lost_in_capitals={"ß": "SS"},
    spelled_out={"ä": "ae", "ö": "oe", "ü": "ue"},
    respellings={"ae": "ä", "oe": "ö", "ue": "ü", "ss": "ß", "ß": "ss"},
    linking_letters=("s", "es", "n", "en", "e", "er"),
    builtin_model="de",
    tagger=TaggerModel("morphmodel_ger.pgz", _STTS),
    code_pages=WESTERN,
)
