from collections.abc import Callable, Mapping, Sequence
from enum import Enum, IntEnum
from typing import Any, ClassVar, TypeAlias

from numpy import ndarray

from blockseg._native import EditIndex, HashIndex, Lexicon, Strings
from blockseg.candidate import Candidate

_Array: TypeAlias = ndarray | memoryview

MISSING: float

class Forest:
    DEPTH: ClassVar[int]
    TOGETHER: ClassVar[int]
    def __init__(self, columns: Sequence[int], features: _Array, thresholds: _Array, leaves: _Array, /) -> None: ...
    def score(self, matrix: _Array, /) -> ndarray: ...

class SuffixArray:
    def __init__(self, letters: _Array, suffixes: _Array, /) -> None: ...
    def count(self, text: str, /) -> int: ...
    def coverage(self, text: str, longest: int, /) -> list[float]: ...
    def fill_gaps(self, text: str, start: int, end: int, context: int, widest: int, /) -> dict[str, int]: ...

class Window:
    SHAPE_BITS: ClassVar[int]
    SHAPES: ClassVar[int]
    EDGE: ClassVar[int]
    UNKNOWN: ClassVar[int]
    NEAR: ClassVar[int]
    REACH: ClassVar[int]

def windows(text: _Array, positions: _Array, /) -> ndarray: ...

class QuantizedRows:
    def __init__(self, bytes: _Array, scales: _Array, /) -> None: ...

class Layer:
    def __init__(self, weights: QuantizedRows, biases: _Array, /) -> None: ...

class ContextNetwork:
    def __init__(
        self, inputs: QuantizedRows, shapes: _Array, layers: Sequence[Layer], outputs: QuantizedRows, /
    ) -> None: ...
    def fit(self, text: _Array, positions: Sequence[int], words: Sequence[int], /) -> ndarray:
        """The score of each word at each position. `text` has `Window.EDGE` before, between and after its sentences."""

class DraftNetwork:
    def __init__(self, inputs: QuantizedRows, shapes: _Array, hidden: Layer, outputs: Layer, /) -> None: ...
    def fit(self, sentence: _Array, words: Sequence[int], /) -> ndarray:
        """The score of each word at every position of one sentence, which has no `Window.EDGE`."""

class Embeddings:
    def __init__(self, initial: _Array, /) -> None: ...
    def sum(self, groups: _Array, /) -> ndarray: ...
    def descend(self, groups: _Array, gradients: _Array, rate: float, /) -> None: ...

def usual_spelling(folded: str, /) -> str: ...
def word_classes(word: str, /) -> list[str]: ...

class Vocabulary:
    def __init__(self, index: HashIndex, /) -> None: ...
    def number(self, word: str, /) -> int: ...
    def class_number(self, word: str, /) -> int: ...

class LetterGrams:
    SYMBOLS: ClassVar[int]
    def __init__(self, alphabet: str, scores: _Array, /) -> None: ...

class WordList:
    def __init__(self, bits: _Array = ..., /) -> None: ...
    @staticmethod
    def build(words: Sequence[str], /) -> bytes: ...
    def __contains__(self, word: str, /) -> bool: ...

class WordForms:
    SHORTEST_STEM: ClassVar[int]
    FEWEST_OCCURRENCES: ClassVar[int]
    def __init__(
        self,
        *,
        lexicon: Lexicon,
        counted: HashIndex,
        counts: _Array,
        foreign: HashIndex,
        foreign_frequencies: _Array,
        letters: LetterGrams,
        prefixes: dict[str, int],
        suffixes: dict[str, int],
        words: WordList,
        names: WordList,
        terms: WordList,
    ) -> None: ...

class Confusions:
    def __init__(self, words: HashIndex, starts: _Array, meant: Strings, log_probabilities: _Array, /) -> None: ...

