"""Turns decisions into pairs for `combine train --base`.

A word type on which the reviewer always decided alike becomes a rule, as a line in a list of pairs would: `Moab` stays,
`sonnes` is `sons`. A standard word is different, since one `there` that should be `their` says little of the next. It
becomes a rule only on the evidence that `_is_rule` asks for. All other decisions are counts, which the ranker weighs
against the context. An unreviewed edit is neither.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rapidfuzz.distance import Levenshtein

from blockseg.errors import InputError
from blockseg.languages import Language
from blockseg.lexicon import Lexicon
from blockseg.progress import log
from blockseg.spelling import sound_key
from combine.model.opened import Model
from combine.review.decisions import Decision, Decisions, Verdict, decided_passages, with_forms
from combine.text.corpus import Corpus, Kind, Labelled
from combine.text.protection.rules import COMPOUND_PART, FIXED
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import Sentence

_FEWEST_FOR_RULE = 3
"""Occurrences of a standard word, all changed alike."""
_MUCH_COMMONER = 2.3
"""In nats: ten times. If the answer is so much commoner than the word, as `do` than `doe`, one occurrence is enough."""
_VERY_COMMON = -8.0
"""In nats: one word in 3,000. Such a word is changed for the grammar of its sentence, as `was` to `were`."""
_MOST_EDITS_IN_A_SLIP = 2
_COMPOUND = re.compile(r"\w+(?:[-/]\w+)+")


class _Rules(Corpus):
    @property
    def training_kind(self) -> Kind:
        return Kind.PAIRS


class _Counts(Corpus):
    """Each occurrence is a sentence of its own, since nobody vouches for its neighbours."""

    @property
    def training_kind(self) -> Kind:
        return Kind.RUNNING_TEXT


@dataclass
class _Evidence:
    """What the reviewed texts hold of one word type."""

    reviewed: list[Decision] = field(default_factory=list)
    unreviewed: int = 0
    left_alone: int = 0


def training_corpora(saved: Sequence[Decisions], base: Model) -> list[Corpus]:
    name = ", ".join(decisions.name for decisions in saved)
    lexicon = base.resources(base.manifest.default_systems, None).lexicon
    rules: list[Labelled] = []
    counts: list[list[Labelled]] = []
    for token, evidence in _evidence(saved, lexicon.language).items():
        if _is_rule(token, evidence, lexicon):
            rules += [Labelled(decision.old, (decision.form,)) for decision in evidence.reviewed]
            continue
        changes = [decision for decision in evidence.reviewed if decision.form != decision.old]
        counts += map(_changed_sentence, changes)
        # Without some of those that were left alone, the counts would claim that the word always changes.
        kept = len(evidence.reviewed) - len(changes) + min(len(changes), evidence.left_alone)
        counts += [[Labelled(word, (word,)) for word in token.split()]] * kept
    if not rules and not counts:
        raise InputError(f"{name}: no decision on a spelling to learn from; accept, reject or correct some edits first")
    if not base.manifest.policy.merges and any(" " in token and token != answers[0] for token, answers in rules):
        log.warning("%s never joins words, so it will not repeat the decisions that do", base.folder.name)
    corpora = _Rules(name, [rules], has_breaks=False), _Counts(name, counts, has_breaks=True)
    return [corpus for corpus in corpora if corpus.tokens]


def _is_rule(token: str, evidence: _Evidence, lexicon: Lexicon) -> bool:
    answer, *others = {lexicon.language.fold(decision.form) for decision in evidence.reviewed}
    if others:
        return False
    if not all(map(lexicon.is_standard, token.split())):
        return True
    if evidence.unreviewed:
        return False
    if answer == token:
        return True
    # Where the model was always right, a rule could only take from it the choice by context.
    if evidence.left_alone or all(decision.verdict == Verdict.ACCEPTED for decision in evidence.reviewed):
        return False
    gain = lexicon.log_prior(answer) - lexicon.log_prior(token)
    return len(evidence.reviewed) >= _FEWEST_FOR_RULE or gain >= _MUCH_COMMONER or _stands_for(token, answer, lexicon)


def _stands_for(token: str, answer: str, lexicon: Lexicon) -> bool:
    """Whether a word is another way to say the answer, as `lol` is, and no slip for it that the context would show."""
    words = answer.split()
    if len(words) > 2 and token == "".join(word[0] for word in words):
        return True
    slip = max(_MOST_EDITS_IN_A_SLIP, max(len(token), len(answer)) // 2)
    is_alike = token in words or Levenshtein.distance(token, answer) <= slip or sound_key(token) == sound_key(answer)
    return not is_alike and lexicon.log_prior(token) < _VERY_COMMON


def _changed_sentence(decision: Decision) -> list[Labelled]:
    first, *rest = decision.old.split()
    return [Labelled(first, (decision.form,)), *(Labelled(token, ("",)) for token in rest)]


def _evidence(saved: Sequence[Decisions], language: Language) -> dict[str, _Evidence]:
    """For each word type with a decision that a model can hold."""
    tokenizer, fold = Tokenizer(language), language.fold
    found: dict[str, _Evidence] = defaultdict(_Evidence)
    for _, text, decisions in decided_passages(saved):
        sentences = list(tokenizer.sentences(text))
        for decision in _on_whole_compounds(text, decisions, sentences):
            if not decision.is_reviewed:
                found[fold(decision.old)].unreviewed += 1
            elif _can_be_learned(decision, language):
                found[fold(decision.old)].reviewed.append(decision)
        for token in _left_alone(decisions, sentences):
            found[token].left_alone += 1
    return {token: evidence for token, evidence in found.items() if evidence.reviewed}


def _can_be_learned(decision: Decision, language: Language) -> bool:
    """A model remembers words without their capitals, and joins two at most."""
    is_about_capitals = decision.old != decision.new and language.fold(decision.old) == language.fold(decision.new)
    return not is_about_capitals and len(decision.old.split()) <= 2


def _on_whole_compounds(text: str, decisions: list[Decision], sentences: Iterable[Sentence]) -> list[Decision]:
    """A model never changes a short part of a compound alone, so a decision on `rey` becomes one on `x-rey`."""
    placed = (pair for sentence in sentences for pair in zip(sentence.tokens, sentence.offsets, strict=True))
    short_parts = {offset for token, offset in placed if token.rule == COMPOUND_PART}
    for compound in _COMPOUND.finditer(text) if short_parts else ():
        start, end = compound.span()
        parts = [one for one in decisions if start <= one.start and one.end <= end]
        if on_short_parts := [one for one in parts if one.start in short_parts and one.is_reviewed]:
            form = with_forms(text, parts, start, end)
            whole = on_short_parts[0]._replace(start=start, old=compound[0], new=form)
            whole = whole._replace(verdict=Verdict.CORRECTED if form != whole.old else Verdict.KEPT)
            decisions = [*(one for one in decisions if one not in on_short_parts), whole]
    return decisions


def _left_alone(decisions: Iterable[Decision], sentences: Iterable[Sentence]) -> Iterator[str]:
    """The folded tokens that could change and that no edit or decision touches, and each two of them in a row."""
    touched = {offset for decision in decisions for offset in range(decision.start, decision.end)}
    for sentence in sentences:
        placed = zip(sentence.tokens, sentence.offsets, strict=True)
        tokens = ["" if offset in touched or token.protection == FIXED else token.folded for token, offset in placed]
        yield from filter(None, tokens)
        yield from (" ".join(pair) for pair in pairwise(tokens) if all(pair))
