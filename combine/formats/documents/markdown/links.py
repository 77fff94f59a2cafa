"""Which headings the file links to. A heading's address is made from its words, so correcting one breaks the link."""

import re
import unicodedata
from urllib.parse import unquote

_REFERENCE = re.compile(
    r"""  (?<![{&\#]) (?<!\{[ :]) (?<!\{:[ ]) \# ([^\s\#"'<>)\]]+)   # [a](#the-heading), href="page#the-heading"
        | \[\[ [^\[\]\#]* \# ([^\[\]|]+)                             # [[#The heading]] in a wiki
    """,
    re.VERBOSE,
)
_LABEL = re.compile(r"(?<!\[)\[([^\[\]^]+)\](?!\(|\[[^\]])(:?)")
"""With a colon it is defined. If it never is, Pandoc takes `[The heading]` and `[a][The heading]` for links to that."""
_OWN_ID = re.compile(r"\{[^{}]*\#[^{}]+\}\s*$")


class Links:
    def __init__(self, source: str) -> None:
        labels = _LABEL.findall(source)
        self._targets = {_key(label) for label, _ in labels} - {_key(label) for label, colon in labels if colon}
        self._targets |= {_key(unquote("".join(groups))) for groups in _REFERENCE.findall(source)}
        self._targets.discard("")

    def lead_to(self, written: str, shown: str) -> bool:
        """Takes a heading as the file has it, and without its markup. One that states its own id is free to change."""
        return not _OWN_ID.search(written) and not self._targets.isdisjoint({_key(written), _key(shown)})


def _key(text: str) -> str:
    """Only the letters, since each site treats accents, marks and digits in its own way, and numbers equal headings."""
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", text.casefold())))
