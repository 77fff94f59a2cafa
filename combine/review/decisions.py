"""The decisions file, which the page saves (`assets/decisions.js`) and people may edit.

    {"blocknorm_decisions": 1, "model": "...", "lang": "en", "options": {},
     "files": [{"name": "note.txt", "sha256": "...",
       "edits": [{"line": 1, "old": "u", "new": "you", "verdict": "accepted", "passage": 1, "column": 5}],
       "passages": ["see u"]}]}

It has the unreviewed edits too, so that the document can be written as the page showed it, without the model. It has
the text, so that the edits can be found again in a file that has changed.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from blockseg.errors import InputError
from blockseg.textfile import STANDARD_INPUT, display_name, read_start, read_whole
from combine.formats import FORMATS
from combine.formats.passage import Passage, advanced
from combine.formats.records import json_spans

MARK, VERSION = "blocknorm_decisions", 1
OPTIONS = ("source", "column", "field", "sheet", "encoding")
"""The fields of `Formats` that decide what a file's passages are."""

_MARK_WITHIN = 4096
"""Characters from the start of the file."""
_NOT_IN_A_FORM = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_KINDS = {
    str: "text in quotation marks",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_REMEDY = "mend it, or save the file again from the review page"

Value = TypeVar("Value")
Keys = tuple[str | int, ...]
"""The way to a value from the top of the file."""


class Verdict(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    CORRECTED = "corrected"
    """The form is not the one that the model chose, if it chose any."""
    KEPT = "kept"
    """The model left the word alone, and rightly."""
    UNREVIEWED = "unreviewed"


class Decision(NamedTuple):
    passage: int
    """Counts the file's `passages_with_text` from 0."""
    start: int
    old: str
    new: str
    verdict: Verdict
    line: int = 0
    """In the file as it was reviewed. It serves only messages."""
    confidence: float = 1.0
    is_single: bool = False
    """It was made for this occurrence alone, so on the page a decision for all passes it over."""

    @property
    def end(self) -> int:
        return self.start + len(self.old)

    @property
    def form(self) -> str:
        """What the document should have."""
        return self.old if self.verdict in (Verdict.REJECTED, Verdict.KEPT) else self.new

    @property
    def is_reviewed(self) -> bool:
        return self.verdict != Verdict.UNREVIEWED


@dataclass(frozen=True)
class ReviewedFile:
    name: str
    sha256: str
    """Empty if the text came through a pipe."""
    passages: list[str]
    decisions: list[Decision]
    """In the order of the text, and without overlap."""


@dataclass(frozen=True)
class Decisions:
    name: str
    model: str
    """The signature of the normalizer that made the edits."""
    lang: str
    options: Mapping[str, str]
    files: list[ReviewedFile]


def passages_with_text(passages: Iterable[Passage]) -> list[Passage]:
    return [passage for passage in passages if not passage.is_filler and passage.text.strip()]


def decided_passages(saved: Sequence[Decisions]) -> Iterator[tuple[str, str, list[Decision]]]:
    """The file's name, the text and the decisions, in order, for each passage.

    A text that was reviewed twice counts once, with the later decision on each word.
    """
    texts: dict[tuple[str, ...], tuple[str, list[list[Decision]]]] = {}
    for file in (file for decisions in saved for file in decisions.files):
        _, by_passage = texts.setdefault(tuple(file.passages), (file.name, [[] for _ in file.passages]))
        for number, later in groupby(file.decisions, key=lambda decision: decision.passage):
            by_passage[number] = _overruled(by_passage[number], list(later))
    for passages, (name, by_passage) in texts.items():
        yield from ((name, text, decisions) for text, decisions in zip(passages, by_passage, strict=True))


def _overruled(earlier: list[Decision], later: list[Decision]) -> list[Decision]:
    """Of two that overlap, a reviewed one stands before an unreviewed one, and else the later."""
    taken: set[int] = set()
    standing = []
    for decision in sorted([*later, *earlier], key=lambda one: not one.is_reviewed):
        if taken.isdisjoint(offsets := range(decision.start, decision.end)):
            taken.update(offsets)
            standing.append(decision)
    return sorted(standing)


def with_forms(text: str, decisions: Iterable[Decision], start: int, end: int) -> str:
    """`text[start:end]` as the decisions in it make it. They are in order."""
    pieces = []
    for decision in decisions:
        pieces += [text[start : decision.start], decision.form]
        start = decision.end
    return "".join([*pieces, text[start:end]])


def checksum(path: Path) -> str:
    if path == STANDARD_INPUT or not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_decisions_file(path: Path) -> bool:
    return path.is_file() and f'"{MARK}"' in read_start(path, "latin-1", _MARK_WITHIN)


def read_decisions(path: Path) -> Decisions:
    """--encoding is for the documents. This file is UTF-8, unless an editor has marked it otherwise."""
    return _Parser(display_name(path), read_whole(path).text).decisions()


class _Parser:
    """Checks every value, and names the line of the first that is wrong."""

    def __init__(self, name: str, text: str) -> None:
        self._name, self._text = name, text

    def decisions(self) -> Decisions:
        top = self._json()
        if not isinstance(top, dict) or MARK not in top:
            raise self._other_file()
        if self._get(top, (), MARK, int) != VERSION:
            raise InputError(
                f"{self._name}: has format {top[MARK]}, and this release reads {VERSION}; update blocknorm"
            )
        given = self._get(top, (), "options", dict, {})
        options = {name: self._get(given, ("options",), name, str) for name in OPTIONS if name in given}
        if options.get("source", "text") not in FORMATS:
            raise self._fault(("options", "source"), f"{options['source']!r} is no format")
        files = [self._file(file, ("files", number)) for number, file in enumerate(self._get(top, (), "files", list))]
        return Decisions(self._name, self._get(top, (), "model", str), self._get(top, (), "lang", str), options, files)

    def _json(self) -> Any:
        if f'"{MARK}"' not in self._text or self._text.lstrip().startswith("<"):  # the page has the mark too
            raise self._other_file()
        try:
            return json.loads(self._text)
        except json.JSONDecodeError as error:
            raise InputError(f"{self._name}, line {error.lineno}: not JSON ({error.msg}); {_REMEDY}") from None
        except (RecursionError, ValueError):  # nested too deeply, or a number of thousands of digits
            raise self._other_file() from None

    def _file(self, file: Any, keys: Keys) -> ReviewedFile:
        passages = self._get(file, keys, "passages", list)
        for number, text in enumerate(passages):
            if not isinstance(text, str):
                raise self._fault((*keys, "passages", number), f"a passage must be {_KINDS[str]}")
        edits = self._get(file, keys, "edits", list)
        found = sorted(
            (self._decision(edit, (*keys, "edits", number), passages), number) for number, edit in enumerate(edits)
        )
        for (first, number), (second, other) in pairwise(found):
            if first.passage == second.passage and second.start < first.end:
                line = self._line((*keys, "edits", number))
                raise self._fault((*keys, "edits", other), f"this edit overlaps the one on line {line}")
        name, sha256 = self._get(file, keys, "name", str), self._get(file, keys, "sha256", str, "")
        return ReviewedFile(name, sha256, passages, [decision for decision, _ in found])

    def _decision(self, edit: Any, keys: Keys, passages: list[str]) -> Decision:
        old, new, verdict = (self._get(edit, keys, name, str) for name in ("old", "new", "verdict"))
        passage, start = (self._get(edit, keys, name, int) - 1 for name in ("passage", "column"))
        if not (
            old.strip() and 0 <= passage < len(passages) and start >= 0 and passages[passage].startswith(old, start)
        ):
            raise self._fault(keys, f"passage {passage + 1} does not have {old[:40]!r} at column {start + 1}")
        if new != old and (not new.strip() or _NOT_IN_A_FORM.search(new)):
            raise self._fault(keys, "'new' is empty, or holds a line break or a control character")
        try:
            verdict = Verdict(verdict.strip().lower())
        except ValueError:
            raise self._fault(keys, f"the verdict {verdict[:40]!r} is none of {', '.join(Verdict)}") from None
        confidence = self._get(edit, keys, "confidence", float, 1.0)
        if not 0 <= confidence <= 1:
            raise self._fault(keys, "'confidence' must be from 0 to 1")
        line = self._get(edit, keys, "line", int, 0)
        is_single = self._get(edit, keys, "single", bool, default=False)
        return Decision(passage, start, old, old if new == old else new.strip(), verdict, line, confidence, is_single)

    def _get(self, holder: Any, keys: Keys, name: str, kind: type[Value], default: Value | None = None) -> Value:
        if not isinstance(holder, dict):
            raise self._fault(keys, "an object in braces is expected here")
        if name not in holder and default is None:
            raise self._fault(keys, f"{name!r} is missing")
        value: Any = holder.get(name, default)
        # Programs that rewrite JSON make 1.0 of 1, and the reverse.
        if (kind, type(value)) == (int, float) and value.is_integer():
            value = int(value)
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise self._fault((*keys, name), f"{name!r} must be {_KINDS[kind]}")
        return value

    def _other_file(self) -> InputError:
        return InputError(f"{self._name}: not a decisions file; name the one that the review page saved")

    def _fault(self, keys: Keys, problem: str) -> InputError:
        return InputError(f"{self._name}, line {self._line(keys)}: {problem}; {_REMEDY}")

    def _line(self, keys: Keys) -> int:
        text, start = self._text, json_spans.skip_space(self._text, 0)
        for key in keys:
            if isinstance(key, int):
                start = list(json_spans.members(text, start))[key].start
            else:
                start = json_spans.member_named(text, start, key).start
        return advanced((1, 1), text[:start])[0]
