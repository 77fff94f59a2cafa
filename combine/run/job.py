"""Files in, normalized files out: picks the formats and drives the chunks through a normalizer."""

from __future__ import annotations

import codecs
import gzip
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import display_name, has_byte_order_mark, read_blocks
from combine.formats.conllu import ConlluReader, ConlluWriter
from combine.formats.jsonl import JsonlReader, JsonlWriter
from combine.formats.markup import HtmlWriter, XmlWriter
from combine.formats.names import extension
from combine.formats.norm import NormReader, NormWriter
from combine.formats.passage import Chunk, Reader, Writer
from combine.formats.table import TableReader, TableWriter
from combine.formats.text import TextReader, TextWriter
from combine.run.parallel import ordered_map

if TYPE_CHECKING:
    from combine.normalizer import Normalizer

READERS: dict[str, type[Reader]] = {
    "text": TextReader,
    "norm": NormReader,
    "jsonl": JsonlReader,
    "csv": TableReader,
    "conllu": ConlluReader,
}
WRITERS: dict[str, type[Writer]] = {
    "text": TextWriter,
    "norm": NormWriter,
    "jsonl": JsonlWriter,
    "csv": TableWriter,
    "conllu": ConlluWriter,
    "xml": XmlWriter,
    "html": HtmlWriter,
}
# `.txt` is missing on purpose: people give it to files of every format.
_EXTENSIONS = {f".{name}": name for name in WRITERS} | {
    ".tsv": "norm",
    ".json": "jsonl",
    ".ndjson": "jsonl",
    ".htm": "html",
}


@dataclass(frozen=True)
class Formats:
    """What the user said about the files. What is left open follows from their names."""

    source: str | None = None
    target: str | None = None
    column: str | None = None
    field: str | None = None
    encoding: str | None = None

    def of_input(self, path: Path) -> str:
        implied = "csv" if self.column else "jsonl" if self.field else None
        named = None if self.column and extension(path) == ".tsv" else _EXTENSIONS.get(extension(path))
        name = self.source or named or implied or "text"
        if name not in READERS:
            raise InputError(f"{path}: {name} is written but not read; export the text, or give --from text")
        for option, value, needs in (("--column", self.column, "csv"), ("--field", self.field, "jsonl")):
            if value and name != needs:
                raise InputError(f"{display_name(path)} is read as {name}, which has no {option}; give --from {needs}")
        return name

    def of_output(self, inputs: Sequence[Path], output: Path | None = None) -> str:
        sources = sorted({self.of_input(path) for path in inputs})
        if self.target:
            return self.target
        suffix = extension(output) if output else ""
        if suffix == ".tsv" and sources == ["csv"]:
            return "csv"
        if suffix in _EXTENSIONS and suffix not in map(extension, inputs):
            return _EXTENSIONS[suffix]
        if len(sources) > 1:
            raise InputError(f"the files differ in format ({', '.join(sources)}); choose the output's with --to")
        return sources[0]


class _Task(NamedTuple):
    reader: Reader
    chunk: Chunk
    writer: Writer | None
    """None if the reader writes its own format back."""


@dataclass(frozen=True)
class Job:
    normalizer: Normalizer
    formats: Formats
    processes: int = 1

    def save(self, inputs: Sequence[Path], output: Path) -> None:
        """Write to a file, which keeps its old content until the new is complete."""
        from combine.run.atomic import replace_file

        target = self.formats.of_output(inputs, output)
        with ExitStack() as stack:
            file: BinaryIO | gzip.GzipFile = stack.enter_context(replace_file(output))
            if output.suffix.lower() == ".gz":
                file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
            # Without the mark that it wrote, Excel would misread every accent in the file.
            if target == "csv" == self.formats.of_input(inputs[0]) and has_byte_order_mark(inputs[0]):
                file.write(codecs.BOM_UTF8)
            self.write(inputs, target, file)

    def write(self, inputs: Sequence[Path], target: str, file: BinaryIO | gzip.GzipFile) -> None:
        tasks = self._tasks(inputs, target)
        with closing(ordered_map(partial(_render, self.normalizer), tasks, self.processes)) as results:
            for result in results:
                file.write(result)
                if not isinstance(file, gzip.GzipFile):
                    file.flush()

    def _tasks(self, inputs: Sequence[Path], target: str) -> Iterator[_Task | str]:
        sources = [self.formats.of_input(path) for path in inputs]
        # Rows of a table fit only under their own header, so tables are rewritten only among themselves.
        is_mixed_table = target == "csv" and set(sources) != {"csv"}
        writer = WRITERS[target]()
        if is_mixed_table or target not in sources:
            yield writer.head(self.normalizer.signature)
        header, gap = None, ""
        for path, source in zip(inputs, sources, strict=True):
            reader = READERS[source](display_name(path), self.formats.column or self.formats.field)
            in_place = source == target and not is_mixed_table
            yield gap + writer.start(reader.name)
            gap = ""
            for chunk in reader.chunks(read_blocks(path, self.formats.encoding)):
                if not chunk.lines:
                    continue
                if in_place and source == "csv" and chunk.context is None:
                    if header == chunk.lines[-1].strip():
                        continue
                    if header is not None:
                        raise InputError(f"{reader.name}: its header differs from the first file's; run it on its own")
                    header = chunk.lines[-1].strip()
                yield _Task(reader, chunk, None if in_place else writer)
                gap = reader.gap_after(chunk.lines[-1]) if in_place else ""
            yield writer.end
        yield writer.tail


def _render(normalizer: Normalizer, task: _Task | str) -> bytes:
    # A lone surrogate can only come from a JSON escape, and this writes the same escape back.
    return (task if isinstance(task, str) else _normalize(normalizer, *task)).encode(errors="backslashreplace")


def _normalize(normalizer: Normalizer, reader: Reader, chunk: Chunk, writer: Writer | None) -> str:
    passages = list(reader.parse(chunk))
    content = [passage for passage in passages if not passage.is_filler]
    if content and content[0].spans is not None:
        classes = [passage.word_classes for passage in content if passage.word_classes]
        edits = normalizer.edit_tokens(
            [passage.tokens for passage in content], word_classes=classes or None, listed=reader.is_token_list(chunk)
        )
        for passage, token_edits in zip(content, edits, strict=True):
            passage.take_token_edits(token_edits)
    elif content:
        results = normalizer.normalize_many([passage.text for passage in content])
        for passage, result in zip(content, results, strict=True):
            passage.edits = result.edits
    return "".join(map(writer.write, content) if writer else map(reader.rewrite, passages))
