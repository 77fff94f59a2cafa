"""Users' files: the formats that `combine` reads and writes, and those that training reads.

A format finds the prose in a file and writes the edits back. It knows nothing of spelling. Each is one module that
satisfies `FormatModule` in `base.py`, and one line in `FORMATS`. Start reading at `base.py`; `text.py` is a format
that streams. `documents/` has prose that is read whole, `records/` data sets, `lists/` pairs and words, and
`reports/` what tells of the edits.
"""

from importlib import import_module
from typing import NamedTuple

from combine.formats.base import FormatModule


class Format(NamedTuple):
    module_name: str
    """Imported only when a file needs it."""
    extensions: tuple[str, ...]
    """The usual one first. Of formats that share one, the first that recognizes a file reads it, else the last.

    A format with none is only chosen by name.
    """
    misnomers: tuple[str, ...] = ()
    """Extensions that other programs give the format wrongly. Such files are read, but not made."""

    @property
    def module(self) -> FormatModule:
        return import_module(self.module_name)


FORMATS = {
    "conll": Format("combine.formats.records.conll", (".conll", ".bio", ".iob", ".iob2", ".bioes", ".tsv")),
    "csv": Format("combine.formats.records.table", (".csv", ".tsv")),
    "norm": Format("combine.formats.records.norm", (".norm", ".tsv")),
    "json": Format("combine.formats.records.json_document", (".json",)),
    "jsonl": Format("combine.formats.records.jsonl", (".jsonl", ".ndjson"), misnomers=(".json",)),
    "parquet": Format("combine.formats.records.parquet", (".parquet",)),
    "conllu": Format("combine.formats.records.conllu", (".conllu", ".conll")),
    "markdown": Format("combine.formats.documents.markdown", (".md", ".markdown", ".mdx")),
    "html": Format("combine.formats.documents.html_document", (".html", ".htm", ".xhtml")),
    "xml": Format("combine.formats.documents.xml.xml_document", (".xml", ".tei")),
    "docx": Format("combine.formats.documents.office.word", (".docx",)),
    "xlsx": Format("combine.formats.documents.office.excel", (".xlsx",)),
    "srt": Format("combine.formats.documents.subtitles", (".srt",)),
    "vtt": Format("combine.formats.documents.subtitles", (".vtt",)),
    "prose": Format("combine.formats.documents.wrapped_text", ()),
    "text": Format("combine.formats.text", (".txt", ".md", ".markdown")),
}
