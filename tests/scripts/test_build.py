"""scripts/models/build.py, in a copy of its folder whose only recipe is a toy."""

import hashlib
import json
import os
import random
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from combine import Normalizer

MODELS = Path(__file__).parents[2] / "scripts" / "models"
STEMS = [first + vowel + last for first in "bdgklmrst" for vowel in "eo" for last in ("li", "ru")]
NOUNS, VERBS = [f"{stem}ban" for stem in STEMS], [f"{stem}dom" for stem in STEMS]
PLANTING = '''from combine.training.planting.recipes import like_the_pairs


def plant(lines, materials):
    """Plants in all of the lines."""
    return like_the_pairs(lines[0:], materials)
'''
EARLY_STAGES = {"word-models", "spell", "rewrite", "network"}
STAGES = EARLY_STAGES | {"word-forms", "confusions", "rankers", "triage", "draft"}


def words(rng):
    phrases = (rng.choice([(["el", "un"], NOUNS), (["ne", "va"], VERBS)]) for _ in range(4))
    return [rng.choice(choices) for phrase in phrases for choices in phrase]


def misspelled(rng):
    return [(word[0] + word[2:] if len(word) > 2 and rng.random() < 0.3 else word, word) for word in words(rng)]


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    write(path, path.read_text(encoding="utf-8").replace(old, new, 1))


def start(root, *arguments, seed="0"):
    command = [sys.executable, "-B", root / "scripts/models/build.py", *arguments, "--out", root / "out"]
    environment = os.environ | {"PYTHONHASHSEED": seed, "TMPDIR": str(root)}
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment)


def run(root, *arguments, **options):
    with start(root, *arguments, **options) as process:
        output = process.stdout.read()
    return process.returncode, output


def build(root, **options):
    status, output = run(root, root / "DATA", "toy", **options)
    assert status == 0, output
    return output


def stages(verb, output):
    return set(re.findall(rf"{verb} ([a-z-]+)-[0-9a-f]{{32}}", output))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    """A project whose build was killed after the network and run again, and the log of that second run."""
    root, rng = tmp_path_factory.mktemp("project"), random.Random(0)
    shutil.copytree(MODELS, root / "scripts/models", ignore=shutil.ignore_patterns("recipes", "__pycache__"))
    write(root / "scripts/models/recipes/__init__.py", "")
    shutil.copy(Path(__file__).with_name("toy_recipe.py"), root / "scripts/models/recipes/toy.py")
    write(root / "scripts/models/planting/toy.py", PLANTING)
    marked = (" ".join(f"{token}=>{word}" for token, word in misspelled(rng)) + "\n" for _ in range(60))
    write(root / "scripts/data/toy/sentences/all.txt", "# Made up.\n" + "".join(marked))
    write(root / "DATA/text.txt", "".join(" ".join(words(rng)) + "\n" for _ in range(2600)))
    posts = ("".join(f"{token}\t{word}\n" for token, word in misspelled(rng)) for _ in range(40))
    write(root / "DATA/posts.norm", "\n".join(posts))

    with start(root, root / "DATA", "toy") as process:
        output = []
        for line in process.stdout:
            output.append(line)
            if "Finished network" in line:
                process.kill()
    assert process.returncode == -signal.SIGKILL, "".join(output)
    assert not (root / "out/toy").exists()
    return root, build(root)


@pytest.fixture
def project(resumed, tmp_path):
    return Path(shutil.copytree(resumed[0], tmp_path / "project"))


def test_a_killed_build_resumes(resumed):
    root, output = resumed
    assert stages("Reusing", output) >= EARLY_STAGES
    assert stages("Reusing", output) | stages("Finished", output) == STAGES
    assert [path.name for path in (root / "out").iterdir()] == ["toy"]


def test_the_model_has_every_part_and_works(resumed, tmp_path, monkeypatch):
    monkeypatch.setenv("BLOCKNORM_CACHE", str(tmp_path))
    model = resumed[0] / "out/toy"
    files = json.loads((model / "manifest.json").read_text())["files"]
    assert {"learned/triage.json.gz", "network/draft-0.bytes.npy", "fuzzy/thresholds.json"} <= files.keys()
    assert not (model / "tables").exists()
    assert Normalizer.load(model).normalize("el bliban ne dorudom").text in (
        "el beliban ne dorudom",
        "el boliban ne dorudom",
    )


def test_the_manifest_has_the_checksums_of_the_data(resumed):
    root, _ = resumed
    expected = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in (root / "DATA").iterdir()}
    assert json.loads((root / "out/toy/manifest.json").read_text())["build"]["data"] == expected


def test_an_unbroken_build_elsewhere_with_another_hash_seed_gives_the_same_bytes(resumed, project):
    shutil.rmtree(project / "build")
    shutil.rmtree(project / "out")
    assert "network" in stages("Finished", build(project, seed="1"))
    assert contents(project / "out") == contents(resumed[0] / "out")


def test_changed_planting_fits_the_forests_again_and_nothing_else(project):
    edit(project / "scripts/models/planting/toy.py", "lines[0:]", "lines[20:]")
    assert run(project, "--check")[0] == 1
    assert stages("Finished", build(project)) == {"rankers", "triage"}
    assert run(project, "--check") == (0, "toy: was built from its recipe\n")


@pytest.mark.parametrize(
    ("file", "old", "new", "status"),
    [
        ("models/recipes/toy.py", "10_000", "20_000", 1),
        ("data/toy/sentences/all.txt", "el=>el", "l=>el", 1),
        ("models/recipes/toy.py", "\nDATA", "\n# A comment.\nDATA", 0),
        ("data/toy/sentences/all.txt", "# Made up", "# Invented", 0),
        ("models/planting/english.py", "JARGON_SHARE =", "UNUSED = 1\nJARGON_SHARE =", 0),
    ],
)
def test_the_check_notices_only_what_shapes_the_model(project, file, old, new, status):
    shutil.rmtree(project / "DATA")
    edit(project / "scripts" / file, old, new)
    assert run(project, "--check", "toy")[0] == status


@pytest.mark.parametrize(("missing", "message"), [("DATA", "no such folder"), ("DATA/posts.norm", "no such file")])
def test_missing_data_is_an_error_and_the_model_stays(resumed, project, missing, message):
    (project / missing).rename(project / "gone")
    status, output = run(project, project / "DATA")
    assert status == 2 and f"{project / missing}: {message}" in output
    assert contents(project / "out") == contents(resumed[0] / "out")


def test_a_recipe_cannot_read_what_it_does_not_name(project):
    edit(project / "scripts/models/recipes/toy.py", 'SOURCES = ["toy"]', "SOURCES = []")
    status, output = run(project, project / "DATA")
    assert status == 2 and "reads toy/sentences; add that to its list SOURCES" in output


def test_every_shipped_folder_has_a_recipe_that_can_be_hashed(tmp_path):
    shipped = sorted(path.name for path in (MODELS.parents[1] / "combine" / "data").iterdir() if path.is_dir())
    for name in shipped:
        write(tmp_path / name / "build.json", '{"build": {"recipe": "an older one"}}')
    command = [sys.executable, MODELS / "build.py", "--check", "--out", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 1, result.stderr
    assert sorted(re.findall(r"(.+): was built before", result.stdout)) == shipped
