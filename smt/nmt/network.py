"""The encoder-decoder and its alphabet.

A bidirectional encoder gives one state for each letter of the token. At each step the decoder attends to those states,
and a gate mixes two distributions over the next letter: writing one of the alphabet, and copying one of the token.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import torch
from torch import Tensor, nn

SETTINGS_FILE, WEIGHTS_FILE = "settings.json", "weights.safetensors"
PADDING, BOUNDARY, UNSEEN, FIRST_LETTER = range(4)
"""Codes. BOUNDARY begins and ends a word, and UNSEEN is any letter outside the alphabet."""
MAX_LENGTH = 48
"""Letters. Longer tokens are neither learned from nor translated."""

# Units, cell, encoder layers, decoder layers.
_SIZES = {"small": (128, nn.GRU, 1, 1), "medium": (256, nn.GRU, 1, 2), "large": (512, nn.LSTM, 2, 4)}
_DROPOUT = 0.2
"""The share of the embeddings and of the decoder's output that training zeroes."""
_MAX_OFFSET = 8
"""Attention has a learned bias for each distance from the diagonal, up to this many letters."""
_INITIAL_OFFSET_BIAS = -0.7
"""That bias before training, for each letter of distance."""
_MIN_PROBABILITY = 1e-12
"""Keeps logarithms finite."""


class Alphabet:
    def __init__(self, letters: str) -> None:
        self.letters = letters
        self._codes = {letter: code for code, letter in enumerate(letters, FIRST_LETTER)}

    def __len__(self) -> int:
        return FIRST_LETTER + len(self.letters)

    def encode(self, text: str) -> list[int]:
        return [*(self._codes.get(letter, UNSEEN) for letter in text), BOUNDARY]

    def decode(self, codes: Sequence[int], token: str) -> str:
        """The token's unseen letters are put back in their order."""
        unseen = (letter for letter in token if letter not in self._codes)
        letters = (next(unseen, "") if code == UNSEEN else self.letters[code - FIRST_LETTER] for code in codes)
        return " ".join("".join(letters).split())


class Encoded(NamedTuple):
    codes: Tensor
    states: Tensor
    keys: Tensor


class Network(nn.Module):
    """The tokens of a batch have one length, so nothing needs a mask. A decoder's state is a list of tensors."""

    def __init__(self, size: str, letters: int) -> None:
        super().__init__()
        units, cell, encoder_layers, decoder_layers = _SIZES[size]
        self.embedding = nn.Embedding(letters, units // 2)
        self.encoder = cell(units // 2, units, encoder_layers, batch_first=True, bidirectional=True)
        self.decoder = cell(units // 2, units, decoder_layers, batch_first=True)
        self.bridge = nn.Linear(2 * units, units)
        self.key = nn.Linear(2 * units, units, bias=False)
        self.offset_bias = nn.Parameter(_INITIAL_OFFSET_BIAS * torch.arange(-_MAX_OFFSET, _MAX_OFFSET + 1).abs())
        self.mixer = nn.Linear(3 * units, units)
        self.writer = nn.Linear(units, letters)
        self.copy_gate = nn.Linear(units, 1)
        self.dropout = nn.Dropout(_DROPOUT)

    def encode(self, codes: Tensor) -> tuple[Encoded, list[Tensor]]:
        states, _ = self.encoder(self.dropout(self.embedding(codes)))
        start = self.bridge(states[:, 0]).tanh().repeat(self.decoder.num_layers, 1, 1)
        state = [start, torch.zeros_like(start)] if isinstance(self.decoder, nn.LSTM) else [start]
        return Encoded(codes, states, self.key(states) * start.shape[2] ** -0.5), state

    def decode(self, source: Encoded, previous: Tensor, state: list[Tensor], step: int) -> tuple[Tensor, list[Tensor]]:
        """The log probability of each letter after each of `previous`, whose first column is output number `step`."""
        queries, after = self.decoder(self.dropout(self.embedding(previous)), state if len(state) > 1 else state[0])
        offsets = torch.arange(source.codes.shape[1]) - torch.arange(step, step + previous.shape[1])[:, None]
        bias = self.offset_bias[offsets.clamp(-_MAX_OFFSET, _MAX_OFFSET) + _MAX_OFFSET]
        attention = (queries @ source.keys.transpose(1, 2) + bias).softmax(2)
        mixed = self.dropout(self.mixer(torch.cat([queries, attention @ source.states], 2)).tanh())
        copying = self.copy_gate(mixed).sigmoid()
        written = (1 - copying) * self.writer(mixed).softmax(2)
        probabilities = written.scatter_add(2, source.codes[:, None].expand_as(attention), copying * attention)
        return (probabilities + _MIN_PROBABILITY).log(), list(after) if len(state) > 1 else [after]


@contextmanager
def threads(count: int) -> Iterator[None]:
    """Sums come out differently on another number of threads, and a network this small gains little from more."""
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)
