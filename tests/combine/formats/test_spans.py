"""Character spans follow the text: `Result.map_span` and `--spans`."""

import csv
import json
import random

import pytest

from combine import Edit, Result
from combine.result import apply_edits


def result_of(text, *changes):
    edits = [Edit(start, end, text[start:end], new, 1.0, (), (), "spelling") for start, end, new in changes]
    return Result(apply_edits(text, edits), edits)


@pytest.mark.parametrize(
    ("span", "expected"),
    [
        ((0, 1), (0, 3)),  # an edit
        ((1, 2), (3, 4)),  # between two edits, touching both
        ((3, 4), (4, 12)),  # inside an edit
        ((5, 14), (4, 15)),  # cuts one at its start
        ((11, 13), (12, 14)),
        ((0, 3), (0, 12)),  # cuts one at its end
        ((5, 5), (4, 4)),
        ((11, 11), (12, 12)),
        ((14, 14), (15, 15)),
    ],
)
def test_a_span_that_cuts_an_edit_takes_all_of_it(span, expected):
    result = result_of("u to morrow ok", (0, 1, "you"), (2, 11, "tomorrow"))
    assert result.map_span(*span) == expected


@pytest.mark.parametrize("span", [(-1, 1), (1, 0), (0, 2)])
def test_a_span_outside_the_input_is_refused(span):
    with pytest.raises(ValueError, match="text of 1 characters"):
        result_of("u", (0, 1, "you")).map_span(*span)


@pytest.mark.parametrize("seed", range(5))
def test_a_mapped_span_covers_the_same_words(seed):
    """The text is built of pieces, each kept or replaced, so what a span should become is known without offsets."""
    rng = random.Random(seed)

    def words():
        return "".join(rng.choices("ab 😀é", k=rng.randint(1, 4)))

    for _ in range(100):
        pieces = []
        for _ in range(rng.randint(1, 8)):
            pieces += [(words(), words())] if rng.random() < 0.5 else [(letter, None) for letter in words()]
        owners = [number for number, (old, _) in enumerate(pieces) for _ in old]
        changes = [
            (owners.index(number), owners.index(number) + len(old), new)
            for number, (old, new) in enumerate(pieces)
            if new
        ]
        result, standard = result_of("".join(old for old, _ in pieces), *changes), [new or old for old, new in pieces]
        start, end = sorted(rng.sample(range(len(owners) + 1), 2))
        new_start, new_end = result.map_span(start, end)
        assert result.text[:new_start] == "".join(standard[: owners[start]])
        assert result.text[new_start:new_end] == "".join(standard[owners[start] : owners[end - 1] + 1])


@pytest.mark.parametrize(
    ("spans", "expected"),
    [
        ([{"start": 2, "end": 6, "label": "Lodz"}], [{"start": 4, "end": 8, "label": "Lodz"}]),
        ([{"start": 2, "end": 6, "text": "Lodz"}], [{"start": 4, "end": 8, "text": "Łódź"}]),
        ([[0, 1, "PER"], [2.0, 6.0]], [[0, 3, "PER"], [4, 8]]),
        ({"start_offset": 0, "end_offset": 6}, {"start_offset": 0, "end_offset": 8}),
        ([{"id": 3, "value": {"begin": 2, "end": 6}}], [{"id": 3, "value": {"begin": 4, "end": 8}}]),
        ({"start": [0, 2], "end": [1, 6], "n": [1, 2]}, {"start": [0, 4], "end": [3, 8], "n": [1, 2]}),
        ({"entities": [[2, 6, "LOC"]]}, {"entities": [[4, 8, "LOC"]]}),
        ([], []),
        (None, None),
    ],
)
@pytest.mark.parametrize("arguments", ["x.jsonl", "x.json", "x.json --add-column", "x.json --to jsonl"])
def test_spans_keep_their_layout(combine, arguments, spans, expected):
    name, record = arguments.split()[0], {"text": "u Lodz", "at": spans}
    output = json.loads(
        combine(f"{arguments} --spans at", {name: json.dumps([record] if name == "x.json" else record)})
    )
    output = output[0] if isinstance(output, list) else output
    assert (output["at"], output["normalized_at"]) == (spans, expected)


def test_a_table_holds_spans_as_json_or_as_pandas_writes_them(combine):
    content = 'text,At\nu ok,"[[2, 4]]"\nu ok,"[(2, 4, \'X\')]"\nu,\n'
    rows = list(csv.DictReader(combine("x.csv --spans at", {"x.csv": content}).splitlines()))
    assert [row["normalized_At"] for row in rows] == ["[[4, 6]]", '[[4, 6, "X"]]', ""]
    assert json.loads(combine("x.csv --spans at --to jsonl", {}).splitlines()[0])["normalized_At"] == "[[4, 6]]"


def test_spans_count_in_the_first_field(combine):
    record = '{"a": "ok ok", "b": "u ok", "at": [[2, 4]]}'
    assert json.loads(combine("x.jsonl --field b --field a --spans at", {"x.jsonl": record}))["normalized_at"] == [
        [4, 6]
    ]


@pytest.mark.parametrize(
    ("member", "message"),
    [
        ('"at": [[0, 9]]', "line 1: the span 0:9 does not lie in a text of 1 characters"),
        ('"at": [{"start": "0", "end": 1}]', "not whole numbers"),
        ('"at": [{"from": 0, "to": 1}]', "finds no spans"),
        ('"at": [0, 0, 1, 0]', "finds no spans"),
        ('"at": "PER"', "finds no spans"),
        ('"ents": []', "no field 'at'; choose with --spans from: text, ents"),
    ],
)
def test_what_is_no_span_is_refused(combine, member, message):
    assert message in combine("x.jsonl --spans at", {"x.jsonl": f'{{"text": "u", {member}}}'})
    assert message in combine("x.json --spans at", {"x.json": f'[{{"text": "u", {member}}}]'})
