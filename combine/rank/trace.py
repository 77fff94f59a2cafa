"""The path of one token from the proposals to the edit, in words, for `combine explain`."""

from collections.abc import Iterable, Iterator

from combine.rank.adjust.terms.table import Term
from combine.rank.base import SUGGESTION_DEPTH, Resources, Verdict
from combine.rank.fusion import fuse_others
from combine.rank.gates import GATES
from combine.rank.learned.features import context_schema
from combine.result import Edit
from combine.text.protection.rules import FIXED, LIMITED, OPEN, REPLACED
from combine.text.tokens import Token

_SHOWN = 5
_CONSEQUENCES = {FIXED: "it stays", LIMITED: "only remembered pairs apply", OPEN: "it may change"}

Section = tuple[str, list[str]]
"""A title and its lines."""


def trace(
    resources: Resources, token: Token, verdict: Verdict, edit: Edit | None, term: Term | None = None
) -> list[Section]:
    """`edit` is the one that covers the token, if any does, and `term` the whole text's verdict on its form."""
    consequence = "the model is not asked" if verdict.rule == REPLACED else _CONSEQUENCES[verdict.rule.protection]
    sections = [("token", [token.written]), ("protection", [f"{verdict.rule.reason}, so {consequence}"])]
    if token.protection != FIXED:
        sections += _proposals(resources, token.folded)
    if verdict.confidences:
        sections.append(("ranker", _table(verdict)))
    if term:
        sections.append(("whole text", [term.described(), *([f"as in: {term.example}"] if term.example else [])]))
    if verdict.gate and not edit:
        sections.append(("stopped by", [_described(verdict.gate)]))
    result = f"{edit.original} -> {edit.replacement} ({edit.type}, confidence {edit.confidence:.2f})" if edit else None
    return [*sections, ("result", [result or "unchanged"])]


def _described(name: str) -> str:
    gate = GATES[name]
    setting = f" (policy.{gate.setting} in the manifest)" if gate.setting else ""
    return f"{gate.step}, gate {name}: {gate.reason}{setting}"


def _proposals(resources: Resources, token: str) -> Iterator[Section]:
    yield "blocks", [" ".join(block.letters for block in resources.lexicon.blocks(token))]
    [proposals] = resources.propose([token], SUGGESTION_DEPTH)
    for name, candidates in proposals.items():
        yield name, [_listed(f"{one.word} {one.score:.1f}" for one in candidates[:_SHOWN])]
    yield "fused", [_listed(one.word for one in fuse_others(token, proposals)[:_SHOWN])]
    entries = resources.memory.look_up(token)
    yield "memory", [_listed(f"{one.standard} ({one.times or 'listed'})" for one in entries[:_SHOWN])]


def _listed(items: Iterable[str]) -> str:
    return ", ".join(items) or "nothing"


def _table(verdict: Verdict) -> list[str]:
    """A row for each word, and below them what the columns mean."""
    evidence = {name: values for name, values in verdict.evidence.items() if values}
    rows = [["word", "confidence", *evidence]]
    for word, confidence in verdict.confidences:
        cells = (f"{values[word]:.2f}" if word in values else "" for values in evidence.values())
        rows.append([word, f"{confidence:.3f}", *cells])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([word.ljust(first), *map(str.rjust, cells, widths)]).rstrip() for word, *cells in rows]
    meanings = context_schema().meanings
    return lines + [f"{name}: {meanings[name]}" for name in evidence]
