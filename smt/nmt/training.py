"""Trains the network of `nmt`.

The learning rate warms up and then falls to 0. After each epoch the network is scored on the held-back pairs and on as
many training pairs, and the best weights so far are kept. Start at `_fit`.
"""

import copy
import dataclasses
import math
import random
import time
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import torch
from safetensors.torch import save
from torch import Tensor
from torch.nn.functional import nll_loss, pad

from blockseg.modelfiles import write_json
from blockseg.progress import log
from blockseg.system import Pair, TrainingTask
from smt.nmt import Settings
from smt.nmt.network import (
    BOUNDARY,
    MAX_LENGTH,
    PADDING,
    SETTINGS_FILE,
    UNSEEN,
    WEIGHTS_FILE,
    Alphabet,
    Network,
    threads,
)

Example = tuple[list[int], list[int]]

_BATCH_SIZE = 64
"""Examples."""
_MIN_BATCHES = 8
"""In an epoch. A small training set is repeated to fill them."""
_LEARNING_RATES = {"small": 5e-3, "medium": 2.5e-3, "large": 1e-3}
"""For each size of network, before the schedule scales it."""
_WARM_UP_SHARE = 0.04
"""The share of training over which the rate rises from 0."""
_ADAM_BETAS, _WEIGHT_DECAY = (0.9, 0.98), 0.05
"""The settings of AdamW."""
_MAX_GRADIENT_NORM = 2.0
"""A longer gradient is scaled down to this, so that no one batch moves the weights far."""
_HELD_BACK_SHARE, _MIN_HELD_BACK = 0.05, 30
"""This share of the pairs is held back, or none if that makes fewer than so many."""
_MASKED_SHARE = 0.02
"""The share of examples in which `_masked` tries to hide a letter."""
_FOLD_SHARE = 1 / 3
"""The share of the epochs and minutes that the network of a cross-validation fold gets."""


class _Score(NamedTuple):
    """Compared in this order. The log probability only breaks ties, since it peaks long before the accuracy."""

    accuracy: float
    log_probability: float


def train_network(task: TrainingTask, folder: Path) -> None:
    settings = task.settings
    if task.tuned:
        epochs, minutes = math.ceil(settings.epochs * _FOLD_SHARE), settings.minutes * _FOLD_SHARE
        settings = dataclasses.replace(settings, epochs=epochs, minutes=minutes)
    pairs = [pair for pair in task.pairs if all(0 < len(side) <= MAX_LENGTH for side in (pair.token, pair.standard))]
    alphabet = Alphabet("".join(sorted({letter for pair in pairs for letter in pair.token + pair.standard})))
    write_json(folder / SETTINGS_FILE, {"size": settings.size, "beam": settings.beam, "letters": alphabet.letters})
    if pairs:
        with torch.random.fork_rng(devices=[]), threads(settings.threads):
            torch.manual_seed(settings.seed)
            (folder / WEIGHTS_FILE).write_bytes(save(_fit(pairs, alphabet, settings)))


