"""A model that is not as it was saved must be refused in one line, or give the output that it always gave."""

import json
import os
import shutil
from pathlib import Path

import pytest

from combine import InputError, Normalizer
from combine.cli import main

FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.fixture
def copy(small_model, tmp_path):
    return shutil.copytree(small_model, tmp_path / "copy")


def overwrite_half(path):
    content = path.read_bytes()
    half = len(content) // 2
    path.write_bytes(content[:half] + bytes(byte ^ 0xFF for byte in content[half:]))
    return content


def test_every_file_is_checked_by_content(copy):
    files = [path for path in copy.rglob("*") if path.is_file() and path.name != "manifest.json"]
    assert sum("tables" in path.parts for path in files) > 30
    for path in files:
        content = overwrite_half(path)
        with pytest.raises(InputError, match=f"{path.name}: is damaged"):
            Normalizer.load(copy)
        path.write_bytes(content)
    assert Normalizer.load(copy).normalize("pls").text == "please"


def test_format_1_has_its_sources_checked_and_its_tables_derived_again(tmp_path):
    copy = shutil.copytree(FORMAT_1, tmp_path / FORMAT_1.name)
    for path in copy.glob("tables/*/*"):
        overwrite_half(path)
    text = "We are comin to the universty"
    assert Normalizer.load(copy).normalize(text) == Normalizer.load(FORMAT_1).normalize(text)
    overwrite_half(copy / "mt/lm.arpa")
    with pytest.raises(InputError, match="is damaged"):
        Normalizer.load(copy)


def test_format_1_still_opens_without_a_cache(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setenv("BLOCKNORM_CACHE", str(tmp_path / "file" / "cache"))
    assert Normalizer.load(FORMAT_1).normalize("pls").text == "please"
    assert "set BLOCKNORM_CACHE" in caplog.text


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: os.truncate(folder / "manifest.json", 50), "damaged"),
        (lambda folder: (folder / "manifest.json").write_text("[" * 100_000), "damaged"),
        (lambda folder: os.truncate(folder / "tables/crf/keys.npy", 100), "keys.npy: is truncated"),
        (lambda folder: (folder / "mt/phrase-table.gz").unlink(), "phrase-table.gz: is missing"),
    ],
)
def test_a_file_that_is_cut_or_missing_is_named(copy, damage, message):
    damage(copy)
    with pytest.raises(InputError, match=message):
        Normalizer.load(copy)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"blocknorm_format": 999}, "upgrade blocknorm"),
        ({"blocknorm_format": 0}, "damaged"),
        ({"blocknorm_format": "2"}, "damaged"),
        ({"default_systems": []}, "'default_systems'"),
        ({"default_systems": "mt"}, "'default_systems'"),
        ({"default_systems": ["nmt"]}, "'default_systems'"),
        ({"systems": ["mt", "crf", "spell", "magic"]}, "system 'magic'"),
        ({"lang": None}, "'lang'"),
        ({"files": {}}, "'files'"),
        ({"hashes": {}}, "'hashes'"),
        ({"checksum": "../x"}, "'checksum'"),
        ({"trained_on": [{}]}, "'trained_on'"),
        ({"policy": {"depth": 0}}, "'depth'"),
        ({"policy": {"merges": "no"}}, "'merges'"),
        ({"policy": {"settled_words": "all"}}, "'settled_words'"),
        ({"policy": {"case_rules": {"kept": ["shout", 1]}}}, "'case_rules'"),
        ({"policy": None}, "damaged"),
    ],
)
def test_a_manifest_that_makes_no_sense_costs_no_file(copy, tmp_path, capsys, change, message):
    manifest, text = copy / "manifest.json", tmp_path / "text.txt"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    text.write_text("pls come\n")
    with pytest.raises(SystemExit) as stop:
        main([str(text), "-o", str(text), "--model", str(copy)])
    [line] = capsys.readouterr().err.splitlines()
    assert (stop.value.code, message in line, text.read_text()) == (2, True, "pls come\n")
