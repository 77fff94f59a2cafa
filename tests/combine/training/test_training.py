"""Real trainings, on a made-up language so that they are small."""

import os
import random
import subprocess
import sys

import pytest

from blockseg.lexicon import Lexicon
from blockseg.system import Pair
from blockseg.tables import Tables
from combine import Normalizer
from combine.cli import main
from combine.formats.lists.pairs import read_corpus
from combine.text.examples import Examples
from combine.text.memory import HINT
from combine.training import train
from combine.training.remembering import memory_entries
from smt.ngram import write_arpa

RNG = random.Random(3)
WORDS = sorted({"".join(RNG.choice("bdklmnrst") + RNG.choice("aáeou") for _ in range(3)) for _ in range(700)})
ACCENTED = [word for word in WORDS if "á" in word and word.replace("á", "a") not in WORDS]
SEEN, UNSEEN = WORDS[::2], [word for word in ACCENTED if word not in WORDS[::2]]


def sentence(rng):
    """Accents get lost; `zi` stands for `zin` after `po` only; `fa fi` is one word; a sentence takes a capital."""
    rows = [(word.replace("á", "a") if rng.random() < 0.7 else word, word) for word in rng.choices(SEEN, k=6)]
    extra = [
        [("po", "po"), ("zi", "zin")],
        [("pu", "pu"), ("zi", "zi")],
        [("fa", "fafi"), ("fi", "")],
        [("pozi", "po zin")],
    ]
    rows[3:3] = rng.choice(extra)
    rows[0] = (rows[0][0], rows[0][1].capitalize())
    return "".join(f"{token}\t{standard}\n" for token, standard in rows)


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def arguments(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("data"), random.Random(0)
    pairs = write(folder / "pairs.norm", "\n".join(sentence(rng) for _ in range(300)))
    return [str(pairs), "--lang", "und", "--lexicon", str(write(folder / "words.txt", "\n".join(WORDS)))]


@pytest.fixture(scope="module")
def model(arguments, tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    main(["train", *arguments, "--out", str(folder / "first")])
    return (folder / "first").rename(folder / "moved model")


@pytest.mark.parametrize("systems", [None, ["mt"], ["crf", "spell"]])
def test_unseen_words_get_their_accents(model, systems):
    texts = [f"{SEEN[1].capitalize()} {word} {SEEN[2]}" for word in UNSEEN]
    results = Normalizer.load(model, systems=systems).normalize_many(t.replace("á", "a") for t in texts)
    assert sum(result.text.split()[1] == word for result, word in zip(results, UNSEEN, strict=True)) > 0.8 * len(UNSEEN)


@pytest.mark.parametrize(
    ("given", "expected"), [("po zi", "po zin"), ("pu zi", "pu zi"), ("fa fi", "fafi"), ("pozi", "po zin")]
)
def test_context_merges_splits_and_capitals_are_learned(model, given, expected):
    a, b, c = [word for word in SEEN if "a" not in word][:3]
    result = Normalizer.load(model).normalize(f"{a} {b} {c} {given} {b} {c}")
    assert result.text == f"{a.capitalize()} {b} {c} {expected} {b} {c}"
    assert result.edits[0].type == "capitalization"


def test_training_gives_the_same_model_whatever_the_hash_seed(model, arguments, tmp_path):
    command = [sys.executable, "-m", "combine", "train", *arguments, "--out", str(tmp_path / "again")]
    subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": "12345"}, capture_output=True)
    assert (tmp_path / "again/manifest.json").read_text("utf-8") == (model / "manifest.json").read_text("utf-8")


def test_a_base_model_takes_a_new_pair(model, tmp_path):
    train([read_corpus(write(tmp_path / "new.tsv", "grafna\tgrafana\n"))], tmp_path / "more", base=str(model))
    assert Normalizer.load(tmp_path / "more").normalize("Po grafna po zi").text == "Po grafana po zin"
    assert Normalizer.load(tmp_path / "more").suggest("grafanna")[0].word == "grafana"


def test_three_pairs_make_a_working_model(tmp_path):
    pairs = write(tmp_path / "three.tsv", "u\tyou\ngoin\tgoing\nzzq\tsleep\n")
    main(["train", str(pairs), "--out", str(tmp_path / "model")])
    normalizer = Normalizer.load(tmp_path / "model")
    assert normalizer.normalize("are you goin to zzq now").text == "are you going to sleep now"
    assert normalizer.suggest("walkin")[0].word == "walking"


def test_hints_are_remembered_but_never_taught(tmp_path):
    examples = Examples(listed=[Pair("zzq", "sleep")], hints=[Pair("zzq", "buzz"), Pair("fone", "phone")])
    found = memory_entries(examples, Lexicon.build("und", [], Tables(tmp_path)), lists_teach=True)
    assert sorted(one[1:] for one in found) == [
        ("buzz", 0, HINT, False),
        ("phone", 0, HINT, False),
        ("sleep", 0, 0, True),
    ]


@pytest.mark.parametrize("base", [False, True])
def test_listed_pairs_apply_as_they_are_written(model, tmp_path, base):
    corpus = read_corpus(write(tmp_path / "list.tsv", "pytoch\tPyTorch\ne-mial\temail\npytorc\tpytorc\nc#\tcsharp\n"))
    train([corpus], tmp_path / "model", lang="und", base=str(model) if base else None)
    assert (
        Normalizer.load(tmp_path / "model").normalize("Po pytoch e-mial pytorc c#!").text
        == "Po PyTorch email pytorc csharp!"
    )


@pytest.mark.parametrize("ready", [False, True])
def test_text_gives_words_and_a_word_model(tmp_path, ready):
    text = write(tmp_path / "text.txt", "Die katte slaap, sê 'n kind.\n")
    if ready:
        write_arpa(text, [["die", "katte"]], 3)
    corpus = read_corpus(write(tmp_path / "pairs.tsv", "slp\tslaap\n"))
    train([corpus], tmp_path / "model", lang="af", texts=[text], systems=["spell"])
    assert "die katte" in (tmp_path / "model/words/lowercase.lm").read_text("utf-8")
    assert ("kind" in [c.word for c in Normalizer.load(tmp_path / "model").suggest("kindt")]) != ready


@pytest.mark.parametrize(
    ("pairs", "options", "message"),
    [
        ("", [], "pairs.tsv"),
        ("u\tyou\nbroken\n", [], "line 2"),
        ("u\tyou\n", ["--systems", "mt,magic"], "unknown system 'magic'"),
        ("u\tyou\n", ["--lang", "English"], "no language code"),
        ("u\tyou\n", ["--base", "nowhere"], "no such model"),
        ("u\tyou\n", ["--base", "en", "--lang", "nl"], "--base keeps"),
        ("u\tyou\n", ["--text", "missing.txt"], "missing.txt"),
        ("u\tyou\n", ["--minutes", "1"], "give --text"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(tmp_path, capsys, pairs, options, message):
    with pytest.raises(SystemExit) as stop:
        main(["train", str(write(tmp_path / "pairs.tsv", pairs)), "--out", str(tmp_path / "model"), *options])
    [line] = capsys.readouterr().err.splitlines()
    assert (stop.value.code, message in line, (tmp_path / "model").exists()) == (2, True, False)


def test_a_folder_that_is_no_model_is_never_replaced(arguments, tmp_path):
    precious = write(tmp_path / "manifest.json", '{"name": "a web app"}')
    with pytest.raises(SystemExit):
        main(["train", *arguments, "--out", str(tmp_path)])
    assert list(tmp_path.iterdir()) == [precious]


def test_info_describes_the_model(model, capsys):
    main(["info", "--model", str(model)])
    output = " ".join(capsys.readouterr().out.split())
    assert all(fact in output for fact in ("language und", "pairs.norm", "crf default", "nmt not trained"))
