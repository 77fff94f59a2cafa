import json
import re
import shutil
from pathlib import Path

import pytest

from combine.cli import main
from combine.review.decisions import checksum, passages_with_text
from combine.run.routing import Formats

WORDS = """a all and bee be come deer do doe for heart hart hard her him home in is it love me my not of old one our
pompey see self so son sun the their there thy thyself to today day tomorrow morrow up us we with you"""
PAIRS = """loue love, vp up, vs us, selfe self, hom home, pompie pompey, olde old, sonne son, sonne sun, hart heart,
iohn John, to day today"""


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """A model of a few words, which makes the edits in `PAIRS`."""
    folder = tmp_path_factory.mktemp("review")
    counts = {"do": 5000, "be": 5000, "doe": 2, "bee": 2}
    (folder / "words.txt").write_text("".join(f"{word}\t{counts.get(word, 500)}\n" for word in WORDS.split()))
    (folder / "pairs.tsv").write_text(
        "".join("\t".join(pair.strip().rsplit(" ", 1)) + "\n" for pair in PAIRS.split(","))
    )
    options = ["--lang", "und", "--lexicon", str(folder / "words.txt"), "--systems", "spell", "--no-ranker"]
    main(["train", str(folder / "pairs.tsv"), *options, "--out", str(folder / "base")])
    return str(folder / "base")


@pytest.fixture
def combine(capsys, tmp_path, monkeypatch):
    """Writes the files, runs the command line in their folder, and returns its output or `STATUS message`.

    What a successful run said on standard error is in `combine.notes`.
    """
    monkeypatch.chdir(tmp_path)

    def run(arguments, files=None):
        for name, content in (files or {}).items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        capsys.readouterr()
        try:
            main(arguments.split())
        except SystemExit as stop:
            output, errors = capsys.readouterr()
            return f"{stop.code} {errors or output}"
        output, run.notes = capsys.readouterr()
        return output

    return run


@pytest.fixture
def decide(tmp_path):
    """Writes files, and decisions on them in `d.json`.

    A decision is `verdict old>new` for every occurrence, or `verdict old>new 2` for the second alone.
    """

    def write(files, *decisions, name="d.json", **options):
        saved = []
        for file_name, content in files.items():
            path = tmp_path / file_name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            reader = Formats(lang="und", **options).reader(path)
            passages = passages_with_text(passage for chunk in reader.chunks() for passage in reader.parse(chunk))
            edits = [edit for decision in decisions for edit in edits_for(decision, passages)]
            texts = [passage.text for passage in passages]
            saved.append({"name": file_name, "sha256": checksum(path), "edits": edits, "passages": texts})
        head = {"blocknorm_decisions": 1, "model": "model:base@0", "lang": "und", "options": options}
        (tmp_path / name).write_text(json.dumps({**head, "files": saved}, indent=1))
        return tmp_path / name

    return write


def edits_for(decision, passages):
    verdict, old, new, only = re.fullmatch(r"(\w+) (.+?)>(.+?)(?: (\d))?", decision).groups()
    edits = [
        {"line": passage.line, "old": old, "new": new, "verdict": verdict, "passage": number, "column": start + 1}
        for number, passage in enumerate(passages, 1)
        for start in (found.start() for found in re.finditer(rf"(?<!\w){re.escape(old)}(?!\w)", passage.text))
    ]
    return [edits[int(only) - 1]] if only else edits


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs a browser; install Chromium or Chrome, and put it on PATH")
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright; pip install '.[test]'")
    with playwright.sync_playwright() as driver:
        launched = driver.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        yield launched
        launched.close()
