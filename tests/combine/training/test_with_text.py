"""`train --text` on a made-up language in which only the word before tells two look-alikes apart."""

import lzma
import random

import pytest

from combine import Normalizer
from combine.cli import main

RNG = random.Random(5)
STEMS = sorted({"".join(RNG.choice("bdgklmnrst") + RNG.choice("eiou") for _ in range(2)) for _ in range(70)})
NOUNS, VERBS = [f"{stem}ban" for stem in STEMS], [f"{stem}bam" for stem in STEMS]


def words(rng):
    """A noun follows `el` or `un`, and a verb `ne` or `va`."""
    phrases = (rng.choice([(["el", "un"], NOUNS), (["ne", "va"], VERBS)]) for _ in range(4))
    return [rng.choice(choices) for phrase in phrases for choices in phrase]


def swapped(word):
    return word[:-1] + {"n": "m", "m": "n"}[word[-1]]


def labelled(rng):
    """Only the first half of the stems is ever seen to go wrong."""
    for word in words(rng):
        can_go_wrong = word[:-3] in STEMS[: len(STEMS) // 2]
        token = rng.choice([word, word, swapped(word), word[0] + word[2:]]) if can_go_wrong else word
        yield f"{word}2\t{word}-{word}\n" if can_go_wrong and rng.random() < 0.1 else f"{token}\t{word}\n"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("with-text"), random.Random(0)
    with lzma.open(folder / "text.txt.xz", "wt", encoding="utf-8") as text:
        text.writelines(" ".join(words(rng)) + "\n" for _ in range(5000))
    (folder / "pairs.norm").write_text("\n".join("".join(labelled(rng)) for _ in range(250)), encoding="utf-8")
    (folder / "config.toml").write_text('systems = ["mt", "spell"]\n[network]\nhidden = [32]\nepochs = 15\n')
    options = ["--text", folder / "text.txt.xz", "--config", folder / "config.toml", "--minutes", 1, "--lang", "und"]
    main(["train", *map(str, [folder / "pairs.norm", *options, "--out", folder / "model"])])
    return folder / "model"


def test_a_real_word_that_no_pair_changed_is_mended_by_its_context(model):
    unseen = NOUNS[len(NOUNS) // 2 :]
    right = [f"ne {VERBS[0]} el {noun} va {VERBS[1]}" for noun in unseen]
    wrong = [line.replace(noun, swapped(noun)) for line, noun in zip(right, unseen, strict=True)]
    results = Normalizer.load(model).normalize_many(wrong)
    assert sum(result.text == line for result, line in zip(results, right, strict=True)) > 0.8 * len(right)


def test_a_pattern_that_no_system_can_learn_reaches_unseen_words(model):
    noun = NOUNS[-1]
    assert Normalizer.load(model).normalize(f"ne {VERBS[0]} el {noun}2").text == f"ne {VERBS[0]} el {noun}-{noun}"


def test_standard_text_stays(model):
    rng = random.Random(1)
    results = Normalizer.load(model).normalize_many(" ".join(words(rng)) for _ in range(200))
    assert [edit for result in results for edit in result.edits] == []


def test_a_model_built_on_it_keeps_the_network(model, tmp_path):
    (tmp_path / "more.tsv").write_text("l\tel\n", encoding="utf-8")
    main(["train", str(tmp_path / "more.tsv"), "--base", str(model), "--out", str(tmp_path / "model")])
    text = f"ne {VERBS[0]} l {VERBS[-1]} va {VERBS[1]}"
    assert Normalizer.load(tmp_path / "model").normalize(text).text == f"ne {VERBS[0]} el {NOUNS[-1]} va {VERBS[1]}"
