"""Trains the CRF with CRFsuite, and keeps its weights as plain data.

`label_examples` aligns each token with the blocks of its standard form, which gives every block a label. `Trainer` fits
the CRF to those labels. Its `Weights` are all that is saved, so only training needs CRFsuite.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypedDict

from blockseg.alignment import align
from blockseg.blocks import Block
from blockseg.spelling import squeeze
from crf.features import Attribute, attributes, label_of

_MAX_RUN = 2
"""Letters. Longer runs are cut, as they are in the keys of native/reverse_table.h."""

Example = tuple[Sequence[Block], list[str]]


class Weights(TypedDict):
    labels: list[str]
    transitions: list[tuple[int, int, float]]
    states: list[tuple[int, Sequence[str], int, float]]
    """Template, what it read, label, weight."""


def label_examples(pairs: Sequence[tuple[str, Sequence[Block]]], max_labels: int) -> list[Example]:
    """Training time grows with the square of the number of labels, so pairs that need a rare one are left out."""
    aligned = align([(squeeze(token, _MAX_RUN), [block.letters for block in blocks]) for token, blocks in pairs])
    examples = [
        (blocks, [label_of(block.letters, chunk) for block, chunk in zip(blocks, chunks, strict=True)])
        for (_, blocks), chunks in zip(pairs, aligned, strict=True)
        if chunks
    ]
    common = dict(Counter(label for _, labels in examples for label in labels).most_common(max_labels))
    return [(blocks, labels) for blocks, labels in examples if all(label in common for label in labels)]


class Trainer:
    """CRFsuite sees numbers for attributes and labels, since its dump of the weights cannot quote odd characters."""

    def __init__(self, examples: Sequence[Example], iterations: int, l2: float) -> None:
        from sklearn_crfsuite import CRF

        self._attributes: dict[Attribute, int] = {}
        self.labels = sorted({label for _, labels in examples for label in labels})
        numbers = {label: str(number) for number, label in enumerate(self.labels)}
        self.crf: Any = CRF(c2=l2, max_iterations=iterations, all_possible_transitions=True)
        self.crf.fit(
            [self.encode(blocks) for blocks, _ in examples],
            [[numbers[label] for label in labels] for _, labels in examples],
        )

    def encode(self, blocks: Sequence[Block]) -> list[list[str]]:
        known = self._attributes
        return [[str(known.setdefault(attribute, len(known))) for attribute in row] for row in attributes(blocks)]

    def weights(self) -> Weights:
        names = list(self._attributes)
        return {
            "labels": self.labels,
            "transitions": [(int(a), int(b), weight) for (a, b), weight in self.crf.transition_features_.items()],
            "states": [
                (*names[int(attribute)], int(label), weight)
                for (attribute, label), weight in self.crf.state_features_.items()
            ],
        }
