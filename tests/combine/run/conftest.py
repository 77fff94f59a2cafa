from pathlib import Path
from typing import NamedTuple

import pytest

from combine.cli import main


class Ending(NamedTuple):
    status: int
    output: str
    messages: str


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Makes files, from their names and contents, in a new working folder."""
    monkeypatch.chdir(tmp_path)

    def make(files):
        for name, content in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    return make


@pytest.fixture
def run(write, capsys):
    """Runs a command line in that folder, with the built-in model."""

    def command(line):
        try:
            main(line.split())
        except SystemExit as stop:
            return Ending(stop.code, *capsys.readouterr())
        return Ending(0, *capsys.readouterr())

    return command


@pytest.fixture
def contents():
    """The files below a folder, apart from the receipts."""

    def read(folder):
        files = (path for path in Path(folder).rglob("*") if path.is_file() and ".blocknorm" not in path.parts)
        return {str(path.relative_to(folder)): path.read_bytes().decode("latin-1") for path in files}

    return read
