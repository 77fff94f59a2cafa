"""Spanish."""

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.profile import Language

SPANISH = Language(respellings={"g": "j", "j": "g", "r": "rr", "rr": "r"}, builtin_model="es", code_pages=WESTERN)
