"""Training, normalizing and evaluating on line-parallel files, in a made-up language with an old spelling."""

import json
import random
import re
from typing import NamedTuple

import pytest
from rapidfuzz.distance import Indel

from blockseg.errors import InputError
from blockseg.languages import profile
from combine import Normalizer
from combine.cli import main
from combine.evaluation.predictions import read_predicted_lines
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import with_whole_compounds
from combine.text.tokenizer import Tokenizer
from combine.training.texts import read_texts

RNG = random.Random(3)
WORDS = sorted({"".join(RNG.choice("bdlmnprst") + RNG.choice("aeio") for _ in range(3)) + "s" for _ in range(900)})
COMMON = [*WORDS[::30], "sa", "nos"]
FRAMES = ["{}"] * 8 + ["{},", "{}.", "({})", "«{}»", "{};", "l’{}", "{}-sa", "{} et", "{}…", "{} `nos sa`"]


class Line(NamedTuple):
    old: str
    new: str


def line(rng, words):
    new = " ".join(rng.choice(FRAMES).format(rng.choice(rng.choice([COMMON, words]))) for _ in range(rng.randint(3, 9)))
    old = re.sub("`.*?`|s", lambda found: "ſ" if found[0] == "s" else found[0], new)
    return Line(old.replace(" et", " &").replace("…", "...").replace("’", "'"), new)


def write(folder, lines):
    paths = folder / "old.txt", folder / "new.txt"
    for path, side in zip(paths, zip(*lines, strict=True), strict=True):
        path.write_text("\n".join(side) + "\n", encoding="utf-8")
    return paths


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("parallel"), random.Random(0)
    old, new = write(folder, [line(rng, WORDS) for _ in range(250)])
    options = ["--standard", new, "--lang", "und", "--systems", "mt", "--out", folder / "model"]
    main(["train", *map(str, [old, *options])])
    return folder / "model"


def evaluate(capsys, old, new, *options):
    capsys.readouterr()
    main(["evaluate", *map(str, [old, "--standard", new, "--json", *options])])
    return json.loads(capsys.readouterr().out)["rows"]


@pytest.mark.parametrize("seed", range(3))
def test_what_training_teaches_normalizing_does_and_evaluate_scores(model, seed, tmp_path, capsys):
    rng, tokenizer, output = random.Random(seed + 1), Tokenizer(), tmp_path / "output.txt"
    taught = [line(rng, COMMON) for _ in range(30)]
    broken = [Line("noſ ſa-", "nos sa-"), Line("noſ ſa", "nos sa"), Line("", ""), Line("ſa ſa", "sa, sa bo")]
    old, new = write(tmp_path, [*taught, *broken, *(line(rng, WORDS) for _ in range(10))])
    main([str(old), "--model", str(model), "-o", str(output)])
    written, answers = (path.read_text(encoding="utf-8").splitlines() for path in (output, new))
    assert sum(guess == one.new for guess, one in zip(written, taught, strict=False)) >= 0.9 * len(taught)

    own, other = evaluate(capsys, old, new, "--model", model, "--predictions", output)
    assert {**own, "label": "", "signature": ""} == {**other, "label": ""}
    cut = [
        [[t.written for one in tokenizer.sentences(text) for t in one.tokens] for text in side]
        for side in (written, answers)
    ]
    matching, both = sum(map(Indel.similarity, *cut)), sum(map(len, cut[0] + cut[1]))
    assert own["cased_match"] == round(100 * matching / both, 2) < 100


def test_a_mark_and_a_compound_change_alike_in_text_and_as_tokens(model):
    normalizer, word = Normalizer.load(model), COMMON[0]
    tokens = [word.replace("s", "ſ"), "&", "noſ", "-", "ſa"]
    [edits] = normalizer.edit_tokens([tokens])
    assert [edit.replacement for edit in edits] == [word, "et", "nos", "sa"]
    assert normalizer.normalize(f"{tokens[0]} & noſ-ſa").text == f"{word} et nos-sa"
    assert normalizer.normalize("noſ &noſ").text == "nos &nos"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("(olde) shoppe, & inn.", "(old) shop, and inn.", "( olde>old ) shoppe>shop , &>and inn ."),
        ("olde, shoppe inn", "old shop, inn!", "olde>old , shoppe>shop inn"),
        ("a wel-made to-day", "a well-made today", "a wel>well - made to-day>today"),
        ("to-day or to-day", "today or to-day", "to-day>today or to-day"),
        ("a wel made inn &c.", "a well-made inn etc.", "a wel>well-made made> inn &c>etc ."),
    ],
)
def test_alignment(old, new, expected, tmp_path):
    path, standard = write(tmp_path, [Line(old, new)])
    tokens = read_corpus(path, standard=standard).tokens
    assert " ".join(token if token == answer else f"{token}>{answer}" for token, (answer,) in tokens) == expected


def test_a_paragraph_a_line_gives_the_sentences_that_normalizing_sees(tmp_path):
    text = "The inn was shut for the night. " * 60
    path, standard = write(tmp_path, [Line(text, text)])
    expected = [[token.written for token in one.tokens] for one in Tokenizer(profile("und")).sentences(text)]
    assert [[token for token, _ in one] for one in read_corpus(path, standard=standard).sentences] == expected


def test_the_right_text_scores_in_full_and_capitals_count_apart(tmp_path, capsys):
    old, new = write(tmp_path, [Line("the olde, inn", "the old inn"), Line("to day", "today")])
    (cased := tmp_path / "cased.txt").write_text("The old inn\ntoday\n\n")
    (tokens := tmp_path / "tokens.tsv").write_text("the\tthe\nolde,\told\ninn\tinn\n\nto\ttoday\nday\n")
    rows = evaluate(capsys, old, new, "--predictions", new, "--predictions", cased, "--predictions", tokens)
    found = [[row[name] for name in ("match", "cased_match", "accuracy", "cased_accuracy")] for row in rows]
    assert found == [[100] * 4, [100, 75, 100, 83.33], [100] * 4]


@pytest.mark.parametrize(("output", "message"), [("a b\n", "has 1 lines for the 3"), ("a\nb\nc\n", "line 2: is blank")])
def test_predicted_lines_must_correspond(output, message, tmp_path):
    old, new = write(tmp_path, [Line("a b", "a b"), Line("", ""), Line("c d", "c d")])
    (path := tmp_path / "output.txt").write_text(output)
    with pytest.raises(InputError, match=message):
        read_predicted_lines(path, read_corpus(old, standard=new).lines)


def test_standard_text_is_cut_as_normalizing_cuts_it(tmp_path):
    (path := tmp_path / "text.txt").write_text("“Mr. Li’s e-mail” - see `a b`, or https://a.org/b\n", encoding="utf-8")
    [tokens] = read_texts([path], "und", None).sentences
    assert " ".join(tokens) == "“ Mr . Li’s e - mail ” - see \ufffc , or https://a.org/b"
    assert " ".join(with_whole_compounds(tokens)) == "“ Mr . Li’s e-mail ” - see \ufffc , or https://a.org/b"
