"""The network's files, and a network opened for scoring.

Its folder holds the vocabulary with each entry's count, and the weights as NumPy arrays, which are mapped where they
lie. A matrix is kept as bytes, with one scale for each row.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from blockseg.modelfiles import read_rows, write_rows
from blockseg.numeric import np
from blockseg.tables import Tables
from combine import _native
from combine._native import ContextNetwork, DraftNetwork, QuantizedRows, Window

NETWORK = "network"
_VOCABULARY = "vocabulary.tsv.gz"
_LAYERS, _DRAFT_LAYERS, _DRAFT_OUTPUTS = "layer", "draft", "draft-outputs"
"""How the names of their files begin."""
_LARGEST_BYTE = 127


class Layer(NamedTuple):
    weights: np.ndarray
    """A row for each output."""
    biases: np.ndarray


class Weights(NamedTuple):
    inputs: np.ndarray
    """A row for each entry of the vocabulary, as a neighbour."""
    shapes: np.ndarray
    layers: Sequence[Layer]
    outputs: np.ndarray
    """A row for each entry, as a candidate."""


def has_network(folder: Path) -> bool:
    """`folder` is a model's."""
    return (folder / NETWORK / _VOCABULARY).exists()


def save_network(folder: Path, vocabulary: Sequence[str], counts: np.ndarray, weights: Weights) -> None:
    write_rows(folder / NETWORK / _VOCABULARY, zip(vocabulary, counts.tolist(), strict=True))
    arrays = Tables(folder / NETWORK)
    _save_matrix(arrays, "inputs", weights.inputs)
    _save_matrix(arrays, "outputs", weights.outputs)
    _save_layers(arrays, _LAYERS, weights.layers)
    arrays.save_array("shapes", weights.shapes.astype(np.float32))


def save_draft(folder: Path, layers: Sequence[Layer]) -> None:
    _save_layers(Tables(folder / NETWORK), _DRAFT_LAYERS, layers)


def _save_layers(arrays: Tables, prefix: str, layers: Sequence[Layer]) -> None:
    for number, layer in enumerate(layers):
        _save_matrix(arrays, f"{prefix}-{number}", layer.weights)
        arrays.save_array(f"{prefix}-{number}.biases", layer.biases.astype(np.float32))


def _save_matrix(arrays: Tables, name: str, matrix: np.ndarray) -> None:
    scales = np.maximum(np.abs(matrix).max(axis=1), np.finfo(np.float32).eps) / _LARGEST_BYTE
    arrays.save_array(f"{name}.bytes", np.ascontiguousarray(np.rint(matrix / scales[:, None]), np.int8))
    arrays.save_array(f"{name}.scales", scales.astype(np.float32))


def _layer_names(arrays: Tables, prefix: str) -> list[str]:
    return [f"{prefix}-{number}" for number, _ in enumerate(arrays.folder.glob(f"{prefix}-*.biases.npy"))]


def _read_matrix(arrays: Tables, name: str) -> np.ndarray:
    scaled: np.ndarray = arrays.array(f"{name}.bytes") * arrays.array(f"{name}.scales")[:, None]
    return scaled


def _read_layers(arrays: Tables, prefix: str) -> list[Layer]:
    return [Layer(_read_matrix(arrays, name), arrays.array(f"{name}.biases")) for name in _layer_names(arrays, prefix)]


def read_weights(folder: Path) -> Weights:
    arrays = Tables(folder / NETWORK)
    inputs, outputs = _read_matrix(arrays, "inputs"), _read_matrix(arrays, "outputs")
    return Weights(inputs, arrays.array("shapes"), _read_layers(arrays, _LAYERS), outputs)


def read_vocabulary(folder: Path) -> dict[str, int]:
    """Each entry's count, in the order of their numbers."""
    return {entry: int(count) for entry, count in read_rows(folder / NETWORK / _VOCABULARY)}


def read_vectors(folder: Path) -> dict[str, np.ndarray]:
    """Each entry's vector as a candidate, of length 1. Words that fit the same contexts point the same way."""
    vectors = Tables(folder / NETWORK).array("outputs.bytes").astype(np.float32)
    # What all words share says nothing about any two.
    vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1)
    vectors -= vectors.mean(axis=0)
    vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), np.finfo(np.float32).eps)
    return dict(zip(read_vocabulary(folder), vectors, strict=True))


def derive_network(folder: Path, tables: Tables) -> None:
    counts = read_vocabulary(folder)
    smoothed = np.array(list(counts.values()), float) + 1
    tables.save_hash_index("vocabulary", list(counts))
    tables.save_array("priors", np.log(smoothed / smoothed.sum()).astype(np.float32))
    arrays = Tables(folder / NETWORK)
    if draft := _read_layers(arrays, _DRAFT_LAYERS):
        # No rectifier follows the last layer, so it and the output vectors are one layer with a row for each word.
        outputs = _read_matrix(arrays, "outputs")
        _save_layers(tables, _DRAFT_OUTPUTS, [Layer(outputs @ draft[-1].weights, outputs @ draft[-1].biases)])


def as_items(numbers: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """Words' numbers and letter cases, packed as native/context/window.h reads a text."""
    return numbers.astype(np.uint32) << Window.SHAPE_BITS | shapes


def _mapped_matrix(arrays: Tables, name: str) -> QuantizedRows:
    return QuantizedRows(arrays.mapped(f"{name}.bytes"), arrays.mapped(f"{name}.scales"))


def _mapped_layers(arrays: Tables, prefix: str) -> list[_native.Layer]:
    names = _layer_names(arrays, prefix)
    return [_native.Layer(_mapped_matrix(arrays, name), arrays.mapped(f"{name}.biases")) for name in names]


def open_networks(folder: Path, tables: Tables) -> tuple[ContextNetwork, DraftNetwork | None]:
    """The context network, and its draft if it has one. The two share their word vectors."""
    arrays = Tables(folder / NETWORK)
    inputs, shapes = _mapped_matrix(arrays, "inputs"), arrays.mapped("shapes")
    network = ContextNetwork(inputs, shapes, _mapped_layers(arrays, _LAYERS), _mapped_matrix(arrays, "outputs"))
    draft = _mapped_layers(arrays, _DRAFT_LAYERS)
    return network, DraftNetwork(inputs, shapes, draft[0], *_mapped_layers(tables, _DRAFT_OUTPUTS)) if draft else None
