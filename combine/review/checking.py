"""Runs a newly taught model over the reviewed text, and lists the decisions that it does not repeat."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from blockseg.progress import log
from combine.normalizer import Normalizer
from combine.result import Edit, apply_edits
from combine.review.decisions import Decision, Decisions, decided_passages, with_forms


class Difference(NamedTuple):
    """A stretch of text as it was written, as the reviewer wants it, and as the model makes it."""

    old: str
    wanted: str
    made: str

    def __str__(self) -> str:
        wish = "stay" if self.wanted == self.old else f"become {self.wanted}"
        return f"{self.old} should {wish}, but {'stays' if self.made == self.old else f'becomes {self.made}'}"


def report_unrepeated(normalizer: Normalizer, saved: Sequence[Decisions]) -> None:
    """Each kind of difference is listed once, with its first place."""
    passages = [one for one in decided_passages(saved) if any(decision.is_reviewed for decision in one[2])]
    results = normalizer.normalize_many([text for _, text, _ in passages])
    places: dict[Difference, list[str]] = defaultdict(list)
    for (name, text, decisions), result in zip(passages, results, strict=True):
        for decision, difference in _differences(text, decisions, result.edits):
            places[difference].append(f"{name}, line {decision.line}")
    total = sum(decision.is_reviewed for _, _, decisions in passages for decision in decisions)
    if not places:
        log.info("On the reviewed text, the model repeats all %s decisions", f"{total:,}")
        return
    missed = sum(map(len, places.values()))
    log.warning("On the reviewed text, the model does not repeat %s of %s decisions:", f"{missed:,}", f"{total:,}")
    for difference, (first, *others) in places.items():
        log.warning("  %s%s: %s", first, f" and {len(others):,} more" if others else "", difference)
    log.warning("To have a word changed wherever it occurs, or never, give it to --replace or --keep")


def _differences(text: str, decisions: list[Decision], edits: list[Edit]) -> Iterator[tuple[Decision, Difference]]:
    """The model may reach the same text by other edits, so those that overlap are compared as one stretch."""
    for start, end, parts in _stretches([*decisions, *edits]):
        own = [part for part in parts if isinstance(part, Decision)]
        theirs = [replace(one, start=one.start - start, end=one.end - start) for one in parts if isinstance(one, Edit)]
        old = text[start:end]
        difference = Difference(old, with_forms(text, own, start, end), apply_edits(old, theirs))
        if difference.wanted != difference.made:
            yield from ((decision, difference) for decision in own if decision.is_reviewed)


def _stretches(parts: list[Decision | Edit]) -> list[tuple[int, int, list[Decision | Edit]]]:
    """The start, the end and the members of each run of overlapping parts."""
    runs: list[tuple[int, int, list[Decision | Edit]]] = []
    for part in sorted(parts, key=lambda part: part.start):
        if runs and part.start < runs[-1][1]:
            start, end, members = runs.pop()
            runs.append((start, max(end, part.end), [*members, part]))
        else:
            runs.append((part.start, part.end, [part]))
    return runs
