"""Turkish and Azerbaijani, in which `i` keeps its dot as a capital."""

from blockseg.languages.profile import Language

TURKISH = Language(capitals={"i": "İ"})