def _fit(pairs: Sequence[Pair], alphabet: Alphabet, settings: Settings) -> dict[str, Tensor]:
    started = time.monotonic()
    rng = random.Random(settings.seed)
    examples, held_back = _split(pairs, alphabet, rng)
    # Text to come has familiar words as well as new ones, and the familiar are still being learned late.
    validation = held_back + rng.sample(examples, len(held_back)) if held_back else examples
    network = Network(settings.size, len(alphabet))
    optimizer = torch.optim.AdamW(network.parameters(), betas=_ADAM_BETAS, weight_decay=_WEIGHT_DECAY)
    best_score, best_epoch, best = _Score(0.0, -math.inf), 0, network.state_dict()
    for epoch in range(settings.epochs):
        batches: list[list[Example]] = []
        while len(batches) < _MIN_BATCHES:
            batches += _batches([_masked(example, rng) for example in examples], rng)
        network.train()
        for number, batch in enumerate(batches, 1):
            # In the second half of the time allowed, the clock can drive the rate down before the epochs do.
            time_progress = 2 * (time.monotonic() - started) / (60 * settings.minutes) - 1
            if time_progress >= 1:
                break
            progress = max((epoch + number / len(batches)) / settings.epochs, time_progress)
            schedule = min(progress / _WARM_UP_SHARE, 1 - progress)
            optimizer.param_groups[0]["lr"] = _LEARNING_RATES[settings.size] * schedule
            optimizer.zero_grad()
            (_loss(*_predict(network, batch)) / _BATCH_SIZE).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), _MAX_GRADIENT_NORM)
            optimizer.step()
        score = _validate(network, _batches(validation, rng))
        log.info("nmt: epoch %d of %d, %.1f%% of words right", epoch + 1, settings.epochs, 100 * score.accuracy)
        if score > best_score:
            best_score, best_epoch, best = score, epoch, copy.deepcopy(network.state_dict())
        if time_progress >= 1 or epoch - best_epoch >= settings.patience:
            break
    return best


def _split(pairs: Sequence[Pair], alphabet: Alphabet, rng: random.Random) -> tuple[list[Example], list[Example]]:
    """Examples to learn from, a common pair several times, and examples to hold back."""
    # The rarest pairs are the most like the unseen, and cost least to lose.
    ordered = sorted(pairs, key=lambda pair: (pair.times, rng.random()))
    count = int(len(pairs) * _HELD_BACK_SHARE)
    count = count if count >= _MIN_HELD_BACK else 0
    encoded = [((alphabet.encode(token), alphabet.encode(standard)), times) for token, standard, times in ordered]
    learned = [example for example, times in encoded[count:] for _ in range(times.bit_length())]
    return learned, [example for example, _ in encoded[:count]]


def _masked(example: Example, rng: random.Random) -> Example:
    """Now and then a letter that both sides have is passed off as unseen, which teaches the network to copy those."""
    source, target = example
    if rng.random() > _MASKED_SHARE or (letter := rng.choice(source[:-1])) not in target:
        return example
    source, target = ([UNSEEN if code == letter else code for code in side] for side in example)
    return source, target


def _source_length(example: Example) -> int:
    source, _ = example
    return len(source)


def _batches(examples: Sequence[Example], rng: random.Random) -> list[list[Example]]:
    batches = []
    ordered = sorted(examples, key=lambda example: (_source_length(example), rng.random()))
    for _, group in groupby(ordered, _source_length):
        same_length = list(group)
        count = math.ceil(len(same_length) / _BATCH_SIZE)
        batches += [same_length[start::count] for start in range(count)]
    rng.shuffle(batches)
    return batches


def _validate(network: Network, batches: Sequence[Sequence[Example]]) -> _Score:
    """The share of words that the network gets right, and their log probability."""
    network.eval()
    right, loss = 0, 0.0
    with torch.no_grad():
        for batch in batches:
            log_probabilities, targets = _predict(network, batch)
            right += ((log_probabilities.argmax(2) == targets) | (targets == PADDING)).all(1).sum().item()
            loss += _loss(log_probabilities, targets).item()
    return _Score(right / sum(map(len, batches)), -loss)


def _predict(network: Network, batch: Sequence[Example]) -> tuple[Tensor, Tensor]:
    """The log probabilities at each position of the standard forms, and the letters that belong there."""
    width = max(len(target) for _, target in batch)
    targets = torch.tensor([target + [PADDING] * (width - len(target)) for _, target in batch])
    source, state = network.encode(torch.tensor([source for source, _ in batch]))
    log_probabilities, _ = network.decode(source, pad(targets[:, :-1], (1, 0), value=BOUNDARY), state, 0)
    return log_probabilities, targets


def _loss(log_probabilities: Tensor, targets: Tensor) -> Tensor:
    return nll_loss(log_probabilities.flatten(0, 1), targets.flatten(), ignore_index=PADDING, reduction="sum")
