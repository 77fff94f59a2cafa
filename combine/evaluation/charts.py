"""Line charts as inline SVG. The report's style sheet gives them their colours."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

_WIDTH, _HEIGHT = 640, 380
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 616, 12, 328
_MOST_Y_STEPS = 7
_COLOURS = 7
"""report.css has as many pens."""
# Once the colours run out, dashes tell the lines apart.
_DASHES = ("none", "8 4", "2 4", "10 3 2 3")


class Series(NamedTuple):
    label: str
    points: Sequence[tuple[int, float]]


def line_chart(series: Sequence[Series], x_ticks: Sequence[int], x_title: str, y_title: str) -> str:
    """A figure with its legend. The ticks ascend and span the points."""
    y_ticks = _round_ticks([y for _, points in series for _, y in points])

    def across(x: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (x - x_ticks[0]) / (x_ticks[-1] - x_ticks[0] or 1), 1)

    def up(y: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (y - y_ticks[0]) / (y_ticks[-1] - y_ticks[0]), 1)

    shapes = [
        *(f'<path class="grid" d="M{_LEFT} {up(y)}H{_RIGHT}"/>' for y in y_ticks),
        *(f'<text x="{_LEFT - 10}" y="{up(y)}" dy="4" text-anchor="end">{y}</text>' for y in y_ticks),
        *(f'<text x="{across(x)}" y="{_BOTTOM + 20}">{x:,}</text>' for x in x_ticks),
        f'<text x="{(_LEFT + _RIGHT) // 2}" y="{_HEIGHT - 8}">{escape(x_title)}</text>',
        f'<text transform="translate(14 {(_TOP + _BOTTOM) // 2}) rotate(-90)">{escape(y_title)}</text>',
    ]
    legend = []
    for number, (label, points) in enumerate(series):
        pen = f'class="pen pen{number % _COLOURS}" stroke-dasharray="{_DASHES[number // _COLOURS % len(_DASHES)]}"'
        line = " ".join(f"{across(x)},{up(y)}" for x, y in points)
        dots = "".join(
            f'<circle cx="{across(x)}" cy="{up(y)}" r="3"><title>{escape(label)} at {x:,}: {y}</title></circle>'
            for x, y in points
        )
        shapes.append(f'<g {pen}><polyline points="{line}"/>{dots}</g>')
        legend.append(f'<li><svg width="28" height="10"><path {pen} d="M0 5H28"/></svg> {escape(label)}</li>')
    return (
        f'<figure><svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(f"{y_title} by {x_title}")}">'
        f"{''.join(shapes)}</svg><figcaption><ul>{''.join(legend)}</ul></figcaption></figure>"
    )


def _round_ticks(values: Sequence[float]) -> range:
    low, high = math.floor(min(values)), math.ceil(max(values))
    steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    step = next(step for step in steps if high - low <= _MOST_Y_STEPS * step)
    top = math.ceil(high / step) * step
    return range(min(low // step * step, top - step), top + 1, step)
