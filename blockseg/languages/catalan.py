"""Catalan, which has a raised dot inside words: `col·lecció`."""

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.elision import Elision
from blockseg.languages.profile import Language

_ELISION = Elision(
    articles=("l", "d"),
    pronouns={
        "d": "un una acord aquest aquesta",
        "l": "ha han he any altre",
        "m": "ha han he ho agrada",
        "n": "hi ha",
        "s": "ha han havia hi ho",
        "t": "ha he ho agrada estimo",
    },
    homographs="duna",
)

CATALAN = Language(respell=_ELISION.restored, elides=True, word_signs="·", code_pages=WESTERN)
