"""Follows the recipe "A format" in docs/architecture.md, with a toy of each kind."""

import json
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from combine.formats import FORMATS, Format
from combine.formats.base import Reader
from combine.formats.documents.document import Document, Located
from combine.formats.documents.prose import Builder
from combine.formats.passage import Passage


class ChatReader(Reader):
    """`sender> message`"""

    def parse(self, chunk):
        for number, line in chunk.numbered():
            sender, mark, message = line.partition("> ")
            yield Passage(message.rstrip("\n"), number, sender + mark)

    def rewrite(self, passage):
        return f"{passage.record}{passage.normalized}\n"


class BraceReader(Document):
    """Prose stands in braces."""

    def find(self):
        for match in re.finditer(r"\{([^}]*)\}", self.text):
            builder = Builder(self.text)
            builder.add_flowing(*match.span(1), style="plain")
            yield from map(Located, builder.finish())

    def escape(self, text):
        return None if "}" in text else text


@pytest.mark.parametrize(
    ("reader", "content", "expected", "place"),
    [(ChatReader, "u> see u\n", "u> see you\n", "1:5"), (BraceReader, "u {see\n  u}", "u {see\n  you}", "2:3")],
)
def test_a_format_is_one_module_and_one_line(combine, monkeypatch, reader, content, expected, place):
    monkeypatch.setitem(sys.modules, "toy", SimpleNamespace(READER=reader, WRITER=None))
    monkeypatch.setitem(FORMATS, "toy", Format("toy", (".toy",)))
    # The processes of --jobs find a reader by its module's name.
    monkeypatch.setitem(sys.modules, reader.__module__, SimpleNamespace(**{reader.__name__: reader}))

    assert combine("a.toy", {"a.toy": content}) == expected
    assert combine("a --from toy --jobs 2", {"a": content}) == expected
    assert combine("a.toy -o b.toy", {}) == ""
    assert Path("b.toy").read_text() == expected
    assert combine("a.toy --check", {}) == f"1 a.toy:{place}: u -> you\n"
    assert json.loads(combine("a.toy --to jsonl", {}))["normalized"] == "see you"
    assert "text cannot become .toy" in combine("a.txt -o b.toy", {"a.txt": "u"})
