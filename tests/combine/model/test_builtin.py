import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from combine import Normalizer
from combine.model import integrity, opened
from combine.model.cache import cached_tables
from combine.model.manifest import read_manifest, write_manifest
from combine.model.opened import builtin_folder

SAVED = Path(__file__).parent / "format-1"


def test_two_first_uses_at_once_build_the_tables_once_and_damage_is_mended(tmp_path):
    model = shutil.copytree(SAVED, tmp_path / "model", ignore=shutil.ignore_patterns("tables"))
    write_manifest(model, read_manifest(SAVED))

    def start():
        command, pipe = [sys.executable, "-m", "combine", "--model", str(model)], subprocess.PIPE
        environment = {**os.environ, "BLOCKNORM_CACHE": str(tmp_path / "cache")}
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True, env=environment)

    results = [process.communicate("pls\n") for process in [start(), start()]]
    assert [output for output, _ in results] == ["please\n"] * 2
    assert sum("First use" in messages for _, messages in results) == 1
    [table] = (tmp_path / "cache").glob("*/lexicon/words.trie.npy")
    whole = table.read_bytes()
    for damaged in (whole[:10], whole[:500].ljust(len(whole), b"\xff")):
        assert start().communicate("pls\n") == ("please\n", "")  # which leaves a stamp that the tables are whole
        before = table.stat()
        table.write_bytes(damaged)
        os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
        output, messages = start().communicate("pls\n")
        assert (output, "Damaged cache" in messages, table.read_bytes()) == ("please\n", True, whole)


def test_tables_found_whole_are_read_again_only_after_a_write_or_a_restart(tmp_path, monkeypatch):
    monkeypatch.setenv("BLOCKNORM_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(integrity, "_BOOT_ID", boot := tmp_path / "boot")
    boot.write_text("first")
    manifest, content_hash = read_manifest(SAVED), integrity.content_hash

    def files_read():
        read = []
        monkeypatch.setattr(integrity, "content_hash", lambda path: read.append(path) or content_hash(path))
        cached_tables(SAVED, manifest, [])
        return read

    files_read()
    table, *_ = files_read()
    assert files_read() == []
    table.write_bytes(table.read_bytes())
    assert (table in files_read(), files_read()) == (True, [])
    boot.write_text("second")
    assert (table in files_read(), files_read()) == (True, [])


@pytest.mark.parametrize(("name", "is_own"), [("nl", True), ("en", False)])
def test_a_users_folder_keeps_a_name_that_became_built_in_later(tmp_path, monkeypatch, name, is_own):
    for folder in (tmp_path / name, tmp_path / "built-in" / name):
        folder.mkdir(parents=True)
        (folder / "manifest.json").touch()
    monkeypatch.setattr(opened, "_BUILTIN_FOLDER", tmp_path / "built-in")
    monkeypatch.chdir(tmp_path)
    assert (opened.find_model(name) == tmp_path / name) == is_own


@pytest.mark.parametrize(("name", "megabytes"), [("en", 20), ("en-historical", 20), ("de", 7), ("es", 7), ("nl", 7)])
def test_a_built_in_model_is_whole_and_stays_small(name, megabytes):
    assert 0 < sum(read_manifest(builtin_folder(name)).files.values()) < megabytes * 1_000_000


def test_the_dutch_model_runs_its_papers_method():
    normalizer = Normalizer.load("nl", systems=["rewrite"], rank="fuzzy")
    assert normalizer.normalize("ik wil nie naar huis").text == "ik wil niet naar huis"
