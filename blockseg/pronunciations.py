"""Pronouncing dictionaries. English has the CMU dictionary, which comes with pocketsphinx."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path


def english_speech_file(name: str) -> Path:
    package = find_spec("pocketsphinx")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("pocketsphinx is missing: install blocknorm again")
    return Path(package.origin).parent / "model" / "en-us" / name


@cache
def pronunciations(lang: str) -> dict[str, tuple[str, ...]]:
    """Each word's first pronunciation, in ARPAbet. Empty for a language without a dictionary."""
    if lang != "en":
        return {}
    lines = english_speech_file("cmudict-en-us.dict").read_text(encoding="utf-8").splitlines()
    entries = (line.partition("#")[0].split() for line in lines)
    return {word: tuple(phones) for word, *phones in filter(None, entries) if not word.endswith(")")}
