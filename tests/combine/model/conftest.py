import pytest

from combine.cli import main


@pytest.fixture(scope="session")
def small_model(tmp_path_factory):
    """Trained just now, so it is of the current format and holds its own tables."""
    folder = tmp_path_factory.mktemp("small")
    (folder / "pairs.tsv").write_text("pls\tplease\ngoin\tgoing\nu\tyou\n", encoding="utf-8")
    main(["train", str(folder / "pairs.tsv"), "--lang", "und", "--out", str(folder / "model")])
    return folder / "model"
