"""Finds the places of the decisions in a file that may have changed since it was reviewed.

Passages that are still there are matched first, wherever they went. The words of the rest are then aligned, so that
a decision survives a change elsewhere in its passage, or new line breaks. One whose word or neighbours changed is lost.
"""

import re
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from blockseg.errors import InputError
from blockseg.progress import log
from combine.review.decisions import Decision, Decisions, ReviewedFile

_WORD = re.compile(r"[\w•](?:[\w•\u0300-\u036f]|['’-](?=\w))*|\S")
_SHORTEST_RUN = 3
"""Fewer equal words in a row may be chance."""
_LEAST_SHARE = 0.5
"""A file with another name is taken for the reviewed one if this share of the edits have a place in it."""
_MOST_LISTED = 10

Place = tuple[int, int]
"""The number of a passage, and an offset in it."""


class OtherTextError(InputError):
    """None of the decisions is about this file."""


class Placement(NamedTuple):
    placed: list[Decision]
    """In the order of the text as it is now."""
    lost: list[Decision]


def decisions_for(decisions: Decisions, name: str, sha256: str, texts: Sequence[str]) -> list[Decision]:
    """The decisions on one file, at their present places. Notes say if it has changed, and what that has cost."""
    reviewed, (placed, lost) = _reviewed_as(decisions, name, sha256, texts)
    if reviewed.passages == texts and (sha256 == reviewed.sha256 or not (sha256 and reviewed.sha256)):
        return placed
    if lost and not placed:
        raise OtherTextError(
            f"{name}: has changed since it was reviewed, and none of the edits in {decisions.name} fits it; "
            "name the file that the page was made from"
        )
    outcome = (
        f"{len(lost):,} of its {len(reviewed.decisions):,} edits no longer fit" if lost else "every edit still fits"
    )
    rest = "" if reviewed.passages == texts else ", and any new text is unreviewed"
    log.warning("%s: has changed since it was reviewed; %s%s", name, outcome, rest)
    list_decisions([decision for decision in lost if decision.is_reviewed], "lost, from line")
    return placed


def list_decisions(decisions: Sequence[Decision], before_line: str) -> None:
    for decision in decisions[:_MOST_LISTED]:
        outcome = "stays" if decision.form == decision.old else f"-> {decision.form}"
        log.warning("  %s %d: %s %s", before_line, decision.line, decision.old, outcome)
    if len(decisions) > _MOST_LISTED:
        log.warning("  and %s more", f"{len(decisions) - _MOST_LISTED:,}")


def _reviewed_as(decisions: Decisions, name: str, sha256: str, texts: Sequence[str]) -> tuple[ReviewedFile, Placement]:
    """Files are moved and renamed, so their content counts before their name."""

    def likeness(file: ReviewedFile) -> tuple[bool, ...]:
        same_base_name = PureWindowsPath(file.name).name == PureWindowsPath(name).name  # knows both kinds of slash
        return file.passages == texts, bool(sha256) and file.sha256 == sha256, file.name == name, same_base_name

    best = max(decisions.files, key=likeness, default=None)
    if best and any(likeness(best)):
        return best, place(best, texts)
    tried = [(file, place(file, texts)) for file in decisions.files if file.decisions]
    if fitting := [(file, found) for file, found in tried if len(found.placed) >= _LEAST_SHARE * len(file.decisions)]:
        return max(fitting, key=lambda pair: len(pair[1].placed))
    names = ", ".join(file.name for file in decisions.files)[:200]
    raise OtherTextError(f"{name}: is not a file that {decisions.name} was saved for; name one of those: {names}")


def place(reviewed: ReviewedFile, texts: Sequence[str]) -> Placement:
    if reviewed.passages == texts:
        return Placement(reviewed.decisions, [])
    passages = _same_passages(reviewed.passages, texts)
    letters = _same_letters(_words(reviewed.passages, set(passages)), _words(texts, set(passages.values())))
    placed, lost = [], []
    for decision in reviewed.decisions:
        passage, start, length = decision.passage, decision.start, len(decision.old)
        if passage in passages:
            placed.append(decision._replace(passage=passages[passage]))
            continue
        first, last = letters.get((passage, start)), letters.get((passage, start + length - 1))
        if first and last == (first[0], first[1] + length - 1) and texts[first[0]].startswith(decision.old, first[1]):
            placed.append(decision._replace(passage=first[0], start=first[1]))
        else:
            lost.append(decision)
    return Placement(sorted(placed), lost)


def _same_passages(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    same = {pair[0]: pair[1] for run in _equal_runs(old, new) for pair in run}
    taken = set(same.values())
    free: dict[str, list[int]] = {}
    for number in reversed(range(len(new))):
        if number not in taken:
            free.setdefault(new[number], []).append(number)
    for number, text in enumerate(old):
        if number not in same and free.get(text):
            same[number] = free[text].pop()
    return same


def _words(texts: Sequence[str], matched: set[int]) -> list[tuple[str, Place]]:
    rest = ((number, text) for number, text in enumerate(texts) if number not in matched)
    return [(match[0], (number, match.start())) for number, text in rest for match in _WORD.finditer(text)]


def _same_letters(old: list[tuple[str, Place]], new: list[tuple[str, Place]]) -> dict[Place, Place]:
    """The new place of each letter that stayed. Words would not do, since an edit may cover part of a compound."""
    same = {}
    runs = _equal_runs([word for word, _ in old], [word for word, _ in new])
    for before, after in (pair for run in runs if len(run) >= _SHORTEST_RUN for pair in run):
        (word, (passage, start)), (_, (new_passage, new_start)) = old[before], new[after]
        same.update({(passage, start + shift): (new_passage, new_start + shift) for shift in range(len(word))})
    return same


def _equal_runs(old: Sequence[str], new: Sequence[str]) -> list[list[tuple[int, int]]]:
    # The hint makes it search near the diagonal first, which is far faster for texts that are alike.
    blocks = Levenshtein.editops(old, new, score_hint=1).as_matching_blocks()
    return [[(block.a + shift, block.b + shift) for shift in range(block.size)] for block in blocks]
