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
