"""Tells a `.tsv` file of tokens from a table, and takes an export's quotation marks off the tokens.

The norm format replaces all that follows column 1. That is right if the other columns hold standard forms, which
resemble their tokens. Ids, labels, counts and sentences do not, and would be lost.
"""

from collections.abc import Iterator
from itertools import chain

from blockseg.errors import InputError
from blockseg.spelling import fold, without_accents
from combine.formats.base import Source
from combine.formats.names import DEFAULT_NAME, MAX_HEADER_LINE, column_index, has_letters, pair_columns
from combine.formats.records.cells import cell_value, is_quoted, rows_of, unquoted

_MOST_WORDS = 4
"""In a token or its standard form: `idk` has three, and `ttyl` four."""
_LEAST_SHARED_LETTERS = 0.5
"""A standard form has this share of its token's letters, in order: `b4` and `before` share one of two."""


def is_token_file(source: Source) -> bool:
    """False for a table with a column `text`. Any other table is refused."""
    sample = "".join(source.sample())
    rows = [[cell_value(cell).strip() for cell in row] for row in rows_of(sample, _delimiter(sample))]
    rows = [row for row in rows if any(row)]
    top = next((place for place, row in enumerate(rows[:MAX_HEADER_LINE]) if sum(map(bool, row)) > 1), 0)
    header, below = (rows[top], rows[top + 1 :]) if rows else ([], [])
    names_text = column_index(header, DEFAULT_NAME) is not None
    phrases = sum(" " in row[0] for row in below)
    if names_text and phrases and (len(header) == 1 or 2 * phrases > len(below)):
        return False
    if pair_columns(header):
        rows = below
    elif names_text and not all(_resembles(header[0], cell) for cell in header[1:] if cell):
        return False
    if _delimiter(sample) == "\t" and _holds_pairs(rows):
        return True
    if names_text:
        return False
    raise InputError(
        f"{source.name}: a table, or tokens with their standard forms? Name the column to normalize with "
        "--column NAME or --column N; give --from conll to keep tags, or --from norm to replace all but the first"
    )


def _delimiter(sample: str) -> str:
    """Spreadsheets also save commas and semicolons under this extension."""
    lines = [line.strip() for line in sample.splitlines() if line.strip()]
    for mark in "" if "\t" in sample else ";,":
        if 2 * sum(mark in line[1:-1] for line in lines) > len(lines):
            return mark
    return "\t"


def _holds_pairs(rows: list[list[str]]) -> bool:
    # Two words may merge into the answer beside them. More than that, or without one, are a sentence.
    if 2 * sum(len(row[0].split()) > 1 + any(row[1:]) for row in rows) > len(rows):
        return False
    for column in range(1, max(map(len, rows), default=0)):
        pairs = [(row[0], row[column]) for row in rows if any(row[column : column + 1])]
        # One mark throughout, such as `_`, only holds the place of the answers.
        is_placeholder = len({cell for _, cell in pairs}) == 1 and len(pairs[0][1]) == 1 and has_letters(pairs[0][0])
        # A word that is its own answer is seldom chance, and counts double.
        alike = sum(_resembles(token, cell) + (token == cell and has_letters(token)) for token, cell in pairs)
        if pairs and not is_placeholder and 2 * alike <= len(pairs):
            return False
    return True


def _resembles(token: str, answer: str) -> bool:
    from rapidfuzz.distance import LCSseq

    token, answer = (without_accents(fold(text)) for text in (token, answer))
    if token == answer:
        return True
    if max(len(token.split()), len(answer.split())) > _MOST_WORDS:
        return False
    if not has_letters(token):  # `2` for `to`, unlike the id of a row with several words
        return len(token) == 1 and answer.isalpha()
    return LCSseq.similarity(token, answer) >= _LEAST_SHARED_LETTERS * min(len(token), len(answer) + 1)


def unquoted_blocks(source: Source) -> Iterator[list[str]]:
    """Quotation marks are tokens too, unless an export has put them round every cell."""
    blocks = source.blocks()
    first = next(blocks, [])
    cells = [cell for line in source.sample() or first for cell in map(str.strip, line.split("\t")) if cell]
    is_export = bool(cells) and all(map(is_quoted, cells))
    for block in chain([first], blocks):
        yield [unquoted(line.partition("\t")[0].strip()) + "\n" for line in block] if is_export else block
