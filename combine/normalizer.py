"""The Python interface."""

from __future__ import annotations

import dataclasses
import math
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import cache, lru_cache
from importlib import import_module
from typing import Any

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from combine.model.opened import Model, builtin_folder, from_reference
from combine.pipeline import Options, Pipeline
from combine.rank import RANKERS
from combine.rank.adjust import Adjuster
from combine.rank.adjust.terms.adjuster import TermsAdjuster
from combine.rank.adjust.terms.evidence import Evidence
from combine.rank.adjust.terms.table import KEEP, Term, read_terms
from combine.rank.adjust.terms.verdicts import propose_terms, read_forests
from combine.rank.base import SUGGESTION_DEPTH, USUAL_TOP, WHOLE_DEPTH, RankerModule
from combine.rank.learned.forest import Trees
from combine.result import Edit, Result, apply_edits
from combine.systems import known_systems
from combine.text.edits import VARIETY, checked_kinds
from combine.text.memory import HINT
from combine.text.protection.patterns import LONGEST_TOKEN
from combine.text.replacements import SYSTEM, Pairs, checked_pairs
from combine.text.user_rules import Patterns, checked_patterns
from combine.version import installed_version

_ENGINES = ("builtin", "moses")
_MOST_SUGGESTIONS = 10_000
_CHARACTERS_READ_TOGETHER = 1 << 18


class Normalizer:
    """Made by `Normalizer.load`. It is safe in threads, and pickles as its arguments."""

    def __init__(self, model: Model, options: Options) -> None:
        self._model = model
        self._options = options
        self._resources = model.resources(options.systems, options.engine)
        module: RankerModule = import_module(RANKERS[options.rank])
        self._ranker = module.load(model.folder, model.tables(options.systems), self._resources)
        self._pipeline = Pipeline(self._resources, self._ranker, options)
        self._take_terms(options.terms)

    def _take_terms(self, terms: tuple[Term, ...]) -> None:
        self._options = dataclasses.replace(self._options, terms=terms)
        adjusters: list[Adjuster] = [TermsAdjuster(terms, self._resources.protection)] if terms else []
        if self._options.spelling is not None:
            from combine.rank.adjust.variety import VarietyAdjuster, variety_of

            variety = variety_of(self._resources.lexicon, self._options.spelling)
            kept = (term.form for term in terms if term.verdict == KEEP)
            adjusters.append(VarietyAdjuster(variety, kept, self._pipeline.is_sure))
        self._pipeline = self._pipeline.with_adjusters(adjusters)

    @classmethod
    def load(
        cls,
        model: str | os.PathLike[str] = "en",
        *,
        systems: Sequence[str] | None = None,
        rank: str | None = None,
        threshold: float | None = None,
        keep: Iterable[str] = (),
        engine: str | None = None,
        tag: bool = False,
        replace: Pairs = (),
        ignore: Patterns = (),
        terms: str | os.PathLike[str] | None = None,
        only: Iterable[str] | None = None,
        spelling: str | None = None,
    ) -> Normalizer:
        """Open a built-in model or a model directory. The options are those of the command line."""
        if rank is not None and rank not in RANKERS:
            raise InputError(f"unknown ranker '{rank}'; choose from {', '.join(RANKERS)}")
        if engine is not None and engine not in _ENGINES:
            raise InputError(f"unknown engine '{engine}'; choose from {', '.join(_ENGINES)}")
        if threshold is not None and not 0 <= threshold <= 1:
            raise InputError(f"the threshold is {threshold}; give a probability from 0 to 1")
        chosen = None if systems is None else known_systems(systems)
        pairs, patterns = checked_pairs(replace), checked_patterns(ignore)
        kinds = None if only is None else checked_kinds(only)
        if kinds == (VARIETY,) and spelling is None:
            raise InputError("only --spelling makes edits of the kind variety; give it too, or other kinds for --only")
        opened = Model(model)
        options = Options(
            systems=chosen or tuple(opened.manifest.default_systems),
            rank=rank or "learned",
            threshold=threshold,
            keep=tuple(sorted({keep} if isinstance(keep, str) else set(keep))),
            engine=engine,
            tag=tag,
            replace=pairs,
            ignore=patterns,
            only=kinds,
            spelling=spelling,
            terms=() if terms is None else read_terms(terms, opened.manifest.language, opened.manifest.lang),
        )
        return cls(opened, options)

    def adapted_to(self, texts: Iterable[str]) -> Normalizer:
        """A normalizer that has read the texts as one whole: it spares their terms, and treats a spelling alike in all.

        The texts may be any number, and are read once. This normalizer stays as it is, and its own `terms` still hold.
        """
        if isinstance(texts, str):
            raise TypeError("expected several strings, such as a list, but got one")
        evidence = Evidence()
        for some in _in_parts(texts):
            for counts in self._pipeline.read_texts(some).counts:
                evidence.add(counts)
        return with_terms(self, proposed_terms(self, evidence))

    def normalize(self, text: str) -> Result:
        return self.normalize_many([text])[0]

    def normalize_many(self, texts: Iterable[str]) -> list[Result]:
        """The same results as one by one, but faster."""
        texts = _several(texts)
        edits = self._pipeline.edit_texts(texts)
        return [
            Result(apply_edits(text, found) if found else text[:], found)  # a slice is a plain `str`
            for text, found in zip(texts, edits, strict=True)
        ]

    def edit_tokens(
        self,
        sentences: Sequence[Sequence[str]],
        *,
        word_classes: Sequence[Sequence[str]] | None = None,
        listed: bool = False,
    ) -> list[list[Edit]]:
        """Edits for ready tokens; their offsets count tokens.

        `word_classes` are Universal POS tags. `listed` says that the tokens came without sentence breaks.
        """
        return self._pipeline.edit_tokens(sentences, word_classes, listed=listed)

    def suggest(self, token: str, top: int = 20) -> list[Candidate]:
        """Standard forms in lower case, best first, never the token itself. `top=0` gives all."""
        return self.suggest_many([token], top)[0]

    def suggest_many(self, tokens: Iterable[str], top: int = 20) -> list[list[Candidate]]:
        if not 0 <= top <= _MOST_SUGGESTIONS:
            raise InputError(f"top is {top}; give up to {_MOST_SUGGESTIONS} suggestions, or 0 for all")
        tokens, fold = _several(tokens), self._resources.lexicon.language.fold
        folded = [fold(token) if len(token) <= LONGEST_TOKEN else "" for token in tokens]
        distinct = [token for token in dict.fromkeys(folded) if any(map(str.isalnum, token)) or self.has_seen(token)]
        found = {
            t: best[:USUAL_TOP]
            for t, best in zip(distinct, self._ranker.suggest(distinct, SUGGESTION_DEPTH), strict=True)
        }
        if not 0 < top <= USUAL_TOP:
            # A wider search only adds to the end, so the first twenty do not depend on `top`.
            for token, longer in zip(
                distinct, self._ranker.suggest(distinct, top + 1 if top else WHOLE_DEPTH), strict=True
            ):
                words, lowest = {c.word for c in found[token]}, min((c.score for c in found[token]), default=math.inf)
                found[token] += [c._replace(score=min(c.score, lowest)) for c in longer if c.word not in words]
        lists = (found.get(token, []) for token in folded)
        return [candidates[: top or None] for candidates in map(self._led_by_replacement, tokens, lists)]

    def _led_by_replacement(self, token: str, candidates: list[Candidate]) -> list[Candidate]:
        fold = self._resources.lexicon.language.fold
        entry = self._pipeline.user_rules.replacements.look_up(token)
        if not entry or (word := fold(entry.standard)) == fold(token):
            return candidates
        score = max([1.0, *(candidate.score for candidate in candidates)])
        return [Candidate(word, score, (SYSTEM,)), *(other for other in candidates if other.word != word)]

    def has_seen(self, token: str) -> bool:
        """Whether the token occurred in the training pairs."""
        entries = self._resources.memory.look_up(self._resources.lexicon.language.fold(token))
        return any(one.times or one.list_rank != HINT for one in entries)

    @property
    def lang(self) -> str:
        return self._model.manifest.lang

    @property
    def systems(self) -> tuple[str, ...]:
        return self._options.systems

    @property
    def signature(self) -> str:
        """The settings that a score depends on, to quote beside it."""
        options = {**vars(self._options), "systems": ",".join(self.systems), "keep": len(self._options.keep) or None}
        options["replace"] = _counted(options["replace"])
        options["ignore"] = _counted([(pattern.pattern, pattern.flags) for pattern in options["ignore"]])
        options["terms"] = _counted([term[:4] for term in options["terms"]])
        options["only"] = ",".join(options["only"] or ()) or None
        options["version"] = installed_version() or "source"
        given = [f"{name}:{value}" for name, value in options.items() if value is not None and value is not False]
        return "|".join([f"model:{self._model.folder.name}@{self._model.manifest.checksum}", *given])

    def __copy__(self) -> Normalizer:
        """It shares the model. Without this method, a copy would be made as a pickle is."""
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self._model.reference, self._model.manifest.checksum, tuple(vars(self._options).items()))


