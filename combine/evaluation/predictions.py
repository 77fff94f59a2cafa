"""Another tool's output: lines of `token TAB best TAB second ...`, one for each token of the gold file."""

from pathlib import Path

from blockseg.errors import InputError
from blockseg.textfile import read_lines
from combine.corpus import Corpus

_REMEDY = "give one line of `token TAB prediction` for each of its tokens, in order"


def read_predictions(path: Path, gold: Corpus, encoding: str | None = None) -> list[list[str]]:
    """The forms for each gold token. Blank lines count for nothing, and a token alone has no form."""
    tokens = gold.tokens
    predictions: list[list[str]] = []
    for number, line in enumerate(read_lines(path, encoding), 1):
        if not line.strip():
            continue
        token, *forms = line.split("\t")
        expected = tokens[len(predictions)].token if len(predictions) < len(tokens) else None
        if expected is None or token.lower() != expected.lower():
            there = "has ended" if expected is None else f"has {expected!r}"
            raise InputError(f"{path}, line {number}: {token[:60]!r} where {gold.name} {there}; {_REMEDY}")
        predictions.append(forms)
    if len(predictions) < len(tokens):
        raise InputError(f"{path}: ends after {len(predictions)} of the {len(tokens)} tokens of {gold.name}; {_REMEDY}")
    return predictions
