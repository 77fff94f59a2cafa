"""The system `rewrite`: learned rules over one to four characters, with back-off (Sevens et al., 4.1 and 4.2).

The pair `kint`/`kind` teaches `int>` → `ind>`, `nt>` → `nd>` and so on down to `t` → `d`, where `>` is the word's end.
No rule of four characters fits the end of `hont`, so the search backs off to `nt>` and finds `hond`. In `vrient` a
rule is enough; in `vreint` the rule gives `vreind`, and a swap of two letters then gives `vriend`.

The paper tries typing errors only where the rules find nothing, and so cannot mend both in one token. Its windows do
not overlap and a longer rule overrules the shorter; here a window starts at every letter, the word's edges count as
characters, and a shorter rule only costs more. Its variants have no order; these are scored by the rules'
probabilities and the word's prior. The steps that look at neighbouring words belong to the ranker `fuzzy`.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from blockseg.alignment import align
from blockseg.candidate import Candidate
from blockseg.errors import InputError
from blockseg.lexicon import NAME, WORD_END, WORD_START, Lexicon
from blockseg.modelfiles import read_json, read_rows, write_json, write_rows
from blockseg.settings import require
from blockseg.spelling import fold
from blockseg.system import Pair, System, SystemFiles, SystemSettings, TrainingTask
from spell.flooding import unflooded
from spell.splitter import splits

_SETTINGS_FILE, _RULES_FILE = "settings.json", "rules.tsv"
_EDGES = WORD_START + WORD_END
_MAX_TOKEN_LENGTH = 48
"""Letters. A longer token is neither learned from nor corrected."""
_BEAM = 10
"""Partial rewritings kept at each letter of the token."""
_MAX_EXAMINED = 4 * _BEAM
"""Partial rewritings looked at to fill that beam."""
_MAX_NON_WORDS = 3
"""Besides the cheapest rewriting, this many need not be words, and are tried with a typing error or a split."""
_SMOOTHING = 1.0
"""Added to the count of a window, so that a rule seen once is not certain."""

# Costs, on the scale of a rule's own: its negative natural log probability.
_BACK_OFF_COST = 0.8
"""For each longer window that has rules and is passed over."""
_TYPO_COST, _SPLIT_COST = 5.0, 3.0
"""For one edit after the rules, and for a split into two words."""
_PRIOR_WEIGHT = 0.6
"""Multiplies the word's log prior."""


@dataclass(frozen=True)
class Settings(SystemSettings):
    window: int = 4
    least_probability: float = 0.01
    greetings: tuple[str, ...] = ("hey", "hi", "hello", "bye", "hoi", "hallo", "doei", "hola", "ciao")

    def __post_init__(self) -> None:
        require(self, window=range(1, 9))
        if not 0 <= self.least_probability <= 1:
            raise InputError(f"'least_probability' is {self.least_probability!r}; give a number from 0 to 1")
        if not all(isinstance(greeting, str) for greeting in self.greetings):
            raise InputError(f"'greetings' is {list(self.greetings)!r}; give a list of words in quotes")


