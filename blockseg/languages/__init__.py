"""Language profiles. No code outside this package asks which language it is working on."""

from blockseg.languages.dutch import DUTCH
from blockseg.languages.english import ENGLISH
from blockseg.languages.german import GERMAN
from blockseg.languages.profile import Language
from blockseg.languages.turkish import TURKISH

PROFILES = {
    "az": TURKISH,
    "bs": Language(wordfreq_code="sh"),
    "de": GERMAN,
    "en": ENGLISH,
    "hr": Language(wordfreq_code="sh"),
    "nl": DUTCH,
    "no": Language(wordfreq_code="nb"),
    "sr": Language(wordfreq_code="sh"),
    "tl": Language(wordfreq_code="fil"),
    "tr": TURKISH,
}
DEFAULT = Language()


def profile(code: str) -> Language:
    return PROFILES.get(code, DEFAULT)
