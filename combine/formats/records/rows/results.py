"""Puts the results of a record into its JSON object, all of whose other text stays as it was written."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import fields as dataclass_fields
from typing import Any, NamedTuple

from combine.formats.base import Reader, Source
from combine.formats.names import column_index
from combine.formats.records import json_spans
from combine.formats.records.rows.fields import Field, mapped_spans_name, normalized_name
from combine.formats.records.rows.spans import mapped_spans
from combine.result import Edit

to_json = json.JSONEncoder(ensure_ascii=False).encode
_EDIT_FIELDS = [field.name for field in dataclass_fields(Edit)]


class Splice(NamedTuple):
    """The text from `start` to `end` becomes `text`."""

    start: int
    end: int
    text: str


def spliced(written: str, splices: Sequence[Splice]) -> str:
    pieces, position = [], 0
    for start, end, text in sorted(splices):
        pieces += [written[position:start], text]
        position = end
    return "".join([*pieces, written[position:]])


def names_results(source: Source) -> bool:
    """Whether each result is named after its field, as `body_normalized`, and not simply `normalized`."""
    return source.add_column or len(source.columns or source.fields) > 1


def with_results(written: str, fields: Sequence[Field], reader: Reader, *, in_place: bool, edits: bool) -> str:
    """The object with the normalized texts and the spans that fit them. A text that is in no object gets a new one."""
    if not written:
        texts = [field for field in fields if not field.is_filler]
        return to_json(_plain_results(texts[0], edits=edits)) if texts else ""
    written = written[:-1].rstrip() + "}"
    splices = result_splices(written, fields, reader, in_place=in_place, edits=edits)
    for field in fields if in_place else ():
        if field.edits:
            member = json_spans.member_at(written, field.path)
            splices.append(Splice(member.start, member.end, to_json(field.normalized)))
    return spliced(written, splices)


def result_splices(
    written: str, fields: Sequence[Field], reader: Reader, *, in_place: bool, edits: bool
) -> list[Splice]:
    """Adds the spans and, unless the texts change `in_place`, the normalized texts, with their `edits` or without."""
    record, _ = json_spans.value_at(written, 0)
    added: dict[tuple[str, ...], dict[str, Any]] = {}  # for the path of each object, its new members
    source, is_rerun = reader.source, False
    for field in () if in_place else fields:
        if field.is_filler:
            continue
        if names_results(source) and field.path:
            *outer, key = field.path
            is_rerun |= f"{key}_edits" in json_spans.value_under(record, outer)
            members = added.setdefault(tuple(outer), {})
            members[normalized_name(key)] = None if field.is_null else field.normalized
            members |= {f"{key}_edits": _edits(field)} if edits or is_rerun else {}
        else:
            is_rerun = "normalized" in record and "edits" in record and record.get("text") == field.text
            added[()] = _plain_results(field, edits=edits or is_rerun)
            if field.is_null and (reader.is_table or not edits):  # only from JSON to JSON is it empty text
                added[()] |= {"text": None, "normalized": None}
    for (*outer, key), spans in _spans(written, record, fields[0], source):
        added.setdefault(tuple(outer), {})[mapped_spans_name(key)] = spans
    return [
        splice for path, members in added.items() for splice in _set(written, record, path, members, is_rerun=is_rerun)
    ]


def _edits(field: Field) -> list[dict[str, Any]]:
    return [{name: getattr(edit, name) for name in _EDIT_FIELDS} for edit in field.edits]


def _plain_results(field: Field, *, edits: bool) -> dict[str, Any]:
    return {"text": field.text, "normalized": field.normalized} | ({"edits": _edits(field)} if edits else {})


def _spans(written: str, record: dict[str, Any], first: Field, source: Source) -> Iterator[tuple[list[str], Any]]:
    """The path and the mapped value of each field of spans. They count in the first text of the record."""
    for name in () if first.is_filler else source.span_fields:
        # A table's columns are found whatever their case.
        column = column_index(list(record), name)
        path = json_spans.path_to(record, name) if column is None else [list(record)[column]]
        if json_spans.value_under(record, path) is not json_spans.MISSING:
            member = json_spans.member_at(written, path)
            spans = json.loads(written[member.start : member.end])
            yield path, mapped_spans(spans, first, f"{source.name}, line {first.line}")


def _set(
    written: str, record: dict[str, Any], path: Sequence[str], added: dict[str, Any], *, is_rerun: bool
) -> Iterator[Splice]:
    """Sets members of the object at `path`. Our own earlier output is replaced; another's field is moved aside."""
    holder, start, end = json_spans.member_at(written, path)[2:] if path else (record, 0, len(written))
    differing = {key for key in added if key in holder and holder[key] != added[key]}
    for member in json_spans.members(written, start) if differing else ():
        if member.key in differing and is_rerun:
            yield Splice(member.start, member.end, to_json(added[member.key]))
        elif member.key in differing:
            spare = f"input_{member.key}"
            while spare in holder:
                spare = f"input_{spare}"
            yield Splice(member.key_start, member.start, f"{to_json(spare)}: ")
    if new := {key: value for key, value in added.items() if key not in holder or (key in differing and not is_rerun)}:
        last = len(written[: end - 1].rstrip())
        yield Splice(last, last, ", " + to_json(new)[1:-1])
