"""Fits the two forests of `--rank learned` on out-of-fold candidates."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from blockseg.modelfiles import read_json
from blockseg.progress import log
from combine._native import Forest
from combine.model.layout import trees_file
from combine.model.opened import Knowledge, find_model
from combine.rank import SUGGESTION_DEPTH
from combine.rank.context import ContextStage
from combine.rank.forest import WORD_COLUMNS, Trees, forest_arrays
from combine.rank.options import WordStage
from combine.tokens import WORD
from combine.training.boosting import PARTS, Groups, fit_forests
from combine.training.examples import Example, stable_hash
from combine.training.folds import Fold

FEWEST_CHANGES = 150
"""With fewer, a stage is taken from the built-in English model."""
_MOST_TOKENS, _MOST_REPEATS = 7000, 10
_TIMES_AN_ANSWER = WORD_COLUMNS.index("times_an_answer")
_SIDE_SHARE, _SIDE_WEIGHT = 5, 0.3
"""One token or sentence in five is seen again with other systems or without context, so that those work too."""


def borrowed(stage: str) -> Trees:
    trees: Trees = read_json(trees_file(find_model("en"), stage))
    return trees


def fit_learned(folds: Sequence[Fold], usual: Sequence[str], *, with_context: bool) -> dict[str, Trees]:
    """`usual` are the systems that run unless the user names others."""
    log.info("Fitting the ranker: words")
    groups = _word_groups(folds, usual)
    if sum(weight >= 1 for weight in groups.weights) >= FEWEST_CHANGES:
        words, parts = fit_forests(groups, "words")
    else:
        words = borrowed("words")
        parts = [words] * PARTS
    if not with_context:
        return {"words": words, "context": borrowed("context")}
    log.info("Fitting the ranker: context")
    forests = [Forest(*forest_arrays(trees, "words")) for trees in parts]
    groups = _context_groups(folds, usual, forests)
    # Text with very few different tokens can leave a part with nothing to check on.
    context = fit_forests(groups, "context")[0] if len(set(groups.parts)) == PARTS else borrowed("context")
    return {"words": words, "context": context}


def _other_sets(knowledge: Knowledge, usual: Sequence[str]) -> list[tuple[str, ...]]:
    names = tuple(knowledge.systems)
    sizes = sorted({1, 2, len(names) - 1, len(names)} - {0})
    return [some for size in sizes for some in combinations(names, size) if some != tuple(usual)] or [names]


def _word_groups(folds: Sequence[Fold], usual: Sequence[str]) -> Groups:
    """One group for each token that needs a change, in each fold."""
    answers: dict[tuple[int, str, bool], Counter[str]] = defaultdict(Counter)
    for number, (_, held_back, _) in enumerate(folds):
        for token, answer, freedom in held_back.labels():
            if answer != token:
                answers[number, token, freedom == WORD][answer] += 1
        for token, answer, _ in held_back.listed:
            if answer != token:
                answers[number, token, True][answer] += 1

    groups = Groups()
    for number, (knowledge, held_back, remembers_lists) in enumerate(folds):
        stage, others = WordStage(knowledge), _other_sets(knowledge, usual)
        mine = [key for key in answers if key[0] == number]
        if remembers_lists and len(mine) > _MOST_TOKENS // len(folds):
            mine = random.Random(0).sample(mine, _MOST_TOKENS // len(folds))
        listed = {pair.token for pair in held_back.listed}
        for key, proposals in zip(mine, stage.propose([token for _, token, _ in mine], SUGGESTION_DEPTH), strict=True):
            _, token, ask = key
            recalled, luck = knowledge.memory.recall(token), stable_hash(token, 1)
            # A list names each token once, so no held-back token would ever be remembered. Some are, as in real use.
            hidden = []
            if token in listed and remembers_lists and luck % 4:
                hidden = [one.standard for one in recalled if not one.times]
                recalled = [one for one in recalled if one.times]
            views = [(usual, 1.0)]
            if luck // 4 % _SIDE_SHARE == 0:
                views.append((others[luck // 64 % len(others)], _SIDE_WEIGHT))
            for names, weight in views:
                depth = knowledge.habits.depth if luck // 1024 % 2 else SUGGESTION_DEPTH
                options = stage.options(token, {name: proposals[name][:depth] for name in names if ask}, recalled)
                options.rows[:, _TIMES_AN_ANSWER] -= [word in hidden for word in options.words]
                top = max(answers[key].values())
                right = [2 * answers[key][word] > top for word in options.words[1:]]
                if right:
                    groups.add(options.rows[1:], right, weight, _part(token))
    return groups


def _part(token: str) -> int:
    return stable_hash(token, 2) % PARTS


def _context_groups(folds: Sequence[Fold], usual: Sequence[str], forests: Sequence[Forest]) -> Groups:
    """One group for each place that could change. Frequent tokens are sampled, and weigh more for it."""
    groups, luck = Groups(), random.Random(0)
    for fold in folds:
        for knowledge, examples, weight in _views(fold, usual):
            stage = ContextStage(knowledge, lambda token: forests[_part(token)])
            by_token = defaultdict(list)
            for site in stage.sites([example.sentence for example in examples]):
                by_token[site.options.words[0]].append(site)
            sampled = [
                (site, weight * max(1, len(sites) / _MOST_REPEATS) ** 0.7)
                for sites in by_token.values()
                for site in luck.sample(sites, min(len(sites), _MOST_REPEATS))
            ]
            if not sampled:
                continue
            features, sizes = stage.features([site for site, _ in sampled])
            for (site, site_weight), rows in zip(sampled, np.split(features, np.cumsum(sizes)[:-1]), strict=True):
                answer, words = examples[site.sentence].answer(site.start, site.end), site.options.words
                groups.add(rows, [word == answer for word in words], site_weight, _part(words[0]))
    return groups


def _views(fold: Fold, usual: Sequence[str]) -> Iterator[tuple[Knowledge, list[Example], float]]:
    knowledge, examples = fold.knowledge, fold.held_back.sentences

    def only(names: Sequence[str]) -> Knowledge:
        return replace(knowledge, systems={name: knowledge.systems[name] for name in names})

    yield only(usual), examples, 1.0
    others, side = _other_sets(knowledge, usual), examples[::_SIDE_SHARE]
    for number, names in enumerate(others):
        yield only(names), side[number :: len(others)], _SIDE_WEIGHT
    side = examples[1 :: 2 * _SIDE_SHARE]
    yield only(usual), [e._replace(sentence=e.sentence._replace(isolated=True)) for e in side[::2]], _SIDE_WEIGHT
    yield replace(only(usual), word_models=dict), side[1::2], _SIDE_WEIGHT
