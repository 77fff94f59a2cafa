"""The norm format: `token TAB standard`, with a blank line between sentences. Only column 1 is read."""

from collections.abc import Iterable, Iterator

from combine.formats.passage import Chunk, Passage, Reader, Writer, join_tokens

MAX_SENTENCE_TOKENS = 1000
"""Longer runs are cut at this count, never where a read happened to stop. A file that opens with one is a list."""


def first_column(line: str) -> str:
    return line.partition("\t")[0].rstrip("\r\n")


class NormReader(Reader):
    def chunks(self, blocks: Iterable[list[str]]) -> Iterator[Chunk]:
        line, run, is_list = 1, 0, None
        pending: list[str] = []
        for block in blocks:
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

    def is_token_list(self, chunk: Chunk) -> bool:
        return bool(chunk.context)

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
                yield join_tokens(((cell.strip(), " ") for cell in cells), first, (cells, "\n" * is_blank))
                cells = []

    def rewrite(self, passage: Passage) -> str:
        cells, end = passage.record
        return _rows(cells, passage.forms) + end

    def gap_after(self, last_line: str) -> str:
        return ""


class NormWriter(Writer):
    def write(self, passage: Passage) -> str:
        passage = passage.tokenized()
        return _rows(passage.tokens, passage.forms) + "\n" if passage.forms else ""


def _rows(tokens: list[str], forms: list[str]) -> str:
    return "".join(f"{token}\t{form}\n" for token, form in zip(tokens, forms, strict=True))
