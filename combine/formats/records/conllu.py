"""CoNLL-U. Tokens stay as they are, and a standard form that differs goes into MISC as `CorrectForm`.

Tokens that were written as one word, such as `ca` and `n't`, are judged as that word. If it changes, the parts that
it still begins or ends with stay: `do` and `nt` give `do` and `n't`.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from combine.formats.base import Chunk, Reader, Source, Writer
from combine.formats.passage import Passage, join_tokens

MAX_SENTENCE_LINES = 100_000
_ID = re.compile(r"(\d{1,9})(?:([-.])(\d{1,9}))?")
"""A word's number, a range such as 3-4, or an empty node such as 3.1."""
_INSIDE_WORD = re.compile(r"\w\t['’]?\w|\w['’]\t\w")
"""Matches round a tab between two tokens if the cut falls inside a word, before or after any apostrophe."""
_BOUND_FORMS = ("n't", "n’t")
"""These belong to the token before, also in a file that does not record spaces."""


class _Token(NamedTuple):
    """A token as written. A multiword token (`del`) has the lemma and class of its first word (`de`)."""

    row: int
    form: str
    lemma: str
    word_class: str
    misc: list[str]

    @property
    def is_corrected(self) -> bool:
        """A correction that the file has already is someone's work, and stays."""
        return any(item.startswith("CorrectForm=") for item in self.misc)

    @property
    def space_after(self) -> str:
        return "" if "SpaceAfter=No" in self.misc else " "


class _Record(NamedTuple):
    lines: list[str]
    words: list[list[_Token]]
    """The tokens of each word as it was written."""


def read_annotated(
    path: Path, encoding: str | None = None, *, lang: str | None = None
) -> Iterator[list[tuple[str, str, str]]]:
    """Sentences of (surface form, lemma, UPOS)."""
    reader = ConlluReader(Source(path, lang, encoding))
    for chunk in reader.chunks():
        composed = chunk._replace(lines=[unicodedata.normalize("NFC", line) for line in chunk.lines])
        for passage in reader.parse(composed):
            if words := passage.record.words:
                yield [(token.form, token.lemma, token.word_class) for word in words for token in word]


class ConlluReader(Reader):
    ends_with_blank_line = True

    def chunks(self) -> Iterator[Chunk]:
        line = 1
        pending: list[str] = []
        for block in self.source.blocks():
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
                words = _written_words(self._tokens(lines, chunk.line + start))
                spaced = (("".join(token.form for token in word), word[-1].space_after) for word in words)
                passage = join_tokens(spaced, chunk.line + start, _Record(lines, words))
                passage.word_classes = [word[0].word_class for word in words]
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

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        rows = [passage.record.words[passage.token_at(offset)][0].row for offset in offsets]
        return [(passage.line + row, passage.record.lines[row].index("\t") + 2) for row in rows]

    def rewrite(self, passage: Passage) -> str:
        lines = list(passage.record.lines)
        for word, standard in zip(passage.record.words, passage.forms, strict=True):
            for token, form in zip(word, _shared_out([token.form for token in word], standard), strict=True):
                if form != token.form and not token.is_corrected:
                    line = lines[token.row]
                    columns, end = line.rstrip().rpartition("\t")[0], line[len(line.rstrip("\r\n")) :]
                    lines[token.row] = f"{columns}\t{'|'.join([_correct_form(form), *token.misc])}{end}"
        return "".join(lines)


def _written_words(tokens: list[_Token]) -> list[list[_Token]]:
    words = [[token] for token in tokens[:1]]
    for last, token in pairwise(tokens):
        is_attached = not last.space_after and _INSIDE_WORD.search(f"{last.form}\t{token.form}")
        if (is_attached or token.form.lower() in _BOUND_FORMS) and not (last.is_corrected or token.is_corrected):
            words[-1].append(token)
        else:
            words.append([token])
    return words


def _shared_out(parts: list[str], standard: str) -> list[str]:
    """A form for each part of a word. Of the parts that change, the first takes all and the others merge into it."""
    first, last = 0, len(parts)
    while last - first > 1 and standard.startswith(parts[first]) and standard != parts[first]:
        standard, first = standard.removeprefix(parts[first]).lstrip(), first + 1
    while last - first > 1 and standard.endswith(parts[last - 1]) and standard != parts[last - 1]:
        standard, last = standard.removesuffix(parts[last - 1]).rstrip(), last - 1
    return [*parts[:first], standard, *[""] * (last - first - 1), *parts[last:]]


class ConlluWriter(Writer):
    """Follows UD's format: a unique `sent_id`, a `text` that the tokens spell, single spaces, and NFC."""

    def write(self, passage: Passage) -> str:
        passage = passage.tokenized()
        if not passage.spans:
            return ""
        lines = [
            f"# sent_id = {self.reader.source.number}-{passage.number or passage.line}",
            f"# text = {' '.join(passage.text.split())}",
        ]
        for number, ((start, end), form) in enumerate(zip(passage.spans, passage.forms, strict=True), 1):
            token = passage.text[start:end]
            misc = [_correct_form(form)] * (form != token)
            misc += ["SpaceAfter=No"] * bool(passage.text[end : end + 1].strip())
            lines.append("\t".join([str(number), " ".join(token.split()), *"_" * 7, "|".join(misc) or "_"]))
        return unicodedata.normalize("NFC", "\n".join(lines)) + "\n\n"


def _correct_form(form: str) -> str:
    """A token that merged into the one before has `_`."""
    return "CorrectForm=" + (form.replace("|", r"\p") or "_")


READER, WRITER = ConlluReader, ConlluWriter
