from pathlib import Path

import pytest

from blockseg.errors import InputError
from spell import historical
from spell.historical.similarity import letter_pair_similarity

MATERIAL = Path(__file__).parents[2] / "scripts" / "data" / "en-historical"


@pytest.fixture(scope="module")
def system(english, trained):
    """It has no spelling map, so no answer is merely remembered."""
    files = {"names": "names.txt", "word_classes": "word-classes.txt", "standard_spellings": "archaic-words.txt"}
    return trained(historical, english, **{key: str(MATERIAL / name) for key, name in files.items()})


@pytest.mark.parametrize(
    ("token", "word"),
    [
        ("strykynge", "striking"),
        ("vniuersitie", "university"),
        ("vvhich", "which"),
        ("me~", "men"),
        ("ſonne", "son"),
        ("frō", "from"),
        ("cōmaunde", "command"),
        ("aduaunceth", "advanceth"),
        ("w•rld", "world"),
        ("h●au◊n", "heaven"),
        ("k••g••m", "kingdom"),
        ("vn•er", "under"),
        ("parlyament", "parliament"),
        ("bee", "bee"),
        ("tide", "tide"),
        ("hath", "hath"),
    ],
)
def test_first_choice_is_sure(token, word, system):
    ((found,),) = system.propose([token], 1)
    assert (found.word, found.review) == (word, False)


@pytest.mark.parametrize(("token", "word"), [("xqzvnk", "xqzunk"), ("••••", "••••")])
def test_unconfirmed_spelling_is_marked_for_review(token, word, system):
    ((found,),) = system.propose([token], 1)
    assert (found.word, found.review) == (word, True)


@pytest.mark.parametrize(
    ("written", "tag", "word"),
    [
        ("doe", "NOUN", "doe"),
        ("doe", "VERB", "do"),
        ("Doe", "AUX", "do"),
        ("doe", None, None),
        ("Vlysses", None, "ulysses"),
        ("Syracvse", "PROPN", "syracuse"),
        ("Iohn", None, "john"),
        *((name, None, "cappadocia") for name in ("CPADOCIA", "OHPPADOCIA", "Coppadocia", "CAPRADOCIA")),
        pytest.param("Coonstauntinoople", None, "constantinople", id="by consonants"),
        ("coppadocia", None, None),
        ("w•rld", None, "world"),
        ("Kingd•me", None, "kingdom"),
        pytest.param("•ight", None, "•ight", id="several words fit"),
        pytest.param("xq•zk", None, "xq•zk", id="none fits"),
        pytest.param("window•", None, "window•", id="whole without the gap"),
        *((name, None, None) for name in ("Cappadocia", "Cappadocians", "London", "Table", "Souldiers", "Vniuersitie")),
        *((name, None, None) for name in ("Jayden", "Kowalski", "Peggie", "Christianne", "McGregory", "Dinocrates")),
    ],
)
def test_settle(written, tag, word, system):
    found = system.settle(written, starts_sentence=False, word_class=tag)
    assert (found and found.word) == word


@pytest.mark.parametrize(("token", "published"), [("cpadocia", 0.75), ("cappadocia", 1), ("ohppadocia", 7 / 9)])
def test_letter_pairs_give_the_published_scores(token, published):
    assert letter_pair_similarity(token, "cappadocia") == pytest.approx(published)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_own_files_are_copied_into_the_model(encoding, tmp_path, english, trained, best):
    files = {
        "rules": "# mine\r\n^zz\tth\t0.5 # why\r\n",
        "map": '"Thrupp"\tvillage\tnote\r\na he\r\n',
        "more": "Quoz\r\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode(encoding))
    rules, spelling_map, more = (str(tmp_path / name) for name in files)
    settings = {"rules": rules, "spelling_maps": (spelling_map,), "standard_spellings": more}
    system = trained(historical, english, [("wee", "we"), ("ykk", "also", 3), ("ykk", "each")], **settings)
    expected = {"zzink": "think", "zzrupp": "village", "a": "a", "quozz": "quoz", "wee": "we", "ykk": "also"}
    assert {token: best(system, token) for token in expected} == expected


@pytest.mark.parametrize(
    ("setting", "text", "message"),
    [
        ("rules", "a b 1\nie$ y", "line 2: .* not a rule"),
        ("rules", "a b -1", "line 1: .* not a rule"),
        ("rules", "(a b 1", "line 1: missing"),
        ("rules", r"a \2 1", "line 1: invalid group"),
        ("spelling_maps", "haue\thave\n\nloue", "line 3: .* not two spellings"),
        ("word_classes", "doe\tdo", "line 1: .* before any word class"),
        ("word_classes", "verbs:", "line 1: .* no word class"),
    ],
)
def test_faulty_line_is_named(setting, text, message, tmp_path, english, trained):
    path = tmp_path / "mine.txt"
    path.write_text(text)
    with pytest.raises(InputError, match=f"mine.txt, {message}"):
        trained(historical, english, **{setting: (str(path),) if setting == "spelling_maps" else str(path)})


def test_empty_file_is_refused(tmp_path, english, trained):
    (tmp_path / "names.txt").touch()
    with pytest.raises(InputError, match="the file is empty"):
        trained(historical, english, names=str(tmp_path / "names.txt"))


def test_morphadorner_files_load_as_they_are(shared_data, english, trained, best):
    folder = shared_data / "morphadorner"
    system = trained(
        historical,
        english,
        spelling_maps=(str(folder / "ncfmergedspellingpairs.tab"),),
        word_classes=str(folder / "spellingsbywordclass.txt"),
        names=str(folder / "names.txt"),
        standard_spellings=str(folder / "standardspellings.txt"),
    )
    assert [best(system, token) for token in ("&c.", "abaht", "'orspital")] == ["etc.", "about", "hospital"]
    assert [
        system.settle("blew", starts_sentence=False, word_class="ADJ").word,
        system.settle("tat", starts_sentence=False, word_class="DET").word,
    ] == ["blue", "that"]


def test_accuracy_on_early_modern_english(system, accuracy):
    assert accuracy(system, "historical/en.dev.tsv", 1) >= 82
