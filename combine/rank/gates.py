"""Every gate that can say "leave this alone": its step, its reason, and where the model keeps its cut-offs.

`combine explain` names the one that stopped a token, and scripts/measure/gates.py measures what each saves and loses.
"""

from typing import NamedTuple

from combine.text.protection import rules


class Gate(NamedTuple):
    step: str
    """`protect`, `filter`, `propose`, `adjust` or `decide`."""
    setting: str
    """The field of `EditPolicy`, and so of the manifest, that holds its cut-offs. Empty if it has none."""
    reason: str


GATES = {
    "protection": Gate("protect", "", "it is no word for the model to judge"),
    "names": Gate("protect", "names_stay", rules.NAME.reason),
    "name_parts": Gate("protect", "name_parts_stay", rules.PART_OF_NAME.reason),
    "standard_words": Gate("filter", "trust", rules.SETTLED.reason),
    "triage": Gate("filter", "filter.triage", "a small forest expects that the ranker would leave it"),
    "screening": Gate("filter", "screening", "no word that it is confused with fits the sentence better"),
    "draft": Gate("filter", "filter.draft", "the draft network finds no word that would fit the sentence better"),
    "no_candidates": Gate("propose", "strips_accents", "it has no candidate that would keep its accents and digits"),
    "never_written": Gate("propose", "never_written", "its best candidate is a slur, or would make it an obscenity"),
    "terms": Gate("adjust", "", "the whole text, or the table of terms, says to keep it"),
    "spelling": Gate("adjust", "", "it is already spelled as --spelling asks"),
    "as_written": Gate("decide", "", "it is likelier as written than any candidate"),
    "least_for_numbers": Gate("decide", "least_for_numbers", "it is a number, which takes more confidence to change"),
    "least_for_words": Gate("decide", "least_for_words", "it is standard, which takes more confidence to change"),
    "threshold": Gate("decide", "", "its best change is less sure than --threshold"),
    "only": Gate("decide", "", "its edit is of a kind that --only leaves out"),
}
"""native/rank/gates.h has the names of those that compiled code applies."""

_OF_RULES = {rules.NAME: "names", rules.PART_OF_NAME: "name_parts", rules.SETTLED: "standard_words"}


def gate_of(rule: rules.Rule) -> str | None:
    """The gate by which a rule of protection stops its token, if it does."""
    return _OF_RULES.get(rule, "protection") if rule.protection == rules.FIXED else None
