import json

import pytest

from blockseg.errors import InputError
from blockseg.languages import DEFAULT, profile
from combine import Normalizer
from combine.rank.lm.ranker import Scorer

ANNOTATED = [
    "we/we/PRON bought/buy/VERB the/the/DET cars/car/NOUN",
    "the/the/DET car/car/NOUN sings/sing/VERB",
    "a/a/DET bird/bird/NOUN sings/sing/VERB",
    "we/we/PRON can/can/AUX sing/sing/VERB",
    "they/they/PRON can/can/AUX buy/buy/VERB birds/bird/NOUN",
]
CONLLU = "".join(
    "".join("\t".join([str(n), *word.split("/"), *"______"]) + "\n" for n, word in enumerate(line.split(), 1)) + "\n"
    for line in ANNOTATED
)


def weights(model):
    return json.loads((model / "words/weights.json").read_text())


@pytest.mark.parametrize("config", ["", '[lm]\nweights = "em"', "[lm]\nfused_order = false"])
def test_tuned_weights_let_the_context_decide(train_on_text, ambiguous, config):
    text, pairs = ambiguous
    model = train_on_text({"text.txt": text}, pairs, config)
    result = Normalizer.load(model, rank="lm").normalize("We read the bok today, they shut the bok now")
    assert result.text == "We read the book today, they shut the box now"
    assert min(edit.confidence for edit in result.edits) > 0.8
    assert "fused_order" not in config or weights(model)["fused_order"] == 0


def test_em_gives_little_weight_to_the_tags(train_on_text, ambiguous):
    text, pairs = ambiguous
    found = weights(train_on_text({"text.txt": text, "text.conllu": CONLLU}, pairs, '[lm]\nweights = "em"'))
    assert found["tag"] < 0.1 * found["lowercase"]


@pytest.mark.parametrize(
    ("term", "text", "expected"),
    [
        ("lemma", "buy the cax", "buy the car"),
        ("lemma", "they cax bought", "they can bought"),
        ("tag", "a cax sings", "a car sings"),
        ("tag", "they cax zings", "they can zings"),
    ],
)
def test_lemmas_and_tags_reach_words_never_seen_together(train_on_text, term, text, expected):
    scorer = Scorer(train_on_text({"text.conllu": CONLLU}), DEFAULT)
    before, after = (side.split() for side in text.split("cax"))
    scores = scorer.terms(["car", "can"], (before, after))[:, list(scorer.models).index(term)]
    assert text.replace("cax", ["car", "can"][scores.argmax()]) == expected


def test_it_says_once_which_models_it_lacks(train_on_text, ambiguous, caplog):
    forms = train_on_text({"text.txt": ambiguous[0]})
    ready = train_on_text({"ready.arpa": (forms / "words/lowercase.lm").read_text()})
    whole = train_on_text({"text.conllu": CONLLU})
    for model, notices in [(forms, ["two form models"]), (ready, ["ready language model"]), (whole, [])]:
        caplog.clear()
        for _ in range(2):
            Normalizer.load(model, rank="lm").normalize("read the bok")
        assert len(caplog.messages) == len(notices)
        assert all(notice in message for notice, message in zip(notices, caplog.messages, strict=True))


def test_english_needs_no_text():
    normalizer = Normalizer.load("en", rank="lm")
    assert normalizer.normalize("see you tomorow, my freind").text == "see you tomorrow, my friend"


def test_other_languages_ask_for_text(train_on_text):
    with pytest.raises(InputError, match="--text"):
        Normalizer.load(train_on_text({}), rank="lm")


def test_the_tagger_supplies_lemmas_and_tags(train_on_text, tmp_path):
    pytest.importorskip("HanTa")
    # A word list takes the place of wordfreq's long one, which keeps the training short.
    (words := tmp_path / "words.txt").write_text("haben\n")
    text = {"text.txt": "Die Katzen haben geschlafen.\n"}
    model = train_on_text(text, config="[lm]\ntagger = true", lang="de-AT", lexicons=[words])
    views = Scorer(model, profile("de")).views
    assert (views["lemma"]("Katzen"), views["tag"]("geschlafen")) == ("katze", "VERB")


@pytest.mark.parametrize(
    ("config", "message"),
    [('weights = "mert"', "choose from spsa, em"), ("taggger = true", "unknown setting"), ("tagger = true", "CoNLL-U")],
)
def test_bad_settings(train_on_text, config, message):
    with pytest.raises(InputError, match=message):
        train_on_text({"text.txt": "a b\n"}, config=f"[lm]\n{config}")
