"""Beam search with a trained network.

Tokens of one length are searched together, so that each step of the decoder is one operation on a whole batch.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import torch
from safetensors.torch import load_file

from blockseg.candidate import Candidate
from blockseg.modelfiles import read_json
from blockseg.system import System
from smt.nmt.network import (
    BOUNDARY,
    MAX_LENGTH,
    PADDING,
    SETTINGS_FILE,
    WEIGHTS_FILE,
    Alphabet,
    Encoded,
    Network,
    threads,
)

_BATCH_SIZE = 64
"""Tokens."""
_MAX_EXTRA_STEPS = 16
"""Steps beyond the token's length, after which an unfinished hypothesis is dropped."""
_SCORE_DECIMALS = 2
"""Later digits depend on what else is in the batch."""


class Translator(System):
    def __init__(self, folder: Path) -> None:
        saved = read_json(folder / SETTINGS_FILE)
        self._alphabet = Alphabet(saved["letters"])
        self._beam: int = saved["beam"]
        self._network = Network(saved["size"], len(self._alphabet)).eval()
        if self._alphabet.letters:
            self._network.load_state_dict(load_file(folder / WEIGHTS_FILE))

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        readable = sorted({token for token in tokens if self._alphabet.letters and 0 < len(token) <= MAX_LENGTH})
        found: dict[str, list[Candidate]] = {}
        with torch.inference_mode(), threads(1):
            for _, group in groupby(sorted(readable, key=len), len):
                same_length = list(group)
                for start in range(0, len(same_length), _BATCH_SIZE):
                    batch = same_length[start : start + _BATCH_SIZE]
                    found.update(zip(batch, self._search(batch), strict=True))
        return [found.get(token, [])[:top] for token in tokens]

    def _search(self, tokens: Sequence[str]) -> list[list[Candidate]]:
        """The tokens have one length. Row `beam * i + j` of each tensor is hypothesis j of token i."""
        beam, letters = self._beam, len(self._alphabet)
        source, state = self._network.encode(torch.tensor([self._alphabet.encode(token) for token in tokens]))
        source = Encoded(*(part.repeat_interleave(beam, 0) for part in source))
        state = [part.repeat_interleave(beam, 1) for part in state]
        scores = torch.tensor([0.0] + [-math.inf] * (beam - 1)).repeat(len(tokens), 1)
        paths = torch.full((len(tokens) * beam, 1), BOUNDARY)
        ended = torch.zeros(len(paths), dtype=torch.bool)
        for step in range(len(tokens[0]) + _MAX_EXTRA_STEPS):
            log_probabilities, state = self._network.decode(source, paths[:, -1:], state, step)
            # A hypothesis that has ended goes on with padding, at no cost, and no other may.
            log_probabilities[ended] = -math.inf
            log_probabilities[:, 0, PADDING] = torch.where(ended, 0.0, -math.inf)
            scores, choices = (scores.view(-1, 1, 1) + log_probabilities).view(len(tokens), -1).topk(beam)
            rows = (choices // letters + beam * torch.arange(len(tokens))[:, None]).flatten()
            paths = torch.cat([paths[rows], (choices % letters).view(-1, 1)], 1)
            state = [part[:, rows] for part in state]
            ended = (paths[:, -1] <= BOUNDARY) | scores.flatten().isinf()
            if ended.all():
                break
        scores[~ended.view_as(scores)] = -math.inf
        return list(map(self._candidates, tokens, paths.view(len(tokens), beam, -1).tolist(), scores.tolist()))

    def _candidates(self, token: str, paths: list[list[int]], scores: list[float]) -> list[Candidate]:
        found: dict[str, Candidate] = {}
        for path, score in zip(paths, scores, strict=True):
            word = self._alphabet.decode([code for code in path if code > BOUNDARY], token)
            if word and score > -math.inf:
                found.setdefault(word, Candidate(word, round(score, _SCORE_DECIMALS)))
        return list(found.values())
