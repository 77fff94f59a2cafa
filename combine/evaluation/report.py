"""The HTML report: one page that needs no script and no other file."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files

from combine.evaluation.charts import Series, line_chart
from combine.evaluation.learning import Step
from combine.evaluation.measures import MEASURES
from combine.evaluation.rows import Row
from combine.evaluation.tables import METHOD, Table, tables

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
<p>{method}</p>
{body}
</body>
</html>
"""


def html_report(title: str, rows: Sequence[Row], steps: Sequence[Step] = ()) -> str:
    sections = [_section(table.title, _table(table)) for table in tables(rows, steps)]
    if steps:
        sections.append(_section("Learning curve", _learning_chart(steps)))
    sections.insert(1, _section("Top-N curves", _top_n_chart(rows)))
    erring = [row for row in rows if row.mistakes]
    mistakes = "".join(_mistakes(row, unfolded=row is erring[0]) for row in erring)
    signed = [row for row in rows if row.signature]
    settings = "".join(f"<dt>{escape(row.label)}</dt><dd><code>{escape(row.signature)}</code></dd>" for row in signed)
    sections += [_section("Most frequent errors", mistakes), _section("Settings", settings and f"<dl>{settings}</dl>")]
    style = (files(__package__) / "report.css").read_text(encoding="utf-8")
    return _PAGE.format(title=escape(title), style=style, method=METHOD, body="\n".join(filter(None, sections)))


def _section(title: str, content: str) -> str:
    return content and f"<section><h2>{title}</h2>\n{content}</section>"


def _table(table: Table) -> str:
    lines = [
        f'<th scope="row">{escape(label)}</th>'
        + "".join(f"<td>{value}{interval and f'<small>{interval}</small>'}</td>" for value, interval in cells)
        for label, cells in table.lines
    ]
    return _grid("figures", ["", *table.headings], lines) + (f"<p>{escape(table.note)}</p>" if table.note else "")


def _grid(style: str, headings: list[str], lines: list[str]) -> str:
    head = "".join(f'<th scope="col">{heading}</th>' for heading in headings)
    body = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f'<div><table class="{style}"><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>'


def _top_n_chart(rows: Sequence[Row]) -> str:
    series = [Series(row.label, list(enumerate(row.curve, 1))) for row in rows if row.curve]
    return line_chart(series, (1, 3, 5, 10, 15, 20), "N", "right answer in the first N (%)") if series else ""


def _learning_chart(steps: Sequence[Step]) -> str:
    name = "top1" if "top1" in steps[0].rows[0].measures else "err"
    series = [
        Series(row.label, [(step.pairs, step.rows[number].measures[name]) for step in steps])
        for number, row in enumerate(steps[0].rows)
    ]
    return line_chart(series, [0, *(step.pairs for step in steps)], "training pairs", f"{MEASURES[name].title} (%)")


def _mistakes(row: Row, *, unfolded: bool) -> str:
    nothing = "none" if row.curve else "merged"

    def form(text: str) -> str:
        return f"<code>{escape(text)}</code>" if text else f"<i>{nothing}</i>"

    lines = [
        f"<td>{form(token)}</td><td>{', '.join(map(form, answers))}</td><td>{form(guess)}</td>"
        f"<td>{cause}</td><td>{times}</td>"
        for token, answers, guess, cause, times in row.mistakes
    ]
    grid = _grid("mistakes", ["token", "right answer", "output", "error", "times"], lines)
    return f"<details{' open' * unfolded}><summary>{escape(row.label)}</summary>{grid}</details>\n"
