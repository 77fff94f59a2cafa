"""Plain text, a line at a time."""

from collections.abc import Iterable, Iterator

from combine.formats.passage import Chunk, Passage, Reader, Writer


class TextReader(Reader):
    def chunks(self, blocks: Iterable[list[str]]) -> Iterator[Chunk]:
        offset = 0
        for chunk in super().chunks(blocks):
            yield chunk._replace(context=offset)
            offset += sum(map(len, chunk.lines))

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        offset = chunk.context
        for number, line in chunk.numbered():
            text = line.rstrip("\r\n")
            yield Passage(text, number, line[len(text) :], offset)
            offset += len(line)

    def rewrite(self, passage: Passage) -> str:
        return passage.normalized + passage.record


class TextWriter(Writer):
    def write(self, passage: Passage) -> str:
        """One line, even for a cell or a field that had several."""
        return " ".join(passage.normalized.splitlines()) + "\n"
