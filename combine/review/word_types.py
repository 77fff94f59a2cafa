"""Groups the occurrences by their folded spelling, in the order in which they deserve a look."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from combine.normalizer import Normalizer, pipeline_of
from combine.result import Edit
from combine.review.proofs import Proof

_SUGGESTIONS = 4
_SUGGESTED_BELOW = 0.9
"""A surer edit offers only its own alternatives, since suggesting takes longer than editing."""


@dataclass
class WordType:
    folded: str
    edits: list[Edit] = field(default_factory=list)
    count: int = 0
    """Of its occurrences, edited or not."""
    is_unknown: bool = False
    """It was left alone everywhere, though the model does not know it for a word."""
    suggestions: list[str] = field(default_factory=list)
    evidence: str = ""
    """What the whole text, or the table of terms, says of it."""

    @property
    def confidence(self) -> float:
        """That of its least certain edit."""
        return min((edit.confidence for edit in self.edits), default=1.0)

    @property
    def is_flagged(self) -> bool:
        return any(edit.review for edit in self.edits)


def word_types(normalizer: Normalizer, proofs: Sequence[Proof]) -> list[WordType]:
    """First those with edits, from the least certain; then the others, from the commonest."""
    lexicon = pipeline_of(normalizer).resources.lexicon
    types: dict[str, WordType] = {}
    for passage in (passage for proof in proofs for passage in proof.passages):
        for start, end, edit, _ in passage.occurrences:
            folded = lexicon.language.fold(passage.text[start:end])
            word_type = types.get(folded) or types.setdefault(folded, WordType(folded))
            word_type.count += 1
            if edit:
                word_type.edits.append(edit)
    for word_type in types.values():
        folded = word_type.folded
        is_word = any(map(str.isalpha, folded))
        word_type.is_unknown = is_word and not word_type.edits and not lexicon.is_standard(folded)
    _add_evidence(types, proofs)
    return sorted(types.values(), key=lambda one: (not one.edits, one.confidence, -one.count, one.folded))


def _add_evidence(types: dict[str, WordType], proofs: Sequence[Proof]) -> None:
    """Documents that adapt to themselves may differ. The one that has the word most often is shown, by its name."""
    are_alike = all(proof.terms == proofs[0].terms for proof in proofs)
    found = [(term, proof.name) for proof in (proofs[:1] if are_alike else proofs) for term in proof.terms]
    for term, name in sorted(found, key=lambda one: one[0].times):
        if term.form in types:
            text = term.described() if are_alike else f"in {name}, {term.described()}"
            types[term.form].evidence = f"{text[0].upper()}{text[1:]}."


def add_suggestions(normalizer: Normalizer, types: Iterable[WordType]) -> None:
    doubtful = [one for one in types if one.is_unknown or one.is_flagged or one.confidence < _SUGGESTED_BELOW]
    written = pipeline_of(normalizer).resources.lexicon.written
    found = normalizer.suggest_many([one.folded for one in doubtful], _SUGGESTIONS)
    for word_type, candidates in zip(doubtful, found, strict=True):
        word_type.suggestions = [" ".join(map(written, candidate.word.split(" "))) for candidate in candidates]
