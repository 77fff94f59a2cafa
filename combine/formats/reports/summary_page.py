"""A summary as one page with no script. Its charts are bars that the style sheet in `summary.html` draws."""

import html
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from combine.formats.reports.markup import NOT_IN_XML
from combine.formats.reports.summary import Entry, Example, FileSummary, Summary, Totals
from combine.formats.reports.tally import UNKNOWN
from combine.text.edits import KINDS

_MOST_FILES = 1000
"""More rows would make a browser slow."""
_ROWS_IN_VIEW = 15
_LARGEST_CLASS = 40
"""So many files are all in view, by name. More are ordered by their edits."""
_COLOURS = 7
"""The style sheet has the classes `k0` to `k6`."""


def page_of(summary: Summary, signature: str, *, knows_words: bool) -> Iterator[str]:
    totals = summary.totals()
    kinds = dict.fromkeys([*KINDS, *sorted(totals.kinds)])  # each has the same colour on every page
    colours = {kind: f"k{number % _COLOURS}" for number, kind in enumerate(kinds)}
    files = list(summary.files(_MOST_FILES))
    folder = _shared_folder([file.name for file in files]) if totals.files <= _MOST_FILES else ""
    yield Path(__file__).with_name("summary.html").read_text(encoding="utf-8")
    yield _figures(totals, knows_words=knows_words)
    if left_out := [f"<li><b>{_escape(name)}</b>: {_escape(why)}</li>" for name, why in summary.left_out()]:
        yield f'<section class="problem"><h2>Not counted</h2><ul>{"".join(left_out[:_MOST_FILES])}</ul></section>\n'
    yield _kinds(totals, colours)
    yield _files(files, totals, colours, folder)
    lists = [
        ("Commonest replacements", "If one is wrong, add its word to <code>--keep</code>.", summary.commonest()),
        ("Least certain replacements", "<code>--threshold</code> leaves out such edits.", summary.least_certain()),
    ]
    if knows_words:
        hint = "The model does not know them: names, terms, or errors for which it had no sure correction."
        lists.append(("Unknown words that stayed", hint, summary.unknown()))
    for title, hint, entries in lists:
        yield _section(title, hint, _entries(entries, colours, folder))
    yield f"</main>\n<footer>blocknorm · {_escape(signature)}</footer>\n</body>\n</html>\n"


def _figures(totals: Totals, *, knows_words: bool) -> str:
    figures = {"Files": f"{totals.files:,}", "Words": f"{totals.words:,}", "Edits": f"{totals.edits:,}"}
    figures["Edits in 100 words"] = _shown_rate(totals.edits, totals.words)
    if knows_words:
        figures["Unknown words that stayed"] = f"{totals.unknown:,}"
    return f"<dl>{''.join(f'<div><dt>{name}</dt><dd>{value}</dd></div>' for name, value in figures.items())}</dl>\n"


def _kinds(totals: Totals, colours: dict[str, str]) -> str:
    most = max(totals.kinds.values(), default=1)
    rows = [
        f'<th scope="row">{_escape(kind)}</th>{_number(times)}<td class="number">{times / totals.edits:.0%}</td>'
        f'<td class="chart">{_bar(times / most, colours[kind])}</td>'
        for kind, times in totals.kinds.items()
    ]
    return _section("Edits by kind", "", _table("kinds", ["Kind", "#Edits", "#Share", ""], rows, len(rows)))


def _files(files: Sequence[FileSummary], totals: Totals, colours: dict[str, str], folder: str) -> str:
    highest = max((file.edits / max(file.words, 1) for file in files), default=0) or 1
    is_ranked = len(files) > _LARGEST_CLASS
    rows = []
    for file in sorted(files, key=lambda file: -file.edits) if is_ranked else files:
        bars = "".join(
            _bar(times / max(file.words, 1) / highest, colours[kind], f"{kind}: {times:,}")
            for kind in totals.kinds
            if (times := file.kinds.get(kind))
        )
        commonest = " ".join(
            f'<span class="pair">{_pair(old, new)}{f" <i>×{times:,}</i>" * (times > 1)}</span>'
            for old, new, times in file.commonest
        )
        name = _escape(file.name.removeprefix(folder)).replace(os.sep, f"{os.sep}<wbr>")
        rows.append(
            f'<th scope="row">{name}</th>{_number(file.words)}{_number(file.edits)}'
            f'<td class="number">{_shown_rate(file.edits, file.words)}</td><td class="chart">{bars}</td>'
            f'<td class="wide">{commonest}</td>'
        )
    hint = f"In <b>{_escape(folder)}</b>. " * bool(folder) + "The bars show edits in 100 words. "
    hint += "The files with the most edits come first. " * is_ranked
    if totals.files > len(files):
        hint += f"Only {len(files):,} are here; a .json or .tsv summary lists all. "
    hint += " ".join(f'<span class="key {colours[kind]}">{_escape(kind)}</span>' for kind in totals.kinds)
    headings = ["File", "#Words", "#Edits", "#In 100", "", "Commonest"]
    return _section("Edits by file", hint, _table("files", headings, rows, _ROWS_IN_VIEW if is_ranked else len(rows)))


