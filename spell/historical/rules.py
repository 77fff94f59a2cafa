"""Modernization rules. data/modernization-rules.txt explains the format."""

import heapq
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from spell.historical.files import numbered_lines
from spell.historical.spellings import GAP_MARKERS

BUILT_IN_RULES = Path(__file__).parents[1] / "data" / "modernization-rules.txt"
_CLASSES = {"V": f"[aeiouy{GAP_MARKERS}]", "C": "[bcdfghjklmnpqrstvwxz]"}
SURE = 1.0
_MOST_EXPANDED = 6


class Rule(NamedTuple):
    pattern: re.Pattern[str]
    replacement: str
    cost: float


class Rules:
    def __init__(self, path: Path) -> None:
        rules = [_parse(where, line) for where, line in numbered_lines(path)]
        self._always = [rule for rule in rules if rule.cost == 0]
        self._sure = [rule for rule in rules if 0 < rule.cost <= SURE]
        self._by_cost = sorted((rule for rule in rules if rule.cost), key=lambda rule: rule.cost)

    def plain(self, token: str) -> str:
        """The token in today's letters: `ſonne` is `sonne`."""
        for pattern, replacement, _ in self._always:
            token = pattern.sub(replacement, token)
        return token

    def improved(self, plain: str) -> str:
        """After every sure rule: `vniuersitie` is `university`."""
        for pattern, replacement, _ in self._sure:
            plain = pattern.sub(replacement, plain)
        return plain

    def respellings(self, plain: str, budget: float) -> dict[str, float]:
        """What the rules can make of a spelling, one change at a time, each with its least cost."""
        costs = {plain: 0.0}
        waiting = [(0.0, plain)]
        expanded = 0
        while waiting and expanded < _MOST_EXPANDED:
            spent, form = heapq.heappop(waiting)
            if spent == costs[form]:
                expanded += 1
                for other, cost in self._changes(form, spent, budget):
                    if cost < costs.get(other, math.inf):
                        costs[other] = cost
                        heapq.heappush(waiting, (cost, other))
        return costs

    def _changes(self, form: str, spent: float, budget: float) -> Iterator[tuple[str, float]]:
        for pattern, replacement, cost in self._by_cost:
            if spent + cost > budget:
                return
            for match in pattern.finditer(form):
                letters = match.expand(replacement) if "\\" in replacement else replacement
                yield form[: match.start()] + letters + form[match.end() :], spent + cost


def _parse(where: str, line: str) -> Rule:
    cells = re.split(r"\s#", line)[0].split()
    if len(cells) != 3 or not re.fullmatch(r"\d+(\.\d+)?", cells[2]):
        raise InputError(f"{where}: {line[:40]!r} is not a rule; write a pattern, a replacement and a cost: ie$ y 0.5")
    replacement = "" if cells[1] == "-" else cells[1]
    try:
        pattern = re.compile(re.sub(r"\\.|[VC]", lambda found: _CLASSES.get(found[0], found[0]), cells[0]))
        pattern.sub(replacement, "")
    except (re.error, IndexError) as error:
        raise InputError(f"{where}: {error}; mend the regular expression or its replacement") from None
    return Rule(pattern, replacement, float(cells[2]))
