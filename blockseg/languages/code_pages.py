"""The code pages in which each group of languages was written before UTF-8, the commonest first."""

WESTERN = ("windows-1252", "mac-roman", "cp850")
CENTRAL_EUROPEAN = ("windows-1250", "iso-8859-2", "cp852")
BALTIC = ("windows-1257",)
TURKIC = ("windows-1254", "cp857")
CYRILLIC = ("windows-1251", "koi8-r", "cp866")
GREEK = ("windows-1253", "iso-8859-7")
