import json
import re
from pathlib import Path

import pytest

from combine.cli import main
from combine.review.decisions import checksum, passages_with_text
from combine.run.routing import Formats

from . import browsers
from .reviewer import Reviewer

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
            Path(name).parent.mkdir(exist_ok=True)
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
def chromium():
    """It does not last longer, since Playwright holds the thread's event loop, which other tests need."""
    with browsers.chromium() as new_profile:
        yield new_profile


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    with browsers.firefox(tmp_path_factory.mktemp("firefox")) as new_profile:
        yield new_profile


@pytest.fixture(params=["chromium", "firefox"])
def new_profile(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def visit(new_profile):
    """Opens a file in a new profile. No page may report an error or ask for anything."""
    profiles, addresses = [], set()

    def open_page(name, **settings):
        profiles.append(new_profile())
        addresses.add(Path(name).resolve().as_uri())
        return Reviewer(profiles[-1], name, **settings)

    yield open_page
    for profile in profiles:
        profile.close()
    assert [report for profile in profiles for report in profile.reports] == []
    assert {address for profile in profiles for address in profile.requests} <= addresses


@pytest.fixture
def review(visit, combine, model):
    """Opens the review page of some files."""

    def open_page(files, options="", **settings):
        assert combine(f"review {' '.join(files)} --model {model} -o page.html {options}", files) == ""
        return visit("page.html", **settings)

    return open_page
