"""Makes the training examples of the two forests.

A forest must learn how far to trust the systems and the memory on tokens that they have not seen. So its examples come
from folds: labelled text, each with resources that were trained without it. Some examples are shown again with other
sets of systems or without their sentence, so that the forests serve those uses too.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from blockseg.progress import log
from combine._native import Forest
from combine.context.models import ContextModels
from combine.rank.base import SUGGESTION_DEPTH, Fold, Resources
from combine.rank.learned.candidates import Request, WordStage
from combine.rank.learned.features import context_schema, word_schema
from combine.rank.learned.filter import SiteFinder, sites_of
from combine.rank.learned.fitting.boosting import (
    FOR_FEW_LABELS,
    FOR_HASTE,
    FOR_LISTS,
    PARTS,
    USUAL,
    Bonus,
    Groups,
    Method,
    fit_forest,
    fit_forests,
    without_easy,
)
from combine.rank.learned.forest import Trees, bind, pack
from combine.text.examples import Example, stable_hash
from combine.text.memory import HINT
from combine.text.protection.rules import OPEN

FEWEST_CHANGES = 150
"""With fewer, a stage is not fitted but borrowed."""
_MOST_TOKENS, _MOST_PLANTED_TOKENS = 7000, 4000
"""Of the folds together, and of planted text, for the first forest. More take long and add little."""
_MOST_REPEATS, _MOST_PLANTED_REPEATS, _REPEAT_WEIGHT = 10, 900, 0.8
"""Sites of one token with one answer in a fold. Those sampled from n times as many weigh n to this power."""
_MOST_CONTESTED_REPEATS = 150
"""Of a standard word that the pairs have changed. Ten sentences cannot show where `das` is right and where `dass`."""
_MOST_UNTHINNED_GROUPS = 10_000
_HARM_OF_A_MISS = 0.5
"""Of giving a wrong token another wrong word, where changing a right token has 1."""
_SIDE_EVERY, _SIDE_WEIGHT = 5, 0.3
"""One token or sentence in five is shown again in another way, at this weight."""
_REMEMBERED_SHARE = 0.25
"""A list names each token once, so no held-back token would be remembered. This share is, as some are in real use."""


class _Plan(NamedTuple):
    """How the forests are fitted. The weights are for planted text, where a labelled example has 1."""

    words: Method = USUAL
    context: Method = USUAL
    word_weight: float = 1.0
    faulty_weight: float = 0.5
    """Of a site in a sentence that has errors."""
    faultless_weight: float = 0.5
    careful_margin: float = 0.0
    """What a change must lead by in a sentence that looks edited, as the logarithm of a ratio of confidences."""
    most_contested: int = _MOST_CONTESTED_REPEATS
    thins: bool = True
    """Of many sites, the easy ones are only sampled."""
    keeps_hopeless: bool = True
    """See `_keep_hopeless_tokens`."""


_SCREENED = _Plan(most_contested=0, thins=False, keeps_hopeless=False)
"""For planted text in which a dictionary settles most right words, as in English."""
_UNSCREENED = _Plan(Method(FOR_HASTE), Method(FOR_HASTE))
"""For planted text in which nearly all of them are sites."""
_WORD_BONUSES = (Bonus("remembered", 0, 4.0), Bonus("list_rank", HINT, -2.0))
"""An answer that looks nothing like its token scores so low that no tree gains by raising it, remembered or not."""
_CONTEXT_BONUSES = (
    Bonus("is_token", 0, 2.0),
    Bonus("shortlist_rank", 0, -4.2),
    *(Bonus("probability", least, 0.7) for least in (0.004, 0.011, 0.03, 0.08, 0.22, 0.6)),  # steps of a logarithm
    Bonus("remembered", 0, 1.5),
    Bonus("remembered", 2, 1.0),
    Bonus("remembered_share", 0.6, 1.0),
)
"""What holds in any language, so that the few labels need not teach it: trust the first forest and the memory."""
_LABELS_ONLY = _Plan(
    context=Method(FOR_FEW_LABELS, _CONTEXT_BONUSES, whole_forests=1, whole_below=80_000, parts_below=80_000),
    keeps_hopeless=False,
)
"""Without a network to train and text to plant in, there is time for four forests of many groups."""
_WORDS_ONLY = _Plan(Method(FOR_LISTS, whole_forests=1))
_LABELS_FIRST = _Plan(
    words=Method(FOR_HASTE, _WORD_BONUSES, whole_forests=1),
    context=Method(FOR_HASTE | FOR_FEW_LABELS, _CONTEXT_BONUSES, whole_forests=2),
    word_weight=0.3,
    faulty_weight=0.1,
    faultless_weight=0.25,
    careful_margin=1.0,
)
"""Planted errors outnumber the labelled ones, and would teach the forests their own kinds and rates."""


class _View(NamedTuple):
    resources: Resources
    examples: list[Example]
    weight: float
    most_repeats: int = _MOST_REPEATS


def fit_learned(
    folds: Sequence[Fold],
    usual: Sequence[str],
    borrow: Callable[[str], Trees],
    *,
    with_context: bool,
    labels_first: bool = False,
) -> dict[str, Trees]:
    """The stages that the data suffices for. `usual` are the systems that run unless the user names others.

    With `labels_first`, planted text only supplements the labelled text.
    """
    log.info("Fitting the ranker: words")
    plan = _LABELS_FIRST if labels_first else _plan_for(folds, with_context=with_context)
    forests, groups = {}, Groups()
    for fold in folds:
        if fold.is_planted:
            _add_word_groups(groups, fold, usual, _MOST_PLANTED_TOKENS, plan.word_weight)
        else:
            _add_word_groups(groups, fold, usual, _MOST_TOKENS // len(folds), 1.0)
    if sum(weight >= plan.word_weight for weight in groups.weights) >= FEWEST_CHANGES:
        forests["words"], parts = fit_forests(groups, word_schema(), plan.words)
    else:
        parts = [borrow("words")] * PARTS
    if with_context:
        log.info("Fitting the ranker: context")
        word_forests, groups = [bind(pack(trees), word_schema()) for trees in parts], Groups()
        for fold in folds:
            for view in _views(fold, usual, plan):
                _add_context_groups(groups, view, word_forests, plan.most_contested)
        if plan.keeps_hopeless:
            _keep_hopeless_tokens(groups)
        if plan.thins and len(groups.parts) > _MOST_UNTHINNED_GROUPS:
            groups = without_easy(groups)
        # Text with very few different tokens can leave a part with nothing to check on.
        if len(set(groups.parts)) == PARTS:
            forests["context"] = fit_forest(groups, context_schema(), plan.context)
            if plan.careful_margin:
                forests["context"] = with_careful_margin(forests["context"], plan.careful_margin)
    return forests


def _plan_for(folds: Sequence[Fold], *, with_context: bool) -> _Plan:
    if not any(fold.is_planted for fold in folds):
        return _LABELS_ONLY if with_context else _WORDS_ONLY
    return _UNSCREENED if any(map(_is_unscreened, folds)) else _SCREENED


def with_careful_margin(forest: Trees, margin: float) -> Trees:
    """One more tree favours the token in a sentence with a first capital, a full stop, and no address or other error.

    The forest weighs a missed error and a harmed word alike. In edited text the harm is worse.
    """
    conditions = {"is_token": True, "first_capital": True, "line_full_stops": True}
    conditions |= {"addresses": False, "line_errors": False}
    columns = list(dict.fromkeys([*forest["columns"], *conditions]))
    tree: Any = margin
    for feature, is_positive in conditions.items():
        tree = [columns.index(feature), 0.0, *((0.0, tree) if is_positive else (tree, 0.0))]
    return {"columns": columns, "trees": [*forest["trees"], tree]}


def _is_unscreened(fold: Fold) -> bool:
    """Planted text in which no dictionary settles the right words, so that nearly all of them are sites."""
    return fold.is_planted and fold.resources.policy.settled_words != "dictionary"


def _keep_hopeless_tokens(groups: Groups) -> None:
    """A token whose answer is not on its shortlist partly counts as right, or any guess would seem to cost nothing."""
    for i in [i for i, right in enumerate(groups.right) if not any(right)]:
        groups.add(groups.rows[i], [True, *groups.right[i][1:]], _HARM_OF_A_MISS * groups.weights[i], groups.parts[i])
        groups.weights[i] *= 1 - _HARM_OF_A_MISS


def _other_sets(resources: Resources, usual: Sequence[str]) -> list[tuple[str, ...]]:
    names = tuple(resources.systems)
    sizes = sorted({1, 2, len(names) - 1, len(names)} - {0})
    return [some for size in sizes for some in combinations(names, size) if some != tuple(usual)] or [names]


def _part(token: str) -> int:
    """Which forest never sees the token."""
    return stable_hash(token, "part") % PARTS


def _add_word_groups(groups: Groups, fold: Fold, usual: Sequence[str], most_tokens: int, weight: float) -> None:
    """One group for each token that needs a change."""
    resources, held_back = fold.resources, fold.held_back
    answers: dict[tuple[str, bool], Counter[str]] = defaultdict(Counter)
    for token, answer, protection in [*held_back.labels(), *((p.token, p.standard, OPEN) for p in held_back.listed)]:
        if answer != token:
            answers[token, protection == OPEN][answer] += 1
    keys = list(answers)
    if (fold.remembers_lists or fold.is_planted) and len(keys) > most_tokens:
        keys = random.Random(0).sample(keys, most_tokens)

    stage, others = WordStage(resources), _other_sets(resources, usual)
    listed = {pair.token for pair in held_back.listed} if fold.remembers_lists else set()
    proposed = resources.propose([token for token, _ in keys], SUGGESTION_DEPTH)
    for (token, is_open), proposals in zip(keys, proposed, strict=True):
        rng, remembered, hidden = random.Random(stable_hash(token, "views")), resources.memory.look_up(token), []
        if token in listed and rng.random() > _REMEMBERED_SHARE:
            hidden = [entry.standard for entry in remembered if not entry.times]
            remembered = [entry for entry in remembered if entry.times]
        views = [(usual, weight)]
        if rng.randrange(_SIDE_EVERY) == 0:
            views.append((rng.choice(others), weight * _SIDE_WEIGHT))
        depth, counts = rng.choice([resources.policy.depth, SUGGESTION_DEPTH]), answers[token, is_open]
        for names, view_weight in views:
            lists = {name: proposals[name][:depth] for name in names if is_open}
            [candidates] = stage.candidates([Request(token, lists, remembered=remembered)])
            candidates.rows[:, stage.schema.column["times_an_answer"]] -= [word in hidden for word in candidates.words]
            # An answer is right if it is more than half as common as the commonest.
            if right := [2 * counts[word] > max(counts.values()) for word in candidates.words[1:]]:
                groups.add(candidates.rows[1:], right, view_weight, _part(token))


def _add_context_groups(groups: Groups, view: _View, word_forests: Sequence[Forest], most_contested: int) -> None:
    """One group for each site. Frequent tokens are sampled, and weigh more for it."""
    finder, rng = SiteFinder(view.resources, lambda token: word_forests[_part(token)]), random.Random(0)
    survey = finder.survey([example.sentence for example in view.examples])
    sites = sites_of(survey)
    alike: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number, site in enumerate(sites):
        alike[site.shortlist.token, view.examples[site.sentence].answer(site.start, site.end)].append(number)
    sampled = []
    for (token, answer), numbers in alike.items():
        most = max(view.most_repeats, most_contested if _is_contested(token, view.resources) else 0)
        weight = view.weight * max(1, len(numbers) / most) ** _REPEAT_WEIGHT
        sampled += [(number, answer, weight) for number in rng.sample(numbers, min(len(numbers), most))]
    matrix, first = finder.second_stage.features(survey, [number for number, _, _ in sampled]), 0
    for number, answer, weight in sampled:
        token, *_ = words = sites[number].shortlist.words
        groups.add(matrix[first : first + len(words)], [word == answer for word in words], weight, _part(token))
        first += len(words)


def _is_contested(token: str, resources: Resources) -> bool:
    remembered = resources.memory.look_up(token)
    return any(entry.standard != token for entry in remembered) and resources.lexicon.is_standard(token)


def _views(fold: Fold, usual: Sequence[str], plan: _Plan) -> Iterator[_View]:
    resources, examples = fold.resources, fold.held_back.sentences

    def only(names: Sequence[str]) -> Resources:
        return replace(resources, systems={name: resources.systems[name] for name in names})

    if fold.is_planted:
        # Apart, so that a token which stays is sampled from careful and from careless sentences alike.
        faultless = [example for example in examples if example.is_faultless]
        faulty = [example for example in examples if not example.is_faultless]
        repeats = _MOST_REPEATS if _is_unscreened(fold) else _MOST_PLANTED_REPEATS
        yield _View(only(usual), faulty, fold.weight * plan.faulty_weight, repeats)
        yield _View(only(usual), faultless, fold.weight * fold.faultless_weight * plan.faultless_weight, repeats)
        return
    yield _View(only(usual), examples, fold.weight)
    others, side = _other_sets(resources, usual), examples[::_SIDE_EVERY]
    for number, names in enumerate(others):
        yield _View(only(names), side[number :: len(others)], fold.weight * _SIDE_WEIGHT)
    side = examples[1 :: 2 * _SIDE_EVERY]
    isolated = [example._replace(sentence=example.sentence._replace(isolated=True)) for example in side[::2]]
    yield _View(only(usual), isolated, fold.weight * _SIDE_WEIGHT)
    yield _View(replace(only(usual), context=ContextModels), side[1::2], fold.weight * _SIDE_WEIGHT)
