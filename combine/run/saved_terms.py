"""The terms of a run with --adapt and --in-place, which a resumed run cannot find again in the changed files."""

import json
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress

from combine.run.atomic import replace_file
from combine.run.plan import Assignment
from combine.run.receipts import Receipts
from combine.terms import Term


class SavedTerms:
    """They lie among the receipts, with the size and time of each file that they were found in."""

    def __init__(self, receipts: Receipts) -> None:
        self._path = receipts.folder / f"{receipts.settings}.terms"
        self._stamps: dict[str, list[int] | None] = {}

    def write(self, terms: Iterable[Term], plan: Sequence[Assignment]) -> None:
        with replace_file(self._path) as file:
            file.write(json.dumps([{one.output: one.stamp for one in plan}, list(terms)]).encode())

    def terms(self) -> list[Term] | None:
        """None if no run with these settings has left any."""
        with suppress(OSError, ValueError, TypeError):
            self._stamps, rows = json.loads(self._path.read_bytes())
            return [Term(form, verdict, tuple(words), *rest) for form, verdict, words, *rest in rows]
        return None

    def hold_for(self, plan: Sequence[Assignment], finished: Container[str]) -> bool:
        """Whether the files are those that the terms were found in, and only that run has changed any."""
        return self._stamps.keys() == {one.output for one in plan} and all(
            one.output in finished or tuple(self._stamps[one.output] or ()) == (one.stamp or ()) for one in plan
        )
