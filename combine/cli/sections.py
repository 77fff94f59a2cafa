"""Prints titled lines, as `info` and `explain` do."""

from collections.abc import Iterable, Sequence

_TITLE_WIDTH = 12


def print_sections(sections: Iterable[tuple[str, Sequence[str]]]) -> None:
    for title, lines in sections:
        for number, line in enumerate(lines):
            print(f"{'' if number else title:<{_TITLE_WIDTH}}{line}")
