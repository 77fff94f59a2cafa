"""The context network: its compiled scores, and tiny real trainings."""

import itertools
import random
import shutil

import numpy as np
import pytest

from blockseg.errors import InputError
from blockseg.tables import Tables
from combine._native import Window, word_classes
from combine.context.network import fit
from combine.context.network.corpus import encoded
from combine.context.network.distil import distil_network
from combine.context.network.fit import Settings, fit_network
from combine.context.network.model import (
    Layer,
    Weights,
    as_items,
    derive_network,
    open_networks,
    read_vectors,
    read_vocabulary,
    save_draft,
    save_network,
)
from combine.context.network.vocabulary import numbered
from combine.text.tokenizer import Tokenizer

VOCABULARY = [" edge", " unknown", *map(str, range(8000))]
"""Enough for rare words, whose terms are not computed in advance."""
WIDTH = 24


def train_network(sentences, settings, folder, **options):
    with encoded(sentences, settings.words) as text:
        fit_network(text, settings, folder, **options)


def random_weights(rng):
    sizes = [(2 * Window.NEAR + 1) * WIDTH, 37, 19]
    layers = [Layer(rng.normal(0, a**-0.5, (b, a)), rng.normal(0, 0.3, b)) for a, b in itertools.pairwise(sizes)]
    inputs, outputs = (rng.normal(0, 1, (len(VOCABULARY), width)) for width in (WIDTH, sizes[-1]))
    return Weights(inputs, rng.normal(0, 1, (Window.SHAPES, WIDTH)), layers, outputs)


def plain_scores(weights, words, shapes, position):
    """Of every word at one position of a sentence, in floating point."""
    pairs = list(zip(words, shapes, strict=True))
    sides = [(side + [(Window.EDGE, 0)] * Window.REACH) for side in (pairs[:position][::-1], pairs[position + 1 :])]
    near = [weights.inputs[word] + weights.shapes[shape] for side in sides for word, shape in side[: Window.NEAR]]
    far = [weights.inputs[word] for side in sides for word, _ in side[Window.NEAR : Window.REACH]]
    values = np.concatenate([*near, np.mean(far, axis=0)])
    first, last = weights.layers
    return weights.outputs @ (last.weights @ np.maximum(first.weights @ values + first.biases, 0) + last.biases)


def opened(folder):
    derive_network(folder, tables := Tables(folder / "tables"))
    return open_networks(folder, tables)


@pytest.mark.parametrize("length", [1, 5, 12, 150])
def test_a_draft_with_the_same_layers_gives_the_same_scores_in_one_sweep(tmp_path, length):
    rng = np.random.default_rng(length)
    weights, size = random_weights(rng), len(VOCABULARY)
    save_network(tmp_path, VOCABULARY, np.ones(size, int), weights)
    save_draft(tmp_path, weights.layers)
    items = as_items(rng.integers(1, size, length), rng.integers(0, 5, length).astype(np.uint8))
    network, draft = opened(tmp_path)
    expected = network.fit(np.pad(items, 1), range(1, length + 1), range(0, size, 7))
    assert np.abs(draft.fit(items, range(0, size, 7)) - expected).max() < 0.02 * np.abs(expected).max()


@pytest.mark.parametrize("length", [1, 3, 9, 150])
def test_compiled_scores_match_plain_arithmetic_whatever_the_batch(tmp_path, length):
    rng = np.random.default_rng(length)
    weights = random_weights(rng)
    save_network(tmp_path, VOCABULARY, np.ones(len(VOCABULARY), int), weights)
    network, size = opened(tmp_path)[0], len(VOCABULARY)
    words, shapes = rng.integers(1, size, length), rng.integers(0, 5, length).astype(np.uint8)
    text = np.pad(as_items(words, shapes), 1)

    together = network.fit(text, range(1, length + 1), range(size))
    expected = np.concatenate([plain_scores(weights, words, shapes, position) for position in range(length)])
    assert np.abs(together - expected).max() < 0.04 * np.abs(expected).max()
    assert together.tolist() == [
        score for one in range(length) for score in network.fit(text, [one + 1], range(size)).tolist()
    ]


