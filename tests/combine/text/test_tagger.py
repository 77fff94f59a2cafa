import sys

import pytest

from blockseg.errors import InputError
from combine.text.tagger import Hanta, word_class_tagger


@pytest.mark.parametrize(
    ("lang", "sentence", "tags"),
    [
        ("en", "The doe saw London , and she can run", "DET NOUN VERB PROPN PUNCT CCONJ PRON AUX VERB"),
        ("de", "Der Hund hat sie nicht in Berlin gesehen .", "DET NOUN AUX PRON PART ADP PROPN VERB PUNCT"),
        ("nl", "Ik zie de oude kat en twee honden .", "PRON VERB DET ADJ NOUN CCONJ NUM NOUN PUNCT"),
    ],
)
def test_tags_are_universal(lang, sentence, tags):
    pytest.importorskip("HanTa")
    assert word_class_tagger(lang)(sentence.split()) == tags.split()


@pytest.mark.parametrize("tokens", [[], [""], ["x" * 100_000, "☃", " "]])
def test_every_token_gets_a_tag(tokens):
    pytest.importorskip("HanTa")
    assert len(word_class_tagger("en")(tokens)) == len(tokens)


def test_a_file_in_the_working_directory_is_not_taken_for_the_model(tmp_path, monkeypatch):
    pytest.importorskip("HanTa")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "morphmodel_en.pgz").write_text("not a model")
    assert Hanta("en").reading("mice") == ("mouse", "NOUN")


@pytest.mark.parametrize(("lang", "message"), [("en", r"blocknorm\[tagger\]"), ("es", "knows de, en, nl")])
def test_what_is_missing_is_named(monkeypatch, lang, message):
    monkeypatch.setitem(sys.modules, "HanTa", None)
    with pytest.raises(InputError, match=message):
        Hanta(lang)
