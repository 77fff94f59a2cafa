"""Tokens with tags, as in CoNLL-2003: a token a line, further columns beside it, and a blank line between sentences.

The token is normalized in place. A token that splits gets a line for each part, and tokens that merge share one. The
columns that mark spans, in IOB1, IOB2, BIOES or BILOU, are rewritten so that each span covers the same words. Any
other column repeats its value for each part, and keeps the first value of a merge.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from blockseg.errors import InputError
from combine.formats.base import Chunk, Reader
from combine.formats.names import extension
from combine.formats.passage import Passage, join_tokens
from combine.formats.records.conllu import sentence_chunks, sentences_of
from combine.result import Edit

_TAG = re.compile(r"[O_-]|[BIES]|[BIESLU][-_].+")
_OPENING_TAG = re.compile(r"[BISU]-[^\W\d_]+\b")
_CONLLU_WORD = re.compile(r"[\d.-]+(\t[^\t]*){9}")
_CELL_BETWEEN_TABS, _CELL_BETWEEN_SPACES = re.compile(r"(?:^|(?<=\t)) *([^\t]*?) *(?=\t|$)"), re.compile("([^ ]+)")
_BRACKETS = re.compile(r"\(\S*\*|\*\)")
"""OntoNotes opens a phrase with `(NP*`, and closes it with `*)`."""
_ONTONOTES_WIDTH, _ONTONOTES_TOKEN_COLUMN = 11, 3
"""It has at least so many columns: the document, its part, the token's number, the token and more."""
_SPLIT = {"B": "BI", "I": "II", "E": "IE", "L": "IL", "S": "BE", "U": "BL"}
"""The prefixes of the first and the last part of a token that splits. Those between get I."""
_MERGED = {"BE": "S", "BL": "U", "IE": "E", "IL": "L"}
"""The prefix of a merged token, by those of the first and the last. In other cases it is the first's."""


class _Row(NamedTuple):
    place: int
    """Among the lines of the sentence."""
    cells: list[str]


class _Sentence(NamedTuple):
    lines: list[str]
    rows: list[_Row]
    token_column: int
    """If it is not 0, the column before it numbers the tokens."""
    tag_columns: list[int]


class ConllReader(Reader):
    ends_with_blank_line = True

    def recognizes(self) -> bool:
        """A `.conll` file unless it is CoNLL-U, and a `.tsv` file that has a column of tags."""
        lines = [line.rstrip("\r\n") for line in self.source.sample() if line.strip() and not _is_remark(line)]
        if extension(self.source.path) != ".tsv":
            return not (lines and all(map(_CONLLU_WORD.fullmatch, lines)))
        columns = list(zip(*map(_cells, lines), strict=False))
        is_table = self.source.is_for_table or not all("\t" in line for line in lines)
        return not is_table and any(
            all(map(_TAG.fullmatch, column)) and (any(map(_OPENING_TAG.match, column)) or set(column) == {"O"})
            for column in columns[1:]
        )

    def chunks(self) -> Iterator[Chunk]:
        """The context is the column of the tokens at the start of the file, since a lone token cannot show it."""
        sample = (_rows(lines) for _, lines in sentences_of(Chunk(self.source.sample(), 1)))
        token_column = next((_token_column(rows) for rows in sample if len(rows) > 1), 0)
        return (chunk._replace(context=token_column) for chunk in sentence_chunks(self.source))

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        for first_line, lines in sentences_of(chunk):
            rows = _rows(lines)
            for row in rows:
                if len(row.cells) != len(rows[0].cells):
                    raise InputError(
                        f"{self.name}, line {first_line + row.place}: {len(row.cells)} column(s), but the sentence "
                        f"starts with {len(rows[0].cells)}; give every token the same columns, or give --from text"
                    )
            column = _token_column(rows) if len(rows) > 1 or chunk.context else 0
            sentence = _Sentence(lines, rows, column, _tag_columns(rows, column))
            tokens = ((row.cells[sentence.token_column], " ") for row in sentence.rows)
            yield join_tokens(tokens, first_line, sentence)

    def admits(self, passage: Passage, edit: Edit) -> bool:
        """No merge crosses the border of a span, and no token comes or goes where other cells depend on it."""
        sentence, rows = passage.record, _rows_under(passage, edit)
        count = len(_new_tokens(sentence, rows, edit))
        if self.source.is_converted or count == len(rows) == 1:
            return True
        is_one_span = all(
            _continues(left.cells[column], right.cells[column])
            for left, right in pairwise(rows)
            for column in range(sentence.token_column + 1, len(left.cells))
            if column in sentence.tag_columns or "O" in (left.cells[column], right.cells[column])
        )
        return count > 0 and is_one_span and (count == len(rows) or not _has_tree(sentence))

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        sentence = passage.record
        places = [sentence.rows[passage.token_at(offset)].place for offset in offsets]
        cells = (_find_cells(sentence.lines[place])[sentence.token_column] for place in places)
        return [(passage.line + place, cell.start(1) + 1) for place, cell in zip(places, cells, strict=True)]

    def rewrite(self, passage: Passage) -> str:
        sentence: _Sentence = passage.record
        if not passage.edits:
            return "".join(sentence.lines)
        lines = [[line] for line in sentence.lines]
        for edit in passage.edits:
            rows = _rows_under(passage, edit)
            for row in rows:
                lines[row.place] = []
            model = sentence.lines[rows[0].place]
            lines[rows[0].place] = [_with_cells(model, cells) for cells in _new_rows(sentence, rows, edit)]
        flat = [line for group in lines for line in group]
        if sentence.token_column:
            first, counter = sentence.rows[0], sentence.token_column - 1
            places = range(first.place, len(flat) - flat[-1].isspace())
            for number, place in enumerate(places, int(first.cells[counter])):
                cells = _cells(flat[place])
                flat[place] = _with_cells(flat[place], [*cells[:counter], str(number), *cells[counter + 1 :]])
        # The last line of a file may have no end, and may have split or merged.
        first_end, last_end = _line_end(sentence.lines[0]) or "\n", _line_end(sentence.lines[-1])
        ended = [line if _line_end(line) else line + first_end for line in flat[:-1]]
        return "".join(ended) + flat[-1].rstrip("\r\n") + last_end


