"""The evidence of a whole text, its table, and what a verdict does. No test depends on the numbers of the forests."""

import pickle
import random
from collections import Counter
from operator import add

import pytest

from blockseg.errors import InputError
from blockseg.languages import profile
from combine import Normalizer
from combine.normalizer import pipeline_of, proposed_terms, terms_of, with_terms
from combine.rank.adjust.terms import sums
from combine.rank.adjust.terms.evidence import Evidence, Usage
from combine.rank.adjust.terms.table import Term, read_terms, table_lines

HEADER = "form\tverdict\treplacement\tconfidence\n"
SLIPS = ["photograpgh", "Universtiy", "recieve", "pls", "teh", "`recieve`", "goverment", "to morrow", "zorkle"]
FRAMES = ["We saw the {} there.", "{} is what they want", "A Note On {}", "i think {} will do, wont it", "{}"]


@pytest.fixture(scope="module")
def english():
    return Normalizer.load()


@pytest.fixture
def read(tmp_path):
    def read_table(content):
        (tmp_path / "t.tsv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_terms(tmp_path / "t.tsv", profile("en"), "en")

    return read_table


def random_lines(generator):
    return [generator.choice(FRAMES).format(generator.choice(SLIPS)) for _ in range(60)]


def terms_from(normalizer, parts):
    counts = (one for part in parts for one in pipeline_of(normalizer).read_texts(part).counts)
    return proposed_terms(normalizer, Evidence(counts))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (HEADER, []),
        (f"{HEADER}Zork\tKEEP\n", [("zork", "keep", (), 1)]),
        (f"{HEADER}doe\tchange\tDo | does|do|doe\t0.75\n", [("doe", "change", ("do", "does"), 0.75)]),
        (f"{HEADER}alot\tchange\ta  lot\t80%\n", [("alot", "change", ("a lot",), 0.8)]),
        ("Verdict;Form;Confidence\r\nkeep;zork;0,5\r\n;;\r\n", [("zork", "keep", (), 0.5)]),
        ('"form","verdict","why"\n"zork", "keep","a game, old"\n', [("zork", "keep", (), 1)]),
        (f"Our terms\n\n{HEADER}# games\nzork\tkeep\nzork\tkeep\n", [("zork", "keep", (), 1)]),
        (f"{HEADER}#tag\tcontext\n", [("#tag", "context", (), 1)]),
        (f"{HEADER}cafe\u0301\tkeep".encode("utf-16"), [("café", "keep", (), 1)]),
    ],
)
def test_tables_as_people_save_them(read, content, expected):
    assert [term[:4] for term in read(content)] == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "t.tsv: has no header"),
        ("zork\tkeep\n", "t.tsv: has no header"),
        (f"{HEADER}zork\tstay\n", "line 2: the verdict on 'zork' is 'stay'"),
        (f"{HEADER}\nzork\n", "line 3: the verdict on 'zork' is ''"),
        (f"{HEADER}zork\tchange\tzork\n", "line 2: 'zork' is to change, but has no other word"),
        (f"{HEADER}new york\tkeep\n", "line 2: the form is 'new york'"),
        (f"{HEADER}zork\tkeep\t\t2\n", "line 2: the confidence is '2'"),
        (f"{HEADER}zork\tkeep\t\tnan\n", "line 2: the confidence is 'nan'"),
        (f"{HEADER}zork\tkeep\nZork\tcontext\n", "line 3: 'zork' has another verdict"),
        (f'{HEADER}"zork\tkeep\n', "line 2: .*quotation mark"),
    ],
)
def test_bad_tables(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("delimiter", "\t,")
def test_a_table_reads_back_as_it_was_written_and_holds_no_formula(read, delimiter):
    terms = (
        Term("+1", "change", ("=one", "plus one"), 0.62, 9, 8, 7, 3, 2, 1, '=SUM("a", b); c'),
        Term("'tis", "context", ("it is",), example='"quoted" words'),
    )
    text = "".join(table_lines(terms, delimiter))
    assert read(text) == terms
    assert not any(before + sign in text for before in ("\n", delimiter, '"') for sign in "=+")


@pytest.mark.parametrize("seed", range(3))
def test_sums_are_exact_when_they_go_to_disk(monkeypatch, seed):
    monkeypatch.setattr(sums, "MOST_IN_MEMORY", 5)
    generator, found, expected = random.Random(seed), sums.Sums(add), Counter()
    for _ in range(40):
        values = {key: generator.randint(1, 9) for key in generator.sample("abcdefghijkß\ud800\0", 3)}
        found.update(values)
        expected.update(values)
        assert len(found._recent) <= 5
        assert (found.get("a"), found.get("absent")) == (expected.get("a"), None)
    assert dict(found.items()) == expected


@pytest.mark.parametrize("seed", range(3))
def test_any_split_and_order_of_a_text_gives_the_same_terms(english, monkeypatch, seed):
    generator = random.Random(seed)
    lines = random_lines(generator)
    whole = terms_from(english, [lines])
    assert len(whole) > 3
    generator.shuffle(lines)
    cuts = [0, *sorted(generator.sample(range(len(lines)), 9)), len(lines)]
    monkeypatch.setattr(sums, "MOST_IN_MEMORY", 4)
    assert terms_from(english, (lines[cuts[n] : cuts[n + 1]] for n in range(10))) == whole


def test_what_is_counted(english):
    lines = ["Using Zorkle", "We like Zorkle a lot.", "Zorkle is here, so run `zorkle` or zorkle_main now."]
    evidence = Evidence(pipeline_of(english).read_texts(lines).counts)
    assert evidence.usage("zorkle") == Usage(times=3, capitals=1, in_code=2, in_headings=1)


def test_a_ready_token_with_a_space_is_no_term(english, read):
    reading = pipeline_of(english).read_tokens([["see", "you", "to morow", "pls"]], None, listed=False)
    terms = proposed_terms(english, Evidence(reading.counts))
    assert [term.form for term in read("".join(table_lines(terms)))] == ["pls"]


@pytest.mark.parametrize(
    ("term", "text", "expected"),
    [
        (Term("recieve", "keep"), "We recieve it, pls wait.", "We recieve it, please wait."),
        (Term("recieve", "context", ("get",)), "We recieve it.", "We receive it."),
        (Term("house", "change", ("home",)), "House and house, not `house`.", "Home and home, not `house`."),
        (Term("recieve", "change", ("get", "receive")), "We recieve it.", "We receive it."),
    ],
)
def test_what_a_verdict_does(english, term, text, expected):
    assert with_terms(english, [term]).normalize(text).text == expected


def test_kept_words_and_the_threshold_win_over_a_verdict():
    terms = [Term("house", "change", ("home",), 0.6), Term("cat", "change", ("dog",))]
    normalizer = with_terms(Normalizer.load(keep=["cat"], threshold=0.7), terms)
    assert normalizer.normalize("The cat is in the house.").edits == []


def test_an_adapted_normalizer_pickles_and_leaves_the_first_as_it_was(english, tmp_path):
    lines = random_lines(random.Random(0))
    adapted = english.adapted_to(iter(lines))
    (tmp_path / "t.tsv").write_text("".join(table_lines(terms_of(adapted))))
    assert terms_of(adapted)
    assert not terms_of(english)
    for other in (pickle.loads(pickle.dumps(adapted)), Normalizer.load(terms=tmp_path / "t.tsv")):
        assert other.signature == adapted.signature != english.signature
        assert other.normalize_many(lines) == adapted.normalize_many(lines)