class Rewriter(System):
    def __init__(self, lexicon: Lexicon, settings: Settings, rules: dict[str, list[tuple[str, float]]]) -> None:
        self._lexicon = lexicon
        self._window = settings.window
        self._greetings = frozenset(map(fold, settings.greetings))
        self._rules = rules

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        return [self._correct(token, top) for token in tokens]

    def protects(self, written: str, *, starts_sentence: bool) -> bool:
        """Greetings and names. Few lexicons mark names, so a capital inside a sentence is taken for one too."""
        token = fold(written)
        is_name = written.istitle() and (not starts_sentence or bool(self._lexicon.kind(token) & NAME))
        return is_name or token in self._greetings

    def _correct(self, token: str, top: int) -> list[Candidate]:
        scores: dict[str, float] = {}
        for form in unflooded(token):
            for text, cost in self._variants(form, top) if 0 < len(form) <= _MAX_TOKEN_LENGTH else ():
                score = _PRIOR_WEIGHT * self._lexicon.log_prior(text) - cost
                scores[text] = max(score, scores.get(text, score))
        return [Candidate(text, scores[text]) for text in sorted(scores, key=lambda text: (-scores[text], text))[:top]]

    def _variants(self, token: str, top: int) -> Iterator[tuple[str, float]]:
        lexicon = self._lexicon
        for rank, (text, cost) in enumerate(self._rewritten(token)):
            if all(word in lexicon for word in text.split(" ")):
                yield text, cost
            if rank <= _MAX_NON_WORDS:
                typos = lexicon.edit_index.closest(
                    text, max_distance=1, sound_alikes=[], sound_bonus=0, prior=lexicon.prior, prior_weight=1, top=top
                )
                yield from ((word, cost + _TYPO_COST) for word, _ in typos)
                yield from ((words, cost + _SPLIT_COST) for words in splits(lexicon, text))

    def _rewritten(self, token: str) -> list[tuple[str, float]]:
        """What the rules make of the token, cheapest first: the token itself, at no cost."""
        source = WORD_START + token + WORD_END
        reached: list[dict[str, float]] = [{"": 0.0}, *({} for _ in source)]
        for start in range(len(source)):
            prefixes = self._prune(reached[start])
            for end, output, step_cost in self._steps(source, start):
                ends = reached[end]
                for text, cost in prefixes:
                    if cost + step_cost < ends.get(text + output, math.inf):
                        ends[text + output] = cost + step_cost
        costs = reached[-1]
        return [(text, costs[text]) for text in sorted(costs, key=costs.__getitem__) if text]

    def _steps(self, source: str, start: int) -> Iterator[tuple[int, str, float]]:
        yield start + 1, source[start].strip(_EDGES), 0.0
        backed_off = 0.0
        for end in range(min(start + self._window, len(source)), start, -1):
            if outputs := self._rules.get(source[start:end]):
                yield from ((end, output, cost + backed_off) for output, cost in outputs)
                backed_off += _BACK_OFF_COST

    def _prune(self, costs: dict[str, float]) -> list[tuple[str, float]]:
        """The cheapest few, which a typing error may yet make words of, and the cheapest that begin a word."""
        words = self._lexicon.words
        kept: list[tuple[str, float]] = []
        for text in sorted(costs, key=costs.__getitem__)[:_MAX_EXAMINED]:
            last = text.rpartition(" ")[2]
            if len(kept) > _MAX_NON_WORDS:
                index = bisect_left(words, last)
                if index == len(words) or not words[index].startswith(last):
                    continue
            kept.append((text, costs[text]))
            if len(kept) == _BEAM:
                break
        return kept


def _outputs(standard: str, chunks: Sequence[str]) -> list[str]:
    """What each character of the token becomes, its edges included, given what each letter of `standard` became."""
    outputs = [""]
    for letter, chunk in zip(standard, chunks, strict=True):
        kept = len(outputs) + max(chunk.find(letter), 0) if chunk else len(outputs) - 1
        outputs += [""] * len(chunk)
        outputs[kept] += letter
    return [*outputs, ""]


def _count_windows(pairs: Sequence[Pair], window: int) -> dict[str, Counter[str]]:
    # Aligned with the rest, the unchanged pairs of running text would only take time.
    changed = [(token, list(standard)) for token, standard, _ in pairs if token != standard]
    alignments = iter(align(changed))
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for token, standard, times in pairs:
        if chunks := list(token) if token == standard else next(alignments):
            source, outputs = WORD_START + token + WORD_END, _outputs(standard, chunks)
            for start in range(len(source)):
                for end in range(start + 1, min(start + window, len(source)) + 1):
                    # Damped, or a few common words would speak for every word that shares their letters.
                    counts[source[start:end]]["".join(outputs[start:end])] += times.bit_length()
    return counts


def train(task: TrainingTask, folder: Path) -> None:
    pairs = [
        pair for pair in task.pairs if all(0 < len(side) <= _MAX_TOKEN_LENGTH for side in (pair.token, pair.standard))
    ]
    rows = []
    for source, outputs in sorted(_count_windows(pairs, task.settings.window).items()):
        total, letters = outputs.total(), source.strip(_EDGES)
        edges = "<" * source.startswith(WORD_START) + ">" * source.endswith(WORD_END)
        rows += [
            (letters, edges, output, count, total)
            for output, count in outputs.most_common()
            if output != letters and count / total >= task.settings.least_probability
        ]
    write_rows(folder / _RULES_FILE, rows)
    write_json(folder / _SETTINGS_FILE, asdict(task.settings))


def derive(files: SystemFiles) -> None:
    """The rules are few enough to be read as they are."""


def load(files: SystemFiles) -> System:
    rules = defaultdict(list)
    for letters, edges, output, count, total in read_rows(files.folder / _RULES_FILE):
        source = WORD_START * ("<" in edges) + letters + WORD_END * (">" in edges)
        rules[source].append((output, math.log((int(total) + _SMOOTHING) / int(count))))
    return Rewriter(files.lexicon, Settings(**read_json(files.folder / _SETTINGS_FILE)), rules)
