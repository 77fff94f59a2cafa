"""Which format each input has, and which the output gets, from what the user said and from the files' names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import STANDARD_INPUT
from combine.formats import FORMATS
from combine.formats.base import Reader, Source, TableWriter, Writer
from combine.formats.names import extension, split_names

_ANY_FORMAT = ".txt"
"""People give this extension to files of every format, so it says nothing of an input."""
_ANY_TOKENS = (".conll", ".bio", ".iob", ".iob2", ".bioes")
"""Files of tokens in many layouts have these, so `--to` may name any format for them."""
_IMPLYING_OPTIONS = {
    "add_column": "csv",
    "spans": "jsonl",
    "column": "csv",
    "field": "jsonl",
    "sheet": "xlsx",
    "track_changes": "docx",
    "comments": "docx",
}
"""The format that each option stands for if the file's name does not tell. Of several, the last decides."""
_RECORD_FORMATS = "CSV, TSV, Parquet or JSON"
_ONLY_WRITTEN_BACK = (".tei", ".xhtml")
"""The reports that `html` and `xml` make of other formats are neither of these."""
_NEVER_WRITTEN = {
    *(".doc", ".docm", ".dotx", ".odt", ".rtf", ".pages", ".pdf", ".epub", ".ppt", ".pptx", ".odp"),
    *(".xls", ".xlsm", ".ods", ".numbers", ".sqlite", ".png", ".jpg", ".jpeg"),
    *(".zip", ".tar", ".bz2", ".xz", ".zst", ".7z"),
}
_ONLY_AS_THEY_CAME = {".yaml", ".yml", ".toml", ".ini", ".ipynb", ".tex", ".sql", ".svg", ".ass", ".ssa", ".ttml"}
"""Such files are read as plain text, so an output may have one of these extensions only if the inputs have one too."""


class Route(NamedTuple):
    reader: Reader
    writer: Writer | None
    """None if the reader makes the output: its own format, or as a `Conversion` a table."""


