"""Undoes the repeating of a letter for emphasis."""

import re
from itertools import islice, product

_FLOOD = re.compile(r"([^\W\d])\1{2,}")
_MOST_FORMS = 8


def unflooded(token: str) -> list[str]:
    """The token with each run of three or more letters cut to two or one: `soooo` is `soo` or `so`."""
    if not _FLOOD.search(token):
        return [token]
    choices = [(piece * 2, piece) if place % 2 else (piece,) for place, piece in enumerate(_FLOOD.split(token))]
    return ["".join(pieces) for pieces in islice(product(*choices), _MOST_FORMS)]
