"""Fits the network, keeping the weights that did best on held-back pairs and as many of the rest."""

import copy
import dataclasses
import math
import random
import time
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import torch
from safetensors.torch import save
from torch import Tensor
from torch.nn.functional import nll_loss, pad

from blockseg.modelfiles import write_json
from blockseg.progress import log
from blockseg.system import Pair, TrainingTask
from smt.nmt import Settings
from smt.nmt.network import BOUNDARY, LONGEST, PADDING, SETTINGS_FILE, UNSEEN, WEIGHTS_FILE, Alphabet, Network, threads

Example = tuple[list[int], list[int]]

_BATCH = 64
_FEWEST_BATCHES = 8
_LEARNING_RATES = {"small": 5e-3, "medium": 2.5e-3, "large": 1e-3}
_WARM_UP = 0.04
_HELD_BACK_SHARE, _FEWEST_HELD_BACK = 0.05, 30
_DISGUISED_SHARE = 0.02
_FOLD_SHARE = 1 / 3


def train_network(task: TrainingTask, folder: Path) -> None:
    settings = task.settings
    if task.tuned:
        epochs, minutes = math.ceil(settings.epochs * _FOLD_SHARE), settings.minutes * _FOLD_SHARE
        settings = dataclasses.replace(settings, epochs=epochs, minutes=minutes)
    pairs = [pair for pair in task.pairs if all(0 < len(side) <= LONGEST for side in pair[:2])]
    alphabet = Alphabet("".join(sorted({letter for pair in pairs for letter in pair.token + pair.standard})))
    write_json(folder / SETTINGS_FILE, {"size": settings.size, "beam": settings.beam, "letters": alphabet.letters})
    if pairs:
        with torch.random.fork_rng(devices=[]), threads(settings.threads):
            torch.manual_seed(settings.seed)
            (folder / WEIGHTS_FILE).write_bytes(save(_fit(pairs, alphabet, settings)))


def _fit(pairs: Sequence[Pair], alphabet: Alphabet, settings: Settings) -> dict[str, Tensor]:
    started = time.monotonic()
    chance = random.Random(settings.seed)
    examples, held_back = _divide(pairs, alphabet, chance)
    # Text to come has familiar words as well as new ones, and the familiar are still being learned late.
    checked = held_back + chance.sample(examples, len(held_back)) if held_back else examples
    network = Network(settings.size, len(alphabet))
    optimizer = torch.optim.AdamW(network.parameters(), betas=(0.9, 0.98), weight_decay=0.05)
    best_marks, best_epoch, best = (0.0, -math.inf), 0, network.state_dict()
    for epoch in range(settings.epochs):
        batches: list[list[Example]] = []
        while len(batches) < _FEWEST_BATCHES:
            batches += _batches([_disguised(example, chance) for example in examples], chance)
        network.train()
        for number, batch in enumerate(batches, 1):
            # In the second half of the time allowed, the clock can drive the rate down before the epochs do.
            hurry = 2 * (time.monotonic() - started) / (60 * settings.minutes) - 1
            if hurry >= 1:
                break
            progress = max((epoch + number / len(batches)) / settings.epochs, hurry)
            optimizer.param_groups[0]["lr"] = _LEARNING_RATES[settings.size] * min(progress / _WARM_UP, 1 - progress)
            optimizer.zero_grad()
            (_loss(*_predict(network, batch)) / _BATCH).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0)
            optimizer.step()
        marks = _marks(network, _batches(checked, chance))
        log.info("nmt: epoch %d of %d, %.1f%% of words right", epoch + 1, settings.epochs, 100 * marks[0])
        if marks > best_marks:
            best_marks, best_epoch, best = marks, epoch, copy.deepcopy(network.state_dict())
        if hurry >= 1 or epoch - best_epoch >= settings.patience:
            break
    return best


def _divide(pairs: Sequence[Pair], alphabet: Alphabet, chance: random.Random) -> tuple[list[Example], list[Example]]:
    """Examples to learn from, a common pair several times, and examples to hold back."""
    # The rarest pairs are the most like the unseen, and cost least to lose.
    ordered = sorted(pairs, key=lambda pair: (pair.times, chance.random()))
    count = int(len(pairs) * _HELD_BACK_SHARE)
    count = count if count >= _FEWEST_HELD_BACK else 0
    encoded = [((alphabet.encode(token), alphabet.encode(standard)), times) for token, standard, times in ordered]
    learned = [example for example, times in encoded[count:] for _ in range(times.bit_length())]
    return learned, [example for example, _ in encoded[:count]]


def _disguised(example: Example, chance: random.Random) -> Example:
    """Now and then a letter that both sides have is passed off as unseen, which teaches the network to copy those."""
    source, target = example
    if chance.random() > _DISGUISED_SHARE or (letter := chance.choice(source[:-1])) not in target:
        return example
    source, target = ([UNSEEN if code == letter else code for code in side] for side in example)
    return source, target


def _batches(examples: Sequence[Example], chance: random.Random) -> list[list[Example]]:
    batches = []
    ordered = sorted(examples, key=lambda example: (len(example[0]), chance.random()))
    for _, group in groupby(ordered, lambda example: len(example[0])):
        alike = list(group)
        count = math.ceil(len(alike) / _BATCH)
        batches += [alike[start::count] for start in range(count)]
    chance.shuffle(batches)
    return batches


def _marks(network: Network, batches: Sequence[Sequence[Example]]) -> tuple[float, float]:
    """The share of words right, then for ties their log probability, which alone peaks long before the words do."""
    network.eval()
    right, loss = 0, 0.0
    with torch.no_grad():
        for batch in batches:
            chances, targets = _predict(network, batch)
            right += ((chances.argmax(2) == targets) | (targets == PADDING)).all(1).sum().item()
            loss += _loss(chances, targets).item()
    return right / sum(map(len, batches)), -loss


def _predict(network: Network, batch: Sequence[Example]) -> tuple[Tensor, Tensor]:
    """The log probabilities at each place of the standard forms, and the letters that belong there."""
    width = max(len(target) for _, target in batch)
    targets = torch.tensor([target + [PADDING] * (width - len(target)) for _, target in batch])
    source, state = network.encode(torch.tensor([source for source, _ in batch]))
    chances, _ = network.decode(source, pad(targets[:, :-1], (1, 0), value=BOUNDARY), state, 0)
    return chances, targets


def _loss(chances: Tensor, targets: Tensor) -> Tensor:
    return nll_loss(chances.flatten(0, 1), targets.flatten(), ignore_index=PADDING, reduction="sum")
