"""Writes files with the edits of a decisions file. No model is asked, so the result is what the page showed."""

from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import dataclass

from blockseg.progress import log
from combine.formats.base import Reader
from combine.formats.passage import Passage
from combine.result import Edit
from combine.review.decisions import Decision, Decisions, checksum, passages_with_text
from combine.review.placing import decisions_for, list_decisions
from combine.run.job import BaseJob, Outcome, outcome_of, tasks_of
from combine.run.routing import Formats, Route
from combine.text.edits import edit_type


@dataclass(frozen=True)
class ReviewedJob(BaseJob):
    decisions: Decisions
    formats: Formats
    reviewed_only: bool = False

    @property
    def signature(self) -> str:
        return f"{self.decisions.model}|reviewed"

    def outcomes(self, routes: Sequence[Route]) -> Generator[Outcome | None, None, None]:
        """A file is read whole, since a passage may have moved anywhere."""
        tasks = tasks_of(routes)
        for route in routes:
            passages = [passage for task in iter(tasks.__next__, None) for passage in route.reader.parse(task.chunk)]
            self._edit(route.reader, passages_with_text(passages))
            yield outcome_of(route, passages)
            yield None

    def _edit(self, reader: Reader, passages: list[Passage]) -> None:
        texts = [passage.text for passage in passages]
        made: Counter[bool] = Counter()
        refused = []
        for decision in decisions_for(self.decisions, reader.name, checksum(reader.source.path), texts):
            if decision.form == decision.old or (self.reviewed_only and not decision.is_reviewed):
                continue
            passage, edit = passages[decision.passage], _as_edit(decision)
            if _covers_whole_tokens(passage, edit) and reader.admits(passage, edit):
                passage.edits.append(edit)
                made[decision.is_reviewed] += 1
            else:
                refused.append(decision._replace(line=reader.positions(passage, [edit.start])[0][0]))
        if refused:
            log.warning("%s: its markup or encoding cannot hold these edits; make them in the file", reader.name)
            list_decisions(refused, "line")
        if made[False]:
            counts = f"{made[False]:,} of its {made.total():,}"
            log.info("%s: nobody reviewed %s edits; --reviewed-only leaves those out", reader.name, counts)


def _as_edit(decision: Decision) -> Edit:
    old, new, is_reviewed = decision.old, decision.form, decision.is_reviewed
    confidence, systems = (1.0, ("review",)) if is_reviewed else (decision.confidence, ())
    return Edit(decision.start, decision.end, old, new, confidence, (), systems, edit_type(old, new), not is_reviewed)


def _covers_whole_tokens(passage: Passage, edit: Edit) -> bool:
    if passage.spans is None:
        return True
    first, last = (passage.spans[passage.token_at(offset)] for offset in (edit.start, edit.end - 1))
    return (first[0], last[1]) == (edit.start, edit.end)
