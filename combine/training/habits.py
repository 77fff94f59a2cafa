"""Reads a model's `Habits` off its training data."""

from collections.abc import Iterable, Sequence

from blockseg.lexicon import Lexicon
from combine.casing import Casing, learn_case_rules
from combine.model.manifest import Habits
from combine.tokens import MIXED, TITLE, WORD
from combine.training.examples import Examples

_NAMES_CHANGE, _FEWEST_MERGES, _FEWEST_CASES = 0.1, 4, 20


def learn_habits(
    examples: Examples, views: Iterable[tuple[Lexicon, Examples]], lang: str, *, own_context: bool
) -> Habits:
    """Each view is held-back data with a lexicon that has not seen it. `own_context`: the second forest is fitted."""
    names: list[bool] = []
    unknown: list[bool] = []
    cases = []
    for lexicon, held_back in views:
        casing = Casing(lexicon, {})
        for sentence, answers, written in held_back.sentences:
            for place, (token, answer) in enumerate(zip(sentence.tokens, answers, strict=True)):
                if token.freedom != WORD or not answer:
                    continue
                cases.append((casing, answer, sentence, place, written[place]))
                if token.folded not in lexicon:
                    unknown.append(answer != token.folded)
                    if token.shape in (TITLE, MIXED) and not sentence.starts_at(place):
                        names.append(answer != token.folded)
    merges = sum(example.answers.count("") for example in examples.sentences)
    merges_taught = any(" " in pair.token for pair in examples.listed)
    return Habits(
        settled_words="dictionary" if lang == "en" else "none" if own_context else "lexicon",
        names_stay=not _often(names, _NAMES_CHANGE),
        unknown_words_change=_often(unknown, 0.5),
        merges=merges_taught or (merges >= _FEWEST_MERGES if own_context else lang == "en"),
        unbroken_text=examples.unbroken,
        case_rules=dict(learn_case_rules(cases)),
    )


def _often(outcomes: Sequence[bool], share: float) -> bool:
    return len(outcomes) >= _FEWEST_CASES and sum(outcomes) > share * len(outcomes)
