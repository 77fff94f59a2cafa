"""Undoes the repeating of a letter for emphasis."""

import re
from itertools import islice, product

from blockseg.spelling import squeeze

_FLOOD = re.compile(r"([^\W\d])\1{2,}")
"""Three or more of one letter."""
_MAX_FORMS = 8
"""Each run doubles the forms of a token, so only this many are tried."""


def unflooded(token: str) -> list[str]:
    """The token with each run of three or more letters cut to two or one: `soooo` is `soo` or `so`."""
    if squeeze(token, 2) == token:
        return [token]
    # `split` puts the letter of each run at an odd index.
    choices = [(piece * 2, piece) if index % 2 else (piece,) for index, piece in enumerate(_FLOOD.split(token))]
    return ["".join(pieces) for pieces in islice(product(*choices), _MAX_FORMS)]
