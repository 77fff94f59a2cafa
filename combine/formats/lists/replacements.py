"""The file of `--replace`: a table of pairs as training reads them, lines with an arrow, or a JSON object."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.textfile import display_name
from combine.formats.base import composed_lines
from combine.formats.lists.pairs import Row, pair_rows, refuse_line_breaks
from combine.formats.names import extension
from combine.formats.records import json_spans
from combine.text.replacements import pair_problem

_ARROW = re.compile("[-=]>|→")
_JSON_OBJECT = re.compile(r'\s*\{\s*"')


def read_replacements(path: Path, encoding: str | None = None, *, lang: str | None = None) -> dict[str, str]:
    """Of several replacements for one entry, the commonest is taken, and then the first."""
    name = display_name(path)
    lines = composed_lines(path, encoding, lang)
    rivals: dict[str, Counter[str]] = {}
    for number, (written, *answers) in (row for row in _rows(lines, path) if any(row[1])):
        if not answers:
            raise InputError(
                f"{name}, line {number}: {written[:40]!r} has no second column; write the text, a tab and its "
                "replacement, or begin a title with '# '"
            )
        refuse_line_breaks([written, answers[0]], f"{name}, line {number}")
        if problem := pair_problem(written, answers[0]):
            raise InputError(f"{name}, line {number}: {problem}")
        rivals.setdefault(written, Counter())[answers[0]] += 1
    pairs = {written: answers.most_common(1)[0][0] for written, answers in rivals.items()}
    if not pairs:
        log.warning("%s: holds no pairs, so nothing is replaced", name)
    if doubtful := [written for written, answers in rivals.items() if len(answers) > 1]:
        others = f" (and {len(doubtful) - 1:,} more)" if doubtful[1:] else ""
        log.warning("%s: %r%s has several replacements; %r is taken", name, doubtful[0], others, pairs[doubtful[0]])
    return pairs


def _rows(lines: list[str], path: Path) -> list[Row]:
    text = "\n".join(lines)
    if extension(path) == ".json" or _JSON_OBJECT.match(text):
        return list(_json_rows(text, display_name(path)))
    lines = ["" if line.startswith("# ") else line for line in lines]
    filled = [line for line in lines if line.strip()]
    if 2 * sum(bool(_ARROW.search(line)) and "\t" not in line.strip() for line in filled) > len(filled):
        return [(number, [side.strip() for side in _ARROW.split(line, 1)]) for number, line in enumerate(lines, 1)]
    return pair_rows(lines, path)


def _json_rows(text: str, name: str) -> Iterator[Row]:
    line, position = 1, 0
    for value in json_spans.values(text, name):
        is_object = isinstance(value.value, dict)
        for member in json_spans.members(text, value.start) if is_object else [value]:
            line, position = line + text.count("\n", position, member.start), member.start
            if not is_object or not isinstance(member.value, str):
                raise InputError(f'{name}, line {line}: not a pair; write one object, such as {{"govt": "government"}}')
            yield line, [member.key.strip(), member.value.strip()]
