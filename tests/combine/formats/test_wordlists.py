import pytest

from blockseg.errors import InputError
from combine.formats.lists.wordlists import read_word_list

COUNTED = {"café": 12, "New York": 3}


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (
            "a.txt",
            "\ufeff# names\nword\r\n\r\n cafe\u0301 \n#tag\n1999\nroute 66",
            dict.fromkeys(["word", "café", "#tag", "1999", "route 66"]),
        ),
        ("a.txt", "café\t10\nNew York\t3\ncafé\t2\n", COUNTED),
        ("a.txt", "café\t12\nNew York\t3\nTotal\t15\n", COUNTED),
        ("a.txt", "café\t12\nNew York\t3\ntotal\t2\n", COUNTED | {"total": 2}),
        ("a.txt", "café 12\nNew York 3\n", COUNTED),
        ("a.txt", "     12 café\n      3 New York\n", COUNTED),
        ("a.txt", "café\t0.5\nok\nrun\tVERB\n", {"café": 0.5, "ok": None, "run": None}),
        ("a.csv", 'My words\nWord;Count\ncafé;12\n;\n"New York"; 3\n', COUNTED),
        ("a.csv", "sep=,\ncount,rank,word\n12,1,café\n3,2,New York\n", COUNTED),
        ("a.txt", "word count\ncafé 12\nNew York 3\n", COUNTED),
        ("a.tsv", '"café"\t"12"\n"New York"\t"3"\n', COUNTED),
        ("a.dic", "café\n", {"café": None}),
        ("a.txt", "", {}),
    ],
)
def test_word_lists(tmp_path, name, content, expected):
    (tmp_path / name).write_bytes(content.encode())
    assert read_word_list(tmp_path / name) == expected


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "a\t1\nb\t1,234\n", "line 2: '1,234' is not a clear count"),
        ("a.txt", "a\t1.200\nb\t30\n", "line 1: '1.200'"),
        ("a.json", '{"keep": ["brb"]}', "an array of strings"),
        ("a.dic", "1\ntry/S\n", "put a.aff beside it"),
    ],
)
def test_bad_word_lists(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        read_word_list(tmp_path / name)


def test_hunspell_affixes_are_expanded(tmp_path):
    rules = ["SET ISO8859-1", "NEEDAFFIX !", "FORBIDDENWORD *", "PFX R Y 1", "PFX R 0 re ."]
    rules += ["SFX S Y 2", "SFX S y ies y", "SFX S 0 s [^y]", "SFX E N 1", "SFX E 0 er/S ."]
    (tmp_path / "a.aff").write_text("\n".join(rules), encoding="latin-1")
    (tmp_path / "a.dic").write_text("4\ntry/RS\ncafé/S\nbak/E!\ncafés/*\n", encoding="latin-1")
    assert set(read_word_list(tmp_path / "a.dic")) == {"try", "tries", "retry", "retries", "café", "baker", "bakers"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "brb, café, New York"),
        ("a.txt", "brb\tcafé\tNew York\n"),
        ("a.txt", "brb | café | New York\n"),
        ("a.md", "- brb\n- café  # a loan\n* New York\n"),
        ("a.txt", "1. brb\n2. café\n3) New York\n"),
        ("a.txt", "brb; café;\nNew York;\n"),
        ("a.csv", "brb,café,New York\n"),
        ("a.csv", "Nr;Term\n1;brb\n2;café\n3;New York\n"),
        ("a.csv", "id,name\n1,brb\n2,café\n3,New York\n"),
        ("a.csv", "1,brb\n2,café\n3,New York\n"),
        ("a.txt", "1,brb\n2,café\n3,New York\n"),
        ("a.tsv", "note\tword\nchat\tbrb\nloan\tcafé\nplace\tNew York\n"),
        ("a.json", '[\n"brb", "café",\n"New York"]'),
    ],
)
def test_ways_to_write_the_same_words(tmp_path, name, content):
    (tmp_path / name).write_bytes(content.encode("windows-1252"))
    assert list(read_word_list(tmp_path / name, lang="en")) == ["brb", "café", "New York"]


@pytest.mark.parametrize("declared", ["UTF-8", "ISO8859-1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_hunspell_files_saved_again_by_an_editor(tmp_path, declared, encoding):
    (tmp_path / "a.aff").write_text(f"SET {declared}\nSFX E Y 1\nSFX E e é e\n", encoding=encoding, newline="\r")
    (tmp_path / "a.dic").write_text("2\nrose/E\nnaïve\n", encoding=encoding)
    assert set(read_word_list(tmp_path / "a.dic", lang="en")) == {"rose", "rosé", "naïve"}


@pytest.mark.parametrize(
    ("content", "is_noted"),
    [
        ("Team names\npls\ntmrw\n", True),
        ("Glossary\n\nSam\nJo\n", True),
        ("keep:\npls\ntmrw\n", True),
        ("Counts\npls\t3\ntmrw\t2\n", True),
        ("# Team names\n\npls\ntmrw\n", False),
        ("Grafana\npls\ntmrw\n", False),
        ("New York\nSam\n\npls\n", False),
    ],
)
def test_a_title_is_not_read_silently(tmp_path, caplog, content, is_noted):
    (tmp_path / "a.txt").write_text(content)
    read_word_list(tmp_path / "a.txt")
    assert ("a.txt, line 1:" in caplog.text) == is_noted


def test_columns_that_are_passed_over_get_a_note(tmp_path, caplog):
    (tmp_path / "a.csv").write_text("pls,tmrw\nu,thx\n")
    assert (list(read_word_list(tmp_path / "a.csv")), "only column 1" in caplog.text) == (["pls", "u"], True)


def test_hunspell_output_conversion_and_licence_lines(tmp_path):
    (tmp_path / "a.aff").write_text("SET UTF-8\nOCONV 1\nOCONV ĳ ij\nSFX S Y 1\nSFX S 0 en .\n")
    (tmp_path / "a.dic").write_text("2\n\tGPL.\n/ Copyright\n# Made by us\n tĳd/S\nhuis\tpo:noun\n")
    assert set(read_word_list(tmp_path / "a.dic")) == {"tijd", "tijden", "huis"}


@pytest.mark.parametrize(("lang", "elided"), [("it", set()), ("und", {"dell'anno"})])
def test_hunspell_elisions_are_left_to_a_profile_that_reads_them(tmp_path, lang, elided):
    (tmp_path / "a.aff").write_text("PFX T Y 2\nPFX T 0 dell' .\nPFX T 0 bi .\n")
    (tmp_path / "a.dic").write_text("1\nanno/T\n")
    assert set(read_word_list(tmp_path / "a.dic", lang=lang)) == {"anno", "bianno", *elided}
