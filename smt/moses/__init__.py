"""The driver of Moses and GIZA++, which users install themselves."""
