"""Turkish and Azerbaijani, in which `i` keeps its dot as a capital."""

from blockseg.languages.code_pages import TURKIC
from blockseg.languages.profile import Language

TURKISH = Language(capitals={"i": "İ"}, code_pages=TURKIC, letters="âçğıîöşüû")
