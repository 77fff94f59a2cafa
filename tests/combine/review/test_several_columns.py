"""A review of several columns stores their names, so `--decisions` needs none of them again."""

import json
import re
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("name", "option", "content", "flags", "expected"),
    [
        ("a.csv", "column", "b,n,a\nloue,loue,hart vs\n", "", "b,n,a\nlove,loue,hart us\n"),
        ("a.csv", "column", "b,a\nloue,vs\n", "--add-column", "b,a,a_normalized,b_normalized\nloue,vs,us,love\n"),
        ("a.csv", "column", "b,a\nloue,vs\n", "--column a --column b", "b,a\nlove,us\n"),
        ("a.json", "field", '[{"b": "loue hart", "a": "vs"}]', "", '[{"b": "love hart", "a": "us"}]'),
    ],
)
def test_decisions_reach_each_column(combine, decide, model, name, option, content, flags, expected):
    assert combine(f"review {name} --{option} a --{option} b --model {model} -o page.html", {name: content}) == ""
    options = json.loads(re.search(r'"options": ?(\{.*?\})', Path("page.html").read_text("utf-8"))[1])
    decide({name: content}, "accepted loue>love", "rejected hart>heart", "accepted vs>us", **options)
    assert combine(f"{name} --decisions d.json {flags}") == expected
    assert "changed" not in combine.notes
