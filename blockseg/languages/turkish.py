"""Turkish and Azerbaijani, in which `i` keeps its dot as a capital, and `I` is the capital of `ı`."""

from blockseg.languages.code_pages import TURKIC
from blockseg.languages.profile import Language

TURKISH = Language(capitals={"i": "İ"}, folded_letters={"I": "ı"}, code_pages=TURKIC, letters="âçğıîöşüû")
