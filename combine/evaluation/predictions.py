"""Another tool's output: lines of `token TAB best TAB second ...`, one for each token of the gold file."""

import unicodedata
from pathlib import Path

from blockseg.errors import InputError
from blockseg.textfile import display_name, read_lines
from combine.formats.records.cells import unquoted
from combine.text.corpus import Corpus

_REMEDY = "give one line of `token TAB prediction` for each of its tokens, in order"


def read_predictions(
    path: Path, gold: Corpus, encoding: str | None = None, *, lang: str | None = None
) -> list[list[str]]:
    """The forms for each gold token. Blank lines count for nothing, and a token alone has no form."""
    name, tokens = display_name(path), gold.tokens
    predictions: list[list[str]] = []
    for number, line in enumerate(read_lines(path, encoding, lang=lang), 1):
        if not line.strip():
            continue
        expected = tokens[len(predictions)].token if len(predictions) < len(tokens) else None
        token, *forms = _cells(line, expected)
        if expected is None or token.lower() != expected.lower():
            there = "has ended" if expected is None else f"has {expected!r}"
            raise InputError(f"{name}, line {number}: {token[:60]!r} where {gold.name} {there}; {_REMEDY}")
        predictions.append(forms)
    if len(predictions) < len(tokens):
        raise InputError(f"{name}: ends after {len(predictions)} of the {len(tokens)} tokens of {gold.name}; {_REMEDY}")
    return predictions


def _cells(line: str, token: str | None) -> list[str]:
    """Composed and trimmed, as the gold file was."""
    cells = [cell.strip() for cell in unicodedata.normalize("NFC", line).split("\t")]
    # Quotation marks are tokens too, so they are taken for an export's only if the gold token has none round it.
    if cells[0].startswith('"') and cells[0].lower() != (token or "").lower():
        return [unquoted(cell) for cell in cells]
    return cells