@pytest.mark.parametrize(
    ("word", "narrowest"), [("brindled", [" -led"]), ("ox", [" -ox"]), ("1987", [" 0000"]), ("@sam", [])]
)
def test_an_unknown_word_is_read_as_its_class(word, narrowest):
    assert word_classes(word)[:1] == narrowest


def sentences(count=1500):
    """`wait` and `stay` follow `cannot`; `weight` and `size` follow `the`."""
    rng, tokenizer = random.Random(0), Tokenizer()
    for _ in range(count):
        middle = rng.choice(["cannot wait", "cannot stay", "the weight", "the size"])
        yield from tokenizer.sentences(f"{rng.choice(['so', 'and', 'but'])} {middle} {rng.choice(['now', 'here'])}")


SMALL = Settings(epochs=200, hidden=(32,))


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network")
    train_network(sentences(), SMALL, folder)
    return folder


@pytest.mark.parametrize(("before", "right", "wrong"), [("cannot", "wait", "weight"), ("the", "weight", "wait")])
def test_training_learns_which_word_fits(trained, before, right, wrong):
    number = numbered(list(read_vocabulary(trained))).number
    text = np.pad(as_items(np.array(list(map(number, ("so", before, wrong, "now")))), np.ones(4, np.uint8)), 1)
    fitting, unfitting = opened(trained)[0].fit(text, [3], [number(right), number(wrong)])
    assert fitting > unfitting + 2


def test_the_draft_network_learns_the_scores_of_confusions(trained, tmp_path):
    folder = shutil.copytree(trained, tmp_path / "model")
    assert opened(folder)[1] is None
    distil_network(sentences(), {"wait": ["weight"], "weight": ["wait"]}, 200_000, folder)
    number = numbered(list(read_vocabulary(folder))).number
    (network, draft), asked = opened(folder), [number("wait"), number("weight")]
    for sentence in ("so cannot weight now", "but the wait here"):
        items = as_items(np.array(list(map(number, sentence.split()))), np.ones(4, np.uint8))
        full = network.fit(np.pad(items, 1), [3], asked)
        assert np.abs(full - draft.fit(items, asked).reshape(4, -1)[2]).max() < 0.1 * np.ptp(full)


def test_words_of_the_same_contexts_get_like_vectors(trained):
    vectors = read_vectors(trained)
    assert vectors["wait"] @ vectors["stay"] > 0.8 > vectors["wait"] @ vectors["weight"]


def test_the_same_text_gives_the_same_network(tmp_path):
    for name in "ab":
        train_network(sentences(100), Settings(hidden=(8,)), tmp_path / name)
    first, second = ([path.read_bytes() for path in sorted((tmp_path / name).rglob("*.npy"))] for name in "ab")
    assert first == second != []


def test_a_slow_machine_stops_at_the_time_limit(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(fit.time, "monotonic", itertools.count(step=10).__next__)
    train_network(sentences(), Settings(minutes=1, epochs=10_000, hidden=(8,)), tmp_path)
    assert "stopped by the time limit" in caplog.text
    assert "wait" in read_vectors(tmp_path)


def test_without_a_time_limit_a_slow_machine_makes_the_same_network(tmp_path, monkeypatch):
    train_network(sentences(100), Settings(hidden=(8,)), tmp_path / "fast")
    monkeypatch.setattr(fit.time, "monotonic", itertools.count(step=1000).__next__)
    train_network(sentences(100), Settings(hidden=(8,)), tmp_path / "slow", has_time_limit=False)
    fast, slow = ([path.read_bytes() for path in sorted(tmp_path.glob(f"{name}/*/*.npy"))] for name in ("fast", "slow"))
    assert fast == slow != []


def test_text_without_a_repeated_word_is_refused(tmp_path):
    with pytest.raises(InputError, match="give more text"):
        train_network(Tokenizer().sentences("each word once"), SMALL, tmp_path)


@pytest.mark.parametrize("setting", [{"minutes": 0}, {"minutes": float("nan")}, {"hidden": (0,)}, {"words": 0}])
def test_impossible_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        Settings(**setting)
