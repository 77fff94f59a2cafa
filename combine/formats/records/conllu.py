"""CoNLL-U. Tokens stay as they are, and a standard form that differs goes into MISC as `CorrectForm`.

Tokens that were written as one word, such as `ca` and `n't`, are judged as that word. If it changes, the parts that
it still begins or ends with stay: `do` and `nt` give `do` and `n't`.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from combine.formats.base import Chunk, Reader, Source, Writer
from combine.formats.passage import Passage, join_tokens
from combine.formats.records.rows.fields import Field
from combine.result import Edit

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
    is_corrected: bool
    """It, or one of its words, has a correction already. That is someone's work, and stays."""
    is_foreign: bool
    """It, or one of its words, is marked as being in another language than the model's."""

    @property
    def space_after(self) -> str:
        return "" if "SpaceAfter=No" in self.misc else " "

    def with_word(self, word: "_Token", *, is_first: bool) -> "_Token":
        """The multiword token with what one of its words adds."""
        token = self._replace(lemma=word.lemma, word_class=word.word_class) if is_first else self
        return token._replace(
            is_corrected=self.is_corrected or word.is_corrected, is_foreign=self.is_foreign or word.is_foreign
        )


class _Record(NamedTuple):
    lines: list[str]
    words: list[list[_Token]]
    """The tokens of each word as it was written."""


def sentence_chunks(source: Source) -> Iterator[Chunk]:
    """Cuts a file only at the blank lines that end its sentences."""
    line = 1
    pending: list[str] = []
    for block in source.blocks():
        end = next((index for index in range(len(block), 0, -1) if block[index - 1].isspace()), 0)
        if end:
            yield Chunk(pending + block[:end], line)
            line, pending = line + len(pending) + end, []
        pending += block[end:]
        if len(pending) > MAX_SENTENCE_LINES:
            raise InputError(
                f"{source.name}, line {line}: a sentence of over {MAX_SENTENCE_LINES:,} lines; add blank lines"
            )
    if pending:
        yield Chunk(pending, line)


def sentences_of(chunk: Chunk) -> Iterator[tuple[int, list[str]]]:
    """The number of each sentence's first line, and its lines with the blank one that ends it."""
    start = 0
    for end, line in enumerate(chunk.lines, 1):
        if line.isspace() or end == len(chunk.lines):
            yield chunk.line + start, chunk.lines[start:end]
            start = end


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
        return sentence_chunks(self.source)

    def parse(self, chunk: Chunk) -> Iterator[Passage]:
        for first_line, lines in sentences_of(chunk):
            words = _written_words(self._tokens(lines, first_line))
            spaced = (("".join(token.form for token in word), word[-1].space_after) for word in words)
            passage = join_tokens(spaced, first_line, _Record(lines, words))
            passage.word_classes = [word[0].word_class for word in words]
            yield passage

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
            misc = [] if cells[9] == "_" else cells[9].split("|")
            is_corrected = any(item.startswith("CorrectForm=") for item in misc)
            token = _Token(index, cells[1], cells[2], cells[3], misc, is_corrected, self._is_foreign(cells[5], misc))
            if kind == "-" or (not kind and number not in parts):
                tokens.append(token)
            elif not kind:
                tokens[-1] = tokens[-1].with_word(token, is_first=number == parts.start)
        return tokens

    def _is_foreign(self, features: str, misc: list[str]) -> bool:
        """`Foreign=Yes` says only that the word is not in the file's language; `Lang` may name the model's."""
        stated = next((item.removeprefix("Lang=") for item in misc if item.startswith("Lang=")), None)
        if stated and self.source.lang:
            return _language(stated) != _language(self.source.lang)
        return "Foreign=Yes" in features.split("|")

    def admits(self, passage: Passage, edit: Edit) -> bool:
        words = passage.record.words[passage.token_at(edit.start) : passage.token_at(edit.end - 1) + 1]
        # Another format does not show the file's own corrections, and so gets ours.
        keeps_corrections = not self.source.is_converted
        return not any(one.is_foreign or (one.is_corrected and keeps_corrections) for word in words for one in word)

    def positions(self, passage: Passage, offsets: Iterable[int]) -> list[tuple[int, int]]:
        rows = [passage.record.words[passage.token_at(offset)][0].row for offset in offsets]
        return [(passage.line + row, passage.record.lines[row].index("\t") + 2) for row in rows]

    def rewrite(self, passage: Passage) -> str:
        lines = list(passage.record.lines)
        for word, standard in zip(passage.record.words, passage.forms, strict=True):
            for token, form in zip(word, _shared_out([token.form for token in word], standard), strict=True):
                if form != token.form:
                    line = lines[token.row]
                    columns, end = line.rstrip().rpartition("\t")[0], line[len(line.rstrip("\r\n")) :]
                    lines[token.row] = f"{columns}\t{'|'.join([_correct_form(form), *token.misc])}{end}"
        return "".join(lines)


@cache
def _language(tag: str) -> str | None:
    """`eng` and `en-GB` are `en`."""
    import langcodes

    return langcodes.Language.get(tag).language if langcodes.tag_is_valid(tag) else tag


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
        source, place = self.reader.source, str(passage.number or passage.line)
        if isinstance(passage, Field) and len(source.columns or source.fields) > 1:  # these share a line
            place += "-" + "_".join(".".join(passage.path).split())
        lines = [
            f"# sent_id = {source.number}-{place}",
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
