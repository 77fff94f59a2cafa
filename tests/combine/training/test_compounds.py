"""`train --text` for a made-up language whose profile has linking letters."""

import random

import pytest

from blockseg.languages import PROFILES, Language
from combine import Normalizer
from combine.training import train

RNG = random.Random(3)
WORDS = sorted({"".join(RNG.choice("bdgklmnrt") + RNG.choice("aeiou") for _ in range(3)) for _ in range(120)})


def compound(rng):
    return "s".join(rng.sample(WORDS, 2))


def line(rng, word):
    return " ".join([*rng.choices(WORDS, k=3), word, *rng.choices(WORDS, k=3)]).capitalize() + "."


@pytest.fixture(scope="module")
def normalizer(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("compounds"), random.Random(0)
    lines = [line(rng, compound(rng) if rng.random() < 0.3 else rng.choice(WORDS)) for _ in range(2600)]
    (folder / "text.txt").write_text("\n".join(lines), encoding="utf-8")
    (folder / "config.toml").write_text('systems = ["spell"]\n[network]\nhidden = [16]\nepochs = 1\n')
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(PROFILES, "und", Language(linking_letters=("s",)))
        train([], folder / "model", lang="und", texts=[folder / "text.txt"], config=folder / "config.toml")
    return Normalizer.load(folder / "model")


@pytest.mark.parametrize(
    "misspell",
    [
        pytest.param(lambda word: word, id="no error"),
        pytest.param(lambda word: word[:2] + word[3] + word[2] + word[4:], id="in the modifier"),
        pytest.param(lambda word: word[:9] + word[10:], id="in the head"),
    ],
)
def test_new_compounds_come_out_right(normalizer, misspell):
    rng = random.Random(1)
    right = {word: line(rng, word) for word in (compound(rng) for _ in range(100))}
    results = normalizer.normalize_many(text.replace(word, misspell(word)) for word, text in right.items())
    assert sum(result.text == text for result, text in zip(results, right.values(), strict=True)) > 0.8 * len(right)