def _is_remark(line: str) -> bool:
    """Whether a line above a sentence is a comment or starts a document. `#` with a tag is a token."""
    if line.startswith("#"):
        return not any(map(_TAG.fullmatch, _cells(line)[1:])) or bool(re.match(r"#+ *[\w.]+ *[=:] ", line))
    return line.startswith("-DOCSTART-")


def _line_end(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]


def _find_cells(line: str) -> list[re.Match[str]]:
    """Tabs part the cells of a line that has any, else spaces. Group 1 is the cell without its padding."""
    content = line.rstrip(" \t\r\n")
    return list((_CELL_BETWEEN_TABS if "\t" in content else _CELL_BETWEEN_SPACES).finditer(content))


def _cells(line: str) -> list[str]:
    return [cell[1] for cell in _find_cells(line)]


def _with_cells(line: str, cells: Sequence[str]) -> str:
    """The line with other cells, and the same spacing."""
    for old, new in reversed(list(zip(_find_cells(line), cells, strict=True))):
        line = line[: old.start(1)] + new + line[old.end(1) :]
    return line


def _rows(lines: list[str]) -> list[_Row]:
    start = next((place for place, line in enumerate(lines) if not _is_remark(line)), len(lines))
    return [_Row(place, _cells(line)) for place, line in enumerate(lines) if place >= start and line.strip()]


def _columns(rows: list[_Row]) -> list[tuple[str, ...]]:
    return list(zip(*(row.cells for row in rows), strict=False))


def _token_column(rows: list[_Row]) -> int:
    """The first, unless the tokens stand after their numbers."""
    columns, countings = _columns(rows), [tuple(map(str, range(first, first + len(rows)))) for first in (0, 1)]
    if len(columns) > 2 and columns[0] in countings:
        return 1
    is_ontonotes = len(columns) >= _ONTONOTES_WIDTH and columns[_ONTONOTES_TOKEN_COLUMN - 1] in countings
    return _ONTONOTES_TOKEN_COLUMN if is_ontonotes and len(set(columns[0])) == 1 else 0


def _tag_columns(rows: list[_Row], token_column: int) -> list[int]:
    """Most values decide, since a lemma may be `E-mail`, and a header may stand above the tags."""
    return [
        number
        for number, column in enumerate(_columns(rows))
        if number > token_column and 2 * sum(bool(_TAG.fullmatch(cell)) for cell in column) > len(column)
    ]


def _has_tree(sentence: _Sentence) -> bool:
    """Whether a column has brackets, or holds only numbers that may be those of tokens, as heads are."""
    return any(
        any(map(_BRACKETS.search, column)) or (sentence.token_column > 0 and all(map(str.isdecimal, column)))
        for column in _columns(sentence.rows)[sentence.token_column + 1 :]
    )


def _rows_under(passage: Passage, edit: Edit) -> list[_Row]:
    return passage.record.rows[passage.token_at(edit.start) : passage.token_at(edit.end - 1) + 1]


def _new_tokens(sentence: _Sentence, rows: list[_Row], edit: Edit) -> list[str]:
    """Where the file has a token with a space in it, a space parts no tokens."""
    words = edit.replacement.split()
    return [" ".join(words)] if words and any(" " in row.cells[sentence.token_column] for row in rows) else words


def _new_rows(sentence: _Sentence, rows: list[_Row], edit: Edit) -> list[list[str]]:
    """The cells of the lines that take the place of those under an edit."""
    tokens = _new_tokens(sentence, rows, edit)
    if len(tokens) == len(rows):
        new_rows = [list(row.cells) for row in rows]
    else:
        new_rows = [list(rows[0].cells) for _ in tokens]
        for column in sentence.tag_columns:
            tags = _split_tag(_merged_tag(rows[0].cells[column], rows[-1].cells[column]), len(tokens))
            for cells, tag in zip(new_rows, tags, strict=True):
                cells[column] = tag
    for cells, token in zip(new_rows, tokens, strict=True):
        cells[sentence.token_column] = token
    return new_rows


def _marks_span(tag: str) -> bool:
    return tag[:1] in _SPLIT and bool(_TAG.fullmatch(tag))


def _continues(left: str, right: str) -> bool:
    """Whether two neighbours are in one span, or both in none."""
    if not (_marks_span(left) and _marks_span(right)):
        return left == right
    return left[0] in "BI" and right[0] in "IEL" and left[1:] == right[1:]


def _merged_tag(first: str, last: str) -> str:
    return _MERGED.get(first[0] + last[0], first[0]) + first[1:] if _marks_span(first) else first


def _split_tag(tag: str, count: int) -> list[str]:
    if count == 1 or not _marks_span(tag):
        return [tag] * count
    ends = _SPLIT[tag[0]]
    return [prefix + tag[1:] for prefix in ends[0] + "I" * (count - 2) + ends[1]]


READER, WRITER = ConllReader, None
