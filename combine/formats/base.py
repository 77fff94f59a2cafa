"""The contract of a format.

A file passes through a reader in five steps. The middle three run in whichever process is free:

    chunks     cuts the file into runs of whole records, which is cheap
    parse      finds the passages of a chunk, which are then normalized
    admits     drops each edit that the file could not hold safely, so that no output reports it
    rewrite    gives a passage back as the file had it, with its edits
    assemble   makes the file's bytes from what `rewrite` gave

A writer takes the place of the last two when the output has another format. `combine/run/job.py` drives the steps.
"""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Protocol

from blockseg.textfile import display_name, read_blocks, read_lines, read_start, split_lines
from combine.formats.names import split_names
from combine.formats.passage import Passage
from combine.result import Edit

SAMPLE_LINES = 1000
"""A file's layout is judged by this many lines."""
_SAMPLE_LENGTH = 1 << 20
"""The most characters of that sample, since a file may be one line."""


@dataclass(frozen=True)
class Source:
    """One input file, and what the user said about it."""

    path: Path
    lang: str | None = None
    """The model's language. It tells the code page, and which parts of a document are foreign."""
    encoding: str | None = None
    column: str | None = None
    field: str | None = None
    """These two and `spans` may hold several names, as `names.join_names` joins them."""
    sheet: str | None = None
    track_changes: bool = False
    comments: bool = False
    is_declared: bool = False
    """The user named the format."""
    output: Path | None = None
    """None for standard output."""
    number: int = 1
    file_count: int = 1
    """This is file `number` of the `file_count` that share the output."""
    add_column: bool = False
    spans: str | None = None
    is_converted: bool = False
    """The output has another format, so the file is not written back."""

    @property
    def columns(self) -> list[str]:
        return split_names(self.column)

    @property
    def fields(self) -> list[str]:
        return split_names(self.field)

    @property
    def span_fields(self) -> list[str]:
        return split_names(self.spans)

    @property
    def is_for_table(self) -> bool:
        """An option was given that only a table or records have."""
        return bool(self.column or self.add_column or self.spans)

    @property
    def name(self) -> str:
        return display_name(self.path)

    def blocks(self) -> Iterator[list[str]]:
        """The lines with their ends, as they arrive."""
        return read_blocks(self.path, self.encoding, lang=self.lang)

    def sample(self) -> list[str]:
        """The first lines, good for their layout but not for their accents. A pipe can be read once, and gives none."""
        start = read_start(self.path, self.encoding or "latin-1", _SAMPLE_LENGTH) if self.path.is_file() else ""
        lines = split_lines(start)
        return lines[: min(SAMPLE_LINES, len(lines) - (len(start) >= _SAMPLE_LENGTH and len(lines) > 1))]


class Chunk(NamedTuple):
    lines: list[str]
    """With their ends."""
    line: int
    """The number of the first."""
    context: Any = None
    """What the reader learned from the rest of the file and needs to parse these."""
    heading: str | None = None
    """Set if the chunk is a header. Files that share an output must agree in it, and it is written once."""
    code: str = ""
    """The text of blocks of code. It never changes, but a word that stands in it is likelier to be a term."""

    def numbered(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.lines, self.line)


class Reader:
    """Reads one file, and writes it back with nothing but the edits changed. A subclass needs `parse` and `rewrite`."""

    options: ClassVar[tuple[str, ...]] = ()
    """Which of the options in `Source`, such as `column` and `track_changes`, it heeds. Others are refused."""
    has_records: ClassVar[bool] = False
    """It takes several columns or fields, and hands each whole record to another format in `Passage.json_object`."""
    is_table: ClassVar[bool] = False
    """Its columns are normalized in place, also on the way into another table."""
    is_document: ClassVar[bool] = False
    """A file is one whole, which cannot share an output with another or be saved as `.txt`."""
    is_one_text: ClassVar[bool] = False
    """Its passages are parts of one text, which adapts to itself. Lines and records are independent of each other."""
    is_binary: ClassVar[bool] = False
    is_plain_text: ClassVar[bool] = False
    """Files of all such formats can share an output, each as it is."""
    ends_with_blank_line: ClassVar[bool] = False
    """A blank line ends each record, so one must part two files that share an output."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.name = source.name
        self.column_names: list[str] = []
        """Of a table, once `chunks` has begun."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the source alone. Whatever else it needs must be in the chunk."""
        return type(self), (self.source,)

    def recognizes(self) -> bool:
        """Asked only if another format has the same extension. It may refuse a file whose layout is in doubt."""
        return True

    def chunks(self) -> Iterator[Chunk]:
        """Unless a format says otherwise, a record is a line. No result may depend on where the chunks end."""
        line = 1
        for block in self.source.blocks():
            yield Chunk(block, line)
            line += len(block)

    def parse(self, chunk: Chunk) -> Iterable[Passage]:
        """Raises `InputError`, with the line and the remedy, for what it cannot read without loss."""
        raise NotImplementedError

    def admits(self, passage: Passage, edit: Edit) -> bool:
        return True

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        """The line and column, both from 1, at which characters of the passage stand in the file. Offsets ascend."""
        return [(passage.line, offset + 1) for offset in offsets]

    def rewrite(self, passage: Passage) -> Any:
        """The passage with all that surrounds it in the file: a string, unless `assemble` expects something else."""
        raise NotImplementedError

    def assemble(self, rewritten: Iterable[list[Any]]) -> Iterator[bytes]:
        """Takes a list for each chunk. Ends the last line if another file follows."""
        last = ""
        for pieces in rewritten:
            text = "".join(pieces)
            last = text or last
            yield encode(text)
        if last and self.source.number < self.source.file_count:
            yield encode(self.gap_after(last))

    def gap_after(self, text: str) -> str:
        """What must follow the end of the rewritten file before another can."""
        line_end = "" if text.endswith(("\n", "\r")) else "\n"
        return line_end + ("\n" if self.ends_with_blank_line and not split_lines(text)[-1].isspace() else "")


class Writer:
    """Writes the passages of a file in another format: `head`, each file's `start`, passages and `end`, then `tail`."""

    tail = ""
    end = ""
    separator = ""
    """Stands between any two passages of the output."""
    is_report: ClassVar[bool] = False
    """`--to` chooses this writer even for input in the same format, which would otherwise be written back."""
    keeps_records: ClassVar[bool] = False
    """It writes all cells of a record, and not only the text."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader

    def head(self, signature: str) -> str:
        return ""

    def start(self) -> str:
        return ""

    def write(self, passage: Passage) -> str:
        raise NotImplementedError

    def write_filler(self, passage: Passage) -> str:
        return ""


class TableWriter(Writer):
    """Writes a table, whose columns are only known when all rows are. `records/rows/conversion.py` drives it."""

    keeps_records = True

    def table(self, columns: list[str], rows: Callable[[], Iterator[dict[str, str]]]) -> Iterator[bytes]:
        """The whole file. Each call of `rows` goes through all rows, which give the JSON text of their cells."""
        raise NotImplementedError


class FormatModule(Protocol):
    @property
    def READER(self) -> type[Reader]: ...

    @property
    def WRITER(self) -> type[Writer] | None:
        """None if the format cannot be made from another."""


def composed_lines(path: Path, encoding: str | None, lang: str | None) -> list[str]:
    """A file of pairs or words, in which a decomposed accent counts as a composed one."""
    return [unicodedata.normalize("NFC", line) for line in read_lines(path, encoding, lang=lang)]


def encode(text: str) -> bytes:
    # A lone surrogate can only come from a JSON escape, and this writes the same escape back.
    return text.encode(errors="backslashreplace")
