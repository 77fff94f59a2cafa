import pytest

from blockseg.errors import InputError
from blockseg.modelfiles import parsed
from smt._native import PhraseRows, read_arpa
from smt.phrases import read_phrase_table, score_phrases, write_phrase_table

NIGHT = (["n", "i", "ght"], ["n", "i", "te"])


def table(aligned, inventory=(), longest=2):
    return {(source, target): scores for source, target, scores in score_phrases(aligned, inventory, longest)}


def test_every_run_of_units_is_a_phrase():
    singles = {("\x02", ("\x02",)), ("n", ("n",)), ("i", ("i",)), ("te", ("ght",)), ("\x03", ("\x03",))}
    doubles = {("\x02n", ("\x02", "n")), ("ni", ("n", "i")), ("ite", ("i", "ght")), ("te\x03", ("ght", "\x03"))}
    assert set(table([NIGHT], longest=1)) == singles
    assert set(table([NIGHT])) == singles | doubles


def test_a_dropped_unit_joins_its_neighbours():
    found = table([(["t", "e", "x"], ["t", "", "x"])])
    assert {("t", ("t", "e")), ("x", ("e", "x"))} <= set(found)
    assert all(source for source, _ in found)


def test_units_that_no_pair_has_may_stay():
    assert ("qu", ("qu",)) in table([NIGHT], ["qu"])


def test_scores_are_probabilities_that_follow_the_counts():
    found = table([NIGHT] * 5 + [(["n", "i", "ght"], ["n", "i", "t"])])
    assert found["te", ("ght",)][0] > found["t", ("ght",)][0]
    assert found["te", ("ght",)][0] + found["t", ("ght",)][0] <= 1
    assert all(0 < score <= 1 for scores in found.values() for score in scores)


def test_a_table_reads_back(tmp_path):
    write_phrase_table(tmp_path / "table.gz", [("\x02|[ _", ("<", "&", " ", "ght"), (0.5, 0.25, 1, 1e-9))])
    [(source, target, scores)] = read_phrase_table(tmp_path / "table.gz")
    assert (source, target) == ("\x02|[ _", ("<", "&", " ", "ght"))
    assert scores == pytest.approx((0.5, 0.25, 1, 1e-9))


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (PhraseRows, "a ||| b ||| 1 1 1 1\n\na ||| c ||| 0,5 1 1 1\n", "line 3 has a score that is no number"),
        (PhraseRows, "a ||| b ||| 1 1\t1 1\n", "line 1 has a score that is no number"),
        (PhraseRows, "a ||| b ||| 1 1 1 1 ||| 0-0\na ||| c\n", "line 2 does not have four scores"),
        (read_arpa, "\\1-grams:\n-1,5\ta\n", "line 2 has a score that is no number"),
        (read_arpa, "\\1-grams:\n-1\ta\t-2\n\\2-grams:\n-1\ta b\n", "line 4 ends in a unit that is no unigram"),
    ],
)
def test_a_bad_line_of_a_model_file_is_named(tmp_path, parse, text, message):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=f"file: {message}; copy or train"):
        parsed(tmp_path / "file", parse)
