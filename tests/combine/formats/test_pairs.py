import pytest

from blockseg.errors import InputError
from combine.formats.lists.pairs import read_corpus
from combine.formats.records.conllu import read_annotated


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        (tmp_path / name).write_text(content, encoding="utf-8", newline="")
        return tmp_path / name

    return write_file


def rows(corpus):
    return [[(token, *answers) for token, answers in sentence] for sentence in corpus.sentences]


@pytest.mark.parametrize(
    ("name", "content", "columns"),
    [
        ("a.tsv", "u\tyou\ncafe\tcafé", None),
        ("a.tsv", "\ufeff\n u \t you\t\r\n\t\r\ncafe\tcafe\u0301\r\n\r\n", None),
        ("a.tsv", '"u"\t"you"\n"cafe"\t"café"\n', None),
        ("a.tsv", "My pairs\n\nRaw token\tStandard_form\nu\tyou\ncafe\tcafé\n", None),
        ("a.csv", 'u, "you"\ncafe,café\n', None),
        ("a.txt", "u;you\ncafe;café\n", None),
        ("a.csv", "Pairs;;;\nid;correction;misspelling;note\n1;you;u;a, b\n;;;\n2;café;cafe;\n", None),
        ("a.csv", "Nr,Richtig,Falsch\n1,you,u\n2,café,cafe\n", ("falsch", "richtig")),
        ("a.csv", "1,you,u\n2,café,cafe\n", ("3", "2")),
        ("a.tsv", "# Exported today\nu\tyou\ncafe\tcafé\n", None),
        ("a.csv", "sep=;\nu;you\ncafe;café\n", None),
        ("a.csv", "Words,,Use\nraw,norm,count\nu,you,2\ncafe,café,3\nTotal,,5\n", None),
        ("a.tab", "u\tyou\ncafe café\n", None),
        ("a.json", '[{"tid": "1", "input": ["u", "cafe"],\n"output": ["you", "cafe\\u0301"]}]', None),
        ("a", '{"raw": ["u", "cafe"], "norm": ["you", "café"]}\n', ("raw", "norm")),
    ],
)
def test_ways_to_save_the_same_pairs(write, name, content, columns):
    corpus = read_corpus(write(name, content), columns=columns)
    assert rows(corpus) == [[("u", "you"), ("cafe", "café")]]
    assert not corpus.has_breaks


@pytest.mark.parametrize(
    "first", [("word", "word"), ("orig", "original"), ("norm", "normal"), ("#a", "#a"), ('"', '"'), ("a b", "ab", "c")]
)
def test_a_pair_is_never_taken_for_a_header(write, first):
    corpus = read_corpus(write("a.norm", "\t".join(first) + "\nwrong\tright\n\nto\ttoday\nday\t\n"))
    assert rows(corpus) == [[first, ("wrong", "right")], [("to", "today"), ("day", "")]]
    assert corpus.has_breaks


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tsv", "\n\n", "no pairs"),
        ("a.tsv", "raw\tnorm\n", "no pairs"),
        ("a.tsv", "u\tyou\nr are\n", "line 2: 'r are' has no second column"),
        ("a.tsv", "u\tyou\n\tare\n", "line 2: the first column is empty"),
        ("a.csv", "Title,\nu,you\n", "line 1: no standard form"),
        ("a.csv", 'u,you\nr,"are\nc,see\n', "line 2: a quoted cell"),
        ("a.csv", "nr,a,b\n1,u,you\n2,r,are\n", "--columns"),
        ("a.json", '[{"input": ["u"],\n', "not JSON"),
        ("a.json", '[{"input": ["u"], "output": []}]', "record 1"),
    ],
)
def test_bad_pairs(write, name, content, message):
    with pytest.raises(InputError, match=message):
        read_corpus(write(name, content))


@pytest.mark.parametrize(
    ("written", "standard", "expected"),
    [
        (
            "u\nto\nday\n\nim\n",
            "you\ntoday\n\n\ni am\n\n",
            [[("u", "you"), ("to", "today"), ("day", "")], [("im", "i am")]],
        ),
        (
            "im gonna go to morrow",
            "I'm going to go tomorrow",
            [[("im", "I'm"), ("gonna", "going to"), ("go", "go"), ("to", "tomorrow"), ("morrow", "")]],
        ),
        (
            "c u\nsaw um dog",
            "see you\nI saw dog",
            [[("c", "see"), ("u", "you")], [("saw", "saw"), ("um", "um"), ("dog", "dog")]],
        ),
    ],
)
def test_parallel_files(write, written, standard, expected):
    assert rows(read_corpus(write("a", written), standard=write("b", standard))) == expected


def test_parallel_files_must_correspond(write):
    with pytest.raises(InputError, match=r"has 2 lines and .* has 1"):
        read_corpus(write("a", "u\nr\n"), standard=write("b", "you\n"))


def test_annotated_text_has_surface_tokens(write):
    words = ["1-2\tdel\t_\t_", "1\tde\tde\tADP", "2\tel\tel\tDET", "3\tri\u0301o\trío\tNOUN"]
    path = write("a.conllu", "# text\n" + "".join(word + "\t_" * 6 + "\n" for word in words) + "\n\n")
    assert list(read_annotated(path)) == [[("del", "de", "ADP"), ("río", "río", "NOUN")]]


def test_public_files_load_row_for_row(public_files):
    for path in public_files:
        expected = [tuple(line.split("\t")) for line in path.read_text(encoding="utf-8").split("\n") if line]
        assert [row for sentence in rows(read_corpus(path)) for row in sentence] == expected


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", "u,you,40\nr,are,0.5\n", [("u", "you"), ("r", "are")]),
        ("a.tsv", "u\tyou\t1,200\tyour\nr\tare\t3\n", [("u", "you", "your"), ("r", "are")]),
        ("a.csv", "u,you,4\nr,are,n/a\nc,see,2\n", [("u", "you"), ("r", "are"), ("c", "see")]),
        ("a.csv", "raw;count;norm\nr;3;are\nr;1;our\n", [("r", "are")] * 3 + [("r", "our")]),
        ("a.tsv", "r\tare\t9000\nr\tour\t2\n", [("r", "are")] * 10 + [("r", "our")]),
        ("a.tsv", "xii\ttwelve\t12\nu\tyou\nv\t5\n", [("xii", "twelve", "12"), ("u", "you"), ("v", "5")]),
    ],
)
def test_a_column_of_numbers_is_a_count(write, name, content, expected):
    assert rows(read_corpus(write(name, content))) == [expected]


def test_pairs_in_a_code_page(tmp_path):
    (tmp_path / "a.tsv").write_bytes("fur\tfür\n".encode("windows-1252"))
    assert rows(read_corpus(tmp_path / "a.tsv", lang="de")) == [[("fur", "für")]]