def pipeline_of(normalizer: Normalizer) -> Pipeline:
    """For the package's own commands. It is no part of the public interface."""
    return normalizer._pipeline


def proposed_terms(normalizer: Normalizer, evidence: Evidence) -> tuple[Term, ...]:
    """The verdicts on a text that the normalizer's pipeline has read. Like the next two, it is not public."""
    # The papers' rankers give no probabilities to weigh, and stay as they were published.
    forests = _term_forests() if normalizer._options.rank == "learned" else {}
    return propose_terms(evidence, normalizer._resources, forests)


def with_terms(normalizer: Normalizer, terms: Iterable[Term]) -> Normalizer:
    """A cheap copy that also heeds these terms, unless the normalizer has its own for a form."""
    adapted, by_form = copy(normalizer), {term.form: term for term in (*terms, *normalizer._options.terms)}
    adapted._take_terms(tuple(by_form.values()))
    return adapted


def terms_of(normalizer: Normalizer) -> tuple[Term, ...]:
    return normalizer._options.terms


@cache
def _term_forests() -> dict[str, Trees]:
    return read_forests(builtin_folder("terms"))


def _in_parts(texts: Iterable[str]) -> Iterator[list[str]]:
    part, length = [], 0
    for text in texts:
        part.append(text)
        length += len(text) + 1
        if length > _CHARACTERS_READ_TOGETHER:
            yield part
            part, length = [], 0
    yield part


def _counted(rules: Sequence[object]) -> str | None:
    """With a checksum, by which a resumed cluster run notices other rules."""
    return f"{len(rules)}@{zlib.crc32(ascii(rules).encode()):08x}" if rules else None


def _several(strings: Iterable[str]) -> list[str]:
    if isinstance(strings, str):
        raise TypeError("expected several strings, such as a list, but got one")
    return list(strings)


@lru_cache(maxsize=4)
def _reopen(name: str, checksum: str, options: tuple[tuple[str, Any], ...]) -> Normalizer:
    """Each task of a worker unpickles its own copy; they share one. The checksum keeps a retrained model apart."""
    arguments = dict(options)
    terms = arguments.pop("terms", ())
    return with_terms(Normalizer.load(from_reference(name), **arguments), terms)
