"""Trains the context network by noise-contrastive estimation (Gutmann and Hyvärinen 2010).

Each step draws positions from the text, and a few hundred words at random. The network learns to tell the word that
stands at each position from the random ones. Layers are trained with Adam, and word vectors with Adagrad.
"""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from blockseg.errors import InputError
from blockseg.progress import log
from blockseg.settings import require
from combine._native import Embeddings, Window, windows
from combine.context.network.corpus import EncodedText
from combine.context.network.layers import Layers, forward
from combine.context.network.model import Weights, save_network
from combine.context.network.vocabulary import numbered

_INPUT_WIDTH, _OUTPUT_WIDTH = 64, 96
_BATCH, _NOISE_WORDS = 1024, 384
_NOISE_POWER = 0.75
"""Noise words are drawn by their frequency to this power, which gives rare ones more turns."""
_THINNING = 1e-3
"""A word commoner than this is drawn less often than it occurs: `the` about one time in seven."""
_MASKED_SHARE = 0.04
"""Of the neighbours, which are read as unknown, as a misspelled one will be."""
_LAYER_RATE, _VECTOR_RATE = 2e-3, 0.25
_WORDS_FOR_THE_FULL_RATE = 5000
"""Of fewer words, each occurs many times in one step, and its vector would overshoot."""
_WORDS_FOR_THE_FULL_PACE, _LEAST_PACE = 20_000, 0.5
"""With fewer words all rates are lowered. At the full ones, networks of about 5,000 words often end at chance."""
_MOST_WARM_UP_STEPS, _MOST_WARM_UP_SHARE = 200, 0.2
_FIRST_SPREAD = 0.1
"""The standard deviation of the untrained vectors."""
_POSITIONS_A_MINUTE = 1_200_000
"""What one core of a modest machine manages. A run is planned with this figure, so that it can be repeated exactly."""
_REPORTS = 10
_FAR = 2 * (Window.REACH - Window.NEAR)


@dataclass(frozen=True)
class Settings:
    """The table `[network]` of a config file."""

    minutes: float = 2.0
    """The most that training may take, once the text has been read."""
    epochs: int = 6
    """The most times that it goes through the text."""
    words: int = 20_000
    hidden: tuple[int, ...] = (320,)
    """The width of each hidden layer."""

    def __post_init__(self) -> None:
        require(self, epochs=range(1, 10_001), words=range(1, 1_000_001))
        if not 0 < self.minutes < math.inf:
            raise InputError(f"'minutes' is {self.minutes!r}; give a number above 0")
        if not all(type(width) is int and 0 < width <= 4096 for width in self.hidden):
            raise InputError(f"'hidden' is {list(self.hidden)!r}; give widths from 1 to 4096, such as [320]")


def fit_network(text: EncodedText, settings: Settings, folder: Path, *, has_time_limit: bool = True) -> None:
    """Writes the network into the model's `folder`.

    Without a time limit, `minutes` only plans the number of steps, so a busy machine makes the same network.
    """
    trainer = Trainer(text, settings.hidden)
    positions = min(settings.epochs * trainer.positions_an_epoch, settings.minutes * _POSITIONS_A_MINUTE)
    trainer.run(math.ceil(positions / _BATCH), seconds=60 * settings.minutes if has_time_limit else math.inf)
    save_network(folder, text.vocabulary, text.counts, trainer.weights())


