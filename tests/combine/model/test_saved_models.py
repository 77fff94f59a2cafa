"""Models saved by a release must open, whole, in every later one. Never train these folders again."""

from pathlib import Path

import pytest

from combine import Normalizer

SAVED = Path(__file__).parent / "format-1"


@pytest.mark.parametrize("system", ["mt", "crf", "spell", "gestalt", "rewrite", "historical"])
def test_every_system_of_format_1_proposes(system):
    assert Normalizer.load(SAVED, systems=[system], rank="rules").suggest("comin")[0].word == "coming"


@pytest.mark.parametrize("rank", ["learned", "rules", "lm", "fuzzy"])
def test_every_ranker_of_format_1_decides(rank):
    assert (
        Normalizer.load(SAVED, rank=rank).normalize("We are goin to the university").text
        == "We are going to the university"
    )
