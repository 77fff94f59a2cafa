"""All that goes into one training."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from blockseg.lexicon import Entry
from blockseg.system import Pair
from combine.model.opened import Model
from combine.text.corpus import Corpus, StandardText
from combine.training.config import Config
from combine.training.planting.recipes import Planting

Lines = Callable[[], Iterable[str]]
"""Reads standard text, from its start each time that it is called."""


class Draft(NamedTuple):
    """The draft network learns from so many positions, drawn from one line in `line_step` of the network's text."""

    positions: int
    line_step: int


@dataclass(frozen=True)
class Recipe:
    corpora: Sequence[Corpus]
    lang: str
    config: Config
    general: Mapping[str, Entry]
    """The words that are known without the pairs."""
    texts: StandardText = field(default_factory=StandardText)
    base: Model | None = None
    """The model that the pairs are added to. Its tuned weights, its policy and its rankers stay."""
    learn_ranker: bool = True
    hints: Sequence[Pair] = ()
    """Pairs that the ranker may learn to heed. They teach the systems only beside `planting`."""
    context_from: Model | None = None
    """The model whose context network is taken over."""
    context_text: Lines | None = None
    """Or else, the text to train one on, and to count word forms in."""
    planting: Planting | None = None
    """Makes examples from text that the context models have not seen."""
    labels_first: bool = False
    """There is enough labelled running text, of the kind to be normalized, for the planted errors to weigh little."""
    general_without_planted: Mapping[str, Entry] | None = None
    """`general` as it would be without that text, if that differs."""
    made_up_pairs: Sequence[Pair] = ()
    """They teach the systems where the real pairs are too few. The memory does not hold them."""

    # The rest serves the built-in models.
    default_systems: Sequence[str] = ()
    network_text: Lines | None = None
    """Stands in for `context_text` in training the network, so that two models can share one."""
    has_time_limit: bool = True
    """The network stops early on a slow or busy machine."""
    faultless_weight: float = 1.0
    """How much more the planted sentences without an error weigh than usual. More makes the model more careful."""
    triage: bool = False
    """Fit a triage forest, on the planted text and on `for_weights_only`."""
    draft: Draft | None = None
    foreign_words: Sequence[str] = ()
    """Of a language that wordfreq lacks, the commonest first."""
    for_weights_only: Sequence[Corpus] = ()
    """Data that fits the ranker's numbers, and leaves no word in the model."""
    rare_words: Sequence[str] = ()
    """Right words that are too rare to be proposed."""
    long_lists: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """See `combine.context.long_lists`."""
    for_memory_only: Sequence[Pair] = ()
    lists_teach: bool = True
    """A listed token that is no standard word is always corrected."""
    policy: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `EditPolicy` that override what the data shows."""
    own_word_models: bool = True
    fuzzy_corpus: Sequence[Sequence[str]] = ()
    """Stands in for the sentences of `texts`, which `--rank fuzzy` would keep word for word."""
