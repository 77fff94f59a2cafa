"""Splits a token into two words: `infact` is `in fact`, and `childrenlitterature` is `children literature`."""

from collections.abc import Iterator

from blockseg.lexicon import NAME, RARE, Lexicon

_LONGEST = 64
# Most strings of one to three letters are in some word list, so a short part has to be a common word.
_LEAST_PRIOR = {1: -5.5, 2: -8.0, 3: -11.5}
_SHORTEST_MENDED, _SHORTEST_ANCHOR = 5, 3


def splits(lexicon: Lexicon, token: str, *, mend: bool = False) -> dict[str, int]:
    """Each reading as two words, with the edits that it takes besides the space. `mend` allows one."""
    found: dict[str, int] = {}
    if len(token) > _LONGEST or " " in token:
        return found
    for cut in range(1, len(token)):
        left, right = token[:cut], token[cut:]
        has_left, has_right = _is_part(lexicon, left), _is_part(lexicon, right)
        if has_left and has_right:
            found[f"{left} {right}"] = 0
        elif mend and has_left and len(left) >= _SHORTEST_ANCHOR:
            found |= {f"{left} {word}": 1 for word in _mended(lexicon, right)}
        elif mend and has_right and len(right) >= _SHORTEST_ANCHOR:
            found |= {f"{word} {right}": 1 for word in _mended(lexicon, left)}
    return found


def _is_part(lexicon: Lexicon, part: str) -> bool:
    place = lexicon.find(part)
    if place < 0 or len(part) not in _LEAST_PRIOR:
        return place >= 0
    return lexicon.prior.item(place) >= _LEAST_PRIOR[len(part)] and not lexicon.kinds.item(place) & (NAME | RARE)


def _mended(lexicon: Lexicon, part: str) -> Iterator[str]:
    if len(part) >= _SHORTEST_MENDED:
        yield from (word for word, _ in lexicon.edit_index.closest(part, 1, [], 0, lexicon.prior, 0.1, 2))
