"""Writes a summary as JSON, as a table or as a page. Each is written as a stream, a file at a time."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from combine.formats.reports.summary import Entry, Example, FileSummary, Summary
from combine.formats.reports.summary_page import page_of
from combine.formats.reports.tally import UNKNOWN

SUFFIXES = (".html", ".htm", ".json", ".tsv")
_COLUMNS = (
    *("section", "file", "kind", "original", "replacement"),
    *("count", "words", "files", "confidence", "line", "example"),
)


def write_summary(summary: Summary, signature: str, suffix: str, file: BinaryIO, *, knows_words: bool = True) -> None:
    """`suffix` is one of `SUFFIXES`. `knows_words` is false if no model was asked, so that no word is unknown."""
    match suffix.lower():
        case ".json":
            pieces = _as_json(summary, signature)
        case ".tsv":
            pieces = _as_table(summary)
        case _:
            pieces = page_of(summary, signature, knows_words=knows_words)
    file.writelines(piece.encode() for piece in pieces)


def _as_json(summary: Summary, signature: str) -> Iterator[str]:
    totals = summary.totals()
    counts = {"files": totals.files, "words": totals.words, "edits": totals.edits, "unknown_words": totals.unknown}
    lists: dict[str, Iterable[Any]] = {
        "files": map(_file_record, summary.files()),
        "left_out": ({"file": name, "reason": reason} for name, reason in summary.left_out()),
        "commonest": map(_entry_record, summary.commonest()),
        "least_certain": map(_entry_record, summary.least_certain()),
        "unknown": map(_entry_record, summary.unknown()),
    }
    yield f'{{\n"signature": {json.dumps(signature)},\n"totals": {json.dumps(counts)},\n'
    yield f'"kinds": {json.dumps(totals.kinds)}'
    for name, records in lists.items():
        yield f',\n"{name}": ['
        for number, record in enumerate(records):
            yield f"{',' * bool(number)}\n  {json.dumps(record, ensure_ascii=False)}"
        yield "\n]"
    yield "\n}\n"


def _file_record(file: FileSummary) -> dict[str, Any]:
    commonest = [{"original": old, "replacement": new, "count": times} for old, new, times in file.commonest]
    return {"file": file.name, "words": file.words, "edits": file.edits, "kinds": file.kinds, "commonest": commonest}


def _entry_record(entry: Entry) -> dict[str, Any]:
    examples = [{"file": one.file, "line": one.line, "text": _text(one)} for one in entry.examples]
    counts = {"count": entry.times, "files": entry.files, "examples": examples}
    if entry.kind == UNKNOWN:
        return {"word": entry.original, **counts}
    edit = {"original": entry.original, "replacement": entry.replacement, "kind": entry.kind}
    return {**edit, "confidence": entry.confidence, **counts}


def _text(example: Example) -> str:
    return example.before + example.original + example.after


def _as_table(summary: Summary) -> Iterator[str]:
    """One long table. Its first column says what a row counts, and a row leaves empty what does not apply to it."""
    totals = summary.totals()
    yield "\t".join(_COLUMNS) + "\n"
    yield _row(section="total", count=totals.edits, words=totals.words, files=totals.files)
    for kind, times in totals.kinds.items():
        yield _row(section="kind", kind=kind, count=times)
    for file in summary.files():
        yield _row(section="file", file=file.name, count=file.edits, words=file.words)
        for kind, times in file.kinds.items():
            yield _row(section="file_kind", file=file.name, kind=kind, count=times)
    for name, reason in summary.left_out():
        yield _row(section="left_out", file=name, example=reason)
    lists = {"commonest": summary.commonest(), "least_certain": summary.least_certain(), "unknown": summary.unknown()}
    for section, entries in lists.items():
        for entry in entries:
            example = entry.examples[0]
            edit = {"kind": entry.kind, "replacement": entry.replacement, "confidence": entry.confidence}
            place = {"file": example.file, "line": example.line, "example": _text(example)}
            cells = place if entry.kind == UNKNOWN else place | edit
            yield _row(section=section, original=entry.original, count=entry.times, files=entry.files, **cells)


def _row(**cells: object) -> str:
    return "\t".join(_cell(str(cells.get(column, ""))) for column in _COLUMNS) + "\n"


def _cell(text: str) -> str:
    """On one line, quoted as spreadsheets expect, and never taken by one for a formula."""
    text = " ".join(text.split())
    text = "'" + text if text.startswith(("=", "+", "-", "@")) else text
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
