"""Trains the draft network, a narrow one that imitates the context network (distillation; Hinton et al. 2015).

It shares the word vectors, so it has only two small layers of its own. It learns the scores that screening asks for:
those of a word, of its confusions, and of the words that are mistaken for it. native/rank/screening.h shows its use.
"""

import tempfile
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from blockseg.progress import log
from combine._native import Window, windows
from combine.context.network.corpus import encode_with
from combine.context.network.layers import Layers, forward
from combine.context.network.model import Weights, read_vocabulary, read_weights, save_draft
from combine.text.tokens import Sentence

_HIDDEN, _BATCH, _RATE = 64, 1024, 3e-3
_WARM_UP_SHARE = 0.02
_TARGETS, _OWN_TARGETS = 8, 3
"""The scores that are learned at each position, and how many of them are the word's own."""


def distil_network(
    sentences: Iterable[Sentence], confusions: Mapping[str, Iterable[str]], positions: int, folder: Path
) -> None:
    """Adds a draft network to the model's `folder`, from so many positions at which a word of `confusions` stands."""
    teacher, entries, rng = read_weights(folder), list(read_vocabulary(folder)), np.random.default_rng(0)
    numbers = {entry: number for number, entry in enumerate(entries)}
    starts, related = _related_words(confusions, numbers)
    with tempfile.TemporaryDirectory(prefix="blocknorm-") as scratch:
        items = np.array(encode_with(sentences, entries, Path(scratch)))
    places = np.flatnonzero(np.diff(starts)[items >> Window.SHAPE_BITS])

    student = Layers([teacher.layers[0].weights.shape[1], _HIDDEN, teacher.outputs.shape[1]], rng)
    steps, error = 1 + positions // _BATCH, np.zeros(1)
    for step in range(steps):
        drawn = rng.choice(places, _BATCH)
        words = items[drawn, None] >> Window.SHAPE_BITS
        targets = related[rng.integers(starts[words], starts[words + 1], (_BATCH, _TARGETS))]
        targets[:, :_OWN_TARGETS] = words
        inputs, vectors = _inputs(windows(items, drawn), teacher), teacher.outputs[targets]
        activations = forward(student.values(), inputs)
        error = vectors @ (activations.pop() - forward(teacher.layers, inputs)[-1])[:, :, None]
        pace = min((step + 1) / (_WARM_UP_SHARE * steps), 1) * (1 - step / steps)
        student.descend(activations, (error.swapaxes(1, 2) @ vectors)[:, 0], pace * _RATE, to_inputs=False)
    log.info("The draft network's scores are typically %.2f nats off", np.sqrt(np.mean(np.square(error))))
    save_draft(folder, student.values())


def _related_words(
    confusions: Mapping[str, Iterable[str]], numbers: Mapping[str, int]
) -> tuple[np.ndarray, np.ndarray]:
    """Entry n has `related[starts[n]:starts[n + 1]]`: itself and its confusions either way, or none if not screened."""
    found = defaultdict(set)
    for word, meant in confusions.items():
        for other in (word, *meant):
            found[numbers[word]].add(numbers[other])
            found[numbers[other]].add(numbers[word])
    lists = [sorted(found[number]) for number in range(len(numbers))]
    return np.cumsum([0, *map(len, lists)]), np.array([number for own in lists for number in own])


def _inputs(around: np.ndarray, weights: Weights) -> np.ndarray:
    """What the first layer reads of each window."""
    vectors = weights.inputs[around >> Window.SHAPE_BITS]
    near = vectors[:, :, : Window.NEAR] + weights.shapes[around[:, :, : Window.NEAR] % Window.SHAPES]
    return np.hstack([near.reshape(len(around), -1), vectors[:, :, Window.NEAR :].mean(axis=(1, 2))])
