import pytest

from blockseg.errors import InputError
from combine.formats.lists.replacements import read_replacements


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.tsv", "c u\tsee you\r\n\r\n# drinks\r\ncafe\tcafé"),
        ("a.csv", "House style\nFrom;To;Why\nc u;see you;chat\ncafe;café;\n"),
        ("a.csv", 'find,replace with\n"c u", see you\ncafe,café\n'),
        ("a.txt", "c u -> see you\ncafe=>café\n"),
        ("a.json", '{"c u": "see you",\n"cafe": "caf\\u00e9"}'),
        ("a.csv", "c u,sea ewe,1\nc u,see you,9\ncafe,café,2\n"),
    ],
)
def test_ways_to_write_the_same_pairs(tmp_path, name, content):
    (tmp_path / name).write_bytes(content.encode("windows-1252"))
    assert read_replacements(tmp_path / name, lang="en") == {"c u": "see you", "cafe": "café"}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tsv", "u\tyou\nr are\n", "line 2: 'r are' has no second column"),
        ("a.tsv", "u\tyou\num\t\n", "line 2: 'um' has no replacement"),
        ("a.csv", "u,you\n,are\n", "line 2: nothing is named"),
        ("a.json", '{"u": "you",\n"r": 1}', "line 2: not a pair"),
        ("a.json", '["u"]', "line 1: not a pair"),
    ],
)
def test_bad_files(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        read_replacements(tmp_path / name)


def test_rival_replacements_get_a_note(tmp_path, caplog):
    (tmp_path / "a.tsv").write_text("ur\tyour\nur\tyou're\n")
    assert read_replacements(tmp_path / "a.tsv") == {"ur": "your"}
    assert "'ur' has several replacements; 'your' is taken" in caplog.text


@pytest.mark.parametrize(
    ("first", "is_noted"),
    [("Slang list, 2024", True), ("Quelle,Ziel", True), ("Fehler,Korrektur", True), ("Im,I'm", False)],
)
def test_a_title_is_not_read_silently(tmp_path, caplog, first, is_noted):
    (tmp_path / "a.csv").write_text(f"{first}\nu,you\nr,are\n")
    read_replacements(tmp_path / "a.csv")
    assert ("a.csv, line 1:" in caplog.text) == is_noted
