"""A record with one or more texts to normalize, and the names of what is added to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from blockseg.errors import InputError
from combine.formats.base import Source
from combine.formats.passage import Passage

PLAIN_COLUMNS = ["text", "normalized"]
"""These lead a table that is made from anything but tables, if one text of each record is normalized."""


@dataclass(slots=True)
class Field(Passage):
    """One chosen cell or field of a record. It is a filler if the record has no text there.

    Each is normalized on its own. The last of a record knows the others, and the record is written for it alone.
    """

    path: Sequence[str] = ()
    """The keys that lead to the text in `json_object`."""
    is_null: bool = False
    earlier: "Sequence[Field] | None" = None
    """Set for the last field of a record: those before it."""


def as_record(fields: list[Field], json_object: str = "") -> list[Field]:
    """Ties together the fields of one record, which must then stay in one chunk."""
    fields[-1].earlier, fields[-1].json_object = fields[:-1], json_object
    return fields


def record_ending_at(passage: Passage) -> list[Field]:
    """All fields of the record if the passage is its last, else none. Any other kind of passage is a record alone."""
    if isinstance(passage, Field):
        return [] if passage.earlier is None else [*passage.earlier, passage]
    return [Field(passage.text, passage.line, edits=passage.edits, is_filler=passage.is_filler)]


def normalized_name(name: str) -> str:
    return f"{name}_normalized"


def mapped_spans_name(name: str) -> str:
    return f"normalized_{name}"


def added_columns(source: Source, headings: Sequence[str], texts: Sequence[int], spans: Sequence[int]) -> list[str]:
    """The names of the columns that a table gains, given the places of those with texts and with spans."""
    added = [normalized_name(headings[column]) for column in texts if source.add_column]
    added += [mapped_spans_name(headings[column]) for column in spans]
    for name in added:
        if name in headings:
            raise InputError(f"{source.name}: has a column {name!r} already; rename it or drop it")
    return added


def distinct_names(headings: Sequence[str]) -> list[str]:
    """A key for each column. One without a name gets its number, and a repeated name gains `_2`, `_3` and so on."""
    names: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        name = stem = heading if heading.strip() else str(number)
        repeat = 1
        while name in names or (name != heading and name in headings):
            repeat += 1
            name = f"{stem}_{repeat}"
        names[name] = None
    return list(names)
