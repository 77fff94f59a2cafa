import shutil
from pathlib import Path

import pytest

spacy = pytest.importorskip("spacy")
pytest.importorskip("combine.spacy_component")  # registers the factory, as the entry point does once installed


@pytest.fixture(scope="module")
def nlp():
    pipeline = spacy.blank("en")
    pipeline.add_pipe("blocknorm", config={"keep": ["tmrw"]})
    return pipeline


@pytest.mark.parametrize(
    ("text", "norms"),
    [
        ("pls call  Anna b4 tmrw!", ["please", "call", " ", "Anna", "before", "tmrw", "!"]),
        ("I dont know", ["I", "do", "n't", "know"]),
        ("thanks alot", ["thanks", "a lot"]),
        ("", []),
    ],
)
def test_each_token_gets_its_norm(nlp, text, norms):
    doc = nlp(text)
    assert ([token.norm_ for token in doc], doc.text) == (norms, text)


def test_a_saved_pipeline_streams(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    docs = spacy.load(tmp_path).pipe(["pls call", "tmrw"] * 3, batch_size=4)
    assert [doc[0].norm_ for doc in docs] == ["please", "tmrw"] * 3


@pytest.mark.parametrize("form", [dict, list])
def test_a_saved_pipeline_keeps_the_users_rules(tmp_path, form):
    pairs = form([["u", "thou"], ["c u", "see ye"], ["e.g.", "say"], ["$5", "five"], ["b4", "4"]])
    pipeline = spacy.blank("en")
    pipeline.add_pipe("blocknorm", config={"replace": pairs, "ignore": [r"^\w+:", "thx$"]})
    pipeline.to_disk(tmp_path)
    doc = spacy.load(tmp_path)("ppl: u pls c u e.g. b4 thx")
    assert " ".join(token.norm_ for token in doc) == "ppl : thou please see ye say 4 thx"


def test_a_saved_pipeline_carries_its_trained_model(tmp_path):
    shutil.copytree(Path(__file__).parent / "model" / "format-1", tmp_path / "mine")
    pipeline = spacy.blank("en")
    signature = pipeline.add_pipe("blocknorm", config={"model": str(tmp_path / "mine")}).normalizer.signature
    norms = [token.norm_ for token in pipeline("pls call b4 noon")]
    pipeline.to_disk(tmp_path / "saved")
    content = pipeline.to_bytes()
    shutil.rmtree(tmp_path / "mine")

    unrestored = spacy.util.load_model_from_config(pipeline.config)
    with pytest.raises(ValueError, match="no such model"):
        unrestored("pls")
    for restored in (spacy.load((tmp_path / "saved").rename(tmp_path / "moved")), unrestored.from_bytes(content)):
        assert [token.norm_ for token in restored("pls call b4 noon")] == norms
        assert restored.get_pipe("blocknorm").normalizer.signature.partition("@")[2] == signature.partition("@")[2]


def test_a_table_of_terms_travels_with_the_pipeline(tmp_path):
    table, nlp = tmp_path / "ours.csv", spacy.blank("en")
    table.write_text("form,verdict,replacement\nrecieve,keep,\nhouse,change,home\n")
    nlp.add_pipe("blocknorm", config={"terms": str(table)})
    nlp.to_disk(tmp_path / "saved")
    content = nlp.to_bytes()
    table.unlink()
    restored = spacy.blank("en").from_config(nlp.config).from_bytes(content)
    for one in (nlp, spacy.load(tmp_path / "saved"), restored):
        assert [token.norm_ for token in one("pls recieve the house")] == ["please", "recieve", "the", "home"]
