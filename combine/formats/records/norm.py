"""The norm format: `token TAB standard`, with a blank line between sentences. Only column 1 is read."""

from collections.abc import Iterable, Iterator

from combine.formats.base import Chunk, Reader, Writer
from combine.formats.passage import Passage, join_tokens
from combine.formats.records.token_files import unquoted_blocks

MAX_SENTENCE_TOKENS = 1000
"""Longer runs are cut at this count, never where a read happened to stop. A file that opens with one is a list."""


def first_column(line: str) -> str:
    return line.partition("\t")[0].rstrip("\r\n")


class NormReader(Reader):
    def chunks(self) -> Iterator[Chunk]:
        line, run, is_list = 1, 0, None
        pending: list[str] = []
        for block in unquoted_blocks(self.source):
            complete = 0
            for count, row in enumerate(block, len(pending) + 1):
                is_blank = not first_column(row).strip()
                run += not is_blank
                if is_blank or run == MAX_SENTENCE_TOKENS:
                    if run and is_list is None:
                        is_list = not is_blank
                    complete, run = count, 0
            pending += block
            if complete:
                yield Chunk(pending[:complete], line, is_list)
                line, pending = line + complete, pending[complete:]
        if pending:
            yield Chunk(pending, line, is_list is not False)

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        cells: list[str] = []
        last = chunk.line + len(chunk.lines) - 1
        for number, row in chunk.numbered():
            cell = first_column(row)
            is_blank = not cell.strip()
            if not is_blank:
                cells.append(cell)
            if is_blank or len(cells) == MAX_SENTENCE_TOKENS or number == last:
                first = number - len(cells) + (not is_blank)
                passage = join_tokens(((cell.strip(), " ") for cell in cells), first, (cells, "\n" * is_blank))
                passage.has_breaks = not chunk.context
                yield passage
                cells = []

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        return [(passage.line + passage.token_at(offset), 1) for offset in offsets]

    def rewrite(self, passage: Passage) -> str:
        cells, end = passage.record
        return _rows(cells, passage.forms) + end

    def gap_after(self, text: str) -> str:
        return ""


class NormWriter(Writer):
    def write(self, passage: Passage) -> str:
        passage = passage.tokenized()
        return _rows(passage.tokens, passage.forms) + "\n" if passage.spans else ""


def _rows(tokens: list[str], forms: list[str]) -> str:
    return "".join(f"{token}\t{form}\n" for token, form in zip(tokens, forms, strict=True))


READER, WRITER = NormReader, NormWriter
