"""`train --text` without pairs, on a made-up language with accents and more compounds than any text could show."""

import random

import pytest

from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.tables import Tables
from combine import Normalizer
from combine.cli import main
from combine.text.casing import Casing
from combine.text.tokenizer import Tokenizer
from combine.training.policy import harmless_case_rules

RNG = random.Random(7)
WORDS = sorted({"".join(RNG.choice("bdgklmnrst") + RNG.choice("aeiouüé") for _ in range(3)) for _ in range(150)})
ACCENTED = [word for word in WORDS if not word.isascii() and word[-1].isascii()]


def line(rng):
    words = rng.choices(WORDS, k=7)
    if rng.random() < 0.2:
        words[3] += "s" + rng.choice(WORDS)
    return " ".join(words).capitalize() + "."


def train(folder, lines):
    (folder / "text.txt").write_text("\n".join(lines), encoding="utf-8")
    (folder / "config.toml").write_text('systems = ["mt", "spell"]\n[network]\nhidden = [16]\nepochs = 1\n')
    options = ["--text", folder / "text.txt", "--config", folder / "config.toml", "--lang", "und"]
    main(["train", *map(str, [*options, "--out", folder / "model"])])
    return Normalizer.load(folder / "model")


@pytest.fixture(scope="module")
def normalizer(tmp_path_factory):
    rng = random.Random(0)
    return train(tmp_path_factory.mktemp("text-alone"), [line(rng) for _ in range(2600)])


@pytest.mark.parametrize(
    "misspell",
    [
        pytest.param(lambda word: word.replace("ü", "u").replace("é", "e"), id="lost accents"),
        pytest.param(lambda word: word + 3 * word[-1], id="flooding"),
        pytest.param(lambda word: word[:3] + word[4:], id="a dropped vowel"),
        pytest.param(lambda word: word[:2] + word[3] + word[2] + word[4:], id="a slip"),
        pytest.param(lambda word: f"{word}\b", id="a lost space"),
    ],
)
def test_common_kinds_of_error_are_mended(normalizer, misspell):
    right = [f"{WORDS[0]} {word} {WORDS[1]} {WORDS[2]}" for word in ACCENTED]
    wrong = [f"{WORDS[0]} {misspell(word)} {WORDS[1]} {WORDS[2]}".replace("\b ", "") for word in ACCENTED]
    results = normalizer.normalize_many(wrong)
    assert sum(result.text == text for result, text in zip(results, right, strict=True)) > 0.8 * len(right)


def test_standard_text_stays_with_its_new_compounds(normalizer):
    rng = random.Random(1)
    assert sum(len(result.edits) for result in normalizer.normalize_many(line(rng) for _ in range(300))) <= 2


def test_a_short_text_still_gives_a_model(tmp_path):
    normalizer = train(tmp_path, ["Die katte slaap in die son.", "Die kinders speel buite."] * 3)
    assert normalizer.suggest("kindrs")[0].word == "kinders"


def test_with_neither_pairs_nor_text_both_are_named(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["train", "--out", str(tmp_path / "model")])
    assert "give files of pairs, or standard sentences as --text" in capsys.readouterr().err


def test_a_case_rule_that_would_change_standard_text_is_dropped(tmp_path):
    lexicon = Lexicon.build("und", [Entry(word, -5, LISTED) for word in ("the", "sun", "reads")], Tables(tmp_path))
    harmless = {"kept shape=1 usual=1 first": ("title", 0.9)}
    rules = harmless | {"kept shape=2 usual=1 later": ("lower", 0.6)}
    assert harmless_case_rules(rules, lexicon, ["Tom reads the Sun"]) == harmless


@pytest.mark.parametrize(("ending", "expected"), [(" shouted", "the SUN reads the sun"), ("", "the sun reads the sun")])
def test_a_rule_for_shouted_words_spares_lone_acronyms_but_not_the_reverse(tmp_path, ending, expected):
    lexicon = Lexicon.build("und", [Entry(word, -5, LISTED) for word in ("the", "sun", "reads")], Tables(tmp_path))
    casing = Casing(lexicon, {f"kept shape=3 usual=1 later{ending}": ("lower", 0.9)})
    [sentence] = Tokenizer().sentences("the SUN reads THE SUN")
    written = [casing.write(token.folded, sentence, position)[0] for position, token in enumerate(sentence.tokens)]
    assert " ".join(written) == expected
