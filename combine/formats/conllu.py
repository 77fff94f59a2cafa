"""CoNLL-U. Tokens stay as they are, and a standard form that differs goes into MISC as `CorrectForm`."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.textfile import display_name, read_blocks
from combine.formats.passage import Chunk, Passage, Reader, Writer, join_tokens

MAX_SENTENCE_LINES = 100_000
_ID = re.compile(r"(\d{1,9})(?:([-.])(\d{1,9}))?")


class _Token(NamedTuple):
    """A token as written. A multiword token (`del`) has the lemma and class of its first word (`de`)."""

    row: int
    form: str
    lemma: str
    word_class: str
    misc: list[str]


def read_annotated(path: Path, encoding: str | None = None) -> Iterator[list[tuple[str, str, str]]]:
    """Sentences of (surface form, lemma, UPOS)."""
    reader = ConlluReader(display_name(path))
    for chunk in reader.chunks(read_blocks(path, encoding)):
        composed = chunk._replace(lines=[unicodedata.normalize("NFC", line) for line in chunk.lines])
        for passage in reader.parse(composed):
            if tokens := passage.record[1]:
                yield [(token.form, token.lemma, token.word_class) for token in tokens]


class ConlluReader(Reader):
    def chunks(self, blocks: Iterable[list[str]]) -> Iterator[Chunk]:
        line = 1
        pending: list[str] = []
        for block in blocks:
            end = next((index for index in range(len(block), 0, -1) if block[index - 1].isspace()), 0)
            if end:
                yield Chunk(pending + block[:end], line)
                line, pending = line + len(pending) + end, []
            pending += block[end:]
            if len(pending) > MAX_SENTENCE_LINES:
                raise InputError(
                    f"{self.name}, line {line}: a sentence of over {MAX_SENTENCE_LINES:,} lines; add blank lines"
                )
        if pending:
            yield Chunk(pending, line)

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        start = 0
        for end, line in enumerate(chunk.lines, 1):
            if line.isspace() or end == len(chunk.lines):
                lines = chunk.lines[start:end]
                tokens = self._tokens(lines, chunk.line + start)
                spaced = ((token.form, "" if "SpaceAfter=No" in token.misc else " ") for token in tokens)
                passage = join_tokens(spaced, chunk.line + start, (lines, tokens))
                passage.word_classes = [token.word_class for token in tokens]
                yield passage
                start = end

    def _tokens(self, lines: list[str], first_line: int) -> list[_Token]:
        tokens: list[_Token] = []
        parts = range(0)
        for index, line in enumerate(lines):
            if line.isspace() or line.lstrip().startswith("#"):
                continue
            cells = [cell.strip() for cell in line.rstrip().split("\t")]
            if len(cells) != 10 or not cells[1] or not (identifier := _ID.fullmatch(cells[0])):
                raise InputError(
                    f"{self.name}, line {first_line + index}: not CoNLL-U; a word needs an ID, a form and eight more "
                    "columns, with tabs between them"
                )
            number, kind = int(identifier[1]), identifier[2]
            if kind == "-":
                parts = range(number, int(identifier[3]) + 1)
            if kind == "-" or (not kind and number not in parts):
                misc = [] if cells[9] == "_" else cells[9].split("|")
                tokens.append(_Token(index, cells[1], cells[2], cells[3], misc))
            elif not kind and number == parts.start:
                tokens[-1] = tokens[-1]._replace(lemma=cells[2], word_class=cells[3])
        return tokens

    def rewrite(self, passage: Passage) -> str:
        lines, tokens = passage.record
        for token, form in zip(tokens, passage.forms, strict=True):
            # A correction that the file has already is someone's work, and stays.
            if form != token.form and not any(item.startswith("CorrectForm=") for item in token.misc):
                line = lines[token.row]
                columns, end = line.rstrip().rpartition("\t")[0], line[len(line.rstrip("\r\n")) :]
                lines[token.row] = f"{columns}\t{'|'.join([_correct_form(form), *token.misc])}{end}"
        return "".join(lines)

    def gap_after(self, last_line: str) -> str:
        return super().gap_after(last_line) + ("" if last_line.isspace() else "\n")


class ConlluWriter(Writer):
    def write(self, passage: Passage) -> str:
        passage = passage.tokenized()
        if not passage.spans:
            return ""
        lines = [f"# text = {' '.join(passage.text.split())}"]
        for number, ((start, end), form) in enumerate(zip(passage.spans, passage.forms, strict=True), 1):
            token = passage.text[start:end]
            misc = [_correct_form(form)] * (form != token)
            misc += ["SpaceAfter=No"] * bool(passage.text[end : end + 1].strip())
            lines.append("\t".join([str(number), token, *"_" * 7, "|".join(misc) or "_"]))
        return "\n".join(lines) + "\n\n"


def _correct_form(form: str) -> str:
    """A token that merged into the one before has `_`."""
    return "CorrectForm=" + (form.replace("|", r"\p") or "_")
