"""Modernization rules: regular expressions with costs, such as `ynge` to `ing`.

Rules that cost nothing always apply (`plain`). The cheap, "sure" ones give a best guess (`improved`). `respellings`
searches the combinations of all that cost something, cheapest first. data/modernization-rules.txt explains the format.
"""

import heapq
import math
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from spell.historical.files import QUOTED_CHARACTERS, numbered_lines
from spell.historical.spellings import GAP_MARKERS

BUILT_IN_RULES = Path(__file__).parents[1] / "data" / "modernization-rules.txt"
_CLASSES = {"V": f"[aeiouy{GAP_MARKERS}]", "C": "[bcdfghjklmnpqrstvwxz]"}
"""What V and C stand for in a pattern."""
MAX_SURE_COST = 1.0
"""A rule that costs no more is applied even where no known word confirms it."""
_MAX_EXPANDED = 6
"""Forms of one token to which the search applies further rules."""
_RAISED_LETTER = re.compile("[ªºʰ-ʸˡ-ˣᴬ-ᵡᶜ-ᶻⁱⁿ]")
"""Those that no rule has expanded are put on the line: `honoʳ`."""
_COMMENT = re.compile(r"\s#")
"""A # after white space; elsewhere it may belong to a pattern."""
_COST = re.compile(r"\d+(\.\d+)?")
"""A decimal number without a sign."""
_ESCAPE_OR_CLASS = re.compile(r"\\.|[VC]")
"""Escapes are matched too, so that a letter after a backslash is not taken for a class."""


class Rule(NamedTuple):
    pattern: re.Pattern[str]
    replacement: str
    cost: float


class Rules:
    def __init__(self, path: Path) -> None:
        rules = [_parse(where, line) for where, line in numbered_lines(path)]
        self._always = [rule for rule in rules if rule.cost == 0]
        self._sure = [rule for rule in rules if 0 < rule.cost <= MAX_SURE_COST]
        self._by_cost = sorted((rule for rule in rules if rule.cost), key=lambda rule: rule.cost)

    def plain(self, token: str) -> str:
        """The token in today's letters: `ſonne` is `sonne`."""
        for pattern, replacement, _ in self._always:
            token = pattern.sub(replacement, token)
        return _RAISED_LETTER.sub(lambda letter: unicodedata.normalize("NFKC", letter[0]), token)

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
        while waiting and expanded < _MAX_EXPANDED:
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
    cells = _COMMENT.split(line)[0].split()
    if len(cells) != len(Rule._fields) or not _COST.fullmatch(cells[-1]):
        quoted = line[:QUOTED_CHARACTERS]
        raise InputError(f"{where}: {quoted!r} is not a rule; write a pattern, a replacement and a cost: ie$ y 0.5")
    expression, replacement, cost = cells
    replacement = "" if replacement == "-" else replacement
    try:
        pattern = re.compile(_ESCAPE_OR_CLASS.sub(lambda found: _CLASSES.get(found[0], found[0]), expression))
        pattern.sub(replacement, "")
    except (re.error, IndexError) as error:
        raise InputError(f"{where}: {error}; mend the regular expression or its replacement") from None
    return Rule(pattern, replacement, float(cost))
