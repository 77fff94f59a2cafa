"""Language profiles. No code outside this package asks which language it is working on."""

from blockseg.languages.code_pages import BALTIC, CENTRAL_EUROPEAN, CYRILLIC, GREEK, WESTERN
from blockseg.languages.dutch import DUTCH
from blockseg.languages.english import ENGLISH
from blockseg.languages.german import GERMAN
from blockseg.languages.profile import Language
from blockseg.languages.turkish import TURKISH

_SERBO_CROATIAN = Language(wordfreq_code="sh", code_pages=(*CENTRAL_EUROPEAN, "windows-1251"), letters="čćđšž")

PROFILES = {
    **dict.fromkeys(["af", "ca", "da", "es", "eu", "fi", "fr", "ga", "gl", "id"], Language(code_pages=WESTERN)),
    **dict.fromkeys(["is", "it", "la", "ms", "nb", "nn", "pt", "sq", "sv", "sw"], Language(code_pages=WESTERN)),
    **dict.fromkeys(["be", "bg", "mk", "ru", "uk"], Language(code_pages=CYRILLIC)),
    **dict.fromkeys(["et", "lt", "lv"], Language(code_pages=BALTIC)),
    "cs": Language(code_pages=CENTRAL_EUROPEAN, letters="áčďéěíňóřšťúůýž"),
    "el": Language(code_pages=GREEK),
    "hu": Language(code_pages=CENTRAL_EUROPEAN, letters="áéíóöőúüű"),
    "pl": Language(code_pages=CENTRAL_EUROPEAN, letters="ąćęłńóśźż"),
    "ro": Language(code_pages=CENTRAL_EUROPEAN, letters="ăâîşţ"),
    "sk": Language(code_pages=CENTRAL_EUROPEAN, letters="áäčďéíĺľňóôŕšťúýž"),
    "sl": Language(code_pages=CENTRAL_EUROPEAN, letters="čćđšž"),
    "az": TURKISH,
    "bs": _SERBO_CROATIAN,
    "de": GERMAN,
    "en": ENGLISH,
    "hr": _SERBO_CROATIAN,
    "nl": DUTCH,
    "no": Language(wordfreq_code="nb", code_pages=WESTERN),
    "sr": _SERBO_CROATIAN,
    "tl": Language(wordfreq_code="fil", code_pages=WESTERN),
    "tr": TURKISH,
}
DEFAULT = Language()


def profile(code: str) -> Language:
    return PROFILES.get(code, DEFAULT)