def _entries(entries: Sequence[Entry], colours: dict[str, str], folder: str) -> str:
    most = max((entry.times for entry in entries), default=1)
    are_edits = any(entry.kind != UNKNOWN for entry in entries)
    rows = []
    for entry in entries:
        word = _pair(entry.original, entry.replacement) if are_edits else f"<bdi>{_escape(entry.original)}</bdi>"
        bar = _bar(entry.times / most, colours.get(entry.kind, "plain"), entry.kind)
        # Rounded down, so that no edit looks surer than it is.
        confidence = f'<td class="number">{int(entry.confidence * 100 + 1e-9)}%</td>' if are_edits else ""
        first, *others = (_example(example, folder) for example in entry.examples)
        examples = f"<details><summary>{first}</summary>{'<br>'.join(others)}</details>" if others else first
        rows.append(
            f'<th scope="row">{word}</th>{_number(entry.times)}<td class="chart">{bar}</td>{_number(entry.files)}'
            f'{confidence}<td class="wide">{examples}</td>'
        )
    headings = ["Word", "#Times", "", "#Files", *["#Lowest confidence"] * are_edits, "Examples"]
    return _table("words", headings, rows, _ROWS_IN_VIEW)


def _example(example: Example, folder: str) -> str:
    text = f"{_escape(example.before)}<mark>{_escape(example.original)}</mark>{_escape(example.after)}"
    return f"<bdi>{text}</bdi> <small>{_escape(example.file.removeprefix(folder))}:{example.line}</small>"


def _section(title: str, hint: str, table: str) -> str:
    content = (f"<p>{hint}</p>" if hint else "") + table if table else "<p>None.</p>"
    return f"<section>\n<h2>{title}</h2>\n{content}\n</section>\n"


def _table(name: str, headings: Sequence[str], rows: Sequence[str], in_view: int) -> str:
    """A heading that starts with `#` stands over numbers. Rows after the first `in_view` show on request."""
    if not rows:
        return ""
    head = "".join(f'<th class="number">{one[1:]}</th>' if one[:1] == "#" else f"<th>{one}</th>" for one in headings)
    first, rest = ("".join(f"<tr>{row}</tr>\n" for row in part) for part in (rows[:in_view], rows[in_view:]))
    more = f'<label><input type="checkbox"> Show {len(rows) - in_view:,} more</label>' if rest else ""
    body = f'<tbody>\n{first}</tbody><tbody class="more">\n{rest}</tbody>'
    return f'<table class="{name}"><thead><tr>{head}</tr></thead>{body}</table>{more}'


def _bar(share: float, colour: str, title: str = "") -> str:
    return f'<span class="bar {colour}" style="width:{share:.1%}" title="{_escape(title)}"></span>'


def _pair(original: str, replacement: str) -> str:
    return f"<del><bdi>{_escape(original)}</bdi></del> → <ins><bdi>{_escape(replacement)}</bdi></ins>"


def _number(number: int) -> str:
    return f'<td class="number">{number:,}</td>'


def _shown_rate(edits: int, words: int) -> str:
    rate = 100 * edits / max(words, 1)
    return f"{rate:.2f}" if 0 < rate < 1 else f"{rate:.1f}"


def _shared_folder(names: Sequence[str]) -> str:
    """What all the names start with, up to a slash. It is said once, and not in every row."""
    folder = "".join(names[0].rpartition(os.sep)[:2]) if names else ""
    while not all(name.startswith(folder) for name in names):
        folder = "".join(folder[:-1].rpartition(os.sep)[:2])
    return folder


def _escape(text: str) -> str:
    return html.escape(NOT_IN_XML.sub("\ufffd", text))
