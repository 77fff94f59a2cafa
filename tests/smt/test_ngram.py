import random

import kenlm
import pytest

from blockseg.errors import InputError
from smt.ngram import open_kenlm, write_arpa


def random_sentences(count):
    generator = random.Random(count)
    return [generator.choices("abcdefgh", range(8, 0, -1), k=generator.randint(1, 7)) for _ in range(count)]


@pytest.mark.parametrize("order", [2, 3, 6])
@pytest.mark.parametrize("count", [0, 1, 5, 400])
def test_every_context_sums_to_one_in_kenlm(tmp_path, order, count):
    sentences = random_sentences(count)
    write_arpa(tmp_path / "lm.arpa", sentences, order)
    model = open_kenlm(tmp_path / "lm.arpa")
    vocabulary = {word for sentence in sentences for word in sentence} | {"</s>", "<unk>"}
    for history in [*sentences[:10], *random_sentences(7), ["unheard"]]:
        state = kenlm.State()
        model.BeginSentenceWrite(state)
        for word in history:
            state, before = kenlm.State(), state
            model.BaseScore(before, word, state)
            total = sum(10 ** model.BaseScore(state, following, kenlm.State()) for following in vocabulary)
            assert total == pytest.approx(1, abs=1e-3)


def test_a_word_with_many_contexts_beats_a_commoner_one_with_few(tmp_path):
    write_arpa(tmp_path / "lm.arpa", [["san", "francisco"]] * 20 + [[word, "glasses"] for word in "abcde"], 2)
    score = open_kenlm(tmp_path / "lm.arpa").score
    assert score("glasses", bos=False, eos=False) > score("francisco", bos=False, eos=False)


def test_a_damaged_model_is_named(tmp_path):
    (tmp_path / "cut.arpa").write_text("\\data\\\nngram 1=5\n")
    with pytest.raises(InputError, match=r"cut\.arpa: KenLM cannot read it"):
        open_kenlm(tmp_path / "cut.arpa")
