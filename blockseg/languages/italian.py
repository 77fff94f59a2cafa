"""Italian. wordfreq cuts only after one or two letters, so it has `dell'anno` but not `l'anno`."""

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.elision import Elision
from blockseg.languages.profile import Language

_ELISION = Elision(
    articles=("l", "d"),
    pronouns={
        "c": "è era erano entra",
        "d": "accordo oro",
        "l": "ho hai ha hanno abbiamo avevo altro altra",
        "un": "altra amica idea ora",
    },
    homographs="cera cerano centra doro",
)

ITALIAN = Language(respell=_ELISION.restored, elides=True, code_pages=WESTERN)