class NeuralModels:
    def __init__(
        self,
        network: ContextNetwork,
        draft: DraftNetwork | None,
        vocabulary: Vocabulary,
        priors: _Array,
        forms: WordForms,
        confusions: Confusions,
        /,
    ) -> None: ...

class SpeechModel:
    def __init__(self, file: _Array, /) -> None: ...
    def alone(self, word: str, /) -> float | None: ...
    def fit(self, left: Sequence[str], words: Sequence[str], right: Sequence[str], /) -> tuple[float, float]: ...

class Memory:
    def __init__(
        self,
        *,
        tokens: HashIndex,
        starts: _Array,
        standards: Strings,
        numbers: _Array,
        answers: HashIndex,
        answer_counts: _Array,
    ) -> None: ...
    def look_up(self, token: str, /) -> list[Any]:
        """A `MemoryEntry` for each answer."""

class Policy:
    def __init__(self, policy: Any, /) -> None:
        """From an `EditPolicy`."""

class KnownWords:
    def __init__(self, lexicon: Lexicon, memory: Memory, policy: Policy, /) -> None: ...
    def is_trusted(self, token: str, /) -> bool: ...

def starts_at(sentence: Any, position: int, /) -> bool: ...
def shouts(sentence: Any, /) -> bool: ...
def has_capitals_of_a_name(sentence: Any, position: int, /) -> bool: ...

class WordRule(IntEnum):
    SETTLED = 0
    QUESTIONED = 1
    REAL_WORD = 2
    PART_OF_NAME = 3
    NAME = 4
    ACRONYM = 5
    BY_FORM = 6
    FIXED_BY_FORM = 7

class WordProtection:
    def __init__(
        self,
        *,
        known: KnownWords,
        protections: Mapping[WordRule, int],
        open_shapes: Sequence[int],
        policy: Policy,
    ) -> None: ...
    def rule_at(self, sentence: Any, position: int, form: Any, /) -> WordRule: ...
    def name_rule(self, sentence: Any, position: int, /) -> WordRule | None: ...

def softmax(scores: _Array, sizes: _Array, /) -> ndarray:
    """Within each group of `sizes` scores. Every group also has "none of these", with the score 0."""

class Candidates:
    @property
    def words(self) -> list[str]: ...
    @property
    def rows(self) -> ndarray: ...
    def forbid(self, row: int, /) -> None: ...

class CandidateMaker:
    def __init__(self, systems: Sequence[str], /) -> None: ...
    def make(self, candidates: Candidates, row: int, score: float, /) -> Candidate: ...

class Shortlist:
    @property
    def token(self) -> str: ...
    @property
    def words(self) -> list[str]: ...

class WordStage:
    def __init__(
        self,
        features: Sequence[str],
        systems: Sequence[str],
        lexicon: Lexicon,
        memory: Memory,
        policy: Policy,
        edits: EditIndex | None,
        /,
    ) -> None: ...
    def pool(
        self,
        requests: list[Any],
        system_numbers: dict[str, int],
        find_forms: Callable[[list[str]], tuple[list[str], list[str]]],
        /,
    ) -> list[Candidates]: ...
    def fill(self, tokens: Sequence[Candidates], /) -> None: ...
    def rank(self, tokens: Sequence[Candidates], forest: Forest, /) -> list[list[tuple[float, int]]]: ...
    def shortlists(self, tokens: Sequence[Candidates], forest: Forest, /) -> list[Shortlist | None]: ...

class WordTypes:
    def __init__(self, known: KnownWords, neural: NeuralModels | None, policy: Policy, /) -> None: ...
    def confusions(self, tokens: Sequence[str], /) -> list[list[str]]: ...

class Doubts:
    """Tokens or pairs of tokens that are in doubt for one kind of reason."""

    @property
    def starts(self) -> list[int]: ...

