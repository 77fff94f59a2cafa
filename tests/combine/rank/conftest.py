from importlib import import_module

import pytest

from combine.formats.lists.pairs import read_corpus
from combine.training import train


@pytest.fixture(scope="session")
def train_on_text(tmp_path_factory):
    """Trains `spell` for a language without frequencies, so that its only words are those of the given files."""

    def run(files, pairs="zzq\tzzz\n", config=None, **options):
        folder = tmp_path_factory.mktemp("text-model")
        for name, content in {**files, "pairs.norm": pairs, "config.toml": config or ""}.items():
            (folder / name).write_text(content, encoding="utf-8")
        if "base" not in options:
            options = {"lang": "und", "systems": ["spell"], "config": folder / "config.toml", **options}
        texts = [folder / name for name in files]
        with pytest.MonkeyPatch.context() as patch:
            # The forests of `learned` would take most of the time.
            patch.setattr(import_module("combine.training.stages"), "fit_learned", lambda *_, **__: {})
            train([read_corpus(folder / "pairs.norm")], folder / "model", texts=texts, **options)
        return folder / "model"

    return run


@pytest.fixture(scope="session")
def ambiguous():
    """Text, and pairs in which only the verb tells whether `bok` is `book` or `box`, and `cak` is `cake` or `cask`."""
    phrases = [("read", "bok", "book"), ("shut", "bok", "box"), ("bake", "cak", "cake"), ("roll", "cak", "cask")]
    people, times = ["we", "they", "you", "people", "children"], ["today", "again", "now", "slowly", "there"]
    cases = [(who, *phrase, when) for who in people for phrase in phrases for when in times]
    text = "".join(f"{who} {verb} the {word} {when}\n" for who, verb, _, word, when in cases)
    pairs = "".join(
        f"{who}\t{who}\n{verb}\t{verb}\nthe\tthe\n{token}\t{word}\n{when}\t{when}\n\n"
        for who, verb, token, word, when in cases * 2
    )
    return text, pairs
