"""Language profiles. No code outside this package asks which language it is working on."""

from blockseg.languages.catalan import CATALAN
from blockseg.languages.code_pages import BALTIC, CENTRAL_EUROPEAN, CYRILLIC, WESTERN
from blockseg.languages.dutch import DUTCH
from blockseg.languages.english import ENGLISH
from blockseg.languages.french import FRENCH
from blockseg.languages.german import GERMAN
from blockseg.languages.greek import GREEK
from blockseg.languages.italian import ITALIAN
from blockseg.languages.profile import Language
from blockseg.languages.serbian import SERBIAN, SERBO_CROATIAN
from blockseg.languages.spanish import SPANISH
from blockseg.languages.turkish import TURKISH

_NORDIC_LETTERS = {"å": "aa", "ø": "oe"}

PROFILES = {
    **dict.fromkeys(["af", "eu", "fi", "ga", "gl", "id"], Language(code_pages=WESTERN)),
    **dict.fromkeys(["is", "la", "ms", "pt", "sq", "sv", "sw"], Language(code_pages=WESTERN)),
    **dict.fromkeys(["da", "nb", "nn"], Language(code_pages=WESTERN, spelled_out=_NORDIC_LETTERS)),
    **dict.fromkeys(["bg", "mk", "ru"], Language(code_pages=CYRILLIC)),
    **dict.fromkeys(["be", "uk"], Language(code_pages=CYRILLIC, folded_letters={"ʼ": "'"})),
    **dict.fromkeys(["ar", "fa", "ur"], Language(has_optional_marks=True)),
    **dict.fromkeys(["et", "lt", "lv"], Language(code_pages=BALTIC)),
    "cs": Language(code_pages=CENTRAL_EUROPEAN, letters="áčďéěíňóřšťúůýž"),
    "he": Language(has_optional_marks=True, word_signs='"׳״', folded_letters={"׳": "'", "״": '"'}),
    "hu": Language(code_pages=CENTRAL_EUROPEAN, letters="áéíóöőúüű"),
    "pl": Language(code_pages=CENTRAL_EUROPEAN, letters="ąćęłńóśźż"),
    "ro": Language(code_pages=CENTRAL_EUROPEAN, letters="ăâîşţ"),
    "sk": Language(code_pages=CENTRAL_EUROPEAN, letters="áäčďéíĺľňóôŕšťúýž"),
    "sl": Language(code_pages=CENTRAL_EUROPEAN, letters="čćđšž"),
    "az": TURKISH,
    "bs": SERBO_CROATIAN,
    "ca": CATALAN,
    "de": GERMAN,
    "el": GREEK,
    "en": ENGLISH,
    "es": SPANISH,
    "fr": FRENCH,
    "hr": SERBO_CROATIAN,
    "it": ITALIAN,
    "nl": DUTCH,
    "no": Language(wordfreq_code="nb", code_pages=WESTERN, spelled_out=_NORDIC_LETTERS),
    "sh": SERBIAN,
    "sr": SERBIAN,
    "tl": Language(wordfreq_code="fil", code_pages=WESTERN),
    "tr": TURKISH,
}
DEFAULT = Language()


def profile(code: str) -> Language:
    return PROFILES.get(code, DEFAULT)