@dataclass(frozen=True)
class Formats:
    """What the user said about the files. What is left open follows from their names."""

    source: str | None = None
    target: str | None = None
    column: str | None = None
    field: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    track_changes: bool = False
    lang: str | None = None
    add_column: bool = False
    spans: str | None = None
    comments: bool = False

    def reader(self, path: Path) -> Reader:
        return FORMATS[self.of_input(path)].module.READER(self._source(path))

    def _source(self, path: Path, output: Path | None = None, number: int = 1, file_count: int = 1) -> Source:
        options = {option: getattr(self, option) for option in _IMPLYING_OPTIONS}
        source = Source(path, self.lang, self.encoding, is_declared=bool(self.source), **options)
        return replace(source, output=output, number=number, file_count=file_count)

    def of_input(self, path: Path) -> str:
        source = self._source(path)
        given = {option: name for option, name in _IMPLYING_OPTIONS.items() if getattr(self, option)}
        named = [] if extension(path) == _ANY_FORMAT else _reading(extension(path))
        *rivals, last = [self.source] if self.source else named or list(given.values())[-1:] or ["text"]
        name = next((rival for rival in rivals if FORMATS[rival].module.READER(source).recognizes()), last)
        reader = FORMATS[name].module.READER
        for option in reversed(given):
            flag = "--" + option.replace("_", "-")
            if option not in reader.options:
                raise InputError(f"{source.name} is read as {name}, which has no {flag}; {_remedy(option, reader)}")
            if option in ("column", "field") and len(split_names(getattr(self, option))) > 1 and not reader.has_records:
                raise InputError(f"{source.name} is read as {name}, which takes one {flag}; run it once for each")
        return name

    def of_output(self, inputs: Sequence[Path], output: Path | None = None) -> str:
        return self._target({self.of_input(path) for path in inputs}, inputs, output)

    def _target(self, sources: set[str], inputs: Sequence[Path], output: Path | None) -> str:
        suffix = extension(output) if output else ""
        if output and self._cannot_write(inputs, output):
            usual = _usual(self.target or min(sources))
            raise InputError(f"{output}: {output.suffix} files cannot be written; name the output {usual}")
        fitting = _claiming(suffix)
        if suffix == _ANY_FORMAT:
            fitting += [name for name in [*sources, self.target] if name and self._may_be_txt(name)]
        elif suffix and suffix in map(extension, inputs):  # whatever the input was read as, it had this extension too
            fitting += sources
        if self.target and suffix in _ANY_TOKENS:
            fitting.append(self.target)
        if self.target and fitting and self.target not in fitting:
            raise InputError(f"{output}: --to {self.target} does not write {suffix}; name it {_usual(self.target)}")
        if self.target:
            return self.target
        if fitting and not sources <= set(fitting):
            return _claiming(suffix)[-1]
        if _are_mixed_texts(sources):
            return "text"
        if len(sources) > 1:
            raise InputError(
                f"the files differ in format ({', '.join(sorted(sources))}); choose the output's with --to"
            )
        return min(sources)

    def _cannot_write(self, inputs: Sequence[Path], output: Path) -> bool:
        if extension(output) in _ONLY_AS_THEY_CAME:
            return self.target not in (None, "text") or any(
                path != STANDARD_INPUT and extension(path) not in _ONLY_AS_THEY_CAME for path in inputs
            )
        unwritable = _NEVER_WRITTEN.intersection([extension(output), output.suffix.lower()])
        return bool(unwritable) and not self._keeps(inputs, output)

    def _keeps(self, inputs: Sequence[Path], output: Path) -> bool:
        """Whether a file is written back under its own extension, as `--from xlsx` does with `.xlsm`."""
        return bool(self.source and not self.target) and extension(inputs[0]) == output.suffix.lower()

    def _may_be_txt(self, name: str) -> bool:
        reader = FORMATS[name].module.READER
        return not reader.is_binary and (name == self.target or not reader.is_document)

    def routes(self, inputs: Sequence[Path], output: Path | None = None) -> list[Route]:
        """How each input gets into the one output. Refuses what cannot be done before any work is."""
        sources = [self.of_input(path) for path in inputs]
        target = self._target(set(sources), inputs, output)
        writer_type = FORMATS[target].module.WRITER
        # `--to html` and `--to xml` ask for the report, also of a document in that format.
        is_report = bool(self.target and writer_type and writer_type.is_report)
        # What a writer puts under a heading of its own cannot stand beside a file that is written back.
        has_heading = writer_type and (writer_type.head is not Writer.head or issubclass(writer_type, TableWriter))
        converts_all = is_report or (has_heading and set(sources) != {target})
        joins_texts = target == "text" and not self.target and _are_mixed_texts(set(sources))
        routes = []
        for number, (path, name) in enumerate(zip(inputs, sources, strict=True), 1):
            source, reader_type = self._source(path, output, number, len(inputs)), FORMATS[name].module.READER
            if joins_texts or (name == target and not converts_all):
                if (reader_type.is_document or reader_type.is_binary) and len(inputs) > 1:
                    raise InputError(f"{source.name}: {target} files cannot share an output; run each on its own")
                routes.append(Route(_commenter(source) if self.comments else reader_type(source), None))
            elif self.track_changes or self.comments:
                flag = "--comments" if self.comments else "--track-changes"
                raise InputError(f"{flag} writes Word, not {target}; name the output .docx")
            elif writer_type is None or (output and extension(output) in _ONLY_WRITTEN_BACK):
                wanted = extension(output) if output else target
                raise InputError(f"{source.name}: {name} cannot become {wanted}; name the output {_usual(name)}")
            elif (self.add_column or self.spans) and not writer_type.keeps_records:
                raise InputError(f"{target} has no place for --add-column or --spans; write {_RECORD_FORMATS}")
            else:
                reader = reader_type(replace(source, is_converted=True))
                routes.append(Route(reader, writer_type(reader)))
        return _into_one_table(routes, target)


def _commenter(source: Source) -> Reader:
    from combine.formats.documents.office.comments import WordCommenter

    return WordCommenter(source)


def _into_one_table(routes: list[Route], target: str) -> list[Route]:
    """Records become a table through a `Conversion`. Text has known columns, and so streams into CSV."""
    writer, is_binary = routes[-1].writer if routes else None, FORMATS[target].module.READER.is_binary
    if not isinstance(writer, TableWriter) or not (is_binary or any(reader.has_records for reader, _ in routes)):
        return routes
    from combine.formats.records.rows.conversion import Conversion, Spool

    spool = Spool(writer)
    in_place = all(reader.is_table and not reader.source.add_column for reader, _ in routes)
    return [Route(Conversion(reader, spool, in_place=in_place, is_binary=is_binary), None) for reader, _ in routes]


def _remedy(option: str, reader: type[Reader]) -> str:
    """For an option that the reader does not heed."""
    if option in ("column", "field") and reader.has_records:
        return "give --field" if option == "column" else "give --column"
    if option in ("add_column", "spans") and not reader.is_plain_text:
        return f"drop it, or save the file as {_RECORD_FORMATS}"
    return f"give --from {_IMPLYING_OPTIONS[option]}"


def _claiming(suffix: str) -> list[str]:
    return [name for name, format_ in FORMATS.items() if suffix in format_.extensions]


def _reading(suffix: str) -> list[str]:
    return _claiming(suffix) + [name for name, format_ in FORMATS.items() if suffix in format_.misnomers]


def _are_mixed_texts(names: set[str]) -> bool:
    return len(names) > 1 and all(FORMATS[name].module.READER.is_plain_text for name in names)


def _usual(name: str) -> str:
    return next(iter(FORMATS[name].extensions), _ANY_FORMAT)