class Trainer:
    """Both tables of vectors have a row for each entry, then a second for each, which only classes use, as endings."""

    def __init__(self, text: EncodedText, hidden: Iterable[int]) -> None:
        self._items, self._rng = text.items, np.random.default_rng(0)
        self._size = size = len(text.vocabulary)
        class_of = numbered(text.vocabulary).class_number
        endings = [n if entry.startswith(" ") else class_of(entry) for n, entry in enumerate(text.vocabulary)]
        self._parts = np.column_stack([np.arange(size), size + np.array(endings)]).astype(np.uint32)
        """For each entry, the two rows whose sum is its vector."""

        is_target = np.array([any(map(str.isalnum, entry)) for entry in text.vocabulary])
        is_target[[Window.EDGE, Window.UNKNOWN]] = False
        counts = text.counts * is_target
        if not counts.any():
            raise InputError("--text: no word occurs often enough to learn from; give more text")
        self._kept_shares = is_target * np.sqrt(np.minimum(1, _THINNING * counts.sum() / np.maximum(counts, 1)))
        drawn = counts * self._kept_shares
        self.positions_an_epoch = float(drawn.sum())
        noise = drawn**_NOISE_POWER / np.sum(drawn**_NOISE_POWER)
        self._noise_bounds = np.cumsum(noise)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._log_odds = np.log(drawn / drawn.sum() / (_NOISE_WORDS * noise)).astype(np.float32)
        """That a word is the true one and not noise, before the context is seen."""

        self._vector_rate = _VECTOR_RATE * min(1, math.sqrt(np.count_nonzero(counts) / _WORDS_FOR_THE_FULL_RATE))
        self._pace = min(1, max(_LEAST_PACE, math.sqrt(size / _WORDS_FOR_THE_FULL_PACE)))
        self._inputs = Embeddings(self._rng.normal(0, _FIRST_SPREAD, (2 * size + Window.SHAPES, _INPUT_WIDTH)))
        self._outputs = Embeddings(self._rng.normal(0, _FIRST_SPREAD / 10, (2 * size, _OUTPUT_WIDTH)))
        self._layers = Layers([(2 * Window.NEAR + 1) * _INPUT_WIDTH, *hidden, _OUTPUT_WIDTH], self._rng)

    def run(self, steps: int, *, seconds: float) -> None:
        """A machine too slow for `steps` stops after `seconds`, and its result is then not exactly repeatable."""
        log.info("Training the context network on %s positions", f"{steps * _BATCH:,}")
        started, losses, reported = time.monotonic(), [], 0
        warm_up = min(_MOST_WARM_UP_STEPS, _MOST_WARM_UP_SHARE * steps)
        for step in range(steps):
            # The clock takes over only once it is well ahead, so that a passing delay changes nothing.
            progress = max(step / steps, 2 * (time.monotonic() - started) / seconds - 1)
            if progress >= 1:
                log.warning("  stopped by the time limit after %s positions", f"{step * _BATCH:,}")
                return
            pace = self._pace * min((step + 1) / warm_up, 1) * (1 - progress)
            losses.append(self.step(self._draw_positions(), pace))
            if (progress + 1 / steps) * _REPORTS >= reported + 1:
                reported, elapsed = reported + 1, time.monotonic() - started
                log.info("  %d%% after %.0f s, loss %.3f", 100 * reported // _REPORTS, elapsed, np.mean(losses))
                losses = []

    def step(self, positions: np.ndarray, pace: float) -> float:
        """Learns from the words at `positions` at `pace` times the full rates, and returns the loss for each."""
        near, far = self._neighbours(positions)
        inputs = np.hstack([self._inputs.sum(near).reshape(len(positions), -1), self._inputs.sum(far) / _FAR])
        activations = forward(self._layers.values(), inputs)
        loss, gradient = self._contrast(activations.pop(), self._items[positions] >> Window.SHAPE_BITS, pace)
        gradient = self._layers.descend(activations, gradient, pace * _LAYER_RATE)
        self._inputs.descend(near, gradient[:, :-_INPUT_WIDTH].reshape(-1, _INPUT_WIDTH), pace * self._vector_rate)
        self._inputs.descend(far, gradient[:, -_INPUT_WIDTH:] / _FAR, pace * self._vector_rate)
        return loss

    def weights(self) -> Weights:
        """With each word's ending added into its vectors."""
        shapes = 2 * self._size + np.arange(Window.SHAPES)[:, None]
        layers = self._layers.values()
        return Weights(self._inputs.sum(self._parts), self._inputs.sum(shapes), layers, self._outputs.sum(self._parts))

    def _draw_positions(self) -> np.ndarray:
        drawn = np.empty(0, np.int64)
        while len(drawn) < _BATCH:
            positions = self._rng.integers(len(self._items), size=3 * _BATCH)
            kept = self._rng.random(len(positions)) < self._kept_shares[self._items[positions] >> Window.SHAPE_BITS]
            drawn = np.concatenate([drawn, positions[kept]])
        return drawn[:_BATCH]

    def _neighbours(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows to sum for each near word, and for the far words of each position together."""
        items = windows(self._items, positions)
        is_masked = (self._rng.random(items.shape, np.float32) < _MASKED_SHARE) & (items != Window.EDGE)
        items[is_masked] = Window.UNKNOWN << Window.SHAPE_BITS
        parts = self._parts.take(items >> Window.SHAPE_BITS, axis=0)
        shapes = 2 * self._size + items[:, :, : Window.NEAR, None] % Window.SHAPES
        near = np.concatenate([parts[:, :, : Window.NEAR], shapes], axis=-1)
        return near.reshape(-1, near.shape[-1]), parts[:, :, Window.NEAR :].reshape(len(positions), -1)

    def _contrast(self, contexts: np.ndarray, words: np.ndarray, pace: float) -> tuple[float, np.ndarray]:
        """Updates the output vectors. Returns the loss, and its gradient for `contexts`."""
        noise = np.searchsorted(self._noise_bounds, self._rng.random(_NOISE_WORDS) * self._noise_bounds[-1], "right")
        word_vectors, noise_vectors = self._outputs.sum(self._parts[words]), self._outputs.sum(self._parts[noise])
        # The probability that the network gives each word of being the true one.
        true = _logistic(np.einsum("ij,ij->i", contexts, word_vectors) + self._log_odds[words])
        false = _logistic(contexts @ noise_vectors.T + self._log_odds[noise])
        missed = (true - 1)[:, None]
        self._outputs.descend(self._parts[words], missed * contexts, pace * self._vector_rate)
        self._outputs.descend(self._parts[noise], false.T @ contexts, pace * self._vector_rate)
        # For the report, each small probability stands in for -log(1 - probability), which costs more.
        loss = (false.sum() - np.log(true).sum()) / len(words)
        return float(loss), missed * word_vectors + false @ noise_vectors


def _logistic(log_odds: np.ndarray) -> np.ndarray:
    # Beyond 30 the result no longer changes, but numbers near zero would slow the processor down.
    return 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))