class Triage:
    def __init__(self, features: Sequence[str], edits: EditIndex, /) -> None: ...
    def worth_asking(self, survey: Survey, doubts: Doubts, forest: Forest, /) -> Doubts: ...
    def features(self, survey: Survey, doubts: Doubts, /) -> tuple[list[tuple[int, int, int]], ndarray]:
        """The sentence, start and end of each doubt that it would judge, and its row. It needs a network."""

class Gate(Enum):
    NONE = 0
    PROTECTION = 1
    STANDARD_WORDS = 2
    TRIAGE = 3
    SCREENING = 4
    DRAFT = 5
    NO_CANDIDATES = 6
    NEVER_WRITTEN = 7

class Survey:
    """It knows a token by its index, which counts through all the sentences."""

    def __init__(self, types: WordTypes, sentences: Sequence[Any], /) -> None: ...
    def doubtful(self) -> Doubts: ...
    def suspects(self) -> Doubts: ...
    def unprotected(
        self, indexes: Sequence[int], protection: WordProtection, form_at: Callable[[int, int], Any], /
    ) -> tuple[list[int], list[tuple[str, int]]]:
        """Those of the tokens that may change, and for each its folded form and its protection.

        `form_at` takes the number of a sentence and a position in it.
        """
    def merges(self) -> Doubts: ...
    def merge_keys(self, merges: Doubts, /) -> list[tuple[str, str]]:
        """For each pair: its tokens with a space between them, and the word that they would give."""
    def add(self, indexes: Sequence[int], length: int, shortlists: Sequence[Shortlist | None], /) -> None: ...
    def __len__(self) -> int: ...
    def site(self, number: int, /) -> Any:
        """A `Site`."""
    def gate_at(self, index: int, /) -> Gate:
        """The one that has stopped a token so far."""
    @property
    def all_doubts(self) -> list[Doubts]:
        """What `doubtful`, `suspects` and `merges` have returned."""

class SentenceStage:
    def __init__(self, features: Sequence[str], word_models: dict[str, Any], /) -> None: ...
    def features(self, survey: Survey, sites: Sequence[int], /) -> ndarray: ...
    def score(
        self, survey: Survey, forest: Forest, maker: CandidateMaker, *, faintest: float, least_reported: float
    ) -> list[Any]:
        """A `ScoredSite` for each site that is of interest, as `Interest` defines it."""

def shape_of(written: str, /) -> int: ...

class Tokens(Sequence[Any]):
    """The `combine.text.tokens.Token`s of one sentence, which are made as they are asked for."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int | slice, /) -> Any: ...

class SentenceBlock(Sequence[Any]):
    """The `combine.text.tokens.Sentence`s that were cut together, which are made as they are asked for."""

    @property
    def sources(self) -> list[int]:
        """The number of each one's text."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int | slice, /) -> Any: ...

class PlainRule(IntEnum):
    WORD = 0
    PUNCTUATION = 1
    NUMBER = 2
    ATTACHED_NUMBER = 3
    COMPOUND_PART = 4
    INNER_MARKS = 5
    ADDRESS = 6
    NAME_PART = 7

class Cutter:
    def __init__(
        self,
        *,
        make_token: Callable[[str, str, int, bool, PlainRule], Any],
        fold: Callable[[str], str],
        folds_ascii_plainly: bool,
        protections: Mapping[PlainRule, int],
        special_words: Sequence[str],
        memory: Memory | None,
        longest_plain: int,
        shortest_open_part: int,
    ) -> None: ...
    def is_changed_by_pairs(self, token: str, /) -> bool: ...

class SentenceRules:
    def __init__(
        self, *, stretches_of: Callable[[str], Any], telltale_marks: str, long_sentence: int, longest_sentence: int
    ) -> None: ...

class Sentences:
    def __init__(
        self,
        cutter: Cutter,
        rules: SentenceRules,
        cut_chunk: Callable[[str, Any, bool], Any],
        texts: tuple[str, ...],
        /,
    ) -> None: ...
    def is_finished(self) -> bool: ...
    def next_block(self) -> SentenceBlock: ...
