"""What a recipe may read: the model-labelled sources in scripts/data and the public data, as far as it names them."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from blockseg.errors import InputError
from blockseg.textfile import read_lines
from combine.formats.lists.pairs import read_corpus
from combine.text.corpus import Corpus, Labelled
from combine.training.fingerprint import files_in

SOURCES = Path(__file__).parents[1] / "data"
CSPELL = Path(__file__).resolve().parents[2] / "build" / "lists" / "node_modules" / "@cspell"
SCOWL = Path("/usr/share/dict/scowl")


class Inputs:
    """Refuses any file that the recipe does not name, since a change to it would go unnoticed."""

    def __init__(self, sources: Sequence[str], data_files: Sequence[str], data: Path, scowl: Path) -> None:
        self._sources, self._data_files, self._data, self._scowl = sources, data_files, data, scowl
        self.checksums: dict[str, str] = {}
        """The SHA-256 of each file from outside the repository, or the version of a package that is imported."""
        for name in data_files:
            if not (data / name).is_file():
                raise InputError(f"{data / name}: no such file; docs/data.md says what DATA must hold")
            self.checksums[name] = _checksum(data / name)

    def data(self, name: str) -> Path:
        """A file of the public data."""
        if name not in self._data_files:
            raise InputError(f"the recipe reads {name}; add that to its list DATA")
        return self._data / name

    def source(self, name: str) -> Path:
        """A file or a folder in scripts/data."""
        if not any(Path(name).is_relative_to(source) for source in self._sources):
            raise InputError(f"the recipe reads {name}; add that to its list SOURCES")
        return SOURCES / name

    def installed(self, name: str, path: Path) -> Path:
        """A file or a folder of another package, whose checksum is recorded as `name`."""
        self.checksums[name] = _checksum(path)
        return path

    def scowl(self) -> Path:
        """The folder of SCOWL's word lists."""
        if not self._scowl.is_dir():
            raise InputError(f"{self._scowl}: no such folder; install Debian's scowl package or give --scowl")
        return self.installed("scowl", self._scowl)

    def cspell(self, name: str) -> Path:
        """The folder of one of CSpell's dictionaries, such as `software-terms`."""
        folder = CSPELL / f"dict-{name}" / "dict"
        if not folder.is_dir():
            raise InputError(f"{folder}: no such folder; scripts/models/README.md says how to install the word lists")
        return self.installed(f"cspell/{name}", folder)

    def words(self, name: str) -> list[str]:
        """Those of a list in scripts/data."""
        return " ".join(source_lines(self.source(name))).split()

    def informal_words(self, lang: str) -> list[str]:
        return [word.lower() for word in self.words(f"{lang}/informal-words.txt")]

    def listed_pairs(self, lang: str) -> list[Labelled]:
        return [token for path in files_in(self.source(f"{lang}/pairs")).values() for token in read_corpus(path).tokens]

    def sentences(self, lang: str) -> dict[str, Corpus]:
        """The labelled sentences of each file, by its name without the ending."""
        files = files_in(self.source(f"{lang}/sentences"))
        return {path.stem: self.marked_sentences(f"{lang}/sentences/{name}") for name, path in files.items()}

    def marked_sentences(self, name: str) -> Corpus:
        """A file with one sentence a line, where `token=>standard` marks a change and `_` a space."""
        sentences = [list(map(_labelled, line.split())) for line in source_lines(self.source(name))]
        return Corpus(f"model-labelled {Path(name).name}", sentences, has_breaks=True)


def _checksum(path: Path) -> str:
    """Of a folder, that of its files one after another."""
    digest = hashlib.sha256()
    for file in files_in(path).values():
        digest.update(file.read_bytes())
    return digest.hexdigest()


def source_lines(path: Path) -> list[str]:
    """Without comments. A hashtag has no space after its sign."""
    return [line for line in read_lines(path) if not re.match(r"#\s", line)]


def _labelled(item: str) -> Labelled:
    token, arrow, standard = item.partition("=>")
    # Capitals are carried over from the input, never corrected.
    return Labelled(token, (standard.replace("_", " ") if arrow and standard.lower() != token.lower() else token,))
