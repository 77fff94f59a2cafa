"""Another tool's output.

It has a line of `token TAB best TAB second ...` for each token of the gold file or, beside two parallel files, a line
of text for each of their lines.
"""

import unicodedata
from itertools import islice
from pathlib import Path

from blockseg.errors import InputError
from blockseg.textfile import display_name, read_lines
from combine.formats.base import composed_lines
from combine.formats.records.cells import unquoted
from combine.text.corpus import Corpus, ParallelLines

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


def read_predicted_lines(
    path: Path, gold: ParallelLines, encoding: str | None = None, *, lang: str | None = None
) -> list[str]:
    """A line for each line of `gold`. Lines of `token TAB prediction`, for the words between its spaces, do as well."""
    name, lines, count = display_name(path), composed_lines(path, encoding, lang), len(gold.written)
    rows = [_cells(line, None) if line.startswith('"') and '"\t"' in line else line.split("\t") for line in lines]
    rows = [row for row in rows if "".join(row).strip()]
    chunks = [line.split() for line in gold.written]
    if [row[0].strip().lower() for row in rows] == [chunk.lower() for line in chunks for chunk in line]:
        forms = ("".join(row[1:2]).strip() for row in rows)
        return [" ".join(filter(None, islice(forms, len(line)))) for line in chunks]
    while len(lines) > count and not lines[-1].strip():
        lines.pop()
    if len(lines) != count:
        raise InputError(
            f"{name}: has {len(lines)} lines for the {count} of the text; give one corrected line for each"
        )
    for number, (line, written) in enumerate(zip(lines, gold.written, strict=True), 1):
        if line.strip() and not written.strip():
            raise InputError(f"{name}, line {number}: is blank in the text but not here; the lines must correspond")
    return lines


def _cells(line: str, token: str | None) -> list[str]:
    """Composed and trimmed, as the gold file was."""
    cells = [cell.strip() for cell in unicodedata.normalize("NFC", line).split("\t")]
    # Quotation marks are tokens too, so they are taken for an export's only if the gold token has none round it.
    if cells[0].startswith('"') and cells[0].lower() != (token or "").lower():
        return [unquoted(cell) for cell in cells]
    return cells
