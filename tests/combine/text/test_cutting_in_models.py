"""What the built-in models make of text that must be cut with care."""

from functools import cache

import pytest

from combine import Normalizer

load = cache(Normalizer.load)


@pytest.mark.parametrize(
    "line",
    [
        'She wrote that "[n]obody came" and "[T]here was no bus."',
        "They (re)built it and walk[ed] home.",
        "Read maxRetryCount before you call HTTPServer or isEmpty.",
        "The class is simple, and its `close` method frees the handle.",
        "Build it with gcc -Wextra -Werror as usual.",
        "We know that $u + r$ is even.",
        "The ﬁrst oﬃce is closed.",
    ],
)
def test_it_stays(line):
    assert load("en").normalize(line).text == line


@pytest.mark.parametrize(
    ("model", "line", "expected"),
    [
        ("en", "-Are you hungry? -Probaly not.", "-Are you hungry? -Probably not."),
        ("en", "\x1b[1m\x1b[31mthx for the help\x1b[0m", "\x1b[1m\x1b[31mthanks for the help\x1b[0m"),
        ("en", "I saw it on YouTbue, like nItems", "I saw it on YouTube, like nItems"),
        ("en-historical", "he liued at Baie-Comeau", "he lived at Baie-Comeau"),
        ("en", "It is $5 tmrw and $6 today.", "It is $5 tomorrow and $6 today."),
        ("en-historical", "The Oﬃcer was baﬄed by the ﬂoud.", "The Officer was baffled by the flood."),
        ("en-historical", "a moſt vn-kinde word", "a most un-kind word"),
    ],
)
def test_it_changes(model, line, expected):
    assert load(model).normalize(line).text == expected


def test_a_ligature_is_a_matter_of_spelling_and_not_of_capitals():
    assert [edit.type for edit in load("en-historical").normalize("an oﬃce").edits] == ["spelling"]
